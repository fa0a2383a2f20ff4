// gen g.y
%token A
a: A ;
