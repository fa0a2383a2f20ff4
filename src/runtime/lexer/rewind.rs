//! What a lexer needs so that a repair can rewind it.

use super::cursor::{Cursor, Spot, Text};

impl<'input, T: Text + ?Sized> Cursor<'input, T> {
    pub fn spot(&self) -> Option<Spot> {
        Some(Spot { start: self.start, end: self.end, changes: 0 })
    }

    pub fn seek(&mut self, spot: Spot) -> bool {
        (self.start, self.end) = (spot.start, spot.end);
        true
    }

    pub fn go_to(&mut self, offset: usize) {
        (self.start, self.end) = (offset, offset);
    }

    /// Reads `text` in place of the input, until [`Self::leave`] is given the result.
    pub fn enter(&mut self, text: &'input T) -> Self {
        core::mem::replace(self, Self { input: text, start: 0, end: 0 })
    }

    pub fn leave(&mut self, outer: Self) {
        *self = outer;
    }
}

/// Compares two values of one of a scanner's fields. If their type is not `PartialEq`, method
/// resolution falls back on [`Incomparable`], which says that they differ. A repair's search then
/// takes more steps.
pub struct Pair<'a, T>(pub &'a T, pub &'a T);

impl<T: PartialEq> Pair<'_, T> {
    pub fn is_same(&self) -> bool {
        self.0 == self.1
    }
}

pub trait Incomparable {
    fn is_same(&self) -> bool {
        false
    }
}

impl<T> Incomparable for Pair<'_, T> {}
