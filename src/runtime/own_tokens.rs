//! Converts the tokens of a `%token-type` into the parser's own.

use super::error::Place;
use super::input::{Cursor, IntoToken, Unmatched, lexical_cause};
use super::span::Span;
use core::fmt::Debug;
use core::marker::PhantomData;

/// An item that holds the user's token `U`, together with the function that converts that to the
/// parser's token `T`.
pub struct Classified<I, F, U, T>(I, F, PhantomData<fn(U) -> T>);

#[inline(always)]
pub fn classified<I: IntoToken<U>, F: FnOnce(U) -> Option<T>, U, T>(
    item: I,
    classify: F,
) -> Classified<I, F, U, T> {
    Classified(item, classify, PhantomData)
}

impl<I: IntoToken<U>, F: FnOnce(U) -> Option<T>, U, T> IntoToken<T> for Classified<I, F, U, T> {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        let token = self.1(self.0.into_token(cursor)?);
        if token.is_none() {
            cursor.cause = Some(Unmatched.into());
        }
        token
    }

    const PLACE: Place = I::PLACE;
}

impl<T> IntoToken<T> for (usize, T, usize) {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = Span { start: self.0, end: self.2 };
        Some(self.1)
    }
}

/// An `Err` has no range in this form, so it is placed at the end of the previous token.
impl<T, E: Debug + 'static> IntoToken<T> for Result<(usize, T, usize), E> {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        match self {
            Ok(token) => token.into_token(cursor),
            Err(error) => {
                (cursor.span.start, cursor.cause) = (cursor.span.end, lexical_cause(error));
                None
            }
        }
    }
}
