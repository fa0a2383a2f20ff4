/* Blocks by indentation, as in Python. `%layout` turns a change of depth into INDENT or DEDENT,
   so to the grammar they are brackets like any other. */
%{
#[derive(Debug, PartialEq)]
pub enum Statement<'a> {
    Set(&'a str, Sum<'a>),
    Print(Sum<'a>),
    Repeat(Sum<'a>, Vec<Statement<'a>>),
}

pub type Sum<'a> = Vec<Term<'a>>;

#[derive(Debug, PartialEq)]
pub enum Term<'a> {
    Number(u64),
    Name(&'a str),
    Sum(Sum<'a>),
}
%}

%define parse.error explained

%layout NEWLINE INDENT DEDENT
%brackets '(' ')'
%skip /[ \t]+/
%skip /#.*/

%token <&'input str> NAME "name" /[a-z]+/
%token <u64> NUMBER "number" /[0-9]+/
%token PRINT "print" REPEAT "repeat" TIMES "times"

/* A soft keyword: it is one only after the count of a "repeat", and elsewhere a name. */
%contextual TIMES

%%

statements <Vec<Statement<'input>>>
    : statement*
    ;

statement <Statement<'input>>
    : NAME '=' sum NEWLINE  { Statement::Set($NAME, $sum) }
    | "print" sum NEWLINE   { Statement::Print($sum) }
    | "repeat" sum "times" ':' NEWLINE INDENT statements DEDENT
        { Statement::Repeat($sum, $statements) }
    ;

sum <Sum<'input>>
    : separated_nonempty_list('+', term)    { $1 }
    ;

term <Term<'input>>
    : NUMBER        { Term::Number($1) }
    | NAME          { Term::Name($1) }
    | '(' sum ')'   { Term::Sum($2) }
    ;
