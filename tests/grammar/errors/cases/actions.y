// gen g.y
%union { number: f64, name: String }
%token <number> NUM <name> ID <nmae> OTHER
%type <number> e list
%parse-param { vars: &mut Vars, count }
%%
e: e '+' e { $1 + $4 }
 | '-' e { -$1 }
 | e '*' e { $e * 2.0 }
 | ID
 | NUM[value] { $valeu }
 | '!' NUM { $<name>2 }
 | '(' { $$ = 1; } list ')' { f($3); }
 ;
list: %empty | list e ;
