//! `REJECT`: the other matches at the place of the latest, from the longest and earliest on.

use super::tables::Tables;
use alloc::vec::Vec;

#[derive(Default)]
pub struct Choices {
    /// The action in hand has said `REJECT`.
    pub is_rejected: bool,
    entry: usize,
    /// Where the latest match starts, after any text that `yymore()` kept, and its length.
    kept: usize,
    length: usize,
    /// Rules and their lengths, with the next last. They are found at the first `REJECT`.
    left: Option<Vec<(u32, usize)>>,
}

impl Choices {
    #[inline(always)]
    pub fn begin(&mut self, entry: usize, kept: usize, length: usize) {
        (self.entry, self.kept, self.length, self.left) = (entry, kept, length, None);
    }

    /// The next rule, or 0, and where its match starts and ends. The rejected match starts at
    /// `start`. A state of `tables` accepts the index in `rules` of a list that ends in 0.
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
