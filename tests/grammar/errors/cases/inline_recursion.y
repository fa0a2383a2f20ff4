// gen check g.y
%inline a b
%%
s: a ;
a: 'x' | '(' b ')' ;
b: a ',' a ;
