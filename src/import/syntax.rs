//! An ANTLR grammar as it is written. Code in the target language has become comments already.

use crate::diagnostics::Span;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// In ANTLR, the first letter of a name tells a token from a parser rule.
pub fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// The token for the end of the input.
pub const EOF: &str = "EOF";
/// The mode of the lexer rules that come before any `mode`.
pub const DEFAULT_MODE: &str = "DEFAULT_MODE";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Combined,
    Lexer,
    Parser,
}

#[derive(Debug)]
pub struct File {
    pub kind: FileKind,
    pub name: Name,
    /// The comments before the line with `grammar`.
    pub head: Vec<Comment>,
    pub options: Vec<Setting>,
    pub imports: Vec<Name>,
    /// The names in `tokens { … }`.
    pub tokens: Vec<Name>,
    pub modes: Vec<Name>,
    pub rules: Vec<Rule>,
    /// The comments after the last rule.
    pub foot: Vec<Comment>,
}

/// `name = value`, in `options { … }` or in `<…>`.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: Name,
    pub value: Name,
}

#[derive(Clone, Debug)]
pub struct Comment {
    /// With its `//` or `/* */`.
    pub text: String,
    pub span: Span,
    /// Whether only blanks come before it on its line.
    pub starts_line: bool,
    pub blank_line_before: bool,
    pub blank_line_after: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Comments {
    pub before: Vec<Comment>,
    pub after: Vec<Comment>,
}

#[derive(Debug)]
pub struct Rule {
    pub name: Name,
    pub is_fragment: bool,
    pub mode: String,
    /// The rule's own `caseInsensitive`.
    pub ignores_case: Option<bool>,
    pub alternatives: Vec<Alternative>,
    pub comments: Comments,
    pub blank_line_before: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub elements: Vec<Element>,
    /// The name after `#`.
    pub label: Option<Name>,
    pub is_right_associative: bool,
    /// What follows `->`.
    pub commands: Vec<Command>,
    pub comments: Comments,
    pub span: Span,
    /// The `%prec` that it is to have.
    pub precedence: Option<super::operators::LevelId>,
}

#[derive(Clone, Debug)]
pub struct Command {
    pub name: Name,
    pub argument: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub kind: Kind,
    /// The name before `=` or `+=`.
    pub label: Option<Name>,
    /// The comments before it.
    pub comments: Vec<Comment>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Name(String),
    Literal(String),
    /// `[a-z]` or `'a'..'z'`.
    Set(Vec<Member>),
    /// `.`
    Any,
    /// `~x`
    Not(Box<Element>),
    Group(Vec<Alternative>),
    Repeat(Box<Element>, Repeat),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Member {
    Range(char, char),
    /// `\p{…}` or `\P{…}`, as it is written.
    Property(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    pub count: Count,
    pub is_lazy: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Optional,
    Any,
    AtLeastOne,
}

impl Count {
    pub fn mark(self) -> char {
        match self {
            Self::Optional => '?',
            Self::Any => '*',
            Self::AtLeastOne => '+',
        }
    }
}

impl Alternative {
    pub fn new(elements: Vec<Element>, span: Span) -> Self {
        Self {
            elements,
            label: None,
            is_right_associative: false,
            commands: Vec::new(),
            comments: Comments::default(),
            span,
            precedence: None,
        }
    }
}

impl Element {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, label: None, comments: Vec::new(), span }
    }

    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// Visits this element, and then all that are inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        visit(self);
        match &self.kind {
            Kind::Not(inner) | Kind::Repeat(inner, _) => inner.walk(visit),
            Kind::Group(alternatives) => walk(alternatives, visit),
            _ => {}
        }
    }
}

/// Visits all elements of some alternatives, at any depth.
pub fn walk<'a>(alternatives: &'a [Alternative], visit: &mut dyn FnMut(&'a Element)) {
    for element in alternatives.iter().flat_map(|alternative| &alternative.elements) {
        element.walk(visit);
    }
}
