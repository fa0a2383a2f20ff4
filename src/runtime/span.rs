//! Places in the input.

pub use super::position::Position;
// only: Spans
use super::slots::push;
// only: Spans
use alloc::vec::Vec;
use core::ops::Range;

/// A range of the input: byte offsets, or token indices where the tokens came without ranges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first offset.
    pub start: usize,
    /// The offset after the last.
    pub end: usize,
}

impl Span {
    /// The span as a range, to slice the input with.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// Where the span starts in `input`, counted from 1 as a `ParseError` counts.
    pub fn line_and_column(self, input: impl AsRef<[u8]>) -> (usize, usize) {
        let mut position = Position::START;
        position.move_to(self.start, input.as_ref());
        (position.line, position.column)
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(Range { start, end }: Range<usize>) -> Self {
        Self { start, end }
    }
}

impl From<Span> for Range<usize> {
    #[inline]
    fn from(span: Span) -> Self {
        span.range()
    }
}

// only: Spans
/// The span of each symbol on the parser's stack, above one for the start of the input.
///
/// A symbol without tokens lies at the end of the one before it, so only those at the front of a
/// rule could bring blanks into its span.
#[derive(Default)]
pub struct Spans {
    stack: Vec<Span>,
    /// `@$`
    pub result: Span,
}

// only: Spans
impl Spans {
    #[inline]
    pub fn push(&mut self, span: Span) {
        push(&mut self.stack, span);
    }

    /// The span of the symbol that has `depth` others above it.
    #[inline]
    pub fn get(&self, depth: usize) -> Span {
        self.stack[self.stack.len() - 1 - depth]
    }

    // only: Guidance
    /// The span of the symbol in a slot of the stack, counted from the bottom, if it is still there.
    pub fn in_slot(&self, slot: usize) -> Span {
        self.stack.get(slot).copied().unwrap_or_default()
    }

    /// Sets `result` to cover the top `len` symbols.
    #[inline]
    pub fn cover(&mut self, len: usize) {
        let end = self.get(0).end;
        let mut first = self.get(len.max(1) - 1);
        if len == 0 || first.start == first.end {
            let mut parts = self.stack[self.stack.len() - len..].iter().copied();
            first = parts.find(|part| part.start != part.end).unwrap_or(Span { start: end, end });
        }
        let start = first.start;
        self.result = Span { start, end };
    }

    #[inline]
    pub fn pop(&mut self, len: usize) {
        self.stack.truncate(self.stack.len() - len);
    }

    /// Replaces the top `len` spans with `result`.
    #[inline]
    pub fn reduce(&mut self, len: usize) {
        if len == 0 {
            return self.push(self.result);
        }
        self.pop(len - 1);
        let top = self.stack.len() - 1;
        (self.stack[top].start, self.stack[top].end) = (self.result.start, self.result.end);
    }
}
