//! The nonterminals that derive themselves, `A ⇒+ A`.
//!
//! A rule derives one of its symbols *alone* if all its other symbols are nullable. `A` derives
//! itself if and only if it lies on a cycle of that relation. In
//! `a: b opt; b: a | 'x'; opt: %empty;`, `a` derives `b` alone and `b` derives `a` alone, so `x`
//! has infinitely many trees.

use super::{Grammar, SymbolId};
use crate::support::collect::PushAll;
use crate::support::digraph::Relation;
use crate::support::index::IdVec;

/// The symbols of a right side that it derives alone.
pub fn derived_alone<'a>(rhs: &'a [SymbolId], nullable: &IdVec<SymbolId, bool>) -> &'a [SymbolId] {
    let mut others = rhs.iter().filter(|&&symbol| !nullable[symbol]);
    match (others.next(), others.next()) {
        (None, _) => rhs,
        (Some(symbol), None) => std::slice::from_ref(symbol),
        (Some(_), Some(_)) => &[],
    }
}

/// For each symbol of `nullable`, whether it derives itself by these rules.
pub fn self_deriving(
    rules: &mut dyn Iterator<Item = (SymbolId, &[SymbolId])>,
    nullable: &IdVec<SymbolId, bool>,
) -> IdVec<SymbolId, bool> {
    let mut edges = Vec::new();
    for (lhs, rhs) in rules {
        edges.push_all(derived_alone(rhs, nullable).iter().map(|symbol| (lhs.0, symbol.0)));
    }
    Relation::new(nullable.len(), &edges).on_cycle().into()
}

impl Grammar {
    /// For each useful symbol, whether it derives itself.
    pub fn self_deriving(&self, nullable: &IdVec<SymbolId, bool>) -> IdVec<SymbolId, bool> {
        self_deriving(&mut self.useful_rules().iter().map(super::Rule::sides), nullable)
    }
}
