//! A deterministic automaton over classes of characters.

use super::alphabet::Alphabet;
use crate::support::collect::PushAll;

/// The state from which nothing matches.
pub const DEAD: u32 = 0;

#[derive(Clone)]
pub struct Dfa {
    pub alphabet: Alphabet,
    /// A row for each state, with the next state for each class.
    pub next: Vec<u32>,
    /// The rule that each state accepts.
    pub accepts: Vec<u32>,
    pub entries: Vec<u32>,
}

impl Dfa {
    /// Counts [`DEAD`] too.
    pub fn state_count(&self) -> usize {
        self.accepts.len()
    }

    #[inline(always)]
    pub fn row(&self, state: u32) -> &[u32] {
        let width = self.alphabet.count;
        &self.next[state as usize * width..][..width]
    }

    /// The state that the characters with these `codes` lead to from the entry at `entry`.
    pub fn after(&self, entry: usize, codes: impl IntoIterator<Item = u32>) -> u32 {
        let next = |state, code| self.row(state)[self.alphabet.class_of(code) as usize];
        codes.into_iter().fold(self.entries[entry], next)
    }

    /// The same automaton, in which `rule` is accepted wherever a match is begun and not complete.
    /// It never has to go back, so it stops at the end of what it has looked at.
    pub fn accepting_prefixes(&self, rule: u32) -> Self {
        let mut dfa = self.clone();
        for &state in self.next.iter().filter(|&&state| state != DEAD) {
            if dfa.accepts[state as usize] == 0 {
                dfa.accepts[state as usize] = rule;
            }
        }
        dfa
    }

    /// The name of `state` in [`Self::cells`].
    pub fn offset(&self, state: u32) -> u32 {
        state * (self.alphabet.count as u32 + 1)
    }

    /// The table as the runtime reads it: each row is its rule, then the offsets of the next rows.
    pub fn cells(&self) -> Vec<u32> {
        let mut cells = Vec::with_capacity(self.next.len() + self.accepts.len());
        for (&rule, row) in self.accepts.iter().zip(self.next.chunks(self.alphabet.count)) {
            cells.push(rule);
            cells.push_all(row.iter().map(|&next| self.offset(next)));
        }
        cells
    }
}
