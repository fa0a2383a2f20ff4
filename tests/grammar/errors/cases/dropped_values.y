// gen g.y
%token <u32> N /[0-9]+/
%type <()> quiet
%%
top: N* { Some($1) } | '+' N N { $2 + $3 } | '-' N { log($2) } | '*' quiet | '/' (N { 1 } | '.') ;
quiet: N { $1 } ;
