//! A table-driven DFA, for one that is too large to be generated as code.

use super::alphabet::Alphabet;
use super::cursor::Range;

/// An automaton whose states are the offsets of their rows. State 0 is dead.
pub struct Tables<'a, S> {
    pub alphabet: Alphabet<'a>,
    /// Each row has the rule that its state accepts, or 0, and then the next state for each class.
    pub cells: &'a [S],
    pub entries: &'a [S],
}

impl<S: Copy + Into<u32>> Tables<'_, S> {
    /// The rule with the longest match at `at`, and the end of that match. If no rule matches, it
    /// returns 0 and `at`.
    #[inline]
    pub fn longest(&self, input: &[u8], mut at: usize, entry: usize) -> (u32, usize) {
        let mut state = self.entries[entry].into() as usize;
        let mut best = (0, at);
        while at < input.len() {
            let (class, end) = self.alphabet.read(input, at);
            state = self.next(state, class);
            if state == 0 {
                break;
            }
            at = end;
            let rule = self.cells[state].into();
            if rule != 0 {
                best = (rule, at);
            }
        }
        best
    }

    /// Continues a match from `state`, which has read `length` bytes of `input`. `best` is the rule
    /// and length of the longest match so far. Returns the state at the end of `input`, or 0 if the
    /// automaton dies before that.
    #[inline]
    pub fn resume(
        &self,
        mut state: usize,
        input: &[u8],
        length: &mut usize,
        best: &mut (u32, usize),
    ) -> usize {
        while *length < input.len() && state != 0 {
            let (class, end) = self.alphabet.read(input, *length);
            (state, *length) = (self.next(state, class), end);
            let rule = self.cells[state].into();
            if rule != 0 {
                *best = (rule, end);
            }
        }
        state
    }

    /// Whether `state` has a transition on any of these classes.
    pub fn goes_on(&self, state: usize, classes: &[u16]) -> bool {
        classes.iter().any(|&class| self.next(state, class) != 0)
    }

    /// For a rule `r/s`, finds the end of the longest `r` that the trailing context `s` follows.
    /// The automaton at `entry` matches `r`, and the one at `entry + 1` matches `s` backwards.
    pub fn cut(&self, input: &[u8], span: Range, entry: usize) -> usize {
        let accepts = |state: usize| self.cells[state].into() != 0;
        let mut ends_head = alloc::vec![false; span.len() + 1];
        let (mut state, mut at) = (self.entries[entry].into() as usize, span.start);
        ends_head[0] = accepts(state);
        while at < span.end && state != 0 {
            let (class, end) = self.alphabet.read(input, at);
            (state, at) = (self.next(state, class), end);
            ends_head[at - span.start] = accepts(state);
        }
        (state, at) = (self.entries[entry + 1].into() as usize, span.end);
        while at > span.start && !(accepts(state) && ends_head[at - span.start]) {
            at -= 1;
            while input[at] as usize >= self.alphabet.narrow.len() && input[at] < 0xc0 {
                at -= 1;
            }
            state = self.next(state, self.alphabet.read(input, at).0);
        }
        at
    }

    #[inline(always)]
    pub fn next(&self, state: usize, class: u16) -> usize {
        self.cells[state + 1 + class as usize].into() as usize
    }
}
