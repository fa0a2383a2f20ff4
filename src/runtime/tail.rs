//! Uses rustc's method resolution to find out whether an action that ends in a macro call has a
//! value.
//!
//! Suppose that the action's block has the type `B`, and its rule the type `T`. Then
//! `of(&block).kind()` resolves to the first of three methods that applies. The first is for
//! `B == T`, and also fixes a `B` that is still being inferred. The second is for `B == ()`, and
//! means that there is no value. The third is for any other `B`, which then has to coerce to `T`.
//!
//! If there is no value, the generated code uses `$1` instead. A block that does have a value may
//! have moved `$1`. But in that case the use comes after a call that cannot return, so the borrow
//! checker ignores it.
//!
//! The block is checked with no expected type, since a block of statements would not pass with one.
//! So a `Some(Box::new(1))` is not coerced where it is made, and [`fitted!`] does that afterwards.

use alloc::vec::Vec;
use core::convert::Infallible;
use core::marker::PhantomData;

pub struct Tail<B, T>(PhantomData<fn(B, T)>);
pub struct Given;
pub struct Absent;

pub fn of<B, T>(_: &B) -> Tail<B, T> {
    Tail(PhantomData)
}

impl<T> Tail<T, T> {
    pub fn kind(self) -> Given {
        Given
    }
}

pub trait IsUnit: Sized {
    fn kind(self) -> Absent {
        Absent
    }
}

impl<T> IsUnit for Tail<(), T> {}

pub trait Coerces: Sized {
    fn kind(self) -> Given {
        Given
    }
}

impl<B, T> Coerces for &Tail<B, T> {}

impl Given {
    pub fn value<B>(&self, block: B) -> Option<B> {
        Some(block)
    }

    pub fn otherwise(&self) -> Infallible {
        unreachable!("the block has a value")
    }
}

impl Absent {
    pub fn value<T>(&self, (): ()) -> Option<T> {
        None
    }

    pub fn otherwise(&self) {}
}

/// Converts `$value` to the type that `$tail` names, by coercing the values inside it. It descends
/// one level for each `-`. rustc would have made these coercions inside the user's macro if it had
/// known which type to expect. `$value` is the same variable as `$name`, but is passed as an
/// expression so that it keeps its source location, where rustc reports a wrong type.
///
/// A coercion happens only in code that sees both types, which here is the innermost closure. As
/// with `kind`, method resolution picks the first `fit` that applies, so the descent stops at a
/// part that already has the right type.
#[allow(unused_macros)]
macro_rules! fitted {
    ($tail:ident, $name:ident, $value:expr,) => {{
        let _ = $tail;
        $value
    }};
    ($tail:ident, $name:ident, $value:expr, - $($deeper:tt)*) => {
        $tail.fit(
            $value,
            |$tail, $name| yy::tail::fitted!($tail, $name, $value, $($deeper)*),
            |$tail, $name| yy::tail::fitted!($tail, $name, $value, $($deeper)*),
        )
    };
}

#[allow(unused_imports)]
pub(crate) use fitted;

/// What turns a part of type `B` into a `T`.
pub trait Fit<B, T>: Fn(Tail<B, T>, B) -> T {
    fn of(&self, part: B) -> T {
        self(Tail(PhantomData), part)
    }
}

impl<B, T, F: Fn(Tail<B, T>, B) -> T> Fit<B, T> for F {}

impl<T> Tail<T, T> {
    pub fn fit(self, value: T, _: impl Fit<(), ()>, _: impl Fit<(), ()>) -> T {
        value
    }
}

/// Any type that has no parts to coerce is its own only part.
pub trait IsWhole<B, T>: Sized {
    fn fit(self, value: B, first: impl Fit<B, T>, _: impl Fit<(), ()>) -> T {
        first.of(value)
    }
}

impl<B, T> IsWhole<B, T> for &Tail<B, T> {}

/// A type with two kinds of parts, which go from `B1` to `T1` and from `B2` to `T2`.
pub trait HasParts<B, T, B1, T1, B2 = (), T2 = ()> {
    fn fit(self, value: B, first: impl Fit<B1, T1>, second: impl Fit<B2, T2>) -> T;
}

impl<B, T> HasParts<Option<B>, Option<T>, B, T> for Tail<Option<B>, Option<T>> {
    fn fit(self, value: Option<B>, first: impl Fit<B, T>, _: impl Fit<(), ()>) -> Option<T> {
        value.map(|part| first.of(part))
    }
}

impl<B, T> HasParts<Vec<B>, Vec<T>, B, T> for Tail<Vec<B>, Vec<T>> {
    fn fit(self, value: Vec<B>, first: impl Fit<B, T>, _: impl Fit<(), ()>) -> Vec<T> {
        value.into_iter().map(|part| first.of(part)).collect()
    }
}

impl<B, T, const N: usize> HasParts<[B; N], [T; N], B, T> for Tail<[B; N], [T; N]> {
    fn fit(self, value: [B; N], first: impl Fit<B, T>, _: impl Fit<(), ()>) -> [T; N] {
        value.map(|part| first.of(part))
    }
}

impl<B, T, C, U> HasParts<Result<B, C>, Result<T, U>, B, T, C, U>
    for Tail<Result<B, C>, Result<T, U>>
{
    fn fit(
        self,
        value: Result<B, C>,
        first: impl Fit<B, T>,
        second: impl Fit<C, U>,
    ) -> Result<T, U> {
        value.map(|part| first.of(part)).map_err(|part| second.of(part))
    }
}

impl<B, T, C, U> HasParts<(B, C), (T, U), B, T, C, U> for Tail<(B, C), (T, U)> {
    fn fit(self, value: (B, C), first: impl Fit<B, T>, second: impl Fit<C, U>) -> (T, U) {
        (first.of(value.0), second.of(value.1))
    }
}

impl<B, T, C, U, D, V> HasParts<(B, C, D), (T, U, V), B, T, (C, D), (U, V)>
    for Tail<(B, C, D), (T, U, V)>
{
    fn fit(
        self,
        value: (B, C, D),
        first: impl Fit<B, T>,
        second: impl Fit<(C, D), (U, V)>,
    ) -> (T, U, V) {
        let rest = second.of((value.1, value.2));
        (first.of(value.0), rest.0, rest.1)
    }
}
