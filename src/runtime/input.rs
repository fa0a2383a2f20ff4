//! The interface between any lexer and the parser.

use super::error::{Cause, ParseError, ParseErrorKind, Place, new_error, with_tokens};
use super::{LexError, Span, TokenKind, cause_of, number_of};
use alloc::{format, string::String, vec::Vec};
use core::{any::Any, fmt::Debug};

pub use super::items::IntoToken;
pub use super::symbols::{END, ERROR, INVALID};

/// Converts a lexer's error, which need not implement `Error`: logos uses `()`. The usual types are
/// recognised by downcasting, and any other is shown with `Debug`.
#[cold]
pub(super) fn lexical_cause<E: Debug + 'static>(error: E) -> Option<Cause> {
    fn take<T: 'static>(slot: &mut dyn Any) -> Option<T> {
        slot.downcast_mut::<Option<T>>()?.take()
    }
    let slot = &mut Some(error);
    if let Some(error) = take::<LexError>(slot) {
        return cause_of(error);
    }
    if take::<()>(slot).is_some() {
        return None;
    }
    take::<Cause>(slot)
        .or_else(|| take::<String>(slot).map(Cause::from))
        .or_else(|| take::<&str>(slot).map(Cause::from))
        .or_else(|| slot.as_ref().map(|error| format!("invalid token: {error:?}").into()))
}

/// Marks a token that the lexer accepted, but that matches no `%is` pattern. That is a syntax
/// error, and not a lexical one.
#[derive(Debug)]
pub(super) struct Unmatched;

impl core::fmt::Display for Unmatched {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("unexpected token")
    }
}

impl core::error::Error for Unmatched {}

/// What the parser should conclude when it gets no next token.
#[derive(Clone, Copy)]
pub enum Ending {
    /// The input has not ended, and more tokens will be pushed.
    Pause,
    AfterLastToken,
    /// The input ends at this offset.
    At(usize),
}

impl Ending {
    /// After a pushed token, more may follow. Pushing `None` ends the input.
    #[inline(always)]
    pub fn after_push<I>(item: &Option<I>) -> Self {
        if item.is_some() { Self::Pause } else { Self::AfterLastToken }
    }
}

/// The parser's place in the input.
pub struct Cursor {
    /// The span of the token read last.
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

    /// Moves to the end of the input. Returns `false`, and does not move, if `ending` is a pause.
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

    /// The error for the token read last, whose number is `token`. If that number belongs to none
    /// of `kinds`, the token is invalid.
    pub fn unexpected(
        &self,
        kinds: &[TokenKind],
        token: usize,
        cause: Option<Cause>,
        expected: Vec<TokenKind>,
    ) -> ParseError {
        let found = kinds.iter().copied().find(|&kind| number_of(kind) == token);
        let error = match found.is_some() || cause.as_ref().is_some_and(|it| it.is::<Unmatched>()) {
            true => new_error(ParseErrorKind::Syntax, self.span, self.place, None),
            false => new_error(ParseErrorKind::Lexical, self.span, self.place, cause),
        };
        with_tokens(error, found, expected)
    }
}

/// The `kinds` whose token numbers satisfy `holds`.
pub fn kinds_where(kinds: &[TokenKind], holds: &mut dyn FnMut(usize) -> bool) -> Vec<TokenKind> {
    kinds.iter().copied().filter(|&kind| holds(number_of(kind))).collect()
}

/// Tells whether the parser can accept the token with this number next. `None` means that the
/// parser cannot tell yet; the lexer must then return no token and keep its position.
pub type Oracle<'a> = &'a mut dyn FnMut(usize) -> Option<bool>;

/// What a parser tells its lexer when it asks for a token.
pub struct Request<'a> {
    /// The lexer calls this before it returns a `%contextual` token.
    pub fits: Oracle<'a>,
    pub skim: Option<&'a mut Skim>,
}

/// Lets a repair look ahead at tokens without running the blocks that compute their values. It
/// holds the repair's request and the lexer's reply.
pub struct Skim {
    /// If the next match would begin at this offset or later, the lexer returns no token and sets
    /// `has_stopped`.
    pub stop_at: usize,
    pub has_stopped: bool,
    /// The numbers and spans of the tokens whose blocks must not run. If this is `None`, no block
    /// runs.
    pub only: Option<Vec<(usize, Span)>>,
    /// If the lexer has skipped a token's block, it has no value to return. It then returns an
    /// error, and puts the token's number here.
    pub withheld: Option<usize>,
    /// The first match's start condition, and the offset of the latest match in that condition.
    pub outermost: Option<(usize, usize)>,
}
