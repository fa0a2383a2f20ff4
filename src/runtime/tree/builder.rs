//! Builds a tree during a parse.
//!
//! Each shift or reduction appends at most one entry to the log. Each symbol on the parser's stack
//! is a contiguous range of the log. So truncating the log is enough to pop a symbol or to undo a
//! reduction.

use super::super::Span;
use super::super::kinds::Tag;
use super::super::symbols::ERROR;
use super::Tree;
use super::log::{Log, trim};
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::Range;

/// How reducing a rule changes the tree, for parsers that look this up in a table.
pub struct Growth {
    pub shape: Tag,
    pub len: u32,
    pub offsets: &'static [Tag],
    /// The reduction's `Done::Key`, for the driver.
    pub key: u64,
}

/// This bit of an entry in [`TreeBuilder::symbols`] says that it is not the number of the symbol,
/// but the state that the symbol leads to.
pub(super) const IS_STATE: u32 = 1 << 31;

/// The shape of a symbol that has no node of its own, so that its children become its parent's.
const NO_NODE: Tag = 0;

/// A pending update: `offset` is to be added to the slots of the nodes of one symbol.
#[derive(Clone, Copy)]
struct Placing {
    first: u32,
    end: u32,
    offset: Tag,
}

#[derive(Default)]
pub struct TreeBuilder {
    pub(super) log: Log,
    /// For each of the `depth` symbols on the stack, the index of its first entry in the log.
    pub(super) firsts: Vec<u32>,
    pub(super) depth: usize,
    /// Used only by recursive ascent: the number of the top symbol. `symbols` has those below it,
    /// by depth.
    pub top: u32,
    pub(super) symbols: Vec<u32>,
    /// These updates are delayed until the next shift, so that an undo never has to revert them on
    /// all the items of a long list.
    placings: Vec<Placing>,
    /// The depth, and the lengths of the log and of `placings`, when the lookahead was read.
    read_at: (usize, usize, usize),
    /// The elements of `firsts` that empty rules have overwritten since then, each with its old
    /// value.
    overwritten: Vec<(usize, u32)>,
    pub(super) leftovers: Leftovers,
}

/// What is needed to compute the leaves, besides the log. The drivers only report each token that
/// they read and do not shift at once. If it is never shifted, it counts as dropped. So they need
/// not report each of the ways in which they can drop a token.
#[derive(Clone, Default)]
pub struct Leftovers {
    /// The end of the last token that was reported. `waiting` has the reported tokens that have
    /// been neither shifted nor passed over yet.
    read_to: usize,
    waiting: VecDeque<Span>,
    /// The spans of the tokens that were passed over or popped. Some may have been read again
    /// since, and be in the tree after all.
    pub loose: Vec<Span>,
    /// The offset and the number of each token that a repair has inserted.
    pub inserted: Vec<(usize, usize)>,
    /// The smallest length to which recovery has truncated the log since this field was last taken.
    /// It is `None` if there has been no recovery.
    pub cut_to: Option<usize>,
    /// The ranges of the log that were copied from an old tree.
    pub copies: Vec<Range<usize>>,
    /// Within those copies, the ranges that hold all the descendants of one node. These entries
    /// already have their heights, up to a constant.
    pub insides: Vec<Range<usize>>,
}

impl Leftovers {
    /// Called when the token at `span` is shifted. Any waiting token before it has been passed
    /// over, and moves to `loose`.
    #[inline(never)]
    fn pass(&mut self, span: Span) {
        while let Some(&passed) = self.waiting.front().filter(|first| first.end <= span.end) {
            self.waiting.pop_front();
            self.loose.extend((passed != span).then_some(passed));
        }
    }

    fn note_cut(&mut self, len: usize) {
        self.cut_to = Some(self.cut_to.unwrap_or(len).min(len));
        while self.insides.pop_if(|inside| inside.start >= len).is_some() {}
        while self.copies.pop_if(|copy| copy.start >= len).is_some() {}
        if let Some(copy) = self.copies.last_mut() {
            copy.end = copy.end.min(len);
        }
    }
}

impl TreeBuilder {
    /// Called when the parser has read a lookahead. Records the state that [`Self::undo`] returns
    /// to.
    #[inline(always)]
    pub fn note_lookahead(&mut self) {
        self.read_at = (self.depth, self.log.len(), self.placings.len());
        self.overwritten.clear();
    }

    /// Records a token that is not shifted at once. The drivers may report the same token again,
    /// even after later ones.
    pub fn note_read(&mut self, span: Span) {
        if self.leftovers.read_to < span.end {
            self.leftovers.read_to = span.end;
            self.leftovers.waiting.push_back(span);
        }
    }

    pub fn note_unread(&mut self, offset: usize) {
        let leftovers = &mut self.leftovers;
        leftovers.waiting.retain(|span| span.end <= offset);
        while leftovers.loose.pop_if(|span| span.end > offset).is_some() {}
        leftovers.read_to = offset;
    }

    pub fn note_inserted(&mut self, number: usize, at: usize) {
        self.leftovers.inserted.push((at, number));
    }

    #[inline(always)]
    pub fn shift(&mut self, number: usize, span: Span) {
        if number == ERROR {
            self.leftovers.note_cut(self.log.len());
        } else if !self.leftovers.waiting.is_empty() {
            self.leftovers.pass(span);
        }
        self.settle();
        self.push_symbol();
        self.log.push(number as Tag, span, 1);
    }

    /// Schedules `offsets` to be added to the slots of the top symbols' nodes. Call it just before
    /// their rule is reduced.
    #[inline(always)]
    pub fn place(&mut self, offsets: &[Tag]) {
        let mut end = self.log.len() as u32;
        for (&first, &offset) in self.firsts[..self.depth].iter().rev().zip(offsets.iter().rev()) {
            self.placings.push(Placing { first, end, offset });
            end = first;
        }
    }

    #[inline(always)]
    pub fn reduce(&mut self, shape: Tag, len: usize, span: Span) {
        if len == 0 {
            let old = self.push_symbol();
            self.overwritten.push((self.depth - 1, old));
        } else {
            self.depth -= len - 1;
        }
        if shape != NO_NODE {
            self.log.push(shape, span, self.log.len() as u32 + 1 - self.firsts[self.depth - 1]);
        }
    }

    #[inline(always)]
    pub fn grow(&mut self, growth: &Growth, span: Span) -> u64 {
        self.place(growth.offsets);
        self.reduce(growth.shape, growth.len as usize, span);
        growth.key
    }

    // only: Ascent
    /// Saves `top` in `symbols`, because another symbol is about to be pushed.
    #[inline(always)]
    pub fn cover_top(&mut self) {
        if self.depth >= self.symbols.len() {
            self.symbols.resize(2 * self.depth + 32, 0);
        }
        self.symbols[self.depth] = self.top;
    }

    // only: Glr
    /// The states as code take over from the tables, which know the states under the top symbol,
    /// but not the symbols.
    pub fn note_states(&mut self, states: &mut dyn Iterator<Item = usize>) {
        self.symbols.clear();
        self.symbols.push(0);
        self.symbols.extend(states.map(|state| state as u32 | IS_STATE));
    }

    /// Starts a new symbol at the end of the log. Returns the element of `firsts` that this
    /// overwrites.
    #[inline(always)]
    fn push_symbol(&mut self) -> u32 {
        if self.depth >= self.firsts.len() {
            self.firsts.resize(2 * self.depth + 32, 0);
        }
        self.depth += 1;
        core::mem::replace(&mut self.firsts[self.depth - 1], self.log.len() as u32)
    }

    /// Applies the pending updates of slots. After this, the reductions so far cannot be undone.
    #[inline(always)]
    pub(super) fn settle(&mut self) {
        while let Some(Placing { first, end, offset }) = self.placings.pop() {
            self.log.add_to_slots(first as usize, end as usize, offset);
        }
        self.overwritten.clear();
    }

    /// Undoes the reductions that have been made since the lookahead was read.
    pub fn undo(&mut self) {
        self.depth = self.read_at.0;
        self.log.truncate(self.read_at.1);
        self.placings.truncate(self.read_at.2);
        while let Some((depth, first)) = self.overwritten.pop() {
            self.firsts[depth] = first;
        }
    }

    /// The range of the log that belongs to the symbol with `under` symbols below it on the stack.
    pub(super) fn stretch(&self, under: usize) -> (usize, usize) {
        let next = self.firsts[..self.depth].get(under + 1);
        (self.firsts[under] as usize, next.map_or(self.log.len(), |&next| next as usize))
    }

    /// The span of the symbol with `under` symbols below it on the stack.
    pub fn span_of(&self, under: usize) -> Span {
        let (first, after) = self.stretch(under);
        let end = after.checked_sub(1).map_or(0, |last| self.log.span(last).end);
        Span { start: self.log.start_of(first, after).unwrap_or(end), end }
    }

    pub fn discard(&mut self) {
        self.settle();
        self.depth -= 1;
        let (first, log) = (self.firsts[self.depth] as usize, &mut self.log);
        let tokens = (first..log.len()).filter(|&index| log.entries[index].is_token());
        self.leftovers.loose.extend(tokens.map(|index| log.span(index)));
        log.truncate(first);
        self.leftovers.note_cut(first);
    }

    /// Returns the tree, which cannot be used until `Tree::lay_leaves` has run. `start` is the
    /// number of the start symbol.
    pub fn finish(&mut self, start: u32) -> Option<Tree> {
        self.settle();
        self.leftovers.pass(Span { start: usize::MAX, end: usize::MAX });
        let len = (self.depth > 0).then(|| self.stretch(0).1).filter(|&len| len > 0)?;
        let Self { mut log, leftovers, .. } = core::mem::take(self);
        log.truncate(len);
        trim(&mut log.entries);
        Some(Tree::new(log, start, leftovers))
    }
}
