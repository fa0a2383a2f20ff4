//! What a parse ends with.

// only: Guidance
pub mod account;
mod details;
// only: Guidance
pub mod edit;
// only: Guidance
pub mod message;
mod outcome;
// only: Guidance
mod render;
// only: Guidance
mod snippet;

pub use self::details::*;
pub use self::outcome::*;
use super::{Span, TokenKind};
use alloc::boxed::Box;
use core::{error::Error, fmt};

/// The kind of a [`ParseError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ParseErrorKind {
    /// A token, or the end of the input, came where the grammar does not allow it.
    Syntax,
    /// The lexer could not make a token. `source()` has its error, if it gave one.
    Lexical,
    /// An action failed with `?`. `source()` has its error.
    Action,
    /// The input is nested more deeply than `%define parse.max-depth` allows.
    TooDeep,
    /// An action used `YYABORT` or `YYERROR`, or `YYACCEPT` before there was a result.
    Aborted,
    /// A GLR parser found an unresolved ambiguity. `source()` shows two readings.
    Ambiguous,
}

/// An error in the input. It prints like `1:5: unexpected '*', expected "number" or '('`.
#[derive(Clone)]
pub struct ParseError(pub(super) Box<Details>);

impl ParseError {
    /// The kind of error.
    pub fn kind(&self) -> ParseErrorKind {
        self.0.kind
    }

    /// The span of the unexpected token, or of the rule whose action failed. If the grammar uses no
    /// `@`, that is only the rule's last token.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The line, from 1. It is known after `parse` or [`locate`](Self::locate).
    pub fn line(&self) -> Option<usize> {
        self.line_and_column().map(|place| place.0)
    }

    /// The column in characters, from 1. It is known after `parse` or [`locate`](Self::locate).
    pub fn column(&self) -> Option<usize> {
        self.line_and_column().map(|place| place.1)
    }

    /// The unexpected token of a syntax error.
    pub fn found(&self) -> Option<TokenKind> {
        self.0.found
    }

    /// Exactly the tokens that could have come instead, after a syntax error or a lexical one.
    pub fn expected(&self) -> &[TokenKind] {
        &self.0.expected
    }

    /// The message without its place.
    pub fn message(&self) -> impl fmt::Display + '_ {
        Message(self)
    }

    /// Adds the line and column, from the text that the tokens' ranges refer to.
    #[must_use]
    pub fn locate(mut self, input: impl AsRef<[u8]>) -> Self {
        locate(core::slice::from_mut(&mut self), input.as_ref());
        self
    }

    fn line_and_column(&self) -> Option<(usize, usize)> {
        match self.0.place {
            Place::LineAndColumn(line, column) => Some((line, column)),
            _ => None,
        }
    }
}

/// An error of your own, such as one that a check of the tree finds. Its kind is `Action`.
pub fn error(span: impl Into<Span>, message: impl Into<Cause>) -> ParseError {
    new_error(ParseErrorKind::Action, span.into(), Place::Offset, Some(message.into()))
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.place {
            Place::LineAndColumn(line, column) => write!(f, "{line}:{column}: {}", self.message()),
            Place::Read(..) | Place::Offset => {
                write!(f, "offset {}: {}", self.0.span.start, self.message())
            }
            Place::TokenIndex => write!(f, "token {}: {}", self.0.span.start + 1, self.message()),
        }
    }
}

impl fmt::Debug for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ParseError({:?}, {:?}, {self})", self.0.kind, self.0.span.range())
    }
}

impl Error for ParseError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.0.cause.as_deref()?)
    }
}
