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

/* Enough for the states as code to parse everyday nesting by themselves. */
%define parse.max-stack 65536

%define parse.error explained
%define parse.recovery repair

%token <&'input str> NAME "name" NUMBER "number" STRING "string"
%token AND "and" BREAK "break" DO "do" ELSE "else" ELSEIF "elseif" END "end" FALSE "false"
%token FOR "for" FUNCTION "function" GOTO "goto" IF "if" IN "in" LOCAL "local" NIL "nil"
%token NOT "not" OR "or" REPEAT "repeat" RETURN "return" THEN "then" TRUE "true"
%token UNTIL "until" WHILE "while"
%token FLOOR_DIVIDE "//" SHIFT_LEFT "<<" SHIFT_RIGHT ">>" EQUAL "==" UNEQUAL "~="
%token AT_MOST "<=" AT_LEAST ">=" DOUBLE_COLON "::" CONCATENATE ".." ELLIPSIS "..."

%nterm exp "an expression" stat "a statement" field "a field" arguments "arguments"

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

/* A `(` after something that can be called is a call, even on a new line: it begins no statement.
   The parser can tell only once the optional `:name` of a call is written out. */
%define lr.write-out true
%precedence CALLABLE
%precedence '('

%inline prefix binary unary

%%

block <Vec<Stat<'input>>>
    : stat*
    | stat*[stats] last_stat    { $stats.push($last_stat); }
    ;

last_stat <Stat<'input>>
    : "return" exps? ';'?   { at(@$, StatKind::Return($exps.unwrap_or_default())) }
    ;

stat <Stat<'input>>
    : stat_kind     { at(@$, $stat_kind) }
    ;

stat_kind <StatKind<'input>>
    : ';'                               { StatKind::Empty }
    | separated_nonempty_list(',', var)[targets] '=' exps[values]
        { StatKind::Assign { $targets, $values } }
    | call %prec CALLABLE               { StatKind::Call($call.node) }
    | "::" name "::"                    { StatKind::Label($name) }
    | "break"                           { StatKind::Break }
    | "goto" name                       { StatKind::Goto($name) }
    | "do" block "end"                  { StatKind::Do($block) }
    | "while" exp "do" block[body] "end"
        { StatKind::While { condition: Box::new($exp), $body } }
    | "repeat" block[body] "until" exp  { StatKind::Repeat { $body, condition: Box::new($exp) } }
    | "if" separated_nonempty_list("elseif", branch)[branches] ("else" block)?[otherwise] "end"
        { StatKind::If { $branches, $otherwise } }
    | "for" name '=' exp[start] ',' exp[limit] (',' exp)?[step] "do" block[body] "end"
        { StatKind::NumericFor(Box::new(NumericFor { $name, $start, $limit, $step, $body })) }
    | "for" names "in" exps[values] "do" block[body] "end"
        { StatKind::GenericFor(Box::new(GenericFor { $names, $values, $body })) }
    | "function" function_name function_body[function]
        { StatKind::Function { name: Box::new($function_name), $function } }
    | "local" "function" name function_body[function]
        { StatKind::LocalFunction { $name, $function } }
    | "local" separated_nonempty_list(',', local)[names] ('=' exps)?[values]
        { StatKind::Local { $names, values: $values.unwrap_or_default() } }
    ;

branch <(Expr<'input>, Block<'input>)>
    : exp "then" block  { ($exp, $block) }
    ;

function_name <FunctionName<'input>>
    : separated_nonempty_list('.', name)[path] (':' name)?[method]
        { FunctionName { $path, $method } }
    ;

local <Local<'input>>
    : name ('<' name '>')?[attribute]   { Local { $name, $attribute } }
    ;

exp <Expr<'input>>
    : "nil"                     { at(@$, ExprKind::Nil) }
    | "false"                   { at(@$, ExprKind::Bool(false)) }
    | "true"                    { at(@$, ExprKind::Bool(true)) }
    | NUMBER                    { at(@$, ExprKind::Number($1)) }
    | STRING                    { at(@$, ExprKind::String($1)) }
    | "..."                     { at(@$, ExprKind::Varargs) }
    | "function" function_body  { at(@$, ExprKind::Function($function_body)) }
    | table
    | prefix %prec CALLABLE
    | unary exp %prec UNARY     { at(@$, ExprKind::Unary($1, Box::new($2))) }
    | exp binary exp            { at(@$, ExprKind::Binary($2, Box::new(($1, $3)))) }
    ;

unary <Unary>
    : "not"     { Unary::Not }
    | '#'       { Unary::Length }
    | '-'       { Unary::Negate }
    | '~'       { Unary::BitNot }
    ;

binary <Binary>
    : "or"      { Binary::Or }
    | "and"     { Binary::And }
    | '<'       { Binary::Less }
    | '>'       { Binary::Greater }
    | "<="      { Binary::AtMost }
    | ">="      { Binary::AtLeast }
    | "~="      { Binary::Unequal }
    | "=="      { Binary::Equal }
    | '|'       { Binary::BitOr }
    | '~'       { Binary::BitXor }
    | '&'       { Binary::BitAnd }
    | "<<"      { Binary::ShiftLeft }
    | ">>"      { Binary::ShiftRight }
    | ".."      { Binary::Concatenate }
    | '+'       { Binary::Add }
    | '-'       { Binary::Subtract }
    | '*'       { Binary::Multiply }
    | '/'       { Binary::Divide }
    | "//"      { Binary::FloorDivide }
    | '%'       { Binary::Modulo }
    | '^'       { Binary::Power }
    ;

/* What can be indexed or called. It is inline so that a call need not become one before a `(`,
   and can stay a statement. */
prefix <Expr<'input>>
    : var
    | call          { at(@$, ExprKind::Call($call.node)) }
    | '(' exp ')'   { at(@$, ExprKind::Parenthesized(Box::new($exp))) }
    ;

var <Expr<'input>>
    : NAME                  { at(@$, ExprKind::Name($1)) }
    | prefix '[' exp ']'    { at(@$, ExprKind::Index(Box::new($1), Box::new($3))) }
    | prefix '.' name       { at(@$, ExprKind::Member(Box::new($1), $name)) }
    ;

call <Spanned<Box<Call<'input>>>>
    : prefix[callee] (':' name)?[method] arguments
        { at(@$, Box::new(Call { $callee, $method, $arguments })) }
    ;

arguments <Vec<Expr<'input>>>
    : '(' exps? ')'     { $exps.unwrap_or_default() }
    | table             { vec![$table] }
    | STRING            { vec![at(@$, ExprKind::String($1))] }
    ;

function_body <Box<Function<'input>>>
    : '(' parameters ')' block[body] "end"
        {
            let (parameters, has_varargs) = $parameters;
            Box::new(Function { parameters, has_varargs, $body })
        }
    ;

parameters <(Vec<Name<'input>>, bool)>
    : %empty            { (Vec::new(), false) }
    | "..."             { (Vec::new(), true) }
    | names             { ($names, false) }
    | names ',' "..."   { ($names, true) }
    ;

table <Expr<'input>>
    : '{' trailing_list(separator, field) '}'   { at(@$, ExprKind::Table($2)) }
    ;

separator
    : ','
    | ';'
    ;

field <Field<'input>>
    : exp                               { Field::Positional($exp) }
    | name '=' exp                      { Field::Named($name, $exp) }
    | '[' exp[key] ']' '=' exp[value]   { Field::Keyed($key, $value) }
    ;

exps <Vec<Expr<'input>>>
    : separated_nonempty_list(',', exp)
    ;

names <Vec<Name<'input>>>
    : name              { vec![$name] }
    | names ',' name    { $1.push($name); }
    ;

name <Name<'input>>
    : NAME  { at(@$, $1) }
    ;

%%

fn at<T>(span: Span, node: T) -> Spanned<T> {
    Spanned { node, span }
}
