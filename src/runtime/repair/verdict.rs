//! Makes an error's message agree with the repair that has been chosen for it, and decides whether
//! that repair is shown as help.

use super::super::error::ParseError;
use super::super::error::account::note_opener;
use super::super::error::message::{found_token, tell};
use super::super::explain::Scene;
use super::super::explain::explanation::{Explanation, MOST_NAMED, Opener};
use super::super::explain::guide::{ABSENT, Guide, role};
use super::super::explain::source::Source;
use super::super::explain::story::Story;
use super::super::explain::unfinished::open_bracket;
use super::super::span::Span;
use super::search::{Change, Repair};
use alloc::{vec, vec::Vec};
use core::error::Error;

/// Unless the grammar's errors are `explained`, the message stays at the token that does not fit.
pub fn revise(
    error: &mut ParseError,
    repair: &Repair,
    scene: &Scene,
    source: Source,
    explained: bool,
) {
    // A second repair for one error shows that the first was not the whole truth.
    if core::mem::replace(&mut error.0.account.is_reviewed, true) {
        error.0.account.has_help = false;
        return;
    }
    let has_help = repair.is_clear && is_good_advice(error, repair, scene, source);
    let (guide, account) = (scene.guide, &mut error.0.account);
    (account.has_help, account.explanation.gap) = (has_help, None);
    match (repair.story, &repair.changes[..]) {
        (Story::Unclosed { closer, opener }, _) => {
            let opener = opener.or_else(|| {
                let (mut stacks, tops) = scene.stacks();
                let open = open_bracket(guide, &mut stacks, tops[repair.branch], closer)?;
                let span = scene.span(repair.branch, open.slot as usize);
                Some(Opener { token: open.token, span, is_phrase: false })
            });
            if let Some(Opener { span, .. }) = opener.filter(|it| it.span.start != it.span.end) {
                account.outer = account.explanation.opener.filter(|it| it.span.start < span.start);
                account.explanation =
                    Explanation { named: vec![closer], opener, ..Default::default() };
                note_opener(error, guide);
            }
        }
        (Story::None, &[Change::Insert(token)]) => {
            let explanation = &mut account.explanation;
            if has_help || guide.is(token, role::SEPARATOR) {
                name_first(explanation, guide, token);
            }
            explanation.gap = scene.end().filter(|_| explanation.may_end_line(guide, token));
        }
        (story, _) if explained => tell(error, guide, story, source),
        _ => {}
    }
}

/// Makes the message name `token` first, unless it already names that token or a nonterminal that
/// begins with it.
fn name_first(explanation: &mut Explanation, guide: &Guide, token: u32) {
    let Explanation { named, others, .. } = explanation;
    if !named.iter().any(|&symbol| guide.begins_with(symbol, token)) {
        named.insert(0, token);
        if named.len() > MOST_NAMED {
            // The last one stays, since it may be the closer.
            named.remove(MOST_NAMED - 1);
            *others += usize::from(*others > 0);
        }
    }
}

/// Whether the repair undoes a mistake that people often make. Most other repairs merely happen to
/// parse, as when `else if` loses its `else`, or `a && b` becomes `a & b`.
fn is_good_advice(error: &ParseError, repair: &Repair, scene: &Scene, source: Source) -> bool {
    let (guide, explanation) = (scene.guide, &error.0.account.explanation);
    let found = found_token(error).unwrap_or(ABSENT);
    let edits = Vec::from_iter(repair.changes.iter().copied().filter(|it| it.is_edit()));
    // A user cannot be told to type or delete a token of `%layout`.
    let is_about_layout = |edit: &Change| match *edit {
        Change::Insert(token) => guide.is(token, role::LAYOUT),
        edit => edit == Change::Delete && guide.is(found, role::LAYOUT),
    };
    let inserts_bracket = |edit: &Change| match *edit {
        Change::Insert(token) => guide.partner(token).or(guide.closer_of(token)).is_some(),
        _ => false,
    };
    match (repair.story, &edits[..]) {
        _ if edits.iter().any(is_about_layout) => false,
        (Story::Misspelt { .. } | Story::Unclosed { .. }, _) => true,
        // The message has said all.
        (Story::Broken(_) | Story::Obvious | Story::Reserved { .. }, _) => false,
        _ if error.source().is_some() => false,
        // One keyword of many that would fit is a guess.
        (_, &[Change::Insert(token)]) => !guide.is(token, role::KEYWORD) || explanation.others == 0,
        (_, &[Change::Insert(token), Change::Delete]) => explanation.named.contains(&token),
        (_, [Change::Delete]) => is_apart(error.span(), source),
        (_, [Change::Pop]) => {
            let span = scene.under(repair.branch, 0);
            is_apart(span, source) && !source.text(span).iter().any(u8::is_ascii_alphanumeric)
        }
        _ => edits.iter().all(inserts_bracket),
    }
}

/// Whether there is text at `span`, and it is not part of what looks like one operator, as `+=` does.
fn is_apart(span: Span, source: Source) -> bool {
    let joins = |at: usize| {
        let pair = source.text(Span { start: at.wrapping_sub(1), end: at + 1 });
        !pair.is_empty() && pair.iter().all(|byte| b"!#$%&*+-./:<=>?@^|~".contains(byte))
    };
    span.start < span.end && !joins(span.start) && !joins(span.end)
}
