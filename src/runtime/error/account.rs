//! The part of a `ParseError` that explains it.

use super::super::explain::Scene;
use super::super::explain::explanation::Explanation;
use super::super::explain::wording::{bare_words, found_words};
use super::super::span::{Position, Span};
use super::super::{GUIDANCE, TokenKind, number_of};
use super::{Explains, Locate, ParseError, ParseErrorKind, Place};
use alloc::{format, string::String, vec::Vec};

#[derive(Clone, Default)]
pub struct Account {
    pub explanation: Explanation,
    /// The words for the token found and for the opener's place. They are better once the text is known.
    found: String,
    opened_at: String,
    /// What its repair means for the text, in order.
    pub patches: Vec<Patch>,
    pub edits: Vec<Edit>,
}

/// A change that a repair has made to the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// The parser went on as if this token stood here.
    Insert {
        /// Its kind.
        token: TokenKind,
        /// Where the token before it ends.
        at: usize,
    },
    /// The parser went on as if the tokens here were not there.
    Delete {
        /// One token, or a phrase that could not be finished or that an action has rejected.
        span: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Patch {
    pub span: Span,
    pub writing: Writing,
    /// Under `%layout`, if it comes before the first token of its line.
    pub indentation: Option<Indentation>,
}

/// What the repaired text has in the place of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writing {
    /// A token, in the text of this index among its own.
    Token(u32, u32),
    Nothing,
    /// Nothing in place of a `NEWLINE`, or of what lies between that and the token before it.
    NoLineEnd {
        after: usize,
    },
    /// The token that is there, which begins a line.
    Kept,
}

/// In columns, and in characters.
pub type Indentation = [u32; 2];

impl ParseError {
    /// The token that opened the construct which the message says is still to be closed.
    pub fn opened_at(&self) -> Option<Span> {
        Some(self.0.account.explanation.opener?.span)
    }
}

/// Explains an error that has its tokens already, and gives the number of steps that this took.
pub fn explain(error: &mut ParseError, scene: &Scene) -> usize {
    let (guide, mut account) = (scene.guide, Account::default());
    if let Some(found) = error.found().map(|kind| number_of(kind) as u32) {
        let expected = Vec::from_iter(error.expected().iter().map(|&kind| number_of(kind) as u32));
        account.explanation = scene.explain(&expected, found);
        account.found = bare_words(guide, found).into();
    }
    if let Some(opener) = &mut account.explanation.opener {
        let (start, by_index) = (opener.span.start, error.0.place == Place::TokenIndex);
        if opener.is_phrase {
            let keyword = guide.words[opener.token as usize].trim_matches('"');
            opener.span.end = opener.span.end.min(start + if by_index { 1 } else { keyword.len() });
        }
        account.opened_at =
            if by_index { format!("token {}", start + 1) } else { format!("offset {start}") };
    }
    error.0.account = account;
    error.0.account.explanation.steps
}

/// Lets the message of a syntax error quote the `text` of the token that it found.
fn quote(error: &mut ParseError, text: &[u8]) {
    if let Some(found) = error.found() {
        error.0.account.found = found_words(&GUIDANCE.guide, number_of(found) as u32, text);
    }
}

impl Explains for Account {
    fn message(&self) -> Option<String> {
        let message = || self.explanation.message(&GUIDANCE.guide, &self.opened_at, &self.found);
        GUIDANCE.explains.then(message)
    }

    /// It goes through the input once.
    fn locate(errors: &mut [ParseError], input: &[u8]) {
        let mut openers = Vec::new();
        for (index, error) in errors.iter_mut().enumerate() {
            if error.kind() != ParseErrorKind::Syntax || error.0.place == Place::TokenIndex {
                continue;
            }
            openers.extend(error.opened_at().map(|span| (span.start, index)));
            quote(error, input.get(error.span().range()).unwrap_or_default());
        }
        openers.sort_unstable();
        let mut position = Position::START;
        for (start, index) in openers {
            position.move_to(start, input);
            errors[index].0.account.opened_at = format!("{}:{}", position.line, position.column);
        }
    }

    /// An opener that has left the stream's window keeps its offset.
    fn locate_in_stream(error: &mut ParseError, found: Option<&[u8]>, opener: &mut Locate) {
        found.into_iter().for_each(|text| quote(error, text));
        if let Some((line, column)) = error.opened_at().and_then(|span| opener(span.start)) {
            error.0.account.opened_at = format!("{line}:{column}");
        }
    }
}

pub fn explanation_of(error: &ParseError) -> &Explanation {
    &error.0.account.explanation
}
