//! Lets rustc's types say whether an action that ends in a macro call has a value.
//!
//! For a block of type `B` in a rule of type `T`, `of(&block).kind()` is the first method that
//! fits: that for `B == T`, which also settles a `B` still to be inferred; that for `B == ()`; or
//! that for any other `B`, which then has to coerce. The code for an absent value uses `$1`, which a
//! block with a value may have moved. But there it follows a call that cannot return, so the borrow
//! checker never sees it.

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
