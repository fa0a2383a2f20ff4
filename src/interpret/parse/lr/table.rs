//! The tables that the LR parser can run on: an automaton, or a table for several tokens of lookahead.

use crate::analysis::classes::lr::LrTable;
use crate::analysis::classes::words::Word;
use crate::analysis::lr::{Automaton, LrAction, StateId};
use crate::grammar::SymbolId;

/// An LR table with its conflicts settled.
pub trait Table {
    /// `ahead` is the input from here on; `$end` follows it.
    fn action(&self, state: StateId, ahead: &[SymbolId]) -> LrAction;
    /// The state after a nonterminal, or after a token that chooses among start symbols.
    fn successor(&self, state: StateId, symbol: SymbolId) -> StateId;
    fn state_count(&self) -> usize;
    /// For a table that looks past the next token and has no action: how far ahead the first
    /// token lies that fits no lookahead of the state, and what would fit there.
    fn blame(&self, _state: StateId, _ahead: &[SymbolId]) -> Option<(usize, Vec<SymbolId>)> {
        None
    }
}

impl Table for Automaton {
    fn action(&self, state: StateId, ahead: &[SymbolId]) -> LrAction {
        Automaton::action(self, state, ahead.first().copied().unwrap_or(SymbolId::END))
    }

    fn successor(&self, state: StateId, symbol: SymbolId) -> StateId {
        let target = self.goto(state, symbol).or_else(|| self.shift(state, symbol));
        target.expect("an item of the state has the symbol after its dot")
    }

    fn state_count(&self) -> usize {
        self.states.len()
    }
}

impl Table for LrTable<'_> {
    fn action(&self, state: StateId, ahead: &[SymbolId]) -> LrAction {
        // Only `$accept` is reduced on the empty word, since `$end` follows everything else.
        let first = |word| self.actions(state, word).first().copied();
        first(self.packing.lookahead(ahead))
            .or_else(|| first(Word::EMPTY))
            .unwrap_or(LrAction::Error)
    }

    fn successor(&self, state: StateId, symbol: SymbolId) -> StateId {
        self.target(state, symbol).expect("an item of the state has the symbol after its dot")
    }

    fn state_count(&self) -> usize {
        self.states.len()
    }

    fn blame(&self, state: StateId, ahead: &[SymbolId]) -> Option<(usize, Vec<SymbolId>)> {
        let seen = self.packing.tokens(self.packing.lookahead(ahead));
        let usable = self.lookaheads(state).filter(|&word| !self.actions(state, word).is_empty());
        let words: Vec<_> = usable.map(|word| self.packing.tokens(word)).collect();
        let common = |word: &[SymbolId]| word.iter().zip(&seen).take_while(|(a, b)| a == b).count();
        let offset = words.iter().map(|word| common(word)).max().unwrap_or(0);
        let nearest = words.iter().filter(|word| common(word) == offset);
        Some((
            offset.min(ahead.len()),
            nearest.filter_map(|word| word.get(offset).copied()).collect(),
        ))
    }
}
