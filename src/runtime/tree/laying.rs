//! Finishes a parsed tree: one merge of its tokens, what was dropped and what was skipped.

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

/// The log is summed up in blocks of so many entries.
pub const BLOCK: usize = 64;

/// A leaf that is no token. It keeps only its end, and begins where the leaf before it ends.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Gap {
    offset_and_kind: u64,
    /// Twice the index of the entry that it comes before, and one more if it lies in that `error`.
    /// For a match it is 0, unless it is copied from an old tree. Then it is that entry's index + 1.
    pub key: u32,
}

impl Gap {
    #[inline(always)]
    pub fn new(offset: usize, kind: u16, key: usize) -> Self {
        Self { offset_and_kind: (offset as u64) << 16 | u64::from(kind), key: key as u32 }
    }

    /// Its end. Before it is laid, it is a match of the lexer's, and this is its start.
    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.offset_and_kind >> 16) as usize
    }

    #[inline(always)]
    pub fn kind(self) -> u16 {
        self.offset_and_kind as u16
    }
}

/// The number of tokens before a block, and the end of the leaves up to the last of them.
#[derive(Clone, Copy)]
pub struct Block {
    pub tokens: usize,
    pub end: usize,
}

/// What a tree knows of its leaves besides the tokens in its log. Each list is in order.
#[derive(Clone, Default)]
pub struct Row {
    pub gaps: Vec<Gap>,
    /// There is one more for the end of the log.
    pub blocks: Vec<Block>,
    /// The tokens whose leaves have another span, as where a scanner makes tokens that overlap.
    pub moved: Vec<(usize, Span)>,
    /// The entries of missing tokens and of `error`, and those of the latter that have leaves.
    pub faulty: Vec<usize>,
    pub passing: Vec<usize>,
    /// The indices of the gaps that were dropped.
    pub dropped: Vec<usize>,
    /// The end of the last leaf.
    pub end: usize,
}

impl Outcome<Tree> {
    /// After a parse of tokens, where each gap between two of them is one leaf.
    pub fn with_leaves(mut self) -> Self {
        if let Some(tree) = self.value() {
            tree.lay_leaves(Vec::new(), 0);
        }
        self
    }
}

impl Tree {
    /// `matches` are those that gave no token. The leaves reach at least to `len`.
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
            // The node above an inside comes right after it, and holds no `error`.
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

/// Each of these ranges, after what lies before it. An empty one at `len` comes last.
fn around(
    ranges: &[Range<usize>],
    len: usize,
) -> impl Iterator<Item = (Range<usize>, Range<usize>)> + '_ {
    let mut done = 0;
    let all = ranges.iter().cloned().chain(core::iter::once(len..len));
    all.map(move |range| (core::mem::replace(&mut done, range.end)..range.start, range))
}

/// Those of the `loose` spans that are no token of the tree, in order.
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

/// The entries of the inserted tokens. An empty span does not tell them, since a lexer may give such
/// tokens too, as for a change of indentation.
fn missing(log: &Log, mut inserted: Vec<(usize, usize)>) -> Vec<usize> {
    inserted.sort_unstable();
    // At the first of some equal insertions, how many of them have been found.
    let mut found = alloc::vec![0; inserted.len() + 1];
    let entries = log.entries.iter().enumerate().take(if inserted.is_empty() { 0 } else { !0 });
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

/// Works out the span of a rule anew, since that of an `error` in it may have changed.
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

/// The leaves so far, and what is still to come among them.
struct Layer {
    /// Its first `laid` gaps are done. They take the place of the matches, of which those from
    /// `matched` on are still to come. Most matches make one gap, so this needs no second vector.
    row: Row,
    laid: usize,
    matched: usize,
    /// That of the next gap.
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

    /// The parser's span for `error` ends with the token read last, which it may yet have taken.
    /// In the tree, `error` covers just what was dropped there.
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

    /// Lays the gaps among entries that come from an old tree, where each is one match.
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

    /// Adds the gap up to `end`, cut wherever a match starts.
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

    /// Adds what was dropped and ends by `end`, with the gaps before it.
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

    /// Moves the matches that are still to come, by more the more they are.
    #[inline(never)]
    fn make_room(&mut self) {
        let (len, gaps) = (self.row.gaps.len(), &mut self.row.gaps);
        let room = 1 + (len - self.matched) / 16;
        (0..room).for_each(|_| push(gaps, Gap::new(0, SKIPPED, 0)));
        gaps.copy_within(self.matched..len, self.matched + room);
        self.matched += room;
    }
}
