/* Python 3.11, to a lossless tree with typed views. Syntax errors are explained and repaired.

   It takes what `ast.parse` takes, within the limit that the token MATCH explains. These faults,
   which CPython finds while it parses, are left to the tree's user:
   - a target that is a tuple, a list or in parentheses, and holds what is no target, as in
     `a, f() = x`; or that is annotated or updated, as in `(a, b) += x`
   - a `*a` or `a := b` among the items of a `with`, in parentheses and before the first `as`
   - what is inside a string: its escapes, and the expressions of an f-string
   - in a pattern, a `_` where no wildcard can stand, and a sum that is no complex number */

%tree
%define parse.error explained
%define parse.recovery repair
%define parse.max-stack 65536

/* Lines */

%layout NEWLINE INDENT DEDENT
%brackets '(' ')' '[' ']' '{' '}'
%pattern LINE_END /\r\n?|\n/
%skip /[ \t\f]+/
%skip COMMENT /#[^\r\n]*/
%skip CONTINUATION /\\{LINE_END}/

/* Names and numbers */

%pattern DIGITS /[0-9](_?[0-9])*/
%pattern FLOAT /({DIGITS}\.{DIGITS}?|\.?{DIGITS})([eE][-+]?{DIGITS})|{DIGITS}\.{DIGITS}?|\.{DIGITS}/

%token NAME "name" /[\p{XID_Start}_]\p{XID_Continue}*/
%token NUMBER "number"
    /[1-9](_?[0-9])*|0(_?0)*/
    /0[bB](_?[01])+|0[oO](_?[0-7])+|0[xX](_?[0-9a-fA-F])+/
    /{FLOAT}|({FLOAT}|{DIGITS})[jJ]/

/* Strings. Even in a raw one, a backslash keeps the next character from ending it. */

%pattern ESCAPE /\\(\r\n|(?s:.))/
%pattern SHORT /'([^'\\\r\n]|{ESCAPE})*'|"([^"\\\r\n]|{ESCAPE})*"/
%pattern LONG_SINGLE /'''('{0,2}([^'\\]|{ESCAPE}))*/
%pattern LONG_DOUBLE /"""("{0,2}([^"\\]|{ESCAPE}))*/
%pattern TEXT_PREFIX /[uU]|[rR]?[fF]?|[fF][rR]/
%pattern BYTES_PREFIX /[bB][rR]?|[rR][bB]/
%pattern ASCII_ESCAPE /\\(\r\n|[[:ascii:]])/

%token STRING "string" /{TEXT_PREFIX}({SHORT}|{LONG_SINGLE}'''|{LONG_DOUBLE}""")/
%token BYTES "bytes literal"
    /{BYTES_PREFIX}'([[:ascii:]--['\\\r\n]]|{ASCII_ESCAPE})*'/
    /{BYTES_PREFIX}"([[:ascii:]--["\\\r\n]]|{ASCII_ESCAPE})*"/
    /{BYTES_PREFIX}'''('{0,2}([[:ascii:]--['\\]]|{ASCII_ESCAPE}))*'''/
    /{BYTES_PREFIX}"""("{0,2}([[:ascii:]--["\\]]|{ASCII_ESCAPE}))*"""/

/* No rule takes this token. Without it, three quotes that are never closed would be read as an
   empty string and the start of another. */
%token UNCLOSED "unclosed string" /({TEXT_PREFIX}|{BYTES_PREFIX})({LONG_SINGLE}|{LONG_DOUBLE})/

/* Keywords and operators */

%token FALSE "False" NONE "None" TRUE "True" AND "and" AS "as" ASSERT "assert" ASYNC "async"
%token AWAIT "await" BREAK "break" CLASS "class" CONTINUE "continue" DEF "def" DEL "del"
%token ELIF "elif" ELSE "else" EXCEPT "except" FINALLY "finally" FOR "for" FROM "from"
%token GLOBAL "global" IF "if" IMPORT "import" IN "in" IS "is" LAMBDA "lambda"
%token NONLOCAL "nonlocal" NOT "not" OR "or" PASS "pass" RAISE "raise" RETURN "return" TRY "try"
%token WHILE "while" WITH "with" YIELD "yield"
%token POWER "**" FLOOR_DIVIDE "//" SHIFT_LEFT "<<" SHIFT_RIGHT ">>" EQUAL "==" UNEQUAL "!="
%token AT_MOST "<=" AT_LEAST ">=" WALRUS ":=" ARROW "->" ELLIPSIS "..."
%token ADD_ASSIGN "+=" SUBTRACT_ASSIGN "-=" MULTIPLY_ASSIGN "*=" MATRIX_ASSIGN "@="
%token DIVIDE_ASSIGN "/=" FLOOR_DIVIDE_ASSIGN "//=" MODULO_ASSIGN "%=" POWER_ASSIGN "**="
%token SHIFT_LEFT_ASSIGN "<<=" SHIFT_RIGHT_ASSIGN ">>=" AND_ASSIGN "&=" XOR_ASSIGN "^="
%token OR_ASSIGN "|="

/* The soft keywords are names wherever the parser cannot take them. That settles `case`. But a
   statement may begin with either kind of `match`, and only the end of the line tells `match (a):`
   from the call `match (a)`. So the keyword's pattern looks ahead, either for what no name can be
   followed by, or for a line that ends in a colon. On the way it follows brackets four deep,
   and strings that stay on one line. Past that, a subject such as `(…)` is taken for a call. */

%pattern AFTER_NO_NAME /[ \t]*['"{~]|[ \t]+([0-9A-Z_b-hj-mp-z]|[a-z][0-9A-Z_a-z]{3})/
%pattern ON_LINE /[^\r\n#'"\\()\[\]{}]|\\{LINE_END}|{SHORT}/
%pattern IN_BRACKETS /{ON_LINE}|(#[^\r\n]*)?[\r\n]/
%pattern BRACKETS_1 /[(\[{]{IN_BRACKETS}*[)\]}]/
%pattern BRACKETS_2 /[(\[{]({IN_BRACKETS}|{BRACKETS_1})*[)\]}]/
%pattern BRACKETS_3 /[(\[{]({IN_BRACKETS}|{BRACKETS_2})*[)\]}]/
%pattern BRACKETS /[(\[{]({IN_BRACKETS}|{BRACKETS_3})*[)\]}]/
%pattern SUBJECT /([-+*. \t\f]|\\{LINE_END}|{BRACKETS})({ON_LINE}|{BRACKETS})*/

%token MATCH "match" /match(?={AFTER_NO_NAME}|{SUBJECT}:[ \t\f]*[#\r\n])/
%token CASE "case"
%contextual MATCH CASE

%left "or"
%left "and"
%precedence "not"
%left '|'
%left '^'
%left '&'
%left "<<" ">>"
%left '+' '-'
%left '*' '@' '/' "//" '%'
%precedence '~'
%right "**"

/* What messages call things */

%nterm statement "a statement" simple_statement "a statement" block "an indented block"
%nterm expression "an expression" test "an expression" operand "an expression"
%nterm primary "an expression" starred "an expression" yield_expression "an expression"
%nterm assignable "a target" starred_target "a target" dotted_name "a module name"
%nterm parameter "a parameter" lambda_parameter "a parameter" arguments "arguments"
%nterm pattern "a pattern" closed_pattern "a pattern" star_pattern "a pattern"

%flatten expression test operand primary assignable unassignable operation condition choice
%inline simple_line assignment_target target expressions value element named
%inline augmented_operator comparison_operator binary_operator unary_operator
%inline pattern_item pattern_literal

%%

module
    : statement*[statements]
    ;

/* Lists that are divided by commas, and may end in one */

/* One or more X. */
%rule commas(X)
    : separated_nonempty_list(',', X) ','?
    ;

/* After an item: the list ends, or goes on with REST. */
%rule then(REST)
    : %empty
    | ',' REST?
    ;

/* Any number of X, and then perhaps REST. It is not empty. */
%rule many(X, REST)
    : X then(many(X, REST))
    | REST
    ;

/* Statements */

statement
    : simple_line %as Line
    | if_statement %as IfStatement
    | while_statement %as WhileStatement
    | for_statement %as ForStatement
    | try_statement %as TryStatement
    | with_statement %as WithStatement
    | match_statement %as MatchStatement
    | function_definition %as FunctionDefinition
    | class_definition %as ClassDefinition
    ;

block
    : NEWLINE INDENT statement+[statements] DEDENT %as IndentedBlock
    | simple_line %as LineBlock
    ;

simple_line
    : separated_nonempty_list(';', simple_statement)[statements] ';'? NEWLINE
    ;

simple_statement
    : value %as ExpressionStatement
    | (assignment_target[targets] '=')+ value %as Assignment
    | assignable[target] augmented_operator[operator] value %as AugmentedAssignment
    | assignable[target] ':' expression[annotation] ('=' value)? %as AnnotatedAssignment
    | "assert" expression[test] (',' expression[message])? %as Assert
    | "pass" %as Pass
    | "del" commas(assignable[targets]) %as Delete
    | "return" expressions?[value] %as Return
    | "raise" (expression[exception] ("from" expression[cause])?)? %as Raise
    | "break" %as Break
    | "continue" %as Continue
    | "import" separated_nonempty_list(',', imported_module)[modules] %as Import
    | "from" source_module[module] "import" imported_names[names] %as ImportFrom
    | "global" separated_nonempty_list(',', NAME)[names] %as Global
    | "nonlocal" separated_nonempty_list(',', NAME)[names] %as Nonlocal
    ;

/* Until the `=` comes, a list of targets cannot be told from a list of values. */
assignment_target
    : assignable
    | starred
    | expression_list
    ;

augmented_operator
    : ("+=" | "-=" | "*=" | "@=" | "/=" | "//=" | "%=" | "**=" | "<<=" | ">>=" | "&=" | "^=" | "|=")
    ;

imported_module
    : dotted_name[module] ("as" NAME[alias])?
    ;

source_module
    : ('.' | "...")*[dots] dotted_name
    | ('.' | "...")+[dots]
    ;

imported_names
    : separated_nonempty_list(',', imported_name)[names]
    | '(' commas(imported_name[names]) ')'
    | '*'[star]
    ;

imported_name
    : NAME[name] ("as" NAME[alias])?
    ;

dotted_name
    : separated_nonempty_list('.', NAME)[parts]
    ;

/* Compound statements */

if_statement
    : "if" named[condition] ':' block[body] elif_clause*[elif_clauses] else_clause?
    ;

elif_clause
    : "elif" named[condition] ':' block[body]
    ;

else_clause
    : "else" ':' block[body]
    ;

while_statement
    : "while" named[condition] ':' block[body] else_clause?
    ;

for_statement
    : "async"? "for" commas(target[targets]) "in" expressions[iterable] ':' block[body] else_clause?
    ;

target
    : assignable
    | starred_target
    ;

starred_target
    : '*' assignable[target]
    ;

try_statement
    : "try" ':' block[body] finally_clause
    | "try" ':' block[body] (except_clause+ | except_group_clause+)[handlers] else_clause?
      finally_clause?
    ;

except_clause
    : "except" (expression[class] ("as" NAME)?)? ':' block[body]
    ;

except_group_clause
    : "except" '*' expression[class] ("as" NAME)? ':' block[body]
    ;

finally_clause
    : "finally" ':' block[body]
    ;

/* Parentheses belong to the statement once an `as` has come between them. Without one, as in
   `with (a, b):`, the tree has a tuple, whose items Python takes one by one. */
with_statement
    : "async"? "with" separated_nonempty_list(',', (expression | with_binding))[items] ':'
      block[body]
    | "async"? "with" '(' (element ',')*[items] with_binding[items]
      then(commas((expression | with_binding)))[items] ')' ':' block[body]
    ;

with_binding
    : expression[manager] "as" target
    ;

/* Definitions */

function_definition
    : decorator*[decorators] "async"? "def" NAME '(' parameters? ')' ("->" expression[returns])?
      ':' block[body]
    ;

class_definition
    : decorator*[decorators] "class" NAME arguments?[bases] ':' block[body]
    ;

decorator
    : '@' named[value] NEWLINE
    ;

parameters
    : signature(parameter, default_parameter, star_parameter, double_star_parameter)[items]
    ;

parameter
    : NAME (':' expression[annotation])?
    ;

default_parameter
    : parameter '=' expression[default]
    ;

star_parameter
    : '*' NAME (':' (expression | starred)[annotation])?
    ;

double_star_parameter
    : "**" parameter
    ;

lambda_parameters
    : signature(lambda_parameter, lambda_default, lambda_star, lambda_double_star)[items]
    ;

lambda_parameter
    : NAME
    ;

lambda_default
    : NAME '=' expression[default]
    ;

lambda_star
    : '*' NAME
    ;

lambda_double_star
    : "**" NAME
    ;

/* The order of parameters: PLAIN ones, then those with a DEFAULT, with one `/` after any of them;
   then STAR or a bare `*`, and any that are passed by keyword; and last DOUBLE_STAR. */
%rule signature(PLAIN, DEFAULT, STAR, DOUBLE_STAR)
    : from_plain(PLAIN, DEFAULT, from_star((PLAIN | DEFAULT), STAR, DOUBLE_STAR ','?))
    ;

%rule from_plain(PLAIN, DEFAULT, REST)
    : PLAIN then((from_plain(PLAIN, DEFAULT, REST) | '/' then(many(PLAIN, many(DEFAULT, REST)))))
    | from_default(DEFAULT, REST)
    ;

%rule from_default(DEFAULT, REST)
    : DEFAULT then((from_default(DEFAULT, REST) | '/' then(many(DEFAULT, REST))))
    | REST
    ;

%rule from_star(KEYWORD, STAR, LAST)
    : (STAR | '*' ',' KEYWORD) then(many(KEYWORD, LAST))
    | LAST
    ;

/* Expressions

   They are of five kinds, by how tightly they bind: `assignable` and `unassignable` bind tightest,
   and then come `operation`, `condition` and `choice`. Each place in a rule takes the kinds up to
   some level, and names that level: `primary`, `operand`, `test` or `expression`. In the tree
   they are all one `expression`, by `%flatten`. */

expression
    : assignable
    | unassignable
    | operation
    | condition
    | choice
    ;

test
    : assignable
    | unassignable
    | operation
    | condition
    ;

operand
    : assignable
    | unassignable
    | operation
    ;

primary
    : assignable
    | unassignable
    ;

choice
    : test[then] "if" test[condition] "else" expression[otherwise] %as Conditional
    | "lambda" lambda_parameters?[parameters] ':' expression[body] %as Lambda
    ;

condition
    : test[left] "or" test[right] %as Or
    | test[left] "and" test[right] %as And
    | "not" test[operand] %as Not
    | operand[operands] (comparison_operator[operators] operand[operands])+ %as Comparison
    ;

comparison_operator
    : ('<' | '>' | "<=" | ">=" | "==" | "!=" | "in" | "not" "in" | "is" | "is" "not")
    ;

operation
    : operand[left] binary_operator[operator] operand[right] %as Binary
    | unary_operator[operator] operand %prec '~' %as Unary
    | "await" primary[operand] %as Await
    ;

binary_operator
    : '|'
    | '^'
    | '&'
    | "<<"
    | ">>"
    | '+'
    | '-'
    | '*'
    | '@'
    | '/'
    | "//"
    | '%'
    | "**"
    ;

unary_operator
    : '+'
    | '-'
    | '~'
    ;

assignable
    : NAME %as Name
    | primary[object] '.' NAME %as Attribute
    | primary[object] '[' commas((named | slice | star_argument)[indices]) ']' %as Subscript
    | '(' (named | yield_expression)[value] ')' %as Parenthesized
    | '(' ((element[items] ',')+ element?[items])? ')' %as Tuple
    | '[' commas(element[items])? ']' %as List
    ;

unassignable
    : primary[callee] (arguments | generator) %as Call
    | NUMBER %as Number
    | STRING+[parts] %as Strings
    | BYTES+[parts] %as Bytes
    | ("True" | "False" | "None" | "...")[token] %as Constant
    | '{' commas((key_value | dictionary_unpacking)[entries])? '}' %as Dictionary
    | '{' commas(element[items]) '}' %as Set
    | '[' named[item] for_clause+[clauses] ']' %as ListComprehension
    | '{' named[item] for_clause+[clauses] '}' %as SetComprehension
    | '{' key_value[item] for_clause+[clauses] '}' %as DictionaryComprehension
    | generator %as Generator
    ;

generator
    : '(' named[item] for_clause+[clauses] ')'
    ;

for_clause
    : "async"? "for" commas(target[targets]) "in" test[iterable] ("if" test[conditions])*
    ;

key_value
    : expression[key] ':' expression[value]
    ;

dictionary_unpacking
    : "**" operand[value]
    ;

slice
    : expression?[start] ':' expression?[stop] (':' expression?[step])?
    ;

/* The order of arguments: after a keyword, none that is plain; after a `**`, no `*` either. */
arguments
    : '(' many((named | star_argument), from_keyword(keyword_argument))?[items] ')'
    ;

%rule from_keyword(KEYWORD)
    : KEYWORD then(many(star_argument, from_keyword(KEYWORD)))
    | double_star_argument then(commas((KEYWORD | double_star_argument)))
    ;

keyword_argument
    : NAME '=' expression[value]
    ;

star_argument
    : '*' expression[value]
    ;

double_star_argument
    : "**" expression[value]
    ;

/* What only some places take beside an expression */

named
    : expression
    | named_expression
    ;

named_expression
    : NAME ":=" expression[value]
    ;

element
    : named
    | starred
    ;

starred
    : '*' operand[value]
    ;

expressions
    : expression
    | starred
    | expression_list
    ;

/* A tuple without parentheses. */
expression_list
    : ((expression | starred)[items] ',')+ (expression | starred)?[items]
    ;

value
    : expressions
    | yield_expression
    ;

yield_expression
    : "yield" expressions?[value] %as Yield
    | "yield" "from" expression[value] %as YieldFrom
    ;

/* Pattern matching */

match_statement
    : "match" (named | subject_list)[subject] ':' NEWLINE INDENT case_clause+[cases] DEDENT
    ;

subject_list
    : (element[items] ',')+ element?[items]
    ;

case_clause
    : "case" (pattern | pattern_list)[pattern] ("if" named[guard])? ':' block[body]
    ;

pattern_list
    : (pattern_item[items] ',')+ pattern_item?[items]
    ;

pattern_item
    : pattern
    | star_pattern
    ;

star_pattern
    : '*' NAME
    ;

pattern
    : separated_nonempty_list('|', closed_pattern)[alternatives] ("as" NAME)?
    ;

/* The wildcard is the capture `_`. */
closed_pattern
    : pattern_literal[value] %as LiteralPattern
    | NAME %as CapturePattern
    | NAME[parts] ('.' NAME[parts])+ %as ValuePattern
    | '(' pattern ')' %as GroupPattern
    | '(' ((pattern_item[items] ',')+ pattern_item?[items])? ')' %as SequencePattern
    | '[' commas(pattern_item[items])? ']' %as SequencePattern
    | '{' many(key_pattern[entries], "**" NAME[rest] ','?)? '}' %as MappingPattern
    | NAME[parts] ('.' NAME[parts])*
      '(' many(pattern[patterns], commas(keyword_pattern[keywords]))? ')' %as ClassPattern
    ;

pattern_literal
    : '-'? NUMBER (('+' | '-') NUMBER)?
    | STRING+
    | BYTES+
    | "True"
    | "False"
    | "None"
    ;

key_pattern
    : (pattern_literal | NAME ('.' NAME)+)[key] ':' pattern
    ;

keyword_pattern
    : NAME '=' pattern
    ;
