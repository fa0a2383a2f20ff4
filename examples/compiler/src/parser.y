/* One pass from text to three-address code. No tree is built: each action checks its types and
   emits its code. A jump forward is emitted without a target, travels up in a list, and is
   backpatched by the action that knows where it leads. */
%{
use crate::code::{Instruction, Operand, Operator, Relation};
use crate::translate::{Condition, Holes, Place, Translator, Type, Value};
%}

%lexer "scanner.l"
%parse-param { t: &mut Translator }

%token <&'input str> NAME "name"
%token <i64> NUMBER "number"
%token BOOL "bool" ELSE "else" FALSE "false" IF "if" INT "int"
%token READ "read" TRUE "true" WHILE "while" WRITE "write"
%token AND "&&" OR "||" EQUAL "==" UNEQUAL "!=" AT_MOST "<=" AT_LEAST ">="

%type <Type> type
%type <Place> place
%type <Value> expr
%type <Operand> integer
%type <Holes> test

%precedence THEN
%precedence "else"
%left "||"
%left "&&"
%nonassoc "==" "!=" '<' "<=" '>' ">="
%left '+' '-'
%left '*' '/' '%'
%precedence UNARY

%%

program
    : items                         { t.emit(Instruction::Halt); }
    ;

items
    : %empty
    | items type declarators ';'
    | items statement
    ;

type
    : "int"                         { Type::Int }
    | "bool"                        { Type::Bool }
    ;

/* The type is an inherited attribute, $0. A mid-rule action copies it past each comma. */
declarators
    : declarator
    | declarators ',' <Type>{ $0 } declarator
    ;

declarator
    : NAME                          { t.declare($NAME, @NAME, $0, None); }
    | NAME '[' NUMBER ']'           { t.declare($NAME, @NAME, $0, Some($NUMBER)); }
    ;

statement
    : place '=' expr ';'            { t.assign($place, $expr, @expr); }
    | "read" place ';'              { t.read($place, @place); }
    | "write" integer ';'           { t.emit(Instruction::Write($integer)); }
    | "if" test statement %prec THEN
                                    { t.land($test); }
    | "if" test statement "else"
          <Holes>{ let skip = t.jump(); t.land(std::mem::take(&mut $test)); skip }[skip]
      statement                     { t.land($skip); }
    | "while" <usize>{ t.here() }[top] test statement
                                    { t.emit(Instruction::Goto($top)); t.land($test); }
    | '{' { t.symbols.open(); } items block_end
                                    { t.symbols.close(); }
    | error ';'                     { yyerrok; }
    ;

block_end
    : '}'
    | error '}'                     { yyerrok; }
    ;

/* It goes on to the next instruction if true. Its value is the jumps taken if false. */
test
    : '(' expr ')'                  { let test = t.condition($expr, @expr); t.land(test.yes); test.no }
    | '(' error ')'                 { Holes::new() }
    ;

place
    : NAME                          { t.place($NAME, @NAME, None) }
    | NAME '[' integer ']'          { t.place($NAME, @NAME, Some($integer)) }
    ;

integer
    : expr                          { t.integer($expr, @expr) }
    ;

/* The right side of "||" runs only where the left is false, and that of "&&" where it is true. */
expr
    : expr "||" <Holes>{ let left = t.condition($1.take(), @1); t.land(left.no); left.yes }[yes] expr
                                    { t.condition($4, @4).or($yes).into() }
    | expr "&&" <Holes>{ let left = t.condition($1.take(), @1); t.land(left.yes); left.no }[no] expr
                                    { t.condition($4, @4).and($no).into() }
    | '!' expr %prec UNARY          { t.condition($2, @2).negated().into() }
    | expr "==" expr                { t.compare(Relation::Equal, [($1, @1), ($3, @3)]) }
    | expr "!=" expr                { t.compare(Relation::Unequal, [($1, @1), ($3, @3)]) }
    | expr '<' expr                 { t.compare(Relation::Less, [($1, @1), ($3, @3)]) }
    | expr "<=" expr                { t.compare(Relation::AtMost, [($1, @1), ($3, @3)]) }
    | expr '>' expr                 { t.compare(Relation::Greater, [($1, @1), ($3, @3)]) }
    | expr ">=" expr                { t.compare(Relation::AtLeast, [($1, @1), ($3, @3)]) }
    | expr '+' expr                 { t.arithmetic(Operator::Add, [($1, @1), ($3, @3)]) }
    | expr '-' expr                 { t.arithmetic(Operator::Subtract, [($1, @1), ($3, @3)]) }
    | expr '*' expr                 { t.arithmetic(Operator::Multiply, [($1, @1), ($3, @3)]) }
    | expr '/' expr                 { t.arithmetic(Operator::Divide, [($1, @1), ($3, @3)]) }
    | expr '%' expr                 { t.arithmetic(Operator::Remainder, [($1, @1), ($3, @3)]) }
    | '-' expr %prec UNARY          { t.arithmetic(Operator::Subtract, [(0.into(), @1), ($2, @2)]) }
    | '(' expr ')'                  { $2 }
    | place                         { t.load($place) }
    | NUMBER                        { $NUMBER.into() }
    | "true"                        { Condition { yes: t.jump(), no: Holes::new() }.into() }
    | "false"                       { Condition { yes: Holes::new(), no: t.jump() }.into() }
    ;
