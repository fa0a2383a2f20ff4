//! The nodes of a tree in postorder, where each comes right after its last child.

use super::super::Span;
use super::super::kinds::{TOKEN_COUNT, Tag};
use super::super::symbols::ERROR;
use alloc::vec::Vec;

/// A token or a rule.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The low 32 bits of the offsets of its span.
    pub start: u32,
    pub end: u32,
    /// While the tree is being built, the number of entries in this node's subtree, including
    /// itself. In a finished tree, the node's [height](super::heights).
    pub extent: u32,
    /// The kind of node. The lowest values are the numbers of tokens. Each higher one stands for a
    /// nonterminal together with one of its `%as` names.
    pub shape: Tag,
    /// Which position in its parent's rules this node comes from. The views use it to find their
    /// parts.
    pub slot: Tag,
}

impl Entry {
    /// Whether it is a token or `error`.
    #[inline(always)]
    pub fn is_terminal(&self) -> bool {
        (self.shape as usize) < TOKEN_COUNT
    }

    #[inline(always)]
    pub fn is_token(&self) -> bool {
        self.is_terminal() & (self.shape as usize != ERROR)
    }
}

/// A gap's key is twice an entry's index, and has to fit in 32 bits. This many entries take 32 GiB.
const MOST_ENTRIES: usize = (u32::MAX / 2) as usize;

#[derive(Clone, Default)]
pub struct Log {
    pub entries: Vec<Entry>,
    /// The high 32 bits of the entries' offsets. The vector ends after the last entry that needs
    /// them.
    highs: Vec<[u32; 2]>,
}

impl Log {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn push(&mut self, shape: Tag, span: Span, extent: u32) {
        let (start, end) = (span.start as u32, span.end as u32);
        push(&mut self.entries, Entry { start, end, extent, shape, slot: 0 });
        if (span.start | span.end) > u32::MAX as usize {
            self.set_span(self.len() - 1, span);
        }
    }

    #[inline(always)]
    pub fn span(&self, index: usize) -> Span {
        let Entry { start, end, .. } = self.entries[index];
        let whole = |low: u32, high: u32| (u64::from(high) << 32 | u64::from(low)) as usize;
        let high = self.highs.get(index).unwrap_or(&[0, 0]);
        Span { start: whole(start, high[0]), end: whole(end, high[1]) }
    }

    #[cold]
    pub fn set_span(&mut self, index: usize, Span { start, end }: Span) {
        (self.entries[index].start, self.entries[index].end) = (start as u32, end as u32);
        let high = [start, end].map(|offset| (offset as u64 >> 32) as u32);
        if high != [0, 0] || index < self.highs.len() {
            self.highs.resize(self.highs.len().max(index + 1), [0, 0]);
            self.highs[index] = high;
        }
    }

    /// The offset at which the text of the entries `first..end` begins, if they have any text.
    pub fn start_of(&self, first: usize, end: usize) -> Option<usize> {
        (first..end).map(|index| self.span(index)).find(|it| it.start != it.end).map(|it| it.start)
    }

    /// Adds `offset` to the slot of each root in `first..end`, that is, of each node whose parent
    /// is not in that range.
    #[inline(always)]
    pub fn add_to_slots(&mut self, first: usize, mut end: usize, offset: Tag) {
        while end > first {
            let entry = &mut self.entries[end - 1];
            entry.slot = entry.slot.wrapping_add(offset);
            end -= entry.extent as usize;
        }
    }

    pub fn truncate(&mut self, len: usize) {
        self.entries.truncate(len);
        self.highs.truncate(len);
    }
}

/// `Vec::push`, except that a large vector grows by only a quarter, since doubling it could exceed
/// a memory limit.
#[inline(always)]
pub fn push<T>(items: &mut Vec<T>, item: T) {
    #[cold]
    #[inline(never)]
    fn grow<T>(items: &mut Vec<T>) {
        let len = items.len();
        assert!(len < MOST_ENTRIES, "a tree has too many nodes");
        items.reserve_exact(len.clamp(64, 4096).max(len / 4).min(MOST_ENTRIES - len));
    }
    if items.len() == items.capacity() {
        grow(items);
    }
    items.push(item);
}

/// Frees the unused capacity of `items`, unless there is little of it.
pub fn trim<T>(items: &mut Vec<T>) {
    if items.capacity() - items.len() > items.len() / 16 + 32 {
        items.shrink_to_fit();
    }
}
