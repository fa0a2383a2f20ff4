//! The tokens of a `%token-type`, for a parser that has an `%error-type` too.

use super::error::Cause;
use super::input::IntoToken;
use super::span::Span;
use core::fmt::Debug;
use core::ops::Range;

/// An item that a parser with the error type `E` accepts as a token `T`. These are the same as for
/// [`IntoToken`], except that the `Err` of a `Result<(usize, T, usize), _>` is converted to an `E`,
/// as `?` would convert it.
pub trait IntoTokenOr<T, E> {
    #[doc(hidden)]
    type Plain: IntoToken<T>;

    #[doc(hidden)]
    fn plain(self, keep: impl FnOnce(E) -> Cause) -> Self::Plain;
}

impl<T, E: From<X>, X> IntoTokenOr<T, E> for Result<(usize, T, usize), X> {
    type Plain = Result<(usize, T, usize), Cause>;

    #[inline(always)]
    fn plain(self, keep: impl FnOnce(E) -> Cause) -> Self::Plain {
        self.map_err(|error| keep(error.into()))
    }
}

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

plain! { T; (T, Span); (T, Range<usize>); (usize, T, usize); (Result<T, X>, Range<usize>), X; }
