//! The shift-reduce driver, fed one token at a time.

use super::super::TokenKind;
use super::super::error::ParseError;
use super::super::input::{Ending, IntoToken, kinds_where};
use super::grammar::{Act, Values};
use super::{Machine, Status};
use alloc::vec::Vec;

impl<V: Values> Machine<V> {
    /// Parses as far as possible with one more token, or to the end of the input if `item` is
    /// `None`. Returns the first error that this token caused, or the one that ended the parse.
    #[inline]
    pub fn push<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        mut item: Option<I>,
        act: impl Act<V, P>,
    ) -> Result<(), ParseError> {
        let (known, ending) = (self.errors.reported.len(), Ending::after_push(&item));
        self.run(params, |_, _| item.take(), ending, act);
        self.error_since(known)
    }

    /// The first error after the `known` ones, or the one that ended the parse.
    #[inline]
    pub fn error_since(&self, known: usize) -> Result<(), ParseError> {
        let (reported, silent) = (&self.errors.reported, self.errors.silent.as_ref());
        let fatal = reported.last().or(silent).filter(|_| self.status == Status::Failed);
        reported.get(known).or(fatal).map_or(Ok(()), |error| Err(error.clone()))
    }

    pub fn expected(&self) -> Vec<TokenKind> {
        if self.is_finished() { Vec::new() } else { self.expected_tokens() }
    }

    pub(super) fn expected_tokens(&self) -> Vec<TokenKind> {
        kinds_where(self.tables().kinds, &mut |token| self.takes(token))
    }

    pub fn is_finished(&self) -> bool {
        !matches!(self.status, Status::Fresh | Status::Running)
    }
}
