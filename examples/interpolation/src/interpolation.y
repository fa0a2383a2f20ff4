/* A script of `let` and `print`, in which a string may hold any expression as `${…}`. */
%{
use crate::Value;
use std::collections::HashMap;
%}
%lexer "interpolation.l"
%parse-param { variables: &mut HashMap<String, Value> }
%token LET "let" PRINT "print" OPEN "${"
%token <&'input str> NAME "name" TEXT "text"
%token <i64> NUMBER "number"
%type <Value> expr
%type <String> script parts
%left '+'

%%

script
    : %empty                            { String::new() }
    | script "let" NAME '=' expr ';'    { variables.insert($NAME.into(), $expr); $1 }
    | script "print" expr ';'           { $1 + &$expr.to_string() + "\n" }
    ;

expr
    : NUMBER            { Value::Number($1) }
    | NAME              { variables.get($1).ok_or_else(|| format!("{} is not set", $1))?.clone() }
    | '"' parts '"'     { Value::Text($parts) }
    | expr '+' expr     { $1.add($3)? }
    | '(' expr ')'      { $2 }
    ;

parts
    : %empty                { String::new() }
    | parts TEXT            { $1 + $2 }
    | parts "${" expr '}'   { $1 + &$expr.to_string() }
    ;
