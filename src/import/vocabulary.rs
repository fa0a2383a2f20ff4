//! The tokens that parser rules can see, and `.` and `~`, which stand for most of them.

use super::files::Grammar;
use super::lexer::{Lexer, Outcome};
use super::names::unused;
use super::syntax::{self, Alternative, Comments, Element, Kind, Name, Rule};
use crate::diagnostics::{Diagnostic, Diagnostics, Span};
use crate::support::hash::{IndexMap, IndexSet};

/// A set of at most this many tokens is written where it is used.
const SHORT_SET: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Named(String),
    /// A string that no lexer rule names.
    Literal(String),
}

impl Token {
    /// The token that an element is, if it is one.
    pub fn of(element: &Element, lexer: &Lexer) -> Option<Self> {
        match &element.kind {
            Kind::Name(name) if syntax::is_token_name(name) => Some(Self::Named(name.clone())),
            Kind::Literal(text) => Some(match lexer.aliases.get(text) {
                Some(name) => Self::Named(name.clone()),
                None => Self::Literal(text.clone()),
            }),
            _ => None,
        }
    }

    pub fn to_kind(&self) -> Kind {
        match self {
            Self::Named(name) => Kind::Name(name.clone()),
            Self::Literal(text) => Kind::Literal(text.clone()),
        }
    }
}

/// The tokens that the lexer returns.
pub fn returned(lexer: &Lexer) -> IndexSet<Token> {
    let named = lexer.matches.values().flatten().filter_map(|it| match &it.action.outcome {
        Outcome::Token(name) => Some(Token::Named(name.clone())),
        _ => None,
    });
    lexer.literals.iter().cloned().map(Token::Literal).chain(named).collect()
}

/// The tokens that parser rules name.
pub fn used(grammar: &Grammar, lexer: &Lexer) -> IndexSet<Token> {
    let mut used = IndexSet::default();
    for rule in grammar.parser.rules.values() {
        syntax::walk(&rule.alternatives, &mut |element| used.extend(Token::of(element, lexer)));
    }
    used
}

/// Replaces each `.` and `~` by the tokens that it matches. A long list of tokens becomes a rule
/// without a node in the tree. Returns the names of those rules.
pub fn write_out_sets(
    grammar: &mut Grammar,
    lexer: &Lexer,
    diagnostics: &mut Diagnostics,
) -> Vec<String> {
    let mut sets = Sets {
        lexer,
        all: returned(lexer),
        taken: grammar.parser.rules.keys().cloned().collect(),
        rules: IndexMap::default(),
        diagnostics,
    };
    for rule in grammar.parser.rules.values_mut() {
        sets.replace_in(&mut rule.alternatives);
    }
    let names = sets.rules.values().map(|rule| rule.name.text.clone()).collect();
    grammar.parser.rules.extend(sets.rules.into_values().map(|it| (it.name.text.clone(), it)));
    names
}

struct Sets<'a> {
    lexer: &'a Lexer,
    all: IndexSet<Token>,
    taken: IndexSet<String>,
    /// The rules made so far, by the tokens that each leaves out.
    rules: IndexMap<Vec<Token>, Rule>,
    diagnostics: &'a mut Diagnostics,
}

impl Sets<'_> {
    fn replace_in(&mut self, alternatives: &mut [Alternative]) {
        for element in alternatives.iter_mut().flat_map(|it| &mut it.elements) {
            self.replace(element);
        }
    }

    fn replace(&mut self, element: &mut Element) {
        match &mut element.kind {
            Kind::Any => element.kind = self.all_but(Vec::new(), element.span),
            Kind::Not(inner) => {
                let mut left_out = Vec::new();
                inner.walk(&mut |member| left_out.extend(Token::of(member, self.lexer)));
                element.kind = self.all_but(left_out, element.span);
            }
            Kind::Repeat(inner, _) => self.replace(inner),
            Kind::Group(alternatives) => self.replace_in(alternatives),
            _ => {}
        }
    }

    fn all_but(&mut self, left_out: Vec<Token>, span: Span) -> Kind {
        if let Some(rule) = self.rules.get(&left_out) {
            return Kind::Name(rule.name.text.clone());
        }
        let alone = |kind| Alternative::new(vec![Element::new(kind, span)], span);
        let members = self.all.iter().filter(|token| !left_out.contains(token));
        let members = Vec::from_iter(members.map(|token| alone(token.to_kind())));
        if members.is_empty() {
            let error = Diagnostic::error("the lexer returns no token that fits here");
            self.diagnostics.push(error.at(span, "").help("remove this part of the rule"));
        }
        if members.len() <= SHORT_SET {
            return Kind::Group(members);
        }
        let stem = match &left_out[..] {
            [] => "any_token".into(),
            [Token::Named(name)] => format!("any_but_{}", name.to_lowercase()),
            _ => "other_token".into(),
        };
        let text = unused(&stem, |name| self.taken.contains(name));
        self.taken.insert(text.clone());
        let rule = Rule {
            name: Name { text: text.clone(), span },
            is_fragment: false,
            mode: String::new(),
            ignores_case: None,
            // As one group, the tokens are not copied into each rule that uses them.
            alternatives: vec![alone(Kind::Group(members))],
            comments: Comments::default(),
            blank_line_before: true,
            span,
        };
        self.rules.insert(left_out, rule);
        Kind::Name(text)
    }
}
