//! `gen lsp`, spoken to over its standard input and output.

mod capabilities;
mod client;
mod diagnostics;
mod editors;
mod patterns;
mod protocol;
mod rename;
mod requests;
mod workspace;

const MAIN: &str = r#"%lexer "scan.l"
%include "parts/tokens.y"
%left '+'
%rule parens(X) <X>: '(' X ')' { $X } ;
%%
top <Vec<i64>>
    : "let" NAME expr*[all] { /* 😀 $expr */ use_it($NAME, @NAME); $all }
    ;

// A sum.
expr <i64>
    : expr[left] '+' expr[right]    { $left + $right }
    | parens(expr)
    | '-' <u8>{ 1 } NUM             { -$NUM * $2 as i64 }
    | '!' opt                       { $$ = 1; }
    ;

opt: %empty | "number" expr NAME { drop($expr); } ;
%%
fn first() -> Token<'static> { Token::NUM(1) }
"#;

const TOKENS: &str = "%token <i64> NUM \"number\"\n%token <&'input str> NAME\n%token LET \"let\"\n";

const SCANNER: &str = r#"DIGIT [0-9]
%x NOTE
%%
{DIGIT}+        return NUM;
0x{DIGIT}+      return Token::NUM(0);
let             return LET;
[a-z]+          { /* NUM */
                  return NAME; }
"<"             BEGIN(NOTE);
<NOTE>">"       BEGIN(INITIAL);
[-+!()]         return yytext[0];
"#;

/// A grammar in two files, with its scanner.
const PROJECT: [(&str, &str); 3] =
    [("main.y", MAIN), ("parts/tokens.y", TOKENS), ("scan.l", SCANNER)];
