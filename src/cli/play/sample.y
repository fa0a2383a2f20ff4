/* Edit this grammar or the input, and the
   tree follows. To see a conflict, delete
   a line with %left. */
%token NUMBER /[0-9]+/
%token NAME /[a-z]+/
%skip /\s+/

%left '+' '-'
%left '*' '/'

%%

program
    : statement*
    ;

statement
    : NAME '=' expr ';'
    | "print" expr ';'
    ;

expr
    : expr '+' expr
    | expr '-' expr
    | expr '*' expr
    | expr '/' expr
    | '(' expr ')'
    | NUMBER
    | NAME
    ;
