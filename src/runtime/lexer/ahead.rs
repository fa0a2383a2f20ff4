//! Peeking at the bytes after the latest match, whether they are in a text or still in a reader.

use super::cursor::{Cursor, Text};
// only: Stream
use super::{
    source::{BufRead, Owned},
    stream::Stream,
};

pub trait Ahead {
    /// The byte that lies `distance` bytes after the match, unless the input ends before it.
    fn peek(&mut self, distance: usize) -> Option<u8>;
    /// The offset in the input at which the match ends.
    fn end_offset(&self) -> usize;
    /// Adds `length` bytes to the match. They must have been peeked at.
    fn extend(&mut self, length: usize);

    /// Whether `text` lies `distance` bytes after the match.
    #[inline(always)]
    fn has(&mut self, distance: usize, text: &[u8]) -> bool {
        text.iter().zip(distance..).all(|(&byte, at)| self.peek(at) == Some(byte))
    }
}

impl<T: Text + ?Sized> Ahead for Cursor<'_, T> {
    #[inline(always)]
    fn peek(&mut self, distance: usize) -> Option<u8> {
        self.bytes().get(self.end + distance).copied()
    }

    #[inline(always)]
    fn end_offset(&self) -> usize {
        self.end
    }

    #[inline(always)]
    fn extend(&mut self, length: usize) {
        self.end += length;
    }
}

// only: Stream
impl<T: Owned + ?Sized, R: BufRead, const UNPUTS: bool> Ahead for Stream<T, R, UNPUTS> {
    #[inline(always)]
    fn peek(&mut self, distance: usize) -> Option<u8> {
        while self.end + distance >= self.bytes().len() && self.fill() {}
        self.bytes().get(self.end + distance).copied()
    }

    #[inline(always)]
    fn end_offset(&self) -> usize {
        self.offset(self.end)
    }

    #[inline(always)]
    fn extend(&mut self, length: usize) {
        self.end += length;
    }
}
