//! The errors of a grammar with an `%error-type`.
//!
//! The user's errors may borrow, and need not be `Error` or `Clone`, so a driver cannot store them.
//! They are stored here instead, and the driver gets a `ParseError` whose cause is an index into
//! this store. The public functions replace that with the real error.

use super::error::{Cause, Outcome, ParseError};
use super::reports::Reports;
use super::span::Span;
use alloc::vec::Vec;
use core::error::Error;
use core::fmt;
use core::ops::{Deref, DerefMut};

pub struct Faults<E> {
    reports: Reports,
    /// An entry becomes `None` once `push` has returned it to the caller.
    kept: Vec<Option<E>>,
}

/// An index into `kept`. Users see its message only if the same error is returned a second time.
#[derive(Debug)]
struct Kept(usize);

impl fmt::Display for Kept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("`push` has returned this error already")
    }
}

impl Error for Kept {}

impl<E> Default for Faults<E> {
    #[inline]
    fn default() -> Self {
        Self { reports: Reports::default(), kept: Vec::new() }
    }
}

impl<E> Deref for Faults<E> {
    type Target = Reports;

    fn deref(&self) -> &Reports {
        &self.reports
    }
}

impl<E> DerefMut for Faults<E> {
    fn deref_mut(&mut self) -> &mut Reports {
        &mut self.reports
    }
}

impl<E> Faults<E> {
    pub fn report(&mut self, rule: Span, error: impl Into<E>) {
        self.report_at(rule, rule, error);
    }

    pub fn report_at(&mut self, rule: Span, at: impl Into<Span>, error: impl Into<E>) {
        let cause = self.keep(error.into());
        self.reports.report_at(rule, at, cause);
    }

    /// Runs an action, whose `?` and `return` give an `E`.
    #[inline(always)]
    pub fn catch<T>(&mut self, action: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, Cause> {
        action(self).map_err(|error| self.keep(error))
    }

    /// The same, for an action that uses yacc's macros. It returns `None` if it has raised a
    /// signal.
    #[inline(always)]
    pub fn catch_or_signal<T>(
        &mut self,
        action: impl FnOnce(&mut Self) -> Result<Option<T>, E>,
    ) -> Result<T, Cause> {
        self.catch(action)?.ok_or_else(|| fmt::Error.into())
    }

    #[cold]
    pub fn keep(&mut self, error: E) -> Cause {
        self.kept.push(Some(error));
        Kept(self.kept.len() - 1).into()
    }

    /// Converts `error` to the user's type. That is the stored error if there is one, and otherwise
    /// the result of `convert`, which is the user's `From<ParseError>`.
    #[cold]
    pub fn trade(&mut self, error: ParseError, convert: fn(ParseError) -> E) -> E {
        let kept = error.source().and_then(|cause| cause.downcast_ref::<Kept>());
        kept.and_then(|kept| self.kept[kept.0].take()).unwrap_or_else(|| convert(error))
    }
}

impl<T> Outcome<T> {
    #[inline]
    pub fn strict_as<E>(
        self,
        faults: &mut Faults<E>,
        convert: fn(ParseError) -> E,
    ) -> Result<T, E> {
        self.strict().map_err(|error| faults.trade(error, convert))
    }

    pub fn recovering_as<E>(
        self,
        faults: &mut Faults<E>,
        convert: fn(ParseError) -> E,
    ) -> (Option<T>, Vec<E>) {
        let (value, errors) = self.recovering();
        (value, errors.into_iter().map(|error| faults.trade(error, convert)).collect())
    }
}
