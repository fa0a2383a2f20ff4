//! A cache of recent lookups in the GLR tables.
//!
//! The tables are laid out to be small, so each lookup takes a search. A parse repeats the same few
//! hundred lookups, and with this cache each takes one load.

use super::tables::{Actions, GlrTables, NOTHING};
use alloc::vec::Vec;

const MOST_ENTRIES: usize = 2048;

#[derive(Clone, Copy)]
struct Entry {
    state: u32,
    symbol: u32,
    /// For a nonterminal, the goto stands in the place of the shift.
    actions: Actions,
}

#[derive(Clone, Default)]
pub struct Recent(Vec<Entry>);

impl Recent {
    /// Allocates the cache if that has not been done yet. It must always be used with the same
    /// tables.
    #[inline]
    pub fn prepare(&mut self, tables: &GlrTables) {
        if self.0.is_empty() {
            let len = (2 * tables.state_count()).next_power_of_two().min(MOST_ENTRIES);
            self.0.resize(len, Entry { state: NOTHING, symbol: 0, actions: Actions::default() });
        }
    }

    #[inline(always)]
    pub fn actions(&mut self, tables: &GlrTables, state: u32, token: u32) -> Actions {
        self.get(state, token, || tables.actions(state, token))
    }

    #[inline(always)]
    pub fn goto(&mut self, tables: &GlrTables, state: u32, symbol: u32) -> u32 {
        let find = || Actions { shift: tables.goto(state, symbol), ..Actions::default() };
        self.get(state, symbol, find).shift
    }

    #[inline(always)]
    fn get(&mut self, state: u32, symbol: u32, find: impl FnOnce() -> Actions) -> Actions {
        // Knuth's multiplicative hash.
        let hash = (state ^ symbol.rotate_left(16)).wrapping_mul(0x9e37_79b1) >> 21;
        let index = hash as usize & (self.0.len() - 1);
        let entry = &mut self.0[index];
        if (entry.state, entry.symbol) != (state, symbol) {
            *entry = Entry { state, symbol, actions: find() };
        }
        entry.actions
    }
}
