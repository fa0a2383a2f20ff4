//! `REJECT`: the other matches at the same position, longest first, and then in the order of the
//! rules.

use super::tables::Tables;
use alloc::vec::Vec;

#[derive(Default)]
pub struct Choices {
    /// Whether the current action has used `REJECT`.
    pub is_rejected: bool,
    entry: usize,
    /// The length of the text that `yymore()` has kept before the latest match. `length` is that of
    /// the match itself.
    kept: usize,
    length: usize,
    /// The remaining matches, as rules and lengths, with the next one last. They are computed at
    /// the first `REJECT`.
    left: Option<Vec<(u32, usize)>>,
}

impl Choices {
    #[inline(always)]
    pub fn begin(&mut self, entry: usize, kept: usize, length: usize) {
        (self.entry, self.kept, self.length, self.left) = (entry, kept, length, None);
    }

    /// The rule of the next match, or 0 if there is none, with that match's start and end. `start`
    /// is where the rejected text starts. In these `tables`, a state holds an index into `rules`,
    /// where the rules that it accepts are listed, followed by a 0.
    pub fn next<S: Copy + Into<u32>>(
        &mut self,
        tables: &Tables<'_, S>,
        rules: &[u32],
        input: &[u8],
        start: usize,
    ) -> (u32, usize, usize) {
        self.is_rejected = false;
        let from = start + self.kept;
        let left = self.left.get_or_insert_with(|| {
            let (mut all, mut state, mut at) =
                (Vec::new(), tables.entries[self.entry].into() as usize, from);
            while at < from + self.length {
                let (class, end) = tables.alphabet.read(input, at);
                (state, at) = (tables.next(state, class), end);
                let (list, first) = (&rules[tables.cells[state].into() as usize..], all.len());
                all.extend(
                    list.iter().take_while(|&&rule| rule != 0).map(|&rule| (rule, at - from)),
                );
                all[first..].reverse();
            }
            all.pop();
            all
        });
        let (rule, length) = left.pop().unwrap_or((0, 0));
        (rule, from, from + length)
    }
}
