/* Lua 5.4 as a lossless tree. The labels and the `%as` names are those of `mod ast`. */
%tree
%lexer "../../../grammars/lua.l"
%define parse.error explained
%define parse.recovery repair
%define lr.write-out true

%token <&'input str> NAME "name" NUMBER "number" STRING "string"
%token AND "and" BREAK "break" DO "do" ELSE "else" ELSEIF "elseif" END "end" FALSE "false"
%token FOR "for" FUNCTION "function" GOTO "goto" IF "if" IN "in" LOCAL "local" NIL "nil"
%token NOT "not" OR "or" REPEAT "repeat" RETURN "return" THEN "then" TRUE "true"
%token UNTIL "until" WHILE "while"
%token FLOOR_DIVIDE "//" SHIFT_LEFT "<<" SHIFT_RIGHT ">>" EQUAL "==" UNEQUAL "~="
%token AT_MOST "<=" AT_LEAST ">=" DOUBLE_COLON "::" CONCATENATE ".." ELLIPSIS "..."

%nterm exp "an expression" stat "a statement" arguments "arguments"

%left "or"
%left "and"
%left '<' '>' "<=" ">=" "~=" "=="
%left '|'
%left '~'
%left '&'
%left "<<" ">>"
%right ".."
%left '+' '-'
%left '*' '/' "//" '%'
%precedence UNARY
%right '^'

/* A `(` after something that can be called is a call, even on a new line. */
%precedence CALLABLE
%precedence '('

%inline binary callee exps

%rule commas(X)
    : separated_nonempty_list(',', X)
    ;

%%

block
    : stat*[stats] ("return" exps? ';'?)?
    ;

stat
    : ';' %as Empty
    | commas(target)[targets] '=' exps[values] %as Assign
    | call %prec CALLABLE %as Call
    | "::" NAME "::" %as Label
    | "break" %as Break
    | "goto" NAME %as Goto
    | "do" block "end" %as Do
    | "while" exp[condition] "do" block "end" %as While
    | "repeat" block "until" exp[condition] %as Repeat
    | "if" separated_nonempty_list("elseif", branch) ("else" block)?[otherwise] "end" %as If
    | "for" binding[bindings] '=' exp ',' exp (',' exp)? "do" block "end" %as For
    | "for" commas(binding)[bindings] "in" exps "do" block "end" %as For
    | "function" variable ('.' NAME)* (':' NAME)?[method] body %as Function
    | "local" "function" binding body %as LocalFunction
    | "local" commas((binding[bindings] ('<' NAME '>')?)) ('=' exps)? %as Local
    ;

branch
    : exp[condition] "then" block
    ;

body
    : '(' ("..." | parameters (',' "...")?)? ')' block "end"
    ;

parameters
    : binding
    | parameters ',' binding
    ;

exp
    : ("nil" | "false" | "true" | "..." | NUMBER | STRING)[token] %as Literal
    | "function" body %as Closure
    | table %as Table
    | head %prec CALLABLE %as Head
    | call %prec CALLABLE %as Call
    | ("not" | '#' | '-' | '~')[operator] exp %prec UNARY %as Unary
    | exp[left] binary[operator] exp[right] %as Binary
    ;

binary
    : "or"
    | "and"
    | '<'
    | '>'
    | "<="
    | ">="
    | "~="
    | "=="
    | '|'
    | '~'
    | '&'
    | "<<"
    | ">>"
    | ".."
    | '+'
    | '-'
    | '*'
    | '/'
    | "//"
    | '%'
    | '^'
    ;

exps
    : commas(exp)
    ;

head
    : target
    | '(' exp ')'
    ;

callee
    : head
    | call
    ;

target
    : variable %as Variable
    | callee '[' exp[key] ']' %as Index
    | callee '.' NAME %as Member
    ;

call
    : callee (':' NAME)?[method] arguments
    ;

arguments
    : '(' exps? ')'
    | table
    | STRING
    ;

table
    : '{' trailing_list((',' | ';'), field)[fields] '}'
    ;

field
    : (NAME '=' | '[' exp[key] ']' '=')? exp[value]
    ;

/* A name where it is declared, and one where it is used. Those of fields and labels are neither. */
binding
    : NAME
    ;

variable
    : NAME
    ;
