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
    /// The rule that each state accepts, counted from 1, or 0 for none.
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

    pub fn step(&self, state: u32, code: u32) -> u32 {
        self.row(state)[self.alphabet.class_of(code) as usize]
    }

    /// The state that the characters with these `codes` lead to from the entry at `entry`.
    pub fn after(&self, entry: usize, codes: impl IntoIterator<Item = u32>) -> u32 {
        codes.into_iter().fold(self.entries[entry], |state, code| self.step(state, code))
    }

    /// The index of the rule that `state` accepts.
    pub fn rule_at(&self, state: u32) -> Option<usize> {
        (self.accepts[state as usize] as usize).checked_sub(1)
    }

    /// The index of the rule that wins on all of `text`, from the entry at `entry`.
    pub fn winner(&self, entry: usize, text: &str) -> Option<usize> {
        self.rule_at(self.after(entry, text.chars().map(u32::from)))
    }

    /// The same automaton, but every state that has read something and accepts no rule accepts
    /// `rule`. It never has to back up, so a match ends where it stopped reading.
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
