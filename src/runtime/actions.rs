//! What the grammar's actions need from a driver: helpers for values, and yacc's macros.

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
/// Starts the `Vec` of a list such as `x+`. Unlike `vec![first]`, it has room for a few more items.
#[inline]
pub fn list_of<T>(first: T) -> Vec<T> {
    let mut list = Vec::with_capacity(if size_of::<T>() <= 1024 { 4 } else { 1 });
    list.push(first);
    list
}

// only: Lists
/// A faster `Vec::push`. That one builds the item in a temporary and then copies it, because it has
/// to drop the item if growing the vector panics.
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

/// What an action has requested with `YYACCEPT`, `YYABORT` or `YYERROR`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Accept,
    /// `YYACCEPT` in an action that has set `$$`. That value has been pushed, and this is the
    /// number of its type.
    AcceptResult(usize),
    Abort,
    Error,
}

/// The state behind yacc's macros.
#[derive(Default)]
pub struct Control {
    pub signal: Option<Signal>,
    /// Whether an action has used `yyclearin`.
    pub clear: bool,
    /// The number of tokens shifted.
    pub shifted: usize,
    /// Errors are not reported until `shifted` reaches this number.
    pub quiet_until: usize,
}

// only: Recovery | Descent
impl Control {
    /// Records `signal`, and returns a dummy error with which the action can return early. It
    /// allocates nothing.
    pub fn raise(&mut self, signal: Signal) -> Cause {
        self.signal = Some(signal);
        Cause::from(fmt::Error)
    }

    /// Fails if the action has recorded a signal, although it has also returned a value.
    pub fn check(&self) -> Result<(), Cause> {
        self.signal.map_or(Ok(()), |_| Err(fmt::Error.into()))
    }

    pub fn recovering(&self) -> bool {
        self.shifted < self.quiet_until
    }

    pub fn end_recovery(&mut self) {
        self.quiet_until = 0;
    }

    /// Suppresses error reports until three more tokens have been shifted.
    pub fn begin_recovery(&mut self) {
        self.quiet_until = self.shifted + 3;
    }

    /// Whether no token has been shifted since `error` was.
    pub fn is_stuck(&self) -> bool {
        self.quiet_until == self.shifted + 3
    }
}
