//! What a driver and the grammar's actions know of each other.

use super::error::Cause;
use alloc::vec::Vec;
use core::fmt;

#[inline(always)]
pub fn pop<T>(values: &mut Vec<T>) -> T {
    match values.pop() {
        Some(value) => value,
        None => missing_value(),
    }
}

// only: Lists
/// The start of a shorthand list. Unlike `vec![first]`, it has room for the next few.
#[inline]
pub fn list_of<T>(first: T) -> Vec<T> {
    let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
    list.push(first);
    list
}

// only: Lists
/// `Vec::push` would build the item apart and copy it, in case it had to drop it while growing.
#[inline(always)]
pub fn append<T>(list: &mut Vec<T>, item: T) {
    #[cold]
    #[inline(never)]
    fn grow<T>(list: &mut Vec<T>, item: T) {
        list.push(item);
    }
    if list.len() == list.capacity() { grow(list, item) } else { list.push(item) }
}

#[cold]
#[inline(never)]
pub fn missing_value() -> ! {
    unreachable!("every symbol on the stack has its value")
}

/// How an action left the usual course.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Accept,
    /// `YYACCEPT`, with `$$` on top of the values. Its type has this number.
    AcceptResult(usize),
    Abort,
    Error,
}

/// The state behind yacc's macros.
#[derive(Default)]
pub struct Control {
    pub signal: Option<Signal>,
    /// `yyclearin` has been said.
    pub clear: bool,
    /// The number of tokens shifted.
    pub shifted: usize,
    /// Errors are not reported until `shifted` gets here.
    pub quiet_until: usize,
}

// only: Recovery | Descent
impl Control {
    /// The error with which an action returns to give a signal. It allocates nothing.
    pub fn raise(&mut self, signal: Signal) -> Cause {
        self.signal = Some(signal);
        Cause::from(fmt::Error)
    }

    /// Passes on the signal of an action that has returned its value too.
    pub fn check(&self) -> Result<(), Cause> {
        self.signal.map_or(Ok(()), |_| Err(fmt::Error.into()))
    }

    pub fn recovering(&self) -> bool {
        self.shifted < self.quiet_until
    }

    pub fn end_recovery(&mut self) {
        self.quiet_until = 0;
    }

    /// Starts the wait for three good tokens.
    pub fn begin_recovery(&mut self) {
        self.quiet_until = self.shifted + 3;
    }

    /// Whether no token has been shifted since `error` was.
    pub fn is_stuck(&self) -> bool {
        self.quiet_until == self.shifted + 3
    }
}
