//! The forms in which a parser takes tokens.

use super::Span;
use super::error::Place;
use super::input::{Cursor, lexical_cause};
use core::{fmt::Debug, ops::Range};

/// What the parser takes as a token `T`: `T` itself, `(T, Range<usize>)`, `(T, Span)`, or
/// `(Result<T, E>, Range<usize>)`, where an `Err` is a lexical error.
pub trait IntoToken<T> {
    #[doc(hidden)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T>;

    #[doc(hidden)]
    const PLACE: Place = Place::Offset;
}

impl<T> IntoToken<T> for T {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = Span { start: cursor.span.end, end: cursor.span.end.wrapping_add(1) };
        Some(self)
    }

    const PLACE: Place = Place::TokenIndex;
}

impl<T> IntoToken<T> for (T, Span) {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = self.1;
        Some(self.0)
    }
}

impl<T> IntoToken<T> for (T, Range<usize>) {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = self.1.into();
        Some(self.0)
    }
}

impl<T, E: Debug + 'static> IntoToken<T> for (Result<T, E>, Range<usize>) {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = self.1.into();
        match self.0 {
            Ok(token) => Some(token),
            Err(error) => {
                cursor.cause = lexical_cause(error);
                None
            }
        }
    }
}
