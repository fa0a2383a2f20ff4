//! The regular expression of a lexer rule.

use crate::import::syntax::{Count, Member, Repeat};
use crate::support::hash::IndexMap;

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Literal(String),
    Set {
        is_negated: bool,
        members: Vec<Member>,
    },
    /// Another lexer rule.
    Named(String),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>, Repeat),
    /// A literal or a set that ignores case, or heeds it, unlike the rest of the grammar.
    Case {
        is_ignored: bool,
        inner: Box<Pattern>,
    },
}

/// The patterns that names stand for.
pub type Definitions = IndexMap<String, Pattern>;

impl Pattern {
    pub const EMPTY: Self = Self::Sequence(Vec::new());
    pub const NEVER: Self = Self::Choice(Vec::new());
    pub const ANY: Self = Self::Set { is_negated: true, members: Vec::new() };

    pub fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                _ if part == Self::NEVER => return Self::NEVER,
                Self::Sequence(inner) => flat.extend(inner),
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Sequence(flat) }
    }

    pub fn choice(choices: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::from_iter(choices.into_iter().flat_map(|it| it.choices().to_vec()));
        if flat.len() > 1 && flat.last() == Some(&Self::EMPTY) {
            flat.pop();
            return Self::choice(flat).greedy(Count::Optional);
        }
        if flat.len() == 1 { flat.remove(0) } else { Self::Choice(flat) }
    }

    pub fn repeat(self, repeat: Repeat) -> Self {
        match self {
            _ if self == Self::NEVER && repeat.count == Count::AtLeastOne => Self::NEVER,
            _ if self == Self::NEVER || self == Self::EMPTY => Self::EMPTY,
            _ => Self::Repeat(Box::new(self), repeat),
        }
    }

    pub fn greedy(self, count: Count) -> Self {
        self.repeat(Repeat { count, is_lazy: false })
    }

    /// The alternatives of a choice. Any other pattern is its own only alternative.
    pub fn choices(&self) -> &[Self] {
        if let Self::Choice(choices) = self { choices } else { std::slice::from_ref(self) }
    }

    /// The parts of a sequence. Any other pattern is its own only part.
    pub fn parts(&self) -> &[Self] {
        if let Self::Sequence(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Sequence(children) | Self::Choice(children) => children,
            Self::Repeat(inner, _) | Self::Case { inner, .. } => std::slice::from_ref(inner),
            _ => &[],
        }
    }

    /// This pattern and all inside it. Names are not followed.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|pattern| pending.extend(pattern.children().iter().rev()))
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.descendants().filter_map(|pattern| match pattern {
            Self::Named(name) => Some(name.as_str()),
            _ => None,
        })
    }

    /// A copy in which `replace` says what stands for each name.
    pub fn with_names(&self, replace: &dyn Fn(&str) -> Self) -> Self {
        let children = self.children().iter().map(|child| child.with_names(replace));
        match self {
            Self::Named(name) => replace(name),
            Self::Sequence(_) => Self::sequence(children),
            Self::Choice(_) => Self::choice(children),
            Self::Repeat(_, repeat) => Self::sequence(children).repeat(*repeat),
            _ => self.clone(),
        }
    }
}
