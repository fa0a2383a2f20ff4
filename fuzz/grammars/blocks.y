/* For the target `reparse`: layout, a contextual keyword and repair, with the states as code. */
%tree
%define lr.states code
%define parse.max-stack 1000000
%define parse.error explained
%define parse.recovery repair
%layout NEWLINE INDENT DEDENT
%brackets '(' ')'
%token NAME /[a-zé]+/ NUMBER /[0-9]+(\.[0-9]+)?/ TEXT /'[^'\n]*'|"[^"]*"/ LET "let"
%contextual LET
%skip COMMENT /#[^\n]*/
%skip /[ \t]+|\\\n/
%left '+'
%left '.'

%%

file: item* ;

item
    : "let" NAME '=' value NEWLINE
    | value ':' NEWLINE INDENT item+ DEDENT ("else" ':' NEWLINE INDENT item+ DEDENT)?
    | value NEWLINE
    ;

value: NAME | NUMBER | TEXT | value '+' value | value '.' NAME | '(' trailing_list(',', value) ')' ;
