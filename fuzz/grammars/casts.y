/* For the target `reparse`: GLR, nested comments, and both `error` rules and repair. */
%tree
%glr-parser
%expect-rr 1
%define parse.recovery repair
%token NAME /[a-z]+/
%skip COMMENT %nested "/*" "*/"
%skip /\s+/

%%

file: item* ;
item: '(' kind ')' NAME ';' | '(' value ')' ';' | '{' item* '}' | error ';' ;
kind: NAME ;
value: NAME ;
