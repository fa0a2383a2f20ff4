//! The tokens of a `%token-type` on their way to the parser.

// only: OwnTokensOrFaults
use super::error::Cause;
use super::error::Place;
use super::input::{Cursor, IntoToken, Unmatched, lexical_cause};
use super::span::Span;
use core::fmt::Debug;
use core::marker::PhantomData;
// only: OwnTokensOrFaults
use core::ops::Range;

/// An item that gives the user's token `U`, with the function that makes a `T` of that.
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

/// An error has no range here, so it stands behind the token before it.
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

// only: OwnTokensOrFaults
/// What a parser with the error type `E` takes as a token `T`. That is all that [`IntoToken`]
/// lists, but the `Err` of a `Result<(usize, T, usize), _>` becomes an `E`, as by `?`.
pub trait IntoTokenOr<T, E> {
    #[doc(hidden)]
    type Plain: IntoToken<T>;

    #[doc(hidden)]
    fn plain(self, keep: impl FnOnce(E) -> Cause) -> Self::Plain;
}

// only: OwnTokensOrFaults
impl<T, E: From<X>, X> IntoTokenOr<T, E> for Result<(usize, T, usize), X> {
    type Plain = Result<(usize, T, usize), Cause>;

    #[inline(always)]
    fn plain(self, keep: impl FnOnce(E) -> Cause) -> Self::Plain {
        self.map_err(|error| keep(error.into()))
    }
}

// only: OwnTokensOrFaults
macro_rules! plain {
    ($($ty:ty $(, $x:ident)?;)*) => {$(
        impl<T, E $(, $x: Debug + 'static)?> IntoTokenOr<T, E> for $ty {
            type Plain = Self;

            #[inline(always)]
            fn plain(self, _: impl FnOnce(E) -> Cause) -> Self {
                self
            }
        }
    )*};
}

// only: OwnTokensOrFaults
plain! { T; (T, Span); (T, Range<usize>); (usize, T, usize); (Result<T, X>, Range<usize>), X; }
