// gen check g.y
%%
s: s 'a' ;
