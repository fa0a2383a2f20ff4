//! The message of an explained error, which must agree with its repair.

use super::super::explain::guide::{Guide, role};
use super::super::explain::source::Source;
use super::super::explain::spelling::{Likeness, likeness};
use super::super::explain::story::Story;
use super::super::explain::wording::{bare_words, character, found_words, quoted};
use super::super::number_of;
use super::{ParseError, ParseErrorKind, Place};
use alloc::{format, string::String, vec::Vec};

/// Looks at the text of an error for which no repair has been chosen.
pub fn review(error: &mut ParseError, guide: &Guide, source: Source) {
    if error.0.account.is_reviewed || error.0.place == Place::TokenIndex {
        return;
    }
    let (span, found) = (error.span(), error.found().map(|kind| number_of(kind) as u32));
    let broken = guide.beginnings.find(source, span.start, &error.0.account.starts);
    let misspelt = || {
        let token = found.filter(|&token| guide.is(token, role::NAME))?;
        let expected = error.expected().iter().map(|&kind| number_of(kind) as u32);
        let alike = expected.filter(|&it| guide.is(it, role::KEYWORD)).filter_map(|meant| {
            let (likeness, distance) = likeness(source.text(span), guide.spelling(meant))?;
            (likeness == Likeness::Strong).then_some((distance, meant))
        });
        let alike = Vec::from_iter(alike);
        let &(least, meant) = alike.iter().min()?;
        let is_alone = alike.iter().filter(|it| it.0 == least).count() == 1;
        is_alone.then_some(Story::Misspelt { token, span, meant })
    };
    let story = broken.map(Story::Broken).or_else(misspelt).unwrap_or_default();
    tell(error, guide, story, source);
}

/// Settles the story of an error. That moves the error to the word or the token which is wrong.
pub fn tell(error: &mut ParseError, guide: &Guide, story: Story, source: Source) {
    let details = &mut *error.0;
    (details.account.story, details.account.is_reviewed) = (story, true);
    let span = match story {
        Story::Misspelt { span, .. } | Story::Reserved { span, .. } => span,
        // The scanner's own message is about its own match.
        Story::Broken(_) if details.cause.is_some() => {
            return details.account.story = Story::Obvious;
        }
        Story::Broken(broken) => {
            (details.kind, details.found) = (ParseErrorKind::Lexical, None);
            broken.fault.unwrap_or(broken.span)
        }
        _ => return,
    };
    if span != details.span || matches!(story, Story::Broken(_)) {
        details.account.explanation = Default::default();
    }
    details.span = span;
    quote(error, guide, source.text(span));
}

/// Lets the message quote the `text` that was found, which is empty if it is not known.
pub fn quote(error: &mut ParseError, guide: &Guide, text: &[u8]) {
    let token = match error.0.account.story {
        Story::Misspelt { token, .. } | Story::Reserved { token, .. } => Some(token),
        _ => error.found().map(|kind| number_of(kind) as u32),
    };
    error.0.account.found = match token {
        Some(token) => found_words(guide, token, text),
        None if matches!(error.0.account.story, Story::Broken(_)) => quoted(text),
        None => character(text),
    };
}

/// `None` if the error is not about a token, or has a cause to speak for it.
pub fn message(ParseError(error): &ParseError, guide: &Guide) -> Option<String> {
    let is_about_token = error.found.is_some() || error.kind == ParseErrorKind::Lexical;
    let (account, token) = (&error.account, error.found.map(|kind| number_of(kind) as u32));
    let found = match error.character {
        // A stream tells only the character.
        Some(Ok(first))
            if error.kind == ParseErrorKind::Lexical && account.story == Story::None =>
        {
            character(first.encode_utf8(&mut [0; 4]).as_bytes())
        }
        _ => account.found.clone(),
    };
    let plain = || account.explanation.message(guide, &account.opened_at, &found);
    (is_about_token && error.cause.is_none()).then(|| match account.story {
        Story::Broken(broken) => {
            let what = guide.beginnings.kinds[broken.kind].1;
            match broken.fault {
                Some(_) => format!("unexpected {found} in this {what}"),
                None => format!("this {what} is not closed"),
            }
        }
        Story::Misspelt { meant, .. }
            if account.explanation.named == [meant] && !guide.is(meant, role::KEYWORD) =>
        {
            plain()
        }
        Story::Misspelt { meant, .. } => {
            let is_named = account.explanation.named.iter().any(|&it| guide.begins_with(it, meant));
            let is_keyword = guide.is(meant, role::KEYWORD) && !is_named;
            let start =
                if is_keyword { format!("expected a keyword, found {found}") } else { plain() };
            format!("{start}; did you mean {}?", guide.words[meant as usize])
        }
        Story::Reserved { token, .. } => {
            format!("expected a name, found the keyword {}", bare_words(guide, token))
        }
        _ if token.is_some_and(|token| guide.is(token, role::INDENT)) => {
            "unexpected indentation".into()
        }
        // Programs rely on these words. The label tells what was expected.
        _ if token.is_none() && found.starts_with('\'') => format!("unexpected character {found}"),
        _ if token.is_none() && found.starts_with("byte") => format!("unexpected {found}"),
        _ => plain(),
    })
}

/// What to write under the error.
pub fn label(ParseError(error): &ParseError, guide: &Guide) -> String {
    let is_indent = error.found.is_some_and(|kind| guide.is(number_of(kind) as u32, role::INDENT));
    match error.account.story {
        Story::Reserved { .. } | Story::Broken(_) => String::new(),
        _ if is_indent || error.cause.is_some() => String::new(),
        _ => error.account.explanation.expectation(guide),
    }
}
