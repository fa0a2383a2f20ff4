//! One line on each directive, for completion and hover.

use crate::frontend::yacc::{Class, Directive};

/// `None` for one that has no name.
pub fn of_grammar(directive: Directive) -> Option<&'static str> {
    Some(match directive {
        Directive::Symbols(Class::Token) => "Declares tokens: `%token <T> NAME \"alias\" /regex/`.",
        Directive::Symbols(Class::Type) => "Gives symbols a type: `%type <T> a b`.",
        Directive::Symbols(Class::Nonterminal) => {
            "Declares nonterminals, with a type or words for messages: `%nterm exp \"an expression\"`."
        }
        Directive::Symbols(Class::Left) => {
            "A level of left-associative tokens. A later line binds tighter."
        }
        Directive::Symbols(Class::Right) => {
            "A level of right-associative tokens. A later line binds tighter."
        }
        Directive::Symbols(Class::NonAssoc) => {
            "A level of tokens that do not chain. A later line binds tighter."
        }
        Directive::Symbols(Class::Precedence) => {
            "A level of tokens with no associativity. A later line binds tighter."
        }
        Directive::Symbols(Class::Mention) => {
            "Code for a C parser to run on a symbol's value. Rust needs none."
        }
        Directive::As => "Names this alternative in the typed views of `%tree`.",
        Directive::Brackets => {
            "Pairs of tokens between which `%layout` makes none: `%brackets '(' ')' '[' ']'`."
        }
        Directive::Code => "Code for the generated file. `%code top` comes first.",
        Directive::Contextual => {
            "The lexer matches these tokens only where the parser can take them."
        }
        Directive::Debug => "The parser prints a trace.",
        Directive::DefaultPrec(true) => "A rule takes the precedence of its last token.",
        Directive::DefaultPrec(false) => "Only `%prec` gives a rule a precedence.",
        Directive::Define => "A setting: `%define NAME VALUE`.",
        Directive::Dprec => {
            "In a GLR parser, the alternative with the highest number wins an ambiguity."
        }
        Directive::Empty => "Nothing, said on purpose.",
        Directive::ErrorType => "The type of the parser's errors: `%error-type { Fault }`.",
        Directive::Expect => "The number of shift/reduce conflicts that are known.",
        Directive::ExpectRr => {
            "The number of reduce/reduce conflicts that a GLR parser is known to have."
        }
        Directive::Flatten => {
            "In a tree, these nonterminals are one, named as the first: `%flatten expr term`."
        }
        Directive::Generics => {
            "Lifetimes and type parameters for types and actions: `%generics { 'a, T }`."
        }
        Directive::Glr => "The parser follows every choice at a conflict.",
        Directive::Include => "Another file of this grammar, relative to this one.",
        Directive::InitialAction => "Code that runs before each parse.",
        Directive::Inline => "These rules are written out where they are used.",
        Directive::Is => "The pattern of this token in the `%token-type`: `%is { Tok::Num($$) }`.",
        Directive::Layout => {
            "The lexer makes tokens of line ends and indentation: `%layout NEWLINE INDENT DEDENT`."
        }
        Directive::Lexer => "The grammar's flex scanner, relative to this file.",
        Directive::Merge => "In a GLR parser, a function that joins two readings: `%merge <f>`.",
        Directive::Missing => "The value of a token that repair inserts: `%missing NUM { 0 }`.",
        Directive::Nested => {
            "In place of a pattern, from an opener to the closer that balances it: `%nested \"/*\" \"*/\"`."
        }
        Directive::Option => "`case-insensitive` or `stream`.",
        Directive::Param => "Further arguments of the parser, which every action sees.",
        Directive::Pattern => "`%pattern DIGIT /[0-9]/` lets later patterns say `{DIGIT}`.",
        Directive::Prec => "The rule takes this token's precedence.",
        Directive::Rule => "A rule with parameters: `%rule parens(X): '(' X ')' ;`.",
        Directive::Skip => {
            "Text between tokens: `%skip /regex/`. `%skip COMMENT /regex/` names it, for the leaves of a tree."
        }
        Directive::Start => "The start symbols. The default is the first rule's left side.",
        Directive::TokenType => "The parser takes your own tokens: `%token-type { Tok }`.",
        Directive::Tree => "The parser returns a lossless tree, with typed views.",
        Directive::Union => "Short names for types: `%union { num: f64 }`.",
        Directive::Verbose => "Writes the report, as `-v` does.",
        Directive::Ignored(_) | Directive::Language | Directive::LexParam | Directive::Skeleton => {
            "This shapes only Bison's own output."
        }
        Directive::Prologue | Directive::Unknown => return None,
    })
}

pub const OF_SCANNER: [(&str, &str); 6] = [
    ("%field", "A field of the lexer, which every action sees."),
    ("%option", "Settings of the scanner."),
    ("%s", "Start conditions in which the rules without a condition apply too."),
    ("%token", "Declares the tokens of a scanner that has no grammar."),
    ("%top", "Code for the top of the generated file."),
    ("%x", "Start conditions in which only their own rules apply."),
];
