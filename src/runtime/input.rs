//! Tokens on their way from any lexer to the parser.

use super::error::{Cause, ParseError, ParseErrorKind, Place, new_error, with_tokens};
// only: Lexer
use super::LexError;
use super::{Span, TOKEN_KINDS};
use alloc::{format, string::String};
use core::{any::Any, fmt::Debug, ops::Range};

pub use super::symbols::{END, ERROR, INVALID};

/// What the parser takes as a token `T`: `T` itself, `(T, Range<usize>)`, `(T, Span)`, or
/// `(Result<T, E>, Range<usize>)`, where an `Err` is a lexical error.
pub trait IntoToken<T> {
    #[doc(hidden)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T>;

    #[doc(hidden)]
    const PLACE: Place = Place::Offset;
}

impl<T> IntoToken<T> for T {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = Span { start: cursor.span.end, end: cursor.span.end.wrapping_add(1) };
        Some(self)
    }

    const PLACE: Place = Place::TokenIndex;
}

impl<T> IntoToken<T> for (T, Span) {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = self.1;
        Some(self.0)
    }
}

impl<T> IntoToken<T> for (T, Range<usize>) {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = self.1.into();
        Some(self.0)
    }
}

impl<T, E: Debug + 'static> IntoToken<T> for (Result<T, E>, Range<usize>) {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = self.1.into();
        match self.0 {
            Ok(token) => Some(token),
            Err(error) => {
                cursor.cause = lexical_cause(error);
                None
            }
        }
    }
}

/// A lexer's error need not be an `Error`: that of logos is `()`. So the usual ones are told
/// apart by their types, and the others are shown as `Debug` shows them.
#[cold]
pub(super) fn lexical_cause<E: Debug + 'static>(error: E) -> Option<Cause> {
    fn take<T: 'static>(slot: &mut dyn Any) -> Option<T> {
        slot.downcast_mut::<Option<T>>()?.take()
    }
    let slot = &mut Some(error);
    // only: Lexer
    if let Some(error) = take::<LexError>(slot) {
        // only: Reported
        if error.is_reported() {
            return Some(super::error::Reported.into());
        }
        return error.into_cause();
    }
    if take::<()>(slot).is_some() {
        return None;
    }
    take::<Cause>(slot)
        .or_else(|| take::<String>(slot).map(Cause::from))
        .or_else(|| take::<&str>(slot).map(Cause::from))
        .or_else(|| slot.as_ref().map(|error| format!("invalid token: {error:?}").into()))
}

// only: OwnTokens
/// The cause of an invalid token that is no lexical error: it fits no `%is`.
#[derive(Debug)]
pub(super) struct Unmatched;

// only: OwnTokens
impl core::fmt::Display for Unmatched {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("unexpected token")
    }
}

// only: OwnTokens
impl core::error::Error for Unmatched {}

/// What it means that there is no next token.
#[derive(Clone, Copy)]
pub enum Ending {
    /// More will be pushed.
    Pause,
    AfterLastToken,
    /// The input ends at this offset.
    At(usize),
}

/// The parser's place in the input.
pub struct Cursor {
    /// That of the token read last.
    pub span: Span,
    pub place: Place,
    /// The lexer's error, if the token read last is `INVALID`.
    pub cause: Option<Cause>,
    pub at_end: bool,
}

impl Cursor {
    #[inline]
    pub fn new(place: Place) -> Self {
        Self { span: Span::default(), place, cause: None, at_end: false }
    }

    /// Moves to the end of the input, unless that is only a pause.
    #[inline]
    pub fn reach(&mut self, ending: Ending) -> bool {
        let end = match ending {
            Ending::Pause => return false,
            Ending::AfterLastToken => self.span.end,
            Ending::At(end) => end,
        };
        (self.span, self.at_end) = (Span { start: end, end }, true);
        true
    }

    /// The error for the token read last, whose number is `token`.
    pub fn unexpected(
        &mut self,
        token: usize,
        mut is_expected: impl FnMut(usize) -> bool,
    ) -> ParseError {
        let kinds = TOKEN_KINDS.iter().copied();
        let found = kinds.clone().find(|&kind| kind as usize == token);
        let error = match found {
            Some(_) => new_error(ParseErrorKind::Syntax, self.span, self.place, None),
            // only: OwnTokens
            None if self.cause.take_if(|it| it.is::<Unmatched>()).is_some() => {
                new_error(ParseErrorKind::Syntax, self.span, self.place, None)
            }
            None => new_error(ParseErrorKind::Lexical, self.span, self.place, self.cause.take()),
        };
        with_tokens(error, found, kinds.filter(|&kind| is_expected(kind as usize)).collect())
    }
}
