/* One pass from text to three-address code. No tree is built: each action checks its types and
   emits its code. A jump forward is emitted without a target, travels up in a list, and is
   backpatched by the action that knows where it leads. What a check finds goes to `yyreport`,
   and the parse goes on. */
%{
use crate::code::{Instruction, Operand, Operator, Relation};
use crate::translate::{Condition, Holes, Place, Translator, Type, Value};
%}

%lexer "scanner.l"
%define parse.error explained
%parse-param { t: &mut Translator }

%token <&'input str> NAME "name"
%token <i64> NUMBER "number"
%token BOOL "bool" ELSE "else" FALSE "false" IF "if" INT "int"
%token READ "read" TRUE "true" WHILE "while" WRITE "write"
%token AND "&&" OR "||" EQUAL "==" UNEQUAL "!=" AT_MOST "<=" AT_LEAST ">="

%type <Type> type
%type <Place> place
%nterm <Value> expr "an expression"
%type <Operand> integer
%type <Condition> condition
%type <Holes> test either both
%inline integer condition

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
    : items     { t.emit(Instruction::Halt); }
    ;

items
    : %empty
    | items type declarators ';'
    | items statement
    ;

type
    : "int"     { Type::Int }
    | "bool"    { Type::Bool }
    ;

/* The type is an inherited attribute, $0. A mid-rule action copies it past each comma. */
declarators
    : declarator
    | declarators ',' <Type>{ $0 } declarator
    ;

declarator
    : NAME                  { t.declare($NAME, $0, None).unwrap_or_else(|e| yyreport(e)); }
    | NAME '[' NUMBER ']'   { t.declare($NAME, $0, Some($NUMBER)).unwrap_or_else(|e| yyreport(e)); }
    ;

statement
    : place '=' expr ';'    { t.assign($place, $expr).unwrap_or_else(|e| yyreport_at(@expr, e)); }
    | "read" place ';'      { t.read($place).unwrap_or_else(|e| yyreport_at(@place, e)); }
    | "write" integer ';'   { t.emit(Instruction::Write($integer)); }
    | "if" test statement %prec THEN
        { t.land($test); }
    | "if" test statement "else"
      <Holes>{ let skip = t.jump(); t.land(std::mem::take(&mut $test)); skip }[skip]
      statement             { t.land($skip); }
    | "while" <usize>{ t.here() }[top] test statement
        { t.emit(Instruction::Goto($top)); t.land($test); }
    | '{' { t.symbols.open(); } items block_end
        { t.symbols.close(); }
    | error ';'             { yyerrok; }
    ;

block_end
    : '}'
    | error '}'     { yyerrok; }
    ;

/* It goes on to the next instruction if true. Its value is the jumps taken if false. */
test
    : '(' condition ')'     { t.land($condition.yes); $condition.no }
    | '(' error ')'         { Holes::new() }
    ;

place
    : NAME  { t.place($NAME, None).unwrap_or_else(|e| { yyreport(e); Place::Unknown }) }
    | NAME '[' integer ']'
        { t.place($NAME, Some($integer)).unwrap_or_else(|e| { yyreport(e); Place::Unknown }) }
    ;

/* These two check a type. They are written out where they are used, so they cause no conflict. */
integer
    : expr  { $1.integer().unwrap_or_else(|e| { yyreport(e); Operand::Constant(0) }) }
    ;

condition
    : expr  { $1.condition().unwrap_or_else(|e| { yyreport(e); Condition::default() }) }
    ;

/* The right side of "||" runs only where the left is false, and that of "&&" where it is true. */
expr
    : either condition %prec "||"   { $2.or($1).into() }
    | both condition %prec "&&"     { $2.and($1).into() }
    | '!' condition %prec UNARY     { $2.negated().into() }
    | integer "==" integer          { t.compare(Relation::Equal, $1, $3) }
    | integer "!=" integer          { t.compare(Relation::Unequal, $1, $3) }
    | integer '<' integer           { t.compare(Relation::Less, $1, $3) }
    | integer "<=" integer          { t.compare(Relation::AtMost, $1, $3) }
    | integer '>' integer           { t.compare(Relation::Greater, $1, $3) }
    | integer ">=" integer          { t.compare(Relation::AtLeast, $1, $3) }
    | integer '+' integer           { t.arithmetic(Operator::Add, $1, $3) }
    | integer '-' integer           { t.arithmetic(Operator::Subtract, $1, $3) }
    | integer '*' integer           { t.arithmetic(Operator::Multiply, $1, $3) }
    | integer '/' integer           { t.arithmetic(Operator::Divide, $1, $3) }
    | integer '%' integer           { t.arithmetic(Operator::Remainder, $1, $3) }
    | '-' integer %prec UNARY       { t.arithmetic(Operator::Subtract, Operand::Constant(0), $2) }
    | '(' expr ')'                  { $2 }
    | place                         { t.load($place) }
    | NUMBER                        { $NUMBER.into() }
    | "true"                        { Condition { yes: t.jump(), no: Holes::new() }.into() }
    | "false"                       { Condition { yes: Holes::new(), no: t.jump() }.into() }
    ;

either
    : condition "||"    { t.land($1.no); $1.yes }
    ;

both
    : condition "&&"    { t.land($1.yes); $1.no }
    ;
