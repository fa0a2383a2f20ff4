// gen check g.y -Wno-conflicts-sr,no-conflicts-rr
%%
s: 'a' | endless 'b' | a ;
endless: endless 'c' ;
apart: 'd'* ;
a: b opt ;
b: a | 'x' ;
opt: %empty ;
