/* A calculator's prompt. Each line is answered as it ends, and a bad line is passed over. */
%{
use std::collections::HashMap;
%}

%define parse.error explained
%parse-param { vars: &mut HashMap<String, f64> }

/* The parser outlives each line of text, so a name is a String rather than a &'input str. */
%token <f64> NUM "number" /[0-9]+(\.[0-9]+)?/
%token <String> NAME "name" /[a-zA-Z_][a-zA-Z0-9_]*/
%token LET "let" EOL "end of line" /\n/
%skip /[ \t\r]+/

%nterm <f64> expr "an expression"

%left '+' '-'
%left '*' '/'
%precedence NEG
%right '^'

%%

lines
    : %empty
    | lines line
    ;

line
    : EOL
    | expr EOL                  { println!("{}", $1); }
    | "let" NAME '=' expr EOL   { println!("{}", $4); vars.insert($2, $4); }
    | error EOL                 { yyerrok; }
    ;

expr
    : expr '+' expr         { $1 + $3 }
    | expr '-' expr         { $1 - $3 }
    | expr '*' expr         { $1 * $3 }
    | expr '/' expr         { $1 / $3 }
    | expr '^' expr         { $1.powf($3) }
    | '-' expr %prec NEG    { -$2 }
    | '(' expr ')'          { $2 }
    | NUM
    | NAME {
        let Some(value) = vars.get(&$1) else {
            eprintln!("column {}: unknown name `{}`", @1.start + 1, $1);
            YYERROR;
        };
        *value
    }
    ;
