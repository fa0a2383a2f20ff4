//! NULL, FIRST and FOLLOW for one token of lookahead.

use crate::grammar::{Grammar, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::index::IdVec;

/// Indexed by the tokens and the useful nonterminals. A token's FIRST is itself.
pub struct Sets {
    pub nullable: IdVec<SymbolId, bool>,
    pub first: IdVec<SymbolId, BitSet<SymbolId>>,
    pub follow: IdVec<SymbolId, BitSet<SymbolId>>,
}

impl Sets {
    pub fn new(_grammar: &Grammar) -> Self {
        todo!()
    }
}
