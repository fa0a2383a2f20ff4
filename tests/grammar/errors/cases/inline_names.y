// gen check g.y
%token T
%inline T s opp
%%
s: T op ;
op: '+' ;
