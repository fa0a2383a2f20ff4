//! The shift-reduce driver, fed one token at a time.

use super::super::actions::Context;
use super::super::error::ParseError;
use super::super::input::{Ending, IntoToken};
use super::super::tables::Reduced;
use super::super::{TOKEN_KINDS, TokenKind};
use super::failure::takes;
use super::{Grammar, Machine, Status};
use alloc::vec::Vec;

impl<G: Grammar> Machine<G> {
    /// Goes as far as it can with one more token or, for `None`, to the end. The error is the
    /// first that this token led to, or the one that ended the parse.
    #[inline]
    pub fn push<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        mut item: Option<I>,
        act: impl FnMut(&mut G, usize, &mut Context, &mut P) -> Reduced,
    ) -> Result<(), ParseError> {
        let known = self.errors.reported.len();
        let ending = if item.is_some() { Ending::Pause } else { Ending::AfterLastToken };
        self.run(params, |_| item.take(), ending, act);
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
        TOKEN_KINDS.iter().copied().filter(|&kind| self.takes(kind)).collect()
    }

    /// Whether the driver, while it waits for a token, would come to shift this one.
    pub fn takes(&self, kind: TokenKind) -> bool {
        let stack = &self.stack[..self.depth];
        !self.is_finished() && takes(G::tables(), stack, self.state, kind as usize, &mut Vec::new())
    }

    pub fn is_finished(&self) -> bool {
        !matches!(self.status, Status::Fresh | Status::Running)
    }
}
