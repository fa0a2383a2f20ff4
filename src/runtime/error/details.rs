//! What an error holds, and its plain message.

use super::super::span::Position;
use super::super::{Account, CLOSING, Span, TokenKind, number_of};
use super::{ParseError, ParseErrorKind};
use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};
use core::{error::Error, fmt};

/// The error of an action or a lexer.
pub type Cause = Box<dyn Error + Send + Sync>;

#[derive(Clone)]
pub struct Details {
    pub(super) kind: ParseErrorKind,
    pub(super) span: Span,
    pub place: Place,
    pub(super) found: Option<TokenKind>,
    pub(super) expected: Vec<TokenKind>,
    pub(super) cause: Option<Arc<dyn Error + Send + Sync>>,
    pub(super) character: Option<Result<char, u8>>,
    pub account: Account,
}

/// What the tables of `parse.error explained` or of repair add to an error. A parser that has no
/// such tables has `()` in its place.
pub trait Explains: Clone + Default {
    /// The message, if that is not the plain one.
    fn message(_: &ParseError) -> Option<String> {
        None
    }

    /// Examines the text to find the real mistake, which may move the error.
    fn review(_: &mut ParseError, _input: &[u8]) {}

    /// Copies from the input whatever the errors' messages quote.
    fn locate(_: &mut [ParseError], _input: &[u8], _: &mut Locate) {}

    /// The same for a stream. `found` is the text of the token found, if that is still known.
    fn locate_in_stream(_: &mut ParseError, _found: Option<&[u8]>, _opener: &mut Locate) {}
}

impl Explains for () {}

/// Gives the line and column at an offset, if it can.
pub type Locate<'a> = dyn FnMut(usize) -> Option<(usize, usize)> + 'a;

/// How an error's message names its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Offset,
    TokenIndex,
    LineAndColumn(usize, usize),
    /// A position recorded while parsing a stream, whose text is not available afterwards.
    Read(Reading),
}

/// The position of the token that a stream has read last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reading {
    pub offset: usize,
    pub line_and_column: (usize, usize),
    /// For a lexical error, its first character, or its first byte if that is not a character.
    pub culprit: Option<Result<char, u8>>,
    /// How many times the lexer had switched readers. Two offsets can be compared only if this is
    /// the same for both.
    pub switches: u32,
}

pub fn new_error(
    kind: ParseErrorKind,
    span: Span,
    place: Place,
    cause: Option<Cause>,
) -> ParseError {
    let cause = cause.map(Arc::from);
    ParseError(Box::new(Details {
        kind,
        span,
        place,
        found: None,
        expected: Vec::new(),
        cause,
        character: None,
        account: Account::default(),
    }))
}

pub fn with_tokens(
    mut error: ParseError,
    found: Option<TokenKind>,
    expected: Vec<TokenKind>,
) -> ParseError {
    (error.0.found, error.0.expected) = (found, expected);
    error
}

// only: Stream
/// Sets the final position of an error in a stream. `character` is the character there.
pub fn with_place(
    ParseError(error): &mut ParseError,
    span: Span,
    place: Option<(usize, usize)>,
    character: Option<Result<char, u8>>,
) {
    error.place = place.map_or(Place::Offset, |(line, column)| Place::LineAndColumn(line, column));
    (error.span, error.character) = (span, character);
}

/// Gives each error its line and column. If the errors are in order, this takes one pass over the
/// input.
pub fn locate(errors: &mut [ParseError], input: &[u8]) {
    let mut position = Position::START;
    locate_by(errors, input, &mut |offset| {
        position.move_to(offset, input);
        (position.line, position.column)
    });
}

/// `place` gives the line and the column at an offset.
pub fn locate_by(
    errors: &mut [ParseError],
    input: &[u8],
    place: &mut dyn FnMut(usize) -> (usize, usize),
) {
    for error in errors.iter_mut().filter(|error| error.0.place != Place::TokenIndex) {
        Account::review(error, input);
        let start = error.0.span.start.min(input.len());
        let (line, column) = place(start);
        error.0.place = Place::LineAndColumn(line, column);
        let next = input[start..input.len().min(start + 4)].utf8_chunks().next();
        error.0.character = next.map(|chunk| chunk.valid().chars().next().ok_or(input[start]));
    }
    Account::locate(errors, input, &mut |offset| Some(place(offset)));
}

/// An error's message, without its place.
pub struct Message<'a>(pub &'a ParseError);

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Account::message(self.0) {
            Some(message) => f.write_str(&message),
            None => self.0.0.fmt(f),
        }
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut listed = &self.expected[..];
        match (self.kind, &self.cause, self.found, self.character) {
            (_, Some(cause), ..) => return write!(f, "{cause}"),
            (ParseErrorKind::TooDeep, ..) => return f.write_str("the input is nested too deeply"),
            (ParseErrorKind::Aborted, ..) => return f.write_str("an action rejected the input"),
            (_, _, Some(found), _) => write!(f, "unexpected {found}")?,
            (ParseErrorKind::Syntax, ..) => f.write_str("unexpected token")?,
            (_, _, _, Some(Ok(character))) => write!(f, "unexpected character {character:?}")?,
            (_, _, _, Some(Err(byte))) => write!(f, "unexpected byte {byte:#04x}")?,
            _ => f.write_str("invalid token")?,
        }
        let (short, mut others) = (shortened(listed), 0);
        if short.len() + 1 < listed.len() {
            (others, listed) = (listed.len() - short.len(), &short);
        }
        for (index, token) in listed.iter().enumerate() {
            match index {
                0 => write!(f, ", expected {token}")?,
                _ if index + 1 == listed.len() && others == 0 => write!(f, " or {token}")?,
                _ => write!(f, ", {token}")?,
            }
        }
        if others > 0 { write!(f, " or {others} others") } else { Ok(()) }
    }
}

/// Shortens a list of expected tokens to the first few, plus all the closing ones.
fn shortened(tokens: &[TokenKind]) -> Vec<TokenKind> {
    const MOST_LISTED: usize = 24;
    let closes = |token: &&TokenKind| CLOSING.contains(&(number_of(**token) as u32));
    let mut room = MOST_LISTED.saturating_sub(tokens.iter().filter(closes).count());
    let is_listed =
        |token: &&TokenKind| closes(token) || room.checked_sub(1).map(|less| room = less).is_some();
    tokens.iter().filter(is_listed).copied().collect()
}
