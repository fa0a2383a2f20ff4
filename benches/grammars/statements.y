/* Statements with eight levels of expression. The types and functions that the actions name are
   defined twice, in programs/tree.rs and programs/tree.h. */
%token <Name> IDENT STRING
%token <Number> NUMBER
%token LET IF ELSE WHILE RETURN FN OR AND EQ NE LE GE
%type <Statements> program block otherwise
%type <Statement> statement conditional
%type <Expressions> arguments list
%type <Expression> either both equality comparison sum product unary operand
%start program
%%
program
  : %empty                              { no_statements() }
  | program statement                   { add_statement($1, $2) }
  ;
statement
  : LET IDENT '=' either ';'            { binding($2, $4) }
  | operand '=' either ';'              { assignment($1, $3) }
  | either ';'                          { simple(0, $1) }
  | RETURN either ';'                   { simple(1, $2) }
  | WHILE either block                  { repetition($2, $3) }
  | FN IDENT '(' arguments ')' block    { function($2, $4, $6) }
  | conditional
  ;
conditional
  : IF either block otherwise           { choice($2, $3, $4) }
  ;
otherwise
  : %empty                              { no_statements() }
  | ELSE block                          { $2 }
  | ELSE conditional                    { add_statement(no_statements(), $2) }
  ;
block
  : '{' program '}'                     { $2 }
  ;
either
  : both
  | either OR both                      { binary(1, $1, $3) }
  ;
both
  : equality
  | both AND equality                   { binary(2, $1, $3) }
  ;
equality
  : comparison
  | equality EQ comparison              { binary(3, $1, $3) }
  | equality NE comparison              { binary(4, $1, $3) }
  ;
comparison
  : sum
  | comparison '<' sum                  { binary(5, $1, $3) }
  | comparison '>' sum                  { binary(6, $1, $3) }
  | comparison LE sum                   { binary(7, $1, $3) }
  | comparison GE sum                   { binary(8, $1, $3) }
  ;
sum
  : product
  | sum '+' product                     { binary(9, $1, $3) }
  | sum '-' product                     { binary(10, $1, $3) }
  ;
product
  : unary
  | product '*' unary                   { binary(11, $1, $3) }
  | product '/' unary                   { binary(12, $1, $3) }
  | product '%' unary                   { binary(13, $1, $3) }
  ;
unary
  : operand
  | '-' unary                           { prefix(1, $2) }
  | '!' unary                           { prefix(2, $2) }
  ;
operand
  : IDENT                               { name(0, $1) }
  | STRING                              { name(1, $1) }
  | NUMBER                              { number($1) }
  | '(' either ')'                      { $2 }
  | operand '(' arguments ')'           { call($1, $3) }
  | operand '[' either ']'              { binary(14, $1, $3) }
  | operand '.' IDENT                   { field($1, $3) }
  ;
arguments
  : %empty                              { no_expressions() }
  | list
  ;
list
  : either                              { add_expression(no_expressions(), $1) }
  | list ',' either                     { add_expression($1, $3) }
  ;
