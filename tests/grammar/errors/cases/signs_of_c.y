// gen g.y
%type <double> e
%%
e: 'n' { /* see src/*.c */ } | 'm' { f(2 */* twice */ 3) } ;
