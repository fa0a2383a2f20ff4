//! The part of a `ParseError` that explains it.

use super::super::explain::Scene;
use super::super::explain::explanation::{Explanation, Opener};
use super::super::explain::guide::Guide;
use super::super::explain::source::Source;
use super::super::explain::story::Story;
use super::super::explain::wording::Found;
use super::super::span::Span;
use super::super::symbols::INVALID;
use super::super::{GUIDANCE, TokenKind, number_of};
use super::message::{found_token, message, quote, review};
use super::{Explains, Locate, ParseError, ParseErrorKind, Place};
use alloc::{format, string::String, vec::Vec};

#[derive(Clone, Default)]
pub struct Account {
    pub explanation: Explanation,
    pub story: Story,
    /// Whether `story` is final, having been decided from the text or from a repair.
    pub is_reviewed: bool,
    /// The start offsets of the last few symbols before the unexpected token, the latest first.
    pub starts: Vec<usize>,
    /// How the message describes the unexpected token. This improves once the text is known.
    pub found: Found,
    /// The opener's position as the message words it. `opener_line` is its line, once that is
    /// known.
    pub opened_at: String,
    pub opener_line: usize,
    /// The opener that was open when the parser stopped, if the message blames one further inside.
    pub outer: Option<Opener>,
    /// The changes that this error's repair makes to the text, in order.
    pub patches: Vec<Patch>,
    pub edits: Vec<Edit>,
    /// Whether the repair is shown as help.
    pub has_help: bool,
}

/// A change that a repair has made to the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// The parser continued as if this token were here.
    Insert {
        /// The kind of token.
        token: TokenKind,
        /// The offset at which the previous token ends.
        at: usize,
    },
    /// The parser continued as if this text were not there.
    Delete {
        /// One token, or a phrase that could not be finished or that an action has rejected.
        span: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Patch {
    pub span: Span,
    pub writing: Writing,
    /// With `%layout`, the line's indentation, if this patch comes before the first token of its
    /// line.
    pub indentation: Option<Indentation>,
}

/// What the repaired text has in the place of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writing {
    /// An inserted token: its number, and the index of the sample text to write for it.
    Token(u32, u32),
    Nothing,
    /// Nothing, in place of text that the parser had already taken. It is deleted before any
    /// insertion at the same place is made.
    Popped,
    /// Nothing, in place of a `NEWLINE` and of the text between the offset `after` and it.
    NoLineEnd {
        after: usize,
    },
    /// The original token, unchanged. It begins a line whose indentation may have to change.
    Kept,
}

/// The indentation of a line, in columns and in characters.
pub type Indentation = [u32; 2];

impl ParseError {
    /// The token that opened the construct which the message says is still to be closed.
    pub fn opened_at(&self) -> Option<Span> {
        Some(self.0.account.explanation.opener?.span)
    }
}

/// Explains an error whose found and expected tokens are already set. Returns the number of steps
/// that this took.
pub fn explain(error: &mut ParseError, scene: &Scene) -> usize {
    let expected = Vec::from_iter(error.expected().iter().map(|&kind| number_of(kind) as u32));
    let found = found_token(error).unwrap_or(INVALID as u32);
    let (explanation, starts) = (scene.explain(&expected, found), scene.starts());
    error.0.account = Account { explanation, starts, ..Account::default() };
    quote(error, scene.guide, &[]);
    note_opener(error, scene.guide);
    error.0.account.explanation.steps
}

/// Describes the opener's position by its offset, which is used until the text is known.
pub fn note_opener(error: &mut ParseError, guide: &Guide) {
    let (by_index, account) = (error.0.place == Place::TokenIndex, &mut error.0.account);
    let Some(opener) = &mut account.explanation.opener else { return };
    let start = opener.span.start;
    if opener.is_phrase {
        let len = if by_index { 1 } else { guide.spelling(opener.token).len() };
        opener.span.end = opener.span.end.min(start + len);
    }
    account.opened_at =
        if by_index { format!("token {}", start + 1) } else { format!("offset {start}") };
}

/// Lets the messages quote the text, and name the places of their openers.
pub fn locate(errors: &mut [ParseError], guide: &Guide, input: &[u8], place: &mut Locate) {
    let mut openers = Vec::new();
    for (index, error) in errors.iter_mut().enumerate() {
        if error.0.place != Place::TokenIndex {
            openers.extend(error.opened_at().map(|span| (span.start, index)));
            quote(error, guide, input.get(error.span().range()).unwrap_or_default());
        }
    }
    // Sorted, so that one pass over the input is enough.
    openers.sort_unstable();
    openers.into_iter().for_each(|(_, index)| locate_opener(&mut errors[index], place));
}

fn locate_opener(error: &mut ParseError, place: &mut Locate) {
    if let Some((line, column)) = error.opened_at().and_then(|span| place(span.start)) {
        (error.0.account.opened_at, error.0.account.opener_line) =
            (format!("{line}:{column}"), line);
    }
}

impl Explains for Account {
    fn message(error: &ParseError) -> Option<String> {
        GUIDANCE.explains.then(|| message(error, &GUIDANCE.guide)).flatten()
    }

    fn review(error: &mut ParseError, input: &[u8]) {
        let is_about_token =
            matches!(error.kind(), ParseErrorKind::Syntax | ParseErrorKind::Lexical);
        if GUIDANCE.explains && is_about_token {
            review(error, &GUIDANCE.guide, Source::whole(input));
        }
    }

    fn locate(errors: &mut [ParseError], input: &[u8], place: &mut Locate) {
        locate(errors, &GUIDANCE.guide, input, place);
    }

    /// An opener that has left the stream's window keeps its offset.
    fn locate_in_stream(error: &mut ParseError, found: Option<&[u8]>, opener: &mut Locate) {
        found.into_iter().for_each(|text| quote(error, &GUIDANCE.guide, text));
        locate_opener(error, opener);
    }
}

pub fn account_of(error: &ParseError) -> &Account {
    &error.0.account
}
