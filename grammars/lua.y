/* Lua 5.4, to a tree with spans that borrows from the input. The scanner is lua.l.

   What Lua checks beyond its syntax is left to the tree's user: that a `goto` has its label, a
   `break` its loop and a `...` its function, and that attributes are known and obeyed. */
%{
/// A piece of the tree, with its place in the input.
#[derive(Debug, PartialEq)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Span,
}

pub type Name<'a> = Spanned<&'a str>;
pub type Expr<'a> = Spanned<ExprKind<'a>>;
pub type Stat<'a> = Spanned<StatKind<'a>>;
pub type Block<'a> = Vec<Stat<'a>>;

#[derive(Debug, PartialEq)]
pub enum StatKind<'a> {
    Empty,
    Assign { targets: Vec<Expr<'a>>, values: Vec<Expr<'a>> },
    Call(Box<Call<'a>>),
    Label(Name<'a>),
    Break,
    Goto(Name<'a>),
    Do(Block<'a>),
    While { condition: Box<Expr<'a>>, body: Block<'a> },
    Repeat { body: Block<'a>, condition: Box<Expr<'a>> },
    If { branches: Vec<(Expr<'a>, Block<'a>)>, otherwise: Option<Block<'a>> },
    NumericFor(Box<NumericFor<'a>>),
    GenericFor(Box<GenericFor<'a>>),
    Function { name: Box<FunctionName<'a>>, function: Box<Function<'a>> },
    LocalFunction { name: Name<'a>, function: Box<Function<'a>> },
    Local { names: Vec<Local<'a>>, values: Vec<Expr<'a>> },
    Return(Vec<Expr<'a>>),
}

#[derive(Debug, PartialEq)]
pub enum ExprKind<'a> {
    Nil,
    Bool(bool),
    /// As it is written.
    Number(&'a str),
    /// As it is written, with its quotes or brackets and its escapes.
    String(&'a str),
    Varargs,
    Function(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Name(&'a str),
    Index(Box<Expr<'a>>, Box<Expr<'a>>),
    Member(Box<Expr<'a>>, Name<'a>),
    Call(Box<Call<'a>>),
    /// Parentheses matter: they keep only the first of a call's values.
    Parenthesized(Box<Expr<'a>>),
    Unary(Unary, Box<Expr<'a>>),
    Binary(Binary, Box<(Expr<'a>, Expr<'a>)>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary { Not, Length, Negate, BitNot }

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Or, And, Less, Greater, AtMost, AtLeast, Unequal, Equal,
    BitOr, BitXor, BitAnd, ShiftLeft, ShiftRight, Concatenate,
    Add, Subtract, Multiply, Divide, FloorDivide, Modulo, Power,
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub callee: Expr<'a>,
    pub method: Option<Name<'a>>,
    pub arguments: Vec<Expr<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Function<'a> {
    pub parameters: Vec<Name<'a>>,
    pub has_varargs: bool,
    pub body: Block<'a>,
}

/// `a.b.c:method`
#[derive(Debug, PartialEq)]
pub struct FunctionName<'a> {
    pub path: Vec<Name<'a>>,
    pub method: Option<Name<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct NumericFor<'a> {
    pub name: Name<'a>,
    pub start: Expr<'a>,
    pub limit: Expr<'a>,
    pub step: Option<Expr<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq)]
pub struct GenericFor<'a> {
    pub names: Vec<Name<'a>>,
    pub values: Vec<Expr<'a>>,
    pub body: Block<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Local<'a> {
    pub name: Name<'a>,
    pub attribute: Option<Name<'a>>,
}

#[derive(Debug, PartialEq)]
pub enum Field<'a> {
    Positional(Expr<'a>),
    Named(Name<'a>, Expr<'a>),
    Keyed(Expr<'a>, Expr<'a>),
}
%}

%lexer "lua.l"

/* Dropping the tree recurses, so nesting is kept to what any thread's stack can take. */
%define parse.max-depth 2000
%define parse.error explained
%define parse.recovery repair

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

/* A `(` after something that can be called is a call, even on a new line: it begins no statement. */
%precedence CALLABLE
%precedence '('

%type <Vec<Stat<'input>>> block
%type <Stat<'input>> stat last_stat
%type <StatKind<'input>> stat_kind
%type <(Expr<'input>, Block<'input>)> branch
%type <FunctionName<'input>> function_name
%type <Local<'input>> local
%type <Expr<'input>> exp head var table
%type <Vec<Expr<'input>>> exps arguments
%type <Spanned<Box<Call<'input>>>> call
%type <Unary> unary
%type <Box<Function<'input>>> function_body
%type <(Vec<Name<'input>>, bool)> parameters
%type <Vec<Field<'input>>> fields
%type <Field<'input>> field
%type <Vec<Name<'input>>> names
%type <Name<'input>> name

%%

block
    : stat*
    | stat*[stats] last_stat                    { $stats.push($last_stat); }
    ;

last_stat
    : "return" exps? ';'?                       { at(@$, StatKind::Return($exps.unwrap_or_default())) }
    ;

stat
    : stat_kind                                 { at(@$, $stat_kind) }
    ;

stat_kind
    : ';'                                       { StatKind::Empty }
    | separated_nonempty_list(',', var)[targets] '=' exps[values]
                                                { StatKind::Assign { targets: $targets, values: $values } }
    | call %prec CALLABLE                       { StatKind::Call($call.node) }
    | "::" name "::"                            { StatKind::Label($name) }
    | "break"                                   { StatKind::Break }
    | "goto" name                               { StatKind::Goto($name) }
    | "do" block "end"                          { StatKind::Do($block) }
    | "while" exp "do" block "end"              { StatKind::While { condition: Box::new($exp), body: $block } }
    | "repeat" block "until" exp                { StatKind::Repeat { body: $block, condition: Box::new($exp) } }
    | "if" separated_nonempty_list("elseif", branch)[branches] ("else" block)?[otherwise] "end"
                                                { StatKind::If { branches: $branches, otherwise: $otherwise } }
    | "for" name '=' exp[start] ',' exp[limit] (',' exp)?[step] "do" block "end"
        {
            let (name, start, limit, step) = ($name, $start, $limit, $step);
            StatKind::NumericFor(Box::new(NumericFor { name, start, limit, step, body: $block }))
        }
    | "for" names "in" exps "do" block "end"
        { StatKind::GenericFor(Box::new(GenericFor { names: $names, values: $exps, body: $block })) }
    | "function" function_name function_body
        { StatKind::Function { name: Box::new($function_name), function: $function_body } }
    | "local" "function" name function_body
        { StatKind::LocalFunction { name: $name, function: $function_body } }
    | "local" separated_nonempty_list(',', local)[names] ('=' exps)?[values]
        { StatKind::Local { names: $names, values: $values.unwrap_or_default() } }
    ;

branch
    : exp "then" block                          { ($exp, $block) }
    ;

function_name
    : separated_nonempty_list('.', name)[path] (':' name)?[method]
                                                { FunctionName { path: $path, method: $method } }
    ;

local
    : name[variable] ('<' name '>')?[attribute] { Local { name: $variable, attribute: $attribute } }
    ;

exp
    : "nil"                                     { at(@$, ExprKind::Nil) }
    | "false"                                   { at(@$, ExprKind::Bool(false)) }
    | "true"                                    { at(@$, ExprKind::Bool(true)) }
    | NUMBER                                    { at(@$, ExprKind::Number($1)) }
    | STRING                                    { at(@$, ExprKind::String($1)) }
    | "..."                                     { at(@$, ExprKind::Varargs) }
    | "function" function_body                  { at(@$, ExprKind::Function($function_body)) }
    | table
    | head %prec CALLABLE
    | call %prec CALLABLE                       { called($call) }
    | unary exp %prec UNARY                     { at(@$, ExprKind::Unary($1, Box::new($2))) }
    | exp "or" exp                              { binary($1, Binary::Or, $3) }
    | exp "and" exp                             { binary($1, Binary::And, $3) }
    | exp '<' exp                               { binary($1, Binary::Less, $3) }
    | exp '>' exp                               { binary($1, Binary::Greater, $3) }
    | exp "<=" exp                              { binary($1, Binary::AtMost, $3) }
    | exp ">=" exp                              { binary($1, Binary::AtLeast, $3) }
    | exp "~=" exp                              { binary($1, Binary::Unequal, $3) }
    | exp "==" exp                              { binary($1, Binary::Equal, $3) }
    | exp '|' exp                               { binary($1, Binary::BitOr, $3) }
    | exp '~' exp                               { binary($1, Binary::BitXor, $3) }
    | exp '&' exp                               { binary($1, Binary::BitAnd, $3) }
    | exp "<<" exp                              { binary($1, Binary::ShiftLeft, $3) }
    | exp ">>" exp                              { binary($1, Binary::ShiftRight, $3) }
    | exp ".." exp                              { binary($1, Binary::Concatenate, $3) }
    | exp '+' exp                               { binary($1, Binary::Add, $3) }
    | exp '-' exp                               { binary($1, Binary::Subtract, $3) }
    | exp '*' exp                               { binary($1, Binary::Multiply, $3) }
    | exp '/' exp                               { binary($1, Binary::Divide, $3) }
    | exp "//" exp                              { binary($1, Binary::FloorDivide, $3) }
    | exp '%' exp                               { binary($1, Binary::Modulo, $3) }
    | exp '^' exp                               { binary($1, Binary::Power, $3) }
    ;

unary
    : "not"                                     { Unary::Not }
    | '#'                                       { Unary::Length }
    | '-'                                       { Unary::Negate }
    | '~'                                       { Unary::BitNot }
    ;

/* What can be indexed or called is a `head` or a `call`. Only the second is also a statement. */
head
    : var
    | '(' exp ')'                               { at(@$, ExprKind::Parenthesized(Box::new($exp))) }
    ;

var
    : NAME                                      { at(@$, ExprKind::Name($1)) }
    | head '[' exp ']'                          { at(@$, ExprKind::Index(Box::new($head), Box::new($exp))) }
    | call '[' exp ']'                          { at(@$, ExprKind::Index(Box::new(called($call)), Box::new($exp))) }
    | head '.' name                             { at(@$, ExprKind::Member(Box::new($head), $name)) }
    | call '.' name                             { at(@$, ExprKind::Member(Box::new(called($call)), $name)) }
    ;

call
    : head arguments                            { at(@$, call($head, None, $arguments)) }
    | call arguments                            { at(@$, call(called($1), None, $arguments)) }
    | head ':' name arguments                   { at(@$, call($head, Some($name), $arguments)) }
    | call ':' name arguments                   { at(@$, call(called($1), Some($name), $arguments)) }
    ;

arguments
    : '(' exps? ')'                             { $exps.unwrap_or_default() }
    | table                                     { vec![$table] }
    | STRING                                    { vec![at(@$, ExprKind::String($1))] }
    ;

function_body
    : '(' parameters ')' block "end"
        {
            let (parameters, has_varargs) = $parameters;
            Box::new(Function { parameters, has_varargs, body: $block })
        }
    ;

parameters
    : %empty                                    { (Vec::new(), false) }
    | "..."                                     { (Vec::new(), true) }
    | names                                     { ($names, false) }
    | names ',' "..."                           { ($names, true) }
    ;

table
    : '{' '}'                                   { at(@$, ExprKind::Table(Vec::new())) }
    | '{' fields separator? '}'                 { at(@$, ExprKind::Table($fields)) }
    ;

fields
    : field                                     { vec![$field] }
    | fields separator field                    { $1.push($field); }
    ;

separator
    : ','
    | ';'
    ;

field
    : exp                                       { Field::Positional($exp) }
    | name '=' exp                              { Field::Named($name, $exp) }
    | '[' exp[key] ']' '=' exp[value]           { Field::Keyed($key, $value) }
    ;

exps
    : separated_nonempty_list(',', exp)
    ;

names
    : name                                      { vec![$name] }
    | names ',' name                            { $1.push($name); }
    ;

name
    : NAME                                      { at(@$, $1) }
    ;

%%

fn at<T>(span: Span, node: T) -> Spanned<T> {
    Spanned { node, span }
}

fn binary<'a>(left: Expr<'a>, operator: Binary, right: Expr<'a>) -> Expr<'a> {
    let span = Span { start: left.span.start, end: right.span.end };
    at(span, ExprKind::Binary(operator, Box::new((left, right))))
}

fn call<'a>(callee: Expr<'a>, method: Option<Name<'a>>, arguments: Vec<Expr<'a>>) -> Box<Call<'a>> {
    Box::new(Call { callee, method, arguments })
}

fn called<'a>(call: Spanned<Box<Call<'a>>>) -> Expr<'a> {
    at(call.span, ExprKind::Call(call.node))
}
