//! The names of the directives.

/// The directive that lists some symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Token,
    Nonterminal,
    Type,
    Left,
    Right,
    NonAssoc,
    Precedence,
    /// `%printer` or `%destructor`
    Mention,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    /// `%token`, `%left` and the others that list symbols.
    Symbols(Class),
    /// `%{ … %}`
    Prologue,
    Brackets,
    Code,
    Contextual,
    Debug,
    DefaultPrec(bool),
    Define,
    ErrorType,
    Expect,
    ExpectRr,
    Flatten,
    Generics,
    Glr,
    Include,
    InitialAction,
    Inline,
    Language,
    Layout,
    LexParam,
    Lexer,
    Missing,
    Option,
    Param,
    Pattern,
    Rule,
    Skeleton,
    Skip,
    Start,
    TokenType,
    Tree,
    Union,
    Verbose,
    /// One that means nothing in Rust.
    Ignored(Operand),
    As,
    Dprec,
    Empty,
    Is,
    Merge,
    Nested,
    Prec,
    Unknown,
}

/// What follows a directive that is ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    None,
    String,
    OptionalString,
}

/// The spellings in use today.
pub const DIRECTIVES: [(&str, Directive); 61] = [
    ("%as", Directive::As),
    ("%brackets", Directive::Brackets),
    ("%code", Directive::Code),
    ("%contextual", Directive::Contextual),
    ("%debug", Directive::Debug),
    ("%default-prec", Directive::DefaultPrec(true)),
    ("%define", Directive::Define),
    ("%defines", Directive::Ignored(Operand::OptionalString)),
    ("%destructor", Directive::Symbols(Class::Mention)),
    ("%dprec", Directive::Dprec),
    ("%empty", Directive::Empty),
    ("%error-type", Directive::ErrorType),
    ("%error-verbose", Directive::Ignored(Operand::None)),
    ("%expect", Directive::Expect),
    ("%expect-rr", Directive::ExpectRr),
    ("%file-prefix", Directive::Ignored(Operand::String)),
    ("%flatten", Directive::Flatten),
    ("%generics", Directive::Generics),
    ("%glr-parser", Directive::Glr),
    ("%header", Directive::Ignored(Operand::OptionalString)),
    ("%include", Directive::Include),
    ("%initial-action", Directive::InitialAction),
    ("%inline", Directive::Inline),
    ("%is", Directive::Is),
    ("%language", Directive::Language),
    ("%layout", Directive::Layout),
    ("%left", Directive::Symbols(Class::Left)),
    ("%lex-param", Directive::LexParam),
    ("%lexer", Directive::Lexer),
    ("%locations", Directive::Ignored(Operand::None)),
    ("%merge", Directive::Merge),
    ("%missing", Directive::Missing),
    ("%name-prefix", Directive::Ignored(Operand::String)),
    ("%nested", Directive::Nested),
    ("%no-default-prec", Directive::DefaultPrec(false)),
    ("%no-lines", Directive::Ignored(Operand::None)),
    ("%nonassoc", Directive::Symbols(Class::NonAssoc)),
    ("%nterm", Directive::Symbols(Class::Nonterminal)),
    ("%option", Directive::Option),
    ("%output", Directive::Ignored(Operand::String)),
    ("%param", Directive::Param),
    ("%parse-param", Directive::Param),
    ("%pattern", Directive::Pattern),
    ("%prec", Directive::Prec),
    ("%precedence", Directive::Symbols(Class::Precedence)),
    ("%printer", Directive::Symbols(Class::Mention)),
    ("%pure-parser", Directive::Ignored(Operand::None)),
    ("%require", Directive::Ignored(Operand::String)),
    ("%right", Directive::Symbols(Class::Right)),
    ("%rule", Directive::Rule),
    ("%skeleton", Directive::Skeleton),
    ("%skip", Directive::Skip),
    ("%start", Directive::Start),
    ("%token", Directive::Symbols(Class::Token)),
    ("%token-table", Directive::Ignored(Operand::None)),
    ("%token-type", Directive::TokenType),
    ("%tree", Directive::Tree),
    ("%type", Directive::Symbols(Class::Type)),
    ("%union", Directive::Union),
    ("%verbose", Directive::Verbose),
    ("%yacc", Directive::Ignored(Operand::None)),
];

impl Directive {
    /// As in Bison, `_` may stand for `-`.
    pub fn named(written: &str) -> Self {
        match written.replace('_', "-").as_str() {
            "%term" => Self::Symbols(Class::Token),
            "%binary" => Self::Symbols(Class::NonAssoc),
            "%fixed-output-files" | "%nondeterministic-parser" => Self::Ignored(Operand::None),
            name => DIRECTIVES
                .binary_search_by_key(&name, |entry| entry.0)
                .map_or(Self::Unknown, |index| DIRECTIVES[index].1),
        }
    }

    /// Whether it may stand in a right side.
    pub fn is_annotation(self) -> bool {
        use Directive::*;
        matches!(self, As | Dprec | Empty | Expect | ExpectRr | Merge | Prec)
    }
}
