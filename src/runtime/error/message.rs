//! The message of an explained error, which must agree with its repair.

use super::super::explain::guide::{Guide, role};
use super::super::explain::source::Source;
use super::super::explain::spelling::{Likeness, likeness};
use super::super::explain::story::Story;
use super::super::explain::wording::{Found, bare_words, character, found_words, quoted};
use super::super::number_of;
use super::super::span::Span;
use super::{ParseError, ParseErrorKind, Place};
use alloc::{format, string::String, vec::Vec};

/// How many bytes of an error's line are searched for an unmatched quote. A repair may search
/// further, since its work is charged to a budget.
const MOST_SEARCHED: usize = 1024;

/// Finds the story of an error for which no repair has been chosen, from the text alone.
pub fn review(error: &mut ParseError, guide: &Guide, source: Source) {
    if error.0.account.is_reviewed || error.0.place == Place::TokenIndex {
        return;
    }
    let span = error.span();
    let line = source.rest_of_line(span.start, MOST_SEARCHED);
    let line = Span { start: span.start, end: span.start + line.len() };
    let broken = guide.beginnings.find(source, line, &error.0.account.starts);
    let misspelt = || {
        let token = found_token(error).filter(|&token| guide.is(token, role::NAME))?;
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

/// The number of the token that a syntax error has found.
pub fn found_token(error: &ParseError) -> Option<u32> {
    error.found().map(|kind| number_of(kind) as u32)
}

/// Sets the final story of an error, and moves the error to the word or the token that is wrong.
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
    // What was expected holds only at the place where the parser stopped.
    if span != details.span || !matches!(story, Story::Misspelt { .. }) {
        details.account.explanation = Default::default();
    }
    (details.span, details.account.explanation.gap) = (span, None);
    quote(error, guide, source.text(span));
}

/// Lets the message quote the `text` that was found, which is empty if it is not known.
pub fn quote(error: &mut ParseError, guide: &Guide, text: &[u8]) {
    error.0.account.found = match (error.0.account.story, found_token(error)) {
        (Story::Broken(_), _) => Found::Words(quoted(text)),
        (Story::Misspelt { token, .. } | Story::Reserved { token, .. }, _) | (_, Some(token)) => {
            Found::Words(found_words(guide, token, text))
        }
        (_, None) => character(text),
    };
}

/// The explained message. It is `None` if the error is not about a token, or if its cause supplies
/// the message.
pub fn message(error: &ParseError, guide: &Guide) -> Option<String> {
    let (account, is_lexical) = (&error.0.account, error.kind() == ParseErrorKind::Lexical);
    let is_about_token = is_lexical || error.found().is_some();
    let found = match error.0.character {
        // A stream has no text to quote, but it tells the character.
        Some(Ok(first)) if is_lexical && account.story == Story::None => &Found::Character(first),
        _ => &account.found,
    };
    let plain = || account.explanation.message(guide, &account.opened_at, found);
    (is_about_token && error.0.cause.is_none()).then(|| match account.story {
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
        _ if is_indent(error, guide) => "unexpected indentation".into(),
        // Programs rely on these words. The label tells what was expected.
        _ => match found {
            Found::Character(_) => format!("unexpected character {found}"),
            Found::Byte(_) => format!("unexpected {found}"),
            Found::Words(_) => plain(),
        },
    })
}

fn is_indent(error: &ParseError, guide: &Guide) -> bool {
    found_token(error).is_some_and(|token| guide.is(token, role::INDENT))
}

/// The places that are marked in the lines of an error, each with its label.
pub struct Labels {
    pub main: (Span, String),
    /// In the order of the input.
    pub others: Vec<(Span, String)>,
}

pub fn labels(error: &ParseError, guide: &Guide, input: &[u8]) -> Labels {
    let (account, source, span) = (&error.0.account, Source::whole(input), error.span());
    let explanation = &account.explanation;
    let label = match account.story {
        Story::Broken(broken) if broken.fault.is_none() => {
            let closing = guide.beginnings.closing(source.text(span));
            closing.map_or(String::new(), |text| format!("it lacks {}", quoted(&text)))
        }
        _ if is_indent(error, guide) || error.0.cause.is_some() => String::new(),
        _ => explanation.expectation(guide),
    };
    let mut labels = Labels { main: (span, label), others: Vec::new() };
    let inner =
        if account.outer.is_some() { "is the one that seems unclosed" } else { "is still open" };
    for (opener, words) in [(account.outer, "is still open"), (explanation.opener, inner)] {
        let label = |token| format!("this {} {words}", bare_words(guide, token));
        labels.others.extend(opener.map(|opener| (opener.span, label(opener.token))));
    }
    // If a token is missing at the end of a line, the parser notices only on a later line. The mark
    // then goes where the token is missing.
    let ends_line = |&gap: &usize| {
        source.has_line_end(gap, span.start) && !source.has_line_end(gap.saturating_sub(1), gap)
    };
    if let Some(gap) = explanation.gap.filter(|_| error.found().is_some()).filter(ends_line) {
        labels.main.0 = Span { start: gap, end: gap };
        labels.others.extend((span.start < span.end).then(|| (span, "unexpected".into())));
    }
    labels
}
