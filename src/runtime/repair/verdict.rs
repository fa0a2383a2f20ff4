//! Makes an error's message agree with the repair that has been chosen for it.

use super::super::error::ParseError;
use super::super::error::account::note_opener;
use super::super::error::message::tell;
use super::super::explain::Scene;
use super::super::explain::explanation::{Explanation, Opener};
use super::super::explain::guide::role;
use super::super::explain::source::Source;
use super::super::explain::story::Story;
use super::super::explain::unfinished::open_bracket;
use super::super::number_of;
use super::search::{Change, Repair};
use alloc::vec;

/// A plain message is not `explained`, and stays at the token that does not fit.
pub fn revise(
    error: &mut ParseError,
    repair: &Repair,
    scene: &Scene,
    source: Source,
    explained: bool,
) {
    let guide = scene.guide;
    // A second repair for one error shows that the first was not the whole truth.
    if core::mem::replace(&mut error.0.account.is_reviewed, true) {
        error.0.account.is_clear = false;
        return;
    }
    let is_told =
        matches!(repair.story, Story::Broken(_) | Story::Obvious | Story::Reserved { .. });
    let is_about_block = repair.changes.iter().any(|change| match *change {
        Change::Insert(token) => guide.is(token, role::LAYOUT),
        _ => {
            error.found().is_some_and(|found| guide.is(number_of(found) as u32, role::LAYOUT))
                && *change == Change::Delete
        }
    });
    // A token without text is nothing that one could be told to type or to delete.
    let account = &mut error.0.account;
    account.is_clear = repair.is_clear && !is_told && !is_about_block;
    match (repair.story, &repair.changes[..]) {
        (Story::Unclosed { closer, opener }, _) => {
            let opener = opener.or_else(|| {
                let (mut stacks, tops) = scene.stacks();
                let open = open_bracket(guide, &mut stacks, tops[repair.branch], closer)?;
                let span = scene.span(repair.branch, open.slot as usize);
                Some(Opener { token: open.token, span, is_phrase: false })
            });
            if opener.is_some_and(|opener| opener.span.start != opener.span.end) {
                account.explanation =
                    Explanation { named: vec![closer], opener, ..Default::default() };
                note_opener(error, guide);
            }
        }
        (Story::None, &[Change::Insert(token)]) => {
            let Explanation { named, others, .. } = &mut account.explanation;
            let is_named = named.iter().any(|&symbol| guide.begins_with(symbol, token));
            if !is_named && (repair.is_clear || guide.is(token, role::SEPARATOR)) {
                named.insert(0, token);
                if named.len() > 3 {
                    named.remove(2);
                    *others += usize::from(*others > 0);
                }
            }
        }
        (Story::Misspelt { .. } | Story::Reserved { .. }, _) if !repair.is_clear => {}
        (story, _) if explained => tell(error, guide, story, source),
        _ => {}
    }
}
