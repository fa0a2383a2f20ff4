/* A calculator with variables:  let r = 2  or  3.14 * r ^ 2 */
%{
use std::collections::HashMap;
%}

%parse-param { vars: &mut HashMap<String, f64> }

%token <f64> NUM "number" /[0-9]+(\.[0-9]+)?/
%token <&'input str> NAME "name" /[a-zA-Z_][a-zA-Z0-9_]*/
%token LET "let"
%skip /[ \t\r\n]+/

%type <f64> stmt expr

%left '+' '-'
%left '*' '/'
%precedence NEG
%right '^'

%%

stmt
    : "let" NAME '=' expr   { vars.insert($2.to_owned(), $4); $4 }
    | expr
    ;

expr
    : expr '+' expr         { $1 + $3 }
    | expr '-' expr         { $1 - $3 }
    | expr '*' expr         { $1 * $3 }
    | expr '/' expr         { $1 / $3 }
    | expr[x] '^' expr[y]   { $x.powf($y) }
    | '-' expr %prec NEG    { -$2 }
    | '(' expr ')'          { $2 }
    | NAME                  { *vars.get($1).ok_or_else(|| format!("unknown name `{}`", $1))? }
    | NUM
    ;
