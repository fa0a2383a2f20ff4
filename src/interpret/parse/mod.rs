//! Parsing with any algorithm.
//!
//! Every parser takes a [`Task`] and gives its trees in the grammar's own rules, or a [`Failure`].
//! A deterministic one gives a [`Derivation`](derivation::Derivation), and a general one a
//! [`Forest`]. None recurses, and each stops when its budget of steps is spent.

pub mod backtrack;
pub mod cyk;
pub mod derivation;
pub mod earley;
pub mod forest;
pub mod glr;
pub mod ll;
pub mod lr;
pub mod shipped;
#[cfg(test)]
mod tests;
pub mod trace;
pub mod trees;

use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::budget::Exhausted;
use derivation::TooLarge;
use forest::Forest;

/// How often a grammar's own rules may read the end of the input, which a scanner repeats for ever.
const MAX_ENDS: usize = 4;

/// An input, and what to parse it as.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub grammar: &'a Grammar,
    /// The `$accept` rule of the start symbol.
    pub start: RuleId,
    /// Without the token that chooses among start symbols, and without the last `$end`.
    pub tokens: &'a [SymbolId],
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The token at `position` cannot come next; those `expected` can.
    Syntax {
        position: usize,
        expected: Vec<SymbolId>,
    },
    /// The input is no sentence, but the parser cannot tell exactly where it goes wrong.
    Refused,
    /// Before the token at `position`, the parser would reduce these rules for ever.
    Cycle {
        position: usize,
        rules: Vec<RuleId>,
    },
    Exhausted,
    /// The tree and the parser's stack take too much memory.
    TooLarge,
}

impl From<TooLarge> for Failure {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

impl From<Exhausted> for Failure {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

pub type Outcome<T = Forest> = Result<T, Failure>;

impl Task<'_> {
    /// Runs `parser`. If the grammar's rules name `$end`, the input gets as many as they need.
    pub fn run<T>(&self, mut parser: impl FnMut(&Task) -> Outcome<T>) -> Outcome<T> {
        let grammar = self.grammar;
        let reads_end = grammar
            .rule_ids()
            .map(|rule| &grammar.rules[rule])
            .any(|rule| rule.lhs != grammar.accept() && rule.rhs.contains(&SymbolId::END));
        let outcome = parser(self);
        if reads_end && matches!(outcome, Err(Failure::Syntax { .. } | Failure::Refused)) {
            let mut tokens = Vec::with_capacity(self.tokens.len() + MAX_ENDS);
            tokens.extend_from_slice(self.tokens);
            for _ in 0..MAX_ENDS {
                tokens.push(SymbolId::END);
                match parser(&Task { tokens: &tokens, ..*self }) {
                    Err(Failure::Syntax { .. } | Failure::Refused) => {}
                    other => return other,
                }
            }
        }
        outcome
    }

    /// `$end` lies at every position past the input.
    #[inline(always)]
    pub fn token(&self, position: usize) -> SymbolId {
        if position < self.tokens.len() { self.tokens[position] } else { SymbolId::END }
    }

    pub fn start_symbol(&self) -> SymbolId {
        let rhs = &self.grammar.rules[self.start].rhs;
        rhs[rhs.len() - 2]
    }

    /// The token that chooses this start symbol, in a grammar with several.
    pub fn switch(&self) -> Option<SymbolId> {
        let rhs = &self.grammar.rules[self.start].rhs;
        (rhs.len() > 2).then(|| rhs[0])
    }

    /// `$accept: • start $end`
    pub fn start_item(&self) -> ItemId {
        let first = self.grammar.first_item(self.start);
        if self.switch().is_some() { first.advanced() } else { first }
    }
}

impl Failure {
    /// A syntax error. `error` is left out of the expected tokens, since no input holds it.
    pub fn syntax(position: usize, expected: impl IntoIterator<Item = SymbolId>) -> Self {
        let mut expected = Vec::from_iter(expected);
        expected.retain(|&token| token != SymbolId::ERROR && token != SymbolId::UNDEFINED);
        expected.sort_unstable();
        expected.dedup();
        Self::Syntax { position, expected }
    }
}
