//! Finishes a parsed tree by *laying* its leaves: one pass merges its tokens with the text that was
//! dropped and the text that was skipped.

use super::super::Span;
use super::super::error::Outcome;
use super::builder::Leftovers;
use super::log::{Log, push, trim};
use super::{Tree, heights};
use alloc::{collections::VecDeque, vec::Vec};
use core::ops::Range;

/// The first two of `LEAF_KINDS`. Named kinds of skipped text follow.
pub const SKIPPED: u16 = 0;
pub const DROPPED: u16 = 1;

/// The log is divided into blocks of this many entries, each with a [`Block`] as its summary.
pub const BLOCK: usize = 64;

/// A leaf that is not a token. It stores only its end, since it begins where the previous leaf
/// ends.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Gap {
    offset_and_kind: u64,
    /// The gap's position among the entries: twice the index of the entry that it comes before,
    /// plus one if the gap is inside that entry, which is then an `error` node.
    ///
    /// Until the leaves are laid, a `Gap` stands for one of the lexer's matches, and its key is 0.
    /// For a match that was copied from an old tree, it is instead the next entry's index plus one.
    pub key: u32,
}

impl Gap {
    #[inline(always)]
    pub fn new(offset: usize, kind: u16, key: usize) -> Self {
        Self { offset_and_kind: (offset as u64) << 16 | u64::from(kind), key: key as u32 }
    }

    /// The gap's end. Until the leaves are laid, a `Gap` stands for a match, and this is its start.
    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.offset_and_kind >> 16) as usize
    }

    #[inline(always)]
    pub fn kind(self) -> u16 {
        self.offset_and_kind as u16
    }
}

/// The number of tokens before a block of the log, and the offset at which the last of those tokens
/// ends.
#[derive(Clone, Copy)]
pub struct Block {
    pub tokens: usize,
    pub end: usize,
}

/// The data about a tree's leaves that is not in its log. Each list is sorted.
#[derive(Clone, Default)]
pub struct Row {
    pub gaps: Vec<Gap>,
    /// One summary for each block of the log, and a last one for the end of the log.
    pub blocks: Vec<Block>,
    /// The tokens whose leaf has a different span than their node, as when a scanner's tokens
    /// overlap.
    pub moved: Vec<(usize, Span)>,
    /// The entries of missing tokens and of `error` nodes. `passing` has only the `error` nodes
    /// that contain leaves.
    pub faulty: Vec<usize>,
    pub passing: Vec<usize>,
    /// The indices of the gaps that were dropped.
    pub dropped: Vec<usize>,
    /// The end of the last leaf.
    pub end: usize,
}

impl Outcome<Tree> {
    /// Computes the tree's leaves after parsing from tokens. Each gap between two tokens is one
    /// leaf.
    pub fn with_leaves(mut self) -> Self {
        if let Some(tree) = self.value() {
            tree.lay_leaves(Vec::new(), 0);
        }
        self
    }
}

impl Tree {
    /// Computes the leaves and the heights. `matches` are the lexer's matches that gave no token.
    /// The leaves cover at least the first `len` bytes.
    pub(super) fn lay_leaves(&mut self, matches: Vec<Gap>, len: usize) {
        let Leftovers { loose, inserted, copies, insides, .. } =
            *self.leftovers.take().unwrap_or_default();
        let log = &mut self.log;
        let row = Row { gaps: matches, faulty: missing(log, inserted), ..Row::default() };
        let mut layer = Layer { row, laid: 0, matched: 0, key: 0, dropped: dropped(log, loose) };
        let mut has_errors = false;
        for (parsed, copied) in around(&copies, log.len()) {
            for index in parsed {
                if log.entries[index].is_token() {
                    layer.token(index, log.span(index));
                } else if log.entries[index].is_terminal() {
                    layer.error(index, log);
                    has_errors = true;
                }
            }
            layer.copied(copied, log);
        }
        *self.row = layer.finish(log.len(), len);
        if has_errors {
            // The entry just after a range of `insides` is the root of that subtree. It contains no
            // `error`, so its span needs no update.
            for (outside, _) in around(&insides, log.len()) {
                let is_above = usize::from(outside.start > 0);
                outside.skip(is_above).for_each(|index| cover(log, index));
            }
        }
        for (outside, inside) in around(&insides, log.len()) {
            heights::from_sizes(&mut log.entries, outside, inside);
        }
        self.minima = heights::minima(&log.entries);
        self.row.blocks = self.blocks();
    }

    fn blocks(&self) -> Vec<Block> {
        let mut blocks = Vec::with_capacity(self.log.len().div_ceil(BLOCK) + 1);
        let mut sum = Block { tokens: 0, end: 0 };
        for (number, entries) in self.log.entries.chunks(BLOCK).enumerate() {
            blocks.push(sum);
            sum.tokens += entries.iter().filter(|entry| entry.is_token()).count();
            if let Some(last) = entries.iter().rposition(|entry| entry.is_token()) {
                sum.end = self.span_of_leaf(number * BLOCK + last).end;
            }
        }
        blocks.push(sum);
        blocks
    }
}

/// Yields each of `ranges`, paired with the range between it and the one before. An extra empty
/// range at `len` comes last, so that all of `0..len` is covered.
fn around(
    ranges: &[Range<usize>],
    len: usize,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> + '_ {
    let mut done = 0;
    let all = ranges.iter().cloned().chain(core::iter::once(len..len));
    all.map(move |range| (core::mem::replace(&mut done, range.end)..range.start, range))
}

/// The `loose` spans that are not tokens of the tree, in order.
fn dropped(log: &Log, mut loose: Vec<Span>) -> VecDeque<Span> {
    loose.retain(|span| span.start < span.end);
    loose.sort_unstable();
    let tokens = (0..log.len()).filter(|&index| log.entries[index].is_token());
    let mut tokens = tokens.map(|index| log.span(index)).peekable();
    loose.retain(|span| {
        while tokens.next_if(|token| token.end < span.end).is_some() {}
        tokens.peek() != Some(span)
    });
    loose.into()
}

/// The entries of the tokens that repairs have inserted. An empty span is not enough to identify
/// them, since a lexer can give empty tokens too, such as `INDENT`.
fn missing(log: &Log, mut inserted: Vec<(usize, usize)>) -> Vec<usize> {
    if inserted.is_empty() {
        return Vec::new();
    }
    inserted.sort_unstable();
    // For each run of equal insertions, how many have been found, stored at the index of the run's
    // first element.
    let mut found = alloc::vec![0; inserted.len() + 1];
    let entries = log.entries.iter().enumerate();
    let empty = entries.filter(|(_, entry)| entry.start == entry.end && entry.is_token());
    let missing = empty.filter(|&(index, entry)| {
        let key = (log.span(index).start, entry.shape as usize);
        let first = inserted.partition_point(|&other| other < key);
        let is_missing = inserted.get(first + found[first]) == Some(&key);
        found[first] += usize::from(is_missing);
        is_missing
    });
    missing.map(|(index, _)| index).collect()
}

/// Recomputes the span of a rule, since the span of an `error` inside it may have changed.
fn cover(log: &mut Log, index: usize) {
    if log.entries[index].is_terminal() {
        return;
    }
    let end = index.checked_sub(1).map_or(0, |last| log.span(last).end);
    let first = index + 1 - log.entries[index].extent as usize;
    let (mut start, mut after) = (end, index);
    while after > first {
        start = log.start_of(after - 1, after).unwrap_or(start);
        after -= log.entries[after - 1].extent as usize;
    }
    log.set_span(index, Span { start, end });
}

/// The state of the pass that lays the leaves.
struct Layer {
    /// `row.gaps` is updated in place. Its first `laid` elements are finished gaps, and those from
    /// `matched` on are matches that have not been processed yet. Most matches become exactly one
    /// gap, so no second vector is needed.
    row: Row,
    laid: usize,
    matched: usize,
    /// The key of the next gap.
    key: usize,
    dropped: VecDeque<Span>,
}

impl Layer {
    #[inline(always)]
    fn token(&mut self, index: usize, span: Span) {
        self.key = 2 * index;
        if !self.dropped.is_empty() {
            self.drop_to(span.start);
        }
        self.skip_to(span.start);
        let leaf = Span { start: self.row.end, end: self.row.end.max(span.end) };
        if leaf != span {
            self.row.moved.push((index, leaf));
        }
        self.row.end = leaf.end;
    }

    /// Lays the leaves of an `error` node. The parser's span for it ends with the token read last,
    /// although that token may have been shifted afterwards. In the tree, `error` covers only what
    /// was dropped.
    #[cold]
    fn error(&mut self, index: usize, log: &mut Log) {
        let Span { start, end } = log.span(index);
        self.key = 2 * index;
        self.drop_to(start);
        let first = self.dropped.front().filter(|first| first.end <= end).map(|first| first.start);
        self.skip_to(first.unwrap_or(0));
        let (start, laid) = (self.row.end, self.laid);
        self.key += 1;
        self.drop_to(end);
        self.row.passing.extend((self.laid > laid).then_some(index));
        self.row.faulty.push(index);
        log.set_span(index, Span { start, end: self.row.end });
    }

    /// Lays the gaps between entries that were copied from an old tree. There each match is exactly
    /// one gap.
    fn copied(&mut self, entries: Range<usize>, log: &Log) {
        if entries.is_empty() {
            return;
        }
        let (gaps, start) = (&mut self.row.gaps[..], self.row.end);
        self.matched += gaps[self.matched..].iter().take_while(|it| it.offset() < start).count();
        let keys = entries.start + 1..=entries.end;
        while let Some(&gap) = gaps.get(self.matched).filter(|it| keys.contains(&(it.key as usize)))
        {
            let (index, next) = (gap.key as usize - 1, gaps.get(self.matched + 1));
            let end =
                next.map_or(usize::MAX, |it| it.offset()).min(log.entries[index].start as usize);
            gaps[self.laid] = Gap::new(end, gap.kind(), 2 * index);
            (self.laid, self.matched) = (self.laid + 1, self.matched + 1);
        }
        self.row.end = log.span(entries.end - 1).end;
    }

    fn finish(mut self, entries: usize, len: usize) -> Row {
        self.key = 2 * entries;
        self.drop_to(usize::MAX);
        self.skip_to(len);
        self.row.gaps.truncate(self.laid);
        trim(&mut self.row.gaps);
        self.row.faulty.sort_unstable();
        self.row
    }

    /// Adds the skipped text up to `end`, with a separate gap for each match.
    #[inline(always)]
    fn skip_to(&mut self, end: usize) {
        while self.row.end < end {
            let mut kind = SKIPPED;
            let cut = loop {
                match self.row.gaps.get(self.matched) {
                    Some(next) if next.offset() <= self.row.end => kind = next.kind(),
                    next => break next.map_or(end, |next| next.offset().min(end)),
                }
                self.matched += 1;
            };
            self.add(kind, cut);
        }
    }

    /// Adds the dropped tokens that end at or before `end`, and the skipped text before each.
    fn drop_to(&mut self, end: usize) {
        while let Some(&span) = self.dropped.front().filter(|span| span.end <= end) {
            self.skip_to(span.start);
            if self.row.end < span.end {
                self.row.dropped.push(self.laid);
                self.add(DROPPED, span.end);
            }
            self.dropped.pop_front();
        }
    }

    #[inline(always)]
    fn add(&mut self, kind: u16, end: usize) {
        if self.laid == self.matched {
            self.make_room();
        }
        self.row.gaps[self.laid] = Gap::new(end, kind, self.key);
        (self.laid, self.row.end) = (self.laid + 1, end);
    }

    /// Makes room for more gaps by moving the unprocessed matches up. The room is proportional to
    /// their number, so this happens rarely.
    #[inline(never)]
    fn make_room(&mut self) {
        let (len, gaps) = (self.row.gaps.len(), &mut self.row.gaps);
        let room = 1 + (len - self.matched) / 16;
        (0..room).for_each(|_| push(gaps, Gap::new(0, SKIPPED, 0)));
        gaps.copy_within(self.matched..len, self.matched + room);
        self.matched += room;
    }
}
