/* The statements of C, parsed without a symbol table.
 *
 * `T * x;` declares a pointer if T names a type, and multiplies if it does not. So does `T (x);`
 * declare a variable or call a function. No LR parser can tell, and in `T (*x)[2], y + 1;` it
 * would have to look arbitrarily far ahead to see that only an expression fits. This parser
 * follows both, and where both succeed `%merge` keeps them for a later pass to choose. To let the
 * declaration win, as C++ does, put `%dprec 1` and `%dprec 2` in place of the two `%merge`s.
 */
%{
#[derive(Debug, PartialEq)]
pub enum Stmt<'input> {
    Expr(Expr<'input>),
    Decl(Decl<'input>),
    /// A declaration if its type's name is a typedef, and an expression otherwise.
    Either(Decl<'input>, Expr<'input>),
    Return(Option<Expr<'input>>),
    Block(Vec<Stmt<'input>>),
    /// A statement with a syntax error.
    Invalid,
}

#[derive(Debug, PartialEq)]
pub struct Decl<'input> {
    pub is_typedef: bool,
    pub ty: &'input str,
    pub declarators: Vec<(Declarator<'input>, Option<Expr<'input>>)>,
}

#[derive(Debug, PartialEq)]
pub enum Declarator<'input> {
    Name(&'input str),
    Pointer(Box<Declarator<'input>>),
    Array(Box<Declarator<'input>>, Option<Expr<'input>>),
    Function(Box<Declarator<'input>>),
}

/// Both readings of `T * x = y;` hold `y`, so this is `Clone`. The other types need not be.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr<'input> {
    Name(&'input str),
    Number(u64),
    Unary(char, Box<Expr<'input>>),
    Binary(Box<Expr<'input>>, char, Box<Expr<'input>>),
    Index(Box<Expr<'input>>, Box<Expr<'input>>),
    Call(Box<Expr<'input>>, Vec<Expr<'input>>),
}

fn binary<'input>(left: Expr<'input>, operator: char, right: Expr<'input>) -> Expr<'input> {
    Expr::Binary(Box::new(left), operator, Box::new(right))
}

/// The reading of the later rule comes first.
fn either<'input>(first: Stmt<'input>, second: Stmt<'input>) -> Stmt<'input> {
    match (first, second) {
        (Stmt::Decl(decl), Stmt::Expr(expr)) => Stmt::Either(decl, expr),
        _ => unreachable!("no other two statements have the same text"),
    }
}
%}

%glr-parser
%expect 0
%expect-rr 2

%token <&'input str> NAME "name" /[A-Za-z_][A-Za-z0-9_]*/
%token <u64> NUMBER "number" /[0-9]+/
%token TYPEDEF "typedef" RETURN "return" INT "int" CHAR "char" VOID "void"
%skip /\s+|\/\/.*|\/\*([^*]|\*+[^*\/])*\*+\//

%type <Vec<Stmt<'input>>> program
%type <Stmt<'input>> stmt
%type <Decl<'input>> decl
%type <&'input str> type
%type <(Declarator<'input>, Option<Expr<'input>>)> item
%type <Declarator<'input>> declarator
%type <Expr<'input>> exprs expr

%right '='
%left '+' '-'
%left '*' '/'
%precedence PREFIX
%precedence '(' '['

%%

program
    : stmt*
    ;

stmt
    : exprs ';' %merge <either>     { Stmt::Expr($1) }
    | decl ';' %merge <either>      { Stmt::Decl($1) }
    | "return" exprs? ';'           { Stmt::Return($2) }
    | '{' stmt* '}'                 { Stmt::Block($2) }
    | error ';'                     { yyerrok; Stmt::Invalid }
    ;

decl
    : type item             { Decl { is_typedef: false, ty: $1, declarators: vec![$2] } }
    | "typedef" type item   { Decl { is_typedef: true, ty: $2, declarators: vec![$3] } }
    | decl ',' item         { $1.declarators.push($3); $1 }
    ;

type
    : NAME
    | "int"     { "int" }
    | "char"    { "char" }
    | "void"    { "void" }
    ;

item
    : declarator            { ($1, None) }
    | declarator '=' expr   { ($1, Some($3)) }
    ;

declarator
    : NAME                          { Declarator::Name($1) }
    | '*' declarator %prec PREFIX   { Declarator::Pointer(Box::new($2)) }
    | declarator '[' expr? ']'      { Declarator::Array(Box::new($1), $3) }
    | declarator '(' ')'            { Declarator::Function(Box::new($1)) }
    | '(' declarator ')'            { $2 }
    ;

exprs
    : expr
    | exprs ',' expr    { binary($1, ',', $3) }
    ;

expr
    : NAME                                      { Expr::Name($1) }
    | NUMBER                                    { Expr::Number($1) }
    | '(' exprs ')'                             { $2 }
    | expr '[' expr ']'                         { Expr::Index(Box::new($1), Box::new($3)) }
    | expr '(' separated_list(',', expr) ')'    { Expr::Call(Box::new($1), $3) }
    | '*' expr %prec PREFIX                     { Expr::Unary('*', Box::new($2)) }
    | '&' expr %prec PREFIX                     { Expr::Unary('&', Box::new($2)) }
    | '-' expr %prec PREFIX                     { Expr::Unary('-', Box::new($2)) }
    | expr '*' expr                             { binary($1, '*', $3) }
    | expr '/' expr                             { binary($1, '/', $3) }
    | expr '+' expr                             { binary($1, '+', $3) }
    | expr '-' expr                             { binary($1, '-', $3) }
    | expr '=' expr                             { binary($1, '=', $3) }
    ;
