// gen g.y
%%
a: 'a' { if x { let y = '}'; } ;
b: 'b' { f() } ;
