//! The errors of a grammar with an `%error-type`.
//!
//! They may borrow, and need be neither `Error` nor `Clone`, so no driver can hold them. Each is
//! kept here, while the driver has a `ParseError` whose cause says where. The public functions
//! trade that for the real one.

use super::error::{Cause, Outcome, ParseError};
use super::reports::Reports;
use super::span::Span;
use alloc::vec::Vec;
use core::error::Error;
use core::fmt;
use core::ops::{Deref, DerefMut};

pub struct Faults<E> {
    reports: Reports,
    /// `None` once `push` has handed it out.
    kept: Vec<Option<E>>,
}

/// An index into `kept`. Users see it only if they ask a second time.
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

    /// The same for one that uses yacc's macros. `None` says that it has given a signal.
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

    /// The error as the user wants it. `convert` is their `From`, for one of the parser's own.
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
