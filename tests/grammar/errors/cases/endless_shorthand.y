// gen check g.y
%rule nest(X): X | '(' nest(X?) ')' ;
%%
s: nest('a') ;
