//! The part of a `ParseError` that explains it.

use super::super::explain::Scene;
use super::super::explain::explanation::Explanation;
use super::super::explain::guide::Guide;
use super::super::explain::wording::{bare_words, found_words};
use super::{ParseError, ParseErrorKind, Place};
// only: Repair
use super::super::repair::insertions::Insertions;
use super::super::span::{Position, Span};
use alloc::{format, string::String, vec::Vec};

/// The tables that a grammar gets for explaining or repairing its errors.
pub struct Guidance {
    pub guide: Guide<'static>,
    /// What the driver's stack can hold, in order, and the state that each stands for.
    pub rows: &'static [u32],
    pub row_states: &'static [u32],
    /// `%define parse.error explained`
    pub explains: bool,
    // only: Repair
    pub insertions: Insertions<'static>,
}

#[derive(Clone)]
pub struct Account {
    pub guidance: &'static Guidance,
    pub explanation: Explanation,
    /// The words for the token found and for the opener's place. They are better once the text is known.
    found: String,
    opened_at: String,
}

impl Account {
    pub fn message(&self) -> String {
        self.explanation.message(&self.guidance.guide, &self.opened_at, &self.found)
    }
}

impl ParseError {
    #[cfg(test)]
    pub fn account(&self) -> Option<&Account> {
        self.0.account.as_ref()
    }

    /// The token that opened the construct which the message says is still to be closed.
    pub fn opened_at(&self) -> Option<Span> {
        Some(self.0.account.as_ref()?.explanation.opener?.span)
    }
}

/// Explains an error that has its tokens already, and gives the number of steps that this took.
pub fn explain(error: &mut ParseError, guidance: &'static Guidance, scene: &Scene) -> usize {
    let guide = &guidance.guide;
    let mut account = Account {
        guidance,
        explanation: Explanation::default(),
        found: String::new(),
        opened_at: String::new(),
    };
    if let Some(found) = error.found() {
        let expected = Vec::from_iter(error.expected().iter().map(|&kind| kind as u32));
        account.explanation = scene.explain(&expected, found as u32);
        account.found = bare_words(guide, found as u32).into();
    }
    if let Some(opener) = &mut account.explanation.opener {
        let (start, by_index) = (opener.span.start, error.0.place == Place::TokenIndex);
        if opener.is_phrase {
            let len = if by_index {
                1
            } else {
                guide.words[opener.token as usize].trim_matches('"').len()
            };
            opener.span.end = opener.span.end.min(start + len);
        }
        account.opened_at =
            if by_index { format!("token {}", start + 1) } else { format!("offset {start}") };
    }
    error.0.account.insert(account).explanation.steps
}

/// Lets the message of a syntax error quote the `text` of the token that it found.
fn quote(error: &mut ParseError, text: &[u8]) {
    if let (Some(found), Some(account)) = (error.found(), &mut error.0.account) {
        account.found = found_words(&account.guidance.guide, found as u32, text);
    }
}

/// Takes from the text what the errors' messages show of it, in one pass.
pub fn locate(errors: &mut [ParseError], input: &[u8]) {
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
        if let Some(account) = &mut errors[index].0.account {
            account.opened_at = format!("{}:{}", position.line, position.column);
        }
    }
}

// only: Stream
/// The same for a stream, whose text may be gone. The opener then keeps its offset.
pub fn place(
    error: &mut ParseError,
    is_in_last_reader: bool,
    window: &mut dyn super::super::placed::Window,
) {
    if let Some(text) = window.recent_text(error.span()).filter(|_| is_in_last_reader) {
        quote(error, text);
    }
    let place = error.opened_at().and_then(|span| window.locate(span.start));
    if let (Some((line, column)), Some(account)) = (place, &mut error.0.account) {
        account.opened_at = format!("{line}:{column}");
    }
}
