//! Tokens on their way from any lexer to the parser.

use super::error::{Cause, ParseError, ParseErrorKind, Place, new_error, with_tokens};
use super::{LexError, Span, TokenKind, cause_of, number_of};
use alloc::{format, string::String, vec::Vec};
use core::{any::Any, fmt::Debug};

pub use super::items::IntoToken;
pub use super::symbols::{END, ERROR, INVALID};

/// A lexer's error need not be an `Error`: that of logos is `()`. So the usual ones are told
/// apart by their types, and the others are shown as `Debug` shows them.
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

/// The cause of an invalid token that is no lexical error: it fits no `%is`.
#[derive(Debug)]
pub(super) struct Unmatched;

impl core::fmt::Display for Unmatched {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.write_str("unexpected token")
    }
}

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

impl Ending {
    /// A pushed token is followed by a pause, and `None` is the end.
    #[inline(always)]
    pub fn after_push<I>(item: &Option<I>) -> Self {
        if item.is_some() { Self::Pause } else { Self::AfterLastToken }
    }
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

    /// The error for the token read last, whose number is `token`. `kinds` are all that have one.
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

/// Those of `kinds` for whose numbers `holds` is true.
pub fn kinds_where(kinds: &[TokenKind], holds: &mut dyn FnMut(usize) -> bool) -> Vec<TokenKind> {
    kinds.iter().copied().filter(|&kind| holds(number_of(kind))).collect()
}

/// Whether the parser can take the token with this number next. `None` tells the lexer to give
/// nothing, and to stay where it is.
pub type Oracle<'a> = &'a mut dyn FnMut(usize) -> Option<bool>;

/// What a parser tells its lexer when it asks for a token.
pub struct Request<'a> {
    /// For `%contextual` tokens.
    pub fits: Oracle<'a>,
    pub skim: Option<&'a mut Skim>,
}

/// A repair's request for a token without its value, and what the lexer has to say about that.
pub struct Skim {
    /// The lexer gives nothing, and has stopped, if a match would begin at this offset or later.
    pub stop_at: usize,
    pub has_stopped: bool,
    /// The tokens whose blocks are not to run, with their spans. Without a list, none is.
    pub only: Option<Vec<(usize, Span)>>,
    /// The lexer gives an error in place of a token whose block has not run. This is its number.
    pub withheld: Option<usize>,
    /// The first match's start condition, and the offset of the latest match in that condition.
    pub outermost: Option<(usize, usize)>,
}
