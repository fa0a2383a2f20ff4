//! Which `%contextual` tokens can come next, at each point of a descent.
//!
//! FOLLOW sets would merge a nonterminal's uses, so the exact set is handed down the calls. Before
//! each symbol, `self.follow` is set to what can come after that symbol: the tokens that begin the
//! rest of its rule and, if the rest can be empty, what can come after the rule. A function finds
//! its own there, and taking a token passes it on to the lexer.

use super::{Plan, mid_rule};
use crate::analysis::ll::{body, rounds};
use crate::backend::writer::{Rust, rust};
use crate::grammar::SymbolId;

impl Plan<'_> {
    /// The first statements of the function for `symbol`. In a list, another round can follow.
    pub(super) fn own_follow(&self, symbol: SymbolId) -> Option<Rust> {
        let again =
            rounds(self.grammar, symbol).map(|round| self.first(body(self.grammar, round)).0);
        let again = Rust::list(again);
        (!self.contextual.is_empty()).then(|| match again.is_empty() {
            true => rust!("let yy_follow = self.own_follow();"),
            false => rust!("let yy_follow = self.own_follow().with(&[«again»]);", again),
        })
    }

    /// The statement before the first of `symbols`, which end their rule.
    pub(super) fn before(&self, symbols: &[SymbolId]) -> Option<Rust> {
        if self.contextual.is_empty() || mid_rule(self.grammar, symbols[0]).is_some() {
            return None;
        }
        let (kinds, may_be_empty) = self.first(&symbols[1..]);
        let outer = if may_be_empty { "yy::Some(&yy_follow)" } else { "yy::None" };
        Some(rust!("self.set_follow(&[«kinds»], «outer»);", kinds, outer))
    }

    /// The statements before a whole input, which is a `start`.
    pub(super) fn before_input(&self, start: SymbolId) -> Option<Rust> {
        let kinds = self.first(&[start]).0;
        (!self.contextual.is_empty()).then(|| rust!("self.begin_with(&[«kinds»]);", kinds))
    }

    /// The contextual tokens that can begin `symbols`, and whether those can all be empty.
    fn first(&self, symbols: &[SymbolId]) -> (Rust, bool) {
        let solid = symbols.iter().position(|&symbol| !self.sets.nullable[symbol]);
        let front = &symbols[..solid.map_or(symbols.len(), |at| at + 1)];
        let begins =
            |&&token: &&SymbolId| front.iter().any(|&it| self.sets.first[it].contains(token));
        (
            Rust::list(self.contextual.iter().filter(begins).map(|&token| self.kind(token))),
            solid.is_none(),
        )
    }
}
