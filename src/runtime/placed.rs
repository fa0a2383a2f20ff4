//! The places of errors in a stream, whose text is gone by the end of the parse.
//!
//! Each token brings its line and column, and an error takes those of the token read last.

use super::error::{Outcome, Place, with_place};
use super::input::{Cursor, END, IntoToken};
use super::{LexError, Span};
use core::ops::Range;

/// What a lexer gives, with the line and column of its start, and its first character if it is an error.
pub struct Placed<T>(
    pub (Result<T, LexError>, Range<usize>),
    pub (usize, usize),
    pub Option<Result<char, u8>>,
);

impl<T> IntoToken<T> for Placed<T> {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        let token = IntoToken::<T>::into_token(self.0, cursor);
        cursor.place = Place::Read(cursor.span.start, self.1, self.2);
        token
    }
}

impl<T> Outcome<T> {
    /// `locate` gives the line and column at an offset near `end`, which is as far as has been read.
    pub fn placed(
        mut self,
        end: usize,
        locate: &mut dyn FnMut(usize) -> Option<(usize, usize)>,
    ) -> Self {
        let Self::Faulty(parts) = &mut self else { return self };
        for error in parts.1.reported.iter_mut().chain(&mut parts.1.silent) {
            let is_at_end = error.found().is_some_and(|found| found as usize == END);
            let span = if is_at_end { Span { start: end, end } } else { error.span() };
            with_place(error, span, &mut |place| match place {
                Place::Read(offset, place, first) if offset == span.start && !is_at_end => {
                    (Some(place), first)
                }
                _ => (locate(span.start), None),
            });
            // only: Guidance
            super::error::account::place_opener(error, locate);
        }
        self
    }
}
