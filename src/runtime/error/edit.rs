//! The edits of a repair, as its error lists them.

use super::super::explain::guide::{Guide, LAST, role};
use super::super::explain::story::Story;
use super::super::explain::wording::quoted;
use super::super::number_of;
use super::super::position::line_ends;
use super::super::span::Span;
use super::super::symbols::INVALID;
use super::account::Edit;
use super::message::found_token;
use super::render::position_of;
use super::{ParseError, Place};
use alloc::{format, string::String, vec::Vec};

/// What the error's repair has done, in words, if that is to be shown.
pub fn help(guide: &Guide, error: &ParseError, input: &[u8]) -> Option<String> {
    let shown = error.0.account.edits.iter().filter(|_| error.0.account.has_help);
    let edits = Vec::from_iter(shown.map(|edit| match *edit {
        Edit::Insert { token, at } => (Some(number_of(token) as u32), Span { start: at, end: at }),
        Edit::Delete { span } => (None, span),
    }));
    let by_index = error.0.place == Place::TokenIndex;
    let text = |span: Span| (!by_index).then(|| input.get(span.range()).unwrap_or_default());
    let place = |span: Span| {
        if by_index {
            return format!("before token {}", span.start + 1);
        }
        let position = position_of(error, span.start, input);
        format!("at {}:{}", position.line, position.column)
    };
    // Two edits count as one if only white space lies between them. After the unexpected token a
    // line break may itself be a token, so there it separates them.
    let touch = |end: usize, start: usize| {
        let is_blank = |gap: &[u8]| {
            let is_one_line = line_ends(gap, 0..gap.len()) == 0;
            gap.trim_ascii().is_empty() && (start <= error.span().start || is_one_line)
        };
        let is_respelt = matches!(error.0.account.story, Story::Misspelt { .. });
        is_respelt || end >= start || !by_index && input.get(end..start).is_some_and(is_blank)
    };
    let found = (found_token(error).unwrap_or(INVALID as u32), error.span());
    describe(guide, found, &edits, &touch, &text, &place)
}

/// The most tokens that a help names for one place, and the most places.
const MOST_INSERTED: usize = 6;
const MOST_PLACES: usize = 4;

/// Describes the edits, as in "replace `==` with '='; insert ')' at 3:9". Each edit is an inserted
/// token, or `None` for a deletion. The error already marks the token `found`, so a deletion needs
/// a position only if it is elsewhere. If `text` gives nothing, spans count tokens.
fn describe<'t>(
    guide: &Guide,
    (found, marked): (u32, Span),
    edits: &[(Option<u32>, Span)],
    touch: &dyn Fn(usize, usize) -> bool,
    text: &dyn Fn(Span) -> Option<&'t [u8]>,
    place: &dyn Fn(Span) -> String,
) -> Option<String> {
    let mut parts = Vec::new();
    let mut places = edits.chunk_by(|a, b| touch(a.1.end, b.1.start));
    for edits in places.by_ref().take(MOST_PLACES) {
        let inserted =
            Vec::from_iter(edits.iter().filter_map(|edit| Some(guide.words[edit.0? as usize])));
        let more = format!("{} more", inserted.len().saturating_sub(MOST_INSERTED - 1));
        let words = match inserted[..] {
            [] => String::new(),
            [only] => only.into(),
            _ if inserted.len() > MOST_INSERTED => {
                format!("{} and {more}", inserted[..MOST_INSERTED - 1].join(", "))
            }
            [ref most @ .., last] => format!("{} and {last}", most.join(", ")),
        };
        let deleted = edits.iter().filter(|edit| edit.0.is_none()).map(|edit| edit.1);
        let which = |span: Span| match text(span).map(quoted) {
            Some(text) if span.range().contains(&marked.start) => text,
            Some(text) => format!("{text} {}", place(span)),
            None if span.range().len() == 1 => format!("token {}", span.end),
            None => format!("tokens {} to {}", span.start + 1, span.end),
        };
        // The name that `= 1` lacks belongs beside the `=`, and not at the end of an earlier line.
        let (first, at) = edits[0];
        let is_left_operand = first.is_some_and(|token| guide.is(token, role::CLASS))
            && is_operator(guide, found)
            && at.end <= marked.start;
        parts.push(match deleted.reduce(|a, b| Span { end: b.end, ..a }) {
            None => format!("insert {words} {}", place(if is_left_operand { marked } else { at })),
            Some(span) if inserted.is_empty() => format!("delete {}", which(span)),
            Some(span) => format!("replace {} with {words}", which(span)),
        });
    }
    parts.extend(places.next().map(|_| "and more".into()));
    (!parts.is_empty()).then(|| parts.join("; "))
}

fn is_operator(guide: &Guide, token: u32) -> bool {
    let is_other = guide.is(token, role::CLASS | role::KEYWORD | role::SEPARATOR);
    token != LAST && !is_other && guide.partner(token).is_none()
}
