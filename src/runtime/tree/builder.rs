//! A tree in the making.
//!
//! A shift or a reduction appends one entry to the log, or none. Each symbol on the parser's stack
//! is a stretch of the log, so to cut the log is to pop a symbol, or to undo a reduction.

use super::super::Span;
use super::super::kinds::Tag;
use super::super::symbols::ERROR;
use super::Tree;
use super::log::{Log, trim};
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::Range;

/// What reducing a rule does to the tree, where a table tells that.
pub struct Growth {
    pub shape: Tag,
    pub len: u32,
    pub offsets: &'static [Tag],
    /// What the driver needs to know of the reduction.
    pub key: u64,
}

/// The shape of a symbol that has no node, and leaves its nodes to its parent.
const NO_NODE: Tag = 0;

/// The nodes of one symbol, whose slots are to grow by `offset`.
#[derive(Clone, Copy)]
struct Placing {
    first: u32,
    end: u32,
    offset: Tag,
}

#[derive(Default)]
pub struct TreeBuilder {
    pub(super) log: Log,
    /// The first `depth` of these tell where each symbol on the stack begins in the log.
    pub(super) firsts: Vec<u32>,
    pub(super) depth: usize,
    /// Under the states as code: the top symbol, and by depth those under it.
    pub top: u32,
    pub(super) symbols: Vec<u32>,
    /// These wait for the next shift, so that an undo need not go through a long list.
    placings: Vec<Placing>,
    /// The depth, and the lengths of the log and of `placings`, when the lookahead was read.
    read_at: (usize, usize, usize),
    /// Those of `firsts` that empty rules have overwritten since, with what they held.
    overwritten: Vec<(usize, u32)>,
    pub(super) leftovers: Leftovers,
}

/// What the leaves are laid by, besides the log. The drivers say which tokens they have read and
/// not shifted at once, so they need not tell of each of their ways to drop one.
#[derive(Clone, Default)]
pub struct Leftovers {
    /// The end of the last such token, and those that are neither shifted nor passed over yet.
    read_to: usize,
    waiting: VecDeque<Span>,
    /// What has been passed over or popped. Some of it may have been read again since.
    pub loose: Vec<Span>,
    /// The offset and the number of each token that a repair has inserted.
    pub inserted: Vec<(usize, usize)>,
    /// The shortest that recovery has cut the log, if it has done anything since this was taken.
    pub cut_to: Option<usize>,
    /// The stretches of the log that come from an old tree.
    pub copies: Vec<Range<usize>>,
    /// Within those, what lies under a node. These entries have heights already, but for a constant.
    pub insides: Vec<Range<usize>>,
}

impl Leftovers {
    /// The token at `span` is shifted, so all that was read before it is loose.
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
    /// The parser has a new lookahead, and [`Self::undo`] comes back to here.
    #[inline(always)]
    pub fn note_lookahead(&mut self) {
        self.read_at = (self.depth, self.log.len(), self.placings.len());
        self.overwritten.clear();
    }

    /// The drivers may tell of a token again, even after later ones.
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

    /// Adds to the slots of the top symbols' nodes, before their rule is reduced.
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
    /// Another symbol is about to come on top.
    #[inline(always)]
    pub fn cover_top(&mut self) {
        if self.depth >= self.symbols.len() {
            self.symbols.resize(2 * self.depth + 32, 0);
        }
        self.symbols[self.depth] = self.top;
    }

    /// Returns what its place in `firsts` held.
    #[inline(always)]
    fn push_symbol(&mut self) -> u32 {
        if self.depth >= self.firsts.len() {
            self.firsts.resize(2 * self.depth + 32, 0);
        }
        self.depth += 1;
        core::mem::replace(&mut self.firsts[self.depth - 1], self.log.len() as u32)
    }

    /// After this, the reductions so far cannot be undone.
    #[inline(always)]
    pub(super) fn settle(&mut self) {
        while let Some(Placing { first, end, offset }) = self.placings.pop() {
            self.log.add_to_slots(first as usize, end as usize, offset);
        }
        self.overwritten.clear();
    }

    /// Takes back the reductions that have been made since the lookahead was read.
    pub fn undo(&mut self) {
        self.depth = self.read_at.0;
        self.log.truncate(self.read_at.1);
        self.placings.truncate(self.read_at.2);
        while let Some((depth, first)) = self.overwritten.pop() {
            self.firsts[depth] = first;
        }
    }

    /// The stretch of the log of the symbol that has so many others under it.
    pub(super) fn stretch(&self, under: usize) -> (usize, usize) {
        let next = self.firsts[..self.depth].get(under + 1);
        (self.firsts[under] as usize, next.map_or(self.log.len(), |&next| next as usize))
    }

    /// The span of the symbol that has so many others under it.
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

    /// `start` is the number of the start symbol. The tree is of no use until its leaves are laid.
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
