// gen check g.y
%inline d
%%
s: d d d d d ;
d: '0' | '1' | '2' | '3' | '4' | '5' | '6' | '7' | '8' | '9' ;
