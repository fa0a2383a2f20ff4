// gen g.y
%token <u8> N <char> C
%rule idle(X, X): X ;
%%
s: separated_lst(',', N) | option(N, C) | (N | C) { f($1) } | delimited (N) ;
