//! Changes to the precedence of a grammar, not yet put into text.

use crate::grammar::{Associativity, Grammar, Precedence, RuleId, SymbolId};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    pub shape: Shape,
    /// The declarations to add, the loosest first.
    pub levels: Vec<NewLevel>,
    /// Names to add to declarations that are there.
    pub joins: Vec<(Precedence, String)>,
    /// Each `%precedence` that has to become `%left` or `%right`.
    pub associativities: Vec<(Precedence, Associativity)>,
    /// The rules that get a `%prec`, each with the name that follows it.
    pub precs: Vec<(RuleId, String)>,
    /// The operators whose rank is no more than a guess.
    pub guessed: Vec<SymbolId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The operators of this nonterminal.
    Operators(SymbolId),
    /// This rule leaves out an optional ending, as an `if` does that has no `else`.
    Dangling(RuleId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewLevel {
    /// The declaration that it follows. `None` puts it before all.
    pub after: Option<Precedence>,
    pub associativity: Associativity,
    pub names: Vec<String>,
}

impl Proposal {
    pub(super) fn new(shape: Shape) -> Self {
        Self {
            shape,
            levels: Vec::new(),
            joins: Vec::new(),
            associativities: Vec::new(),
            precs: Vec::new(),
            guessed: Vec::new(),
        }
    }
}

/// `name`, made unlike every symbol's.
pub fn fresh_name(grammar: &Grammar, name: &str) -> String {
    let mut name = name.to_owned();
    // Names that differ only in case would give one variant of the generated `Token`.
    let is_taken = |name: &str| {
        let mut names = grammar.symbols.iter().map(|it| it.identifier.as_ref().unwrap_or(&it.name));
        names.any(|taken| taken.eq_ignore_ascii_case(name))
    };
    let stem = name.clone();
    for number in 2.. {
        if !is_taken(&name) {
            break;
        }
        name = format!("{stem}_{number}");
    }
    name
}
