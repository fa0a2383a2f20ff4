//! What a parse ends with.

// only: Guidance
pub mod account;
// only: Repair
pub mod edit;
// only: Guidance
mod render;
// only: Guidance
mod snippet;

// only: Guidance
use self::account::Account;
// only: Repair
use self::edit::Edit;
use super::span::Position;
use super::{Span, TokenKind};
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::{error::Error, fmt};

/// The error of an action or a lexer.
pub type Cause = Box<dyn Error + Send + Sync>;

/// Why a [`ParseError`] came about.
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
    /// An action said `YYABORT` or `YYERROR`, or `YYACCEPT` before there was a result.
    Aborted,
    /// A GLR parser found two readings that nothing settles. `source()` shows them.
    Ambiguous,
}

/// An error in the input. It prints like `1:5: unexpected '*', expected "number" or '('`.
#[derive(Clone)]
pub struct ParseError(pub(super) Box<Details>);

#[derive(Clone)]
pub(super) struct Details {
    kind: ParseErrorKind,
    span: Span,
    pub place: Place,
    found: Option<TokenKind>,
    expected: Vec<TokenKind>,
    cause: Option<Arc<dyn Error + Send + Sync>>,
    character: Option<Result<char, u8>>,
    // only: Guidance
    pub account: Option<Account>,
    // only: Repair
    pub repair: Vec<Edit>,
}

/// How an error's message names its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Offset,
    TokenIndex,
    LineAndColumn(usize, usize),
    /// During the parse of a stream, whose text is gone by the end of it.
    Read(Reading),
}

/// What a stream tells of the token that it has read last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Reading {
    pub offset: usize,
    pub line_and_column: (usize, usize),
    /// Its first character, or its first byte if that is none, if it is a lexical error.
    pub culprit: Option<Result<char, u8>>,
    /// How often the lexer had gone from one reader to another. Offsets can be compared only
    /// where this is equal.
    pub switches: u32,
}

impl ParseError {
    /// Why the error came about.
    pub fn kind(&self) -> ParseErrorKind {
        self.0.kind
    }

    /// Where it is: the token found or, for an action's error, the rule. In a grammar that uses
    /// no `@`, the rule's last token stands for the rule.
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

    /// The token that a syntax error found.
    pub fn found(&self) -> Option<TokenKind> {
        self.0.found
    }

    /// Exactly the tokens that could have come instead, after a syntax error or a lexical one.
    pub fn expected(&self) -> &[TokenKind] {
        &self.0.expected
    }

    /// The message without its place.
    pub fn message(&self) -> impl fmt::Display + '_ {
        &*self.0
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
        // only: Guidance
        account: None,
        // only: Repair
        repair: Vec::new(),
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
/// Settles the place of an error in a stream. `character` is the one that stands there.
pub fn with_place(
    ParseError(error): &mut ParseError,
    span: Span,
    place: Option<(usize, usize)>,
    character: Option<Result<char, u8>>,
) {
    error.place = place.map_or(Place::Offset, |(line, column)| Place::LineAndColumn(line, column));
    (error.span, error.character) = (span, character);
}

/// Goes through the input once for errors that are in order.
fn locate(errors: &mut [ParseError], input: &[u8]) {
    let mut position = Position::START;
    for ParseError(error) in errors.iter_mut().filter(|error| error.0.place != Place::TokenIndex) {
        let start = error.span.start.min(input.len());
        position.move_to(start, input);
        error.place = Place::LineAndColumn(position.line, position.column);
        let next = input[start..input.len().min(start + 4)].utf8_chunks().next();
        error.character = next.map(|chunk| chunk.valid().chars().next().ok_or(input[start]));
    }
    // only: Guidance
    account::locate(errors, input);
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut listed = &self.expected[..];
        // only: Guidance
        if let Some(account) = self.account.as_ref().filter(|account| account.guidance.explains) {
            if self.found.is_some() {
                return f.write_str(&account.message());
            }
            if self.kind == ParseErrorKind::Lexical {
                listed = &[];
            }
        }
        match (self.kind, &self.cause, self.found, self.character) {
            (_, Some(cause), ..) => return write!(f, "{cause}"),
            (ParseErrorKind::TooDeep, ..) => return f.write_str("the input is nested too deeply"),
            (ParseErrorKind::Aborted, ..) => return f.write_str("an action rejected the input"),
            (_, _, Some(found), _) => write!(f, "unexpected {found}")?,
            // only: OwnTokens
            (ParseErrorKind::Syntax, ..) => f.write_str("unexpected token")?,
            (_, _, _, Some(Ok(character))) => write!(f, "unexpected character {character:?}")?,
            (_, _, _, Some(Err(byte))) => write!(f, "unexpected byte {byte:#04x}")?,
            _ => f.write_str("invalid token")?,
        }
        let mut others = 0;
        // only: LongLists
        let short = shortened(listed);
        // only: LongLists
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

// only: LongLists
/// The first tokens, and all that close something.
fn shortened(tokens: &[TokenKind]) -> Vec<TokenKind> {
    const MOST_LISTED: usize = 24;
    let closes = |token: &&TokenKind| super::CLOSING.contains(&(**token as u32));
    let mut room = MOST_LISTED.saturating_sub(tokens.iter().filter(closes).count());
    let is_listed =
        |token: &&TokenKind| closes(token) || room.checked_sub(1).map(|less| room = less).is_some();
    tokens.iter().filter(is_listed).copied().collect()
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.place {
            Place::LineAndColumn(line, column) => write!(f, "{line}:{column}: {}", self.0),
            Place::Read(..) | Place::Offset => {
                write!(f, "offset {}: {}", self.0.span.start, self.0)
            }
            Place::TokenIndex => write!(f, "token {}: {}", self.0.span.start + 1, self.0),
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

// only: Reported
/// The cause of an error at which the scanner has said `return YYerror`.
#[derive(Debug)]
pub struct Reported;

// only: Reported
impl fmt::Display for Reported {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the scanner has reported an error here")
    }
}

// only: Reported
impl Error for Reported {}

// only: Reported
pub fn is_reported(error: &ParseError) -> bool {
    error.source().is_some_and(|cause| cause.is::<Reported>())
}

/// The errors of a parse so far.
#[derive(Default)]
pub struct Errors {
    pub reported: Vec<ParseError>,
    /// A `YYERROR` or `YYABORT` before any other error. As in yacc, it is not reported.
    pub silent: Option<ParseError>,
}

// only: Recovery
impl Errors {
    pub fn add_silent(&mut self, error: ParseError) {
        if self.reported.is_empty() && self.silent.is_none() {
            self.silent = Some(error);
        }
    }
}

// only: Reported
/// A repair needs an error to hang its edits on, so it makes one even after `return YYerror`.
impl Errors {
    // only: Repair
    /// The number of such errors in a row, from `index` on.
    pub fn told_by_the_scanner_from(&self, index: usize) -> usize {
        self.reported[index..].iter().take_while(|error| is_reported(error)).count()
    }

    // only: Repair
    pub fn silence_what_the_scanner_told(&mut self) {
        if self.silent.is_none() {
            self.silent = self.reported.first().filter(|error| is_reported(error)).cloned();
        }
        self.reported.retain(|error| !is_reported(error));
    }
}

/// A finished parse. Without a value it has an error.
///
/// Errors are boxed, so that a clean parse's value passes through here without being taken apart
/// and put together again, which would take a tenth of a short parse.
pub enum Outcome<T> {
    Clean(T),
    Faulty(Box<(Option<T>, Errors)>),
}

impl<T> Outcome<T> {
    #[inline]
    pub fn new(value: Option<T>, errors: Errors) -> Self {
        match value {
            Some(value) if errors.silent.is_none() && errors.reported.is_empty() => {
                Self::Clean(value)
            }
            value => Self::Faulty(Box::new((value, errors))),
        }
    }

    // only: Reports
    pub fn into_parts(self) -> (Option<T>, Errors) {
        match self {
            Self::Clean(value) => (Some(value), Errors::default()),
            Self::Faulty(parts) => *parts,
        }
    }

    // only: Tree
    pub fn value(&mut self) -> Option<&mut T> {
        match self {
            Self::Clean(value) => Some(value),
            Self::Faulty(parts) => parts.0.as_mut(),
        }
    }

    // only: Lexer | Repair
    #[inline(always)]
    pub fn with_errors(self, change: impl FnOnce(&mut Errors)) -> Self {
        match self {
            Self::Faulty(mut parts) => {
                change(&mut parts.1);
                Self::Faulty(parts)
            }
            clean => clean,
        }
    }

    // only: Lexer
    #[inline(always)]
    pub fn located(self, input: &[u8]) -> Self {
        self.with_errors(|errors| {
            locate(&mut errors.reported, input);
            locate(errors.silent.as_mut_slice(), input);
        })
    }

    #[inline(always)]
    pub fn strict(self) -> Result<T, ParseError> {
        match self {
            Self::Clean(value) => Ok(value),
            Self::Faulty(parts) => {
                let first = parts.1.reported.into_iter().next().or(parts.1.silent);
                Err(first.expect("a parse without a value has an error"))
            }
        }
    }

    pub fn recovering(self) -> (Option<T>, Vec<ParseError>) {
        match self {
            Self::Clean(value) => (Some(value), Vec::new()),
            Self::Faulty(parts) => {
                let (value, Errors { mut reported, silent }) = *parts;
                reported.extend(silent.filter(|_| value.is_none() && reported.is_empty()));
                (value, reported)
            }
        }
    }
}
