// gen g.y
%token-type { Tok }
%token <i64> NUM %is { Tok::Num(_) }
%token NAME %is { Tok::Name($$) }
%token END 0 %is { Tok::Eof }
%token EMPTY %is { }
%token <f64> REAL
%token '-' %is { Tok::Minus }
%%
s: NUM NAME EMPTY REAL '+' "-";
