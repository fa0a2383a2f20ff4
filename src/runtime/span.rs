//! Places in the input.

pub use super::position::Position;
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
