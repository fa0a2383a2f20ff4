//! The typed syntax of a grammar, lowered from the trees of its files. It borrows their text.

use super::damage::Damage;
use super::directives::Class;
use crate::diagnostics::Span;
use crate::frontend::code::{Code, Language};

#[derive(Debug)]
pub struct File<'a> {
    /// Those of both sections, in order. The type in `lhs <T>: …` is here as a `%type`.
    pub declarations: Vec<Declaration<'a>>,
    pub rules: Vec<Rules<'a>>,
    /// The `%rule`s.
    pub templates: Vec<Template<'a>>,
    pub epilogue: Option<Text<'a>>,
    /// How its code was scanned.
    pub language: Language,
    /// The place that shows its code to be C, C++, D or Java.
    pub foreign: Option<Span>,
    /// What is in doubt, if there was a syntax error.
    pub damage: Option<Damage>,
    /// The places of its declarations and rules, in the order that one file would have them in.
    pub outline: Vec<Span>,
}

/// A piece of the file. That of a block, a tag or a pattern leaves out the delimiters.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Text<'_> {
    pub fn slice(self, range: std::ops::Range<usize>) -> Self {
        Self { text: &self.text[range.clone()], span: self.span.part(range) }
    }

    pub fn trim(self) -> Self {
        let end = self.text.trim_end().len();
        self.slice(end - self.text.trim().len()..end)
    }

    pub fn to_code(self) -> Code {
        Code { text: self.text.into(), span: self.span }
    }
}

/// A symbol as it is written, with its quotes.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub kind: NameKind,
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Identifier,
    Character(char),
    String,
}

#[derive(Debug)]
pub enum Declaration<'a> {
    Symbols(Class, Vec<Declared<'a>>),
    Start(Vec<Name<'a>>),
    /// `%skip /regex/` or `%skip NAME /regex/`
    Skip {
        name: Option<Text<'a>>,
        matcher: Matcher<'a>,
    },
    /// `%skip NAME`, for text that a scanner skips by `return NAME;`
    SkipKind(Text<'a>),
    /// `%pattern NAME /regex/`
    Pattern {
        name: Text<'a>,
        regex: Text<'a>,
    },
    /// One name or three, unless there was a syntax error.
    Layout(Vec<Name<'a>>, Span),
    /// Each opener is followed by its closer.
    Brackets(Vec<Name<'a>>),
    /// `%{ … %}` or `%code`; `top` is for `%code top`.
    Prologue {
        code: Text<'a>,
        top: bool,
    },
    Union(Text<'a>),
    Param(Text<'a>),
    InitialAction(Text<'a>),
    Define {
        name: Text<'a>,
        value: Option<Value<'a>>,
    },
    Expect(u32, Span),
    ExpectRr(u32, Span),
    DefaultPrec(bool),
    Debug,
    Glr,
    Verbose,
    Skeleton(String),
    Lexer(String, Span),
    Inline(Vec<Name<'a>>),
    Flatten(Vec<Name<'a>>),
    Contextual(Vec<Name<'a>>),
    Generics(Text<'a>),
    ErrorType(Text<'a>),
    TokenType(Text<'a>),
    /// `%missing NUM { 0 }`
    Missing {
        token: Name<'a>,
        value: Text<'a>,
    },
    Tree(Span),
    /// `%option case-insensitive`
    CaseInsensitive(Span),
    /// `%option stream`
    Stream(Span),
}

/// What a token or a `%skip` matches.
#[derive(Clone, Copy, Debug)]
pub enum Matcher<'a> {
    Regex(Text<'a>),
    /// `%nested "(*" "*)"`: the two strings with their quotes, and the place of the whole.
    Nested([&'a str; 2], Span),
}

#[derive(Debug)]
pub struct Declared<'a> {
    pub name: Name<'a>,
    pub tag: Option<Text<'a>>,
    pub code: Option<(u32, Span)>,
    pub alias: Option<Name<'a>>,
    /// Each `/regex/` or `%nested`, with the block that computes its value.
    pub patterns: Vec<(Matcher<'a>, Option<Text<'a>>)>,
    /// The Rust pattern in `%is { … }`.
    pub is: Option<Text<'a>>,
    /// The value of the string in `%nterm exp "an expression"`.
    pub words: Option<(String, Span)>,
}

/// The value of a `%define`.
#[derive(Clone, Copy, Debug)]
pub struct Value<'a> {
    pub text: Text<'a>,
    pub braced: bool,
}

/// `lhs: a | b ;`
#[derive(Debug)]
pub struct Rules<'a> {
    pub lhs: Name<'a>,
    pub label: Option<Text<'a>>,
    pub alternatives: Vec<Alternative<'a>>,
}

/// `%rule name(X, Y) <tag>: a | b ;`
#[derive(Debug)]
pub struct Template<'a> {
    pub name: Text<'a>,
    pub parameters: Vec<Text<'a>>,
    pub tag: Option<Text<'a>>,
    pub alternatives: Vec<Alternative<'a>>,
}

#[derive(Debug)]
pub struct Alternative<'a> {
    pub items: Vec<Item<'a>>,
    /// The `:`, `|` or `(` in front.
    pub opener: Span,
    /// The name after `%as`. The alternatives of a group have none.
    pub variant: Option<Text<'a>>,
}

#[derive(Debug)]
pub struct Item<'a> {
    pub kind: ItemKind<'a>,
    /// The `[name]` after it.
    pub label: Option<Text<'a>>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind<'a> {
    Symbol(Name<'a>),
    /// `{ … }`, `<tag>{ … }`, or the predicate `%?{ … }`.
    Action {
        code: Text<'a>,
        tag: Option<Text<'a>>,
        predicate: bool,
    },
    Group {
        tag: Option<Text<'a>>,
        alternatives: Vec<Alternative<'a>>,
    },
    Call {
        name: Text<'a>,
        arguments: Vec<Item<'a>>,
    },
    /// An item with `?`, `*` or `+`.
    Repeat(Box<Item<'a>>, char),
    Empty,
    Prec(Name<'a>),
    Dprec(u32),
    Merge(Text<'a>),
    Expect(u32),
    ExpectRr(u32),
}

impl ItemKind<'_> {
    /// Whether it stands for one symbol, other than that of a mid-rule action.
    pub fn is_symbol(&self) -> bool {
        matches!(self, Self::Symbol(_) | Self::Group { .. } | Self::Call { .. } | Self::Repeat(..))
    }
}
