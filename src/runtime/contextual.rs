//! A lexer with `%contextual` tokens, in front of a shift-reduce driver.
//!
//! Only a driver that has paused can say which tokens it would take, and pausing costs time. So
//! the lexer first runs within the driver's loop, with an oracle that has no answer. Most tokens
//! need none. At one that does, the lexer stays where it is, the driver pauses, and the lexer is
//! run again with the real oracle.

use super::TokenKind;
use super::input::Ending;

/// Whether the parser can take a token next. `None` tells the lexer to give nothing for now.
pub type Oracle<'a> = &'a mut dyn FnMut(TokenKind) -> Option<bool>;

pub struct Feed<F, I> {
    lexer: F,
    /// The lexer cannot stop halfway through a token, so the driver pauses before each.
    always_pauses: bool,
    /// What the lexer gave during the pause.
    held: Option<I>,
    has_ended: bool,
}

impl<F, I> Feed<F, I> {
    #[inline(always)]
    pub fn new(lexer: F, always_pauses: bool) -> Self {
        Self { lexer, always_pauses, held: None, has_ended: false }
    }

    /// What it means to the driver that [`Self::next`] gives nothing.
    #[inline(always)]
    pub fn ending(&self, last: Ending) -> Ending {
        if self.has_ended { last } else { Ending::Pause }
    }

    /// Whether the driver has paused for the lexer's sake, and not at the end of the input.
    #[inline(always)]
    pub fn waits(&self) -> bool {
        !self.has_ended
    }

    #[inline(always)]
    pub fn next<P>(&mut self, params: &mut P) -> Option<I>
    where
        F: FnMut(&mut P, Oracle) -> Option<I>,
    {
        if self.held.is_some() || self.has_ended || self.always_pauses {
            return self.held.take();
        }
        let mut has_asked = false;
        let item = (self.lexer)(params, &mut |_| {
            has_asked = true;
            None
        });
        self.has_ended = item.is_none() && !has_asked;
        item
    }

    /// Reads the token that the driver has paused for.
    #[inline(never)]
    pub fn resume<P>(&mut self, params: &mut P, takes: &mut dyn FnMut(TokenKind) -> bool)
    where
        F: FnMut(&mut P, Oracle) -> Option<I>,
    {
        self.held = (self.lexer)(params, &mut |kind| Some(takes(kind)));
        self.has_ended = self.held.is_none();
    }
}
