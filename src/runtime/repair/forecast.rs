//! Which tokens could come next, while a repair waits for more of them.
//!
//! A lexer with `%contextual` tokens that cannot be rewound needs that answer at once. So the
//! tokens read so far are repaired provisionally, on the states alone. If they are not yet enough
//! to choose between several repairs, a token counts as valid if it is valid after any of them.

use super::super::explain::Scene;
use super::super::explain::guide::Insertions;
use super::super::explain::source::Source;
use super::super::span::Span;
use super::search::Search;
use super::upcoming::Queued;
use alloc::vec::Vec;

const STEPS: usize = 100_000;
const STEPS_PER_SEARCH: usize = 10_000;

/// How many tokens are used to evaluate each repair.
const LOOKAHEAD: usize = 16;

/// A callback that receives a test of whether a token can come next.
pub type Asker<'a> = &'a mut dyn FnMut(&mut dyn FnMut(usize) -> bool);

/// Tells `then` which tokens fit after all of the queue, and returns the steps that this took. If
/// they run out, any token is taken to fit.
pub fn forecast(
    scene: &Scene,
    insertions: &Insertions,
    queue: &dyn Fn(usize) -> Option<(usize, Span)>,
    then: Asker,
) -> usize {
    let insertions = &Insertions { lookahead: LOOKAHEAD, ..*insertions };
    let ((mut stacks, mut tops), mut at, spare) = (scene.stacks(), 0, &mut Vec::new());
    stacks.steps = STEPS;
    while let Some((token, _)) = queue(at).filter(|_| stacks.steps > 0) {
        stacks.advance(&mut tops, token as u32, spare);
        if !tops.is_empty() {
            at += 1;
            continue;
        }
        core::mem::swap(&mut tops, spare);
        let put_by = stacks.steps.saturating_sub(STEPS_PER_SEARCH);
        stacks.steps -= put_by;
        let rest = &|index| queue(at + index);
        let (input, found) = (&mut Queued(rest, Source::default()), token as u32);
        let mut search = Search::new(scene.guide, insertions, &mut stacks, &tops, input, found);
        search.keeps_ties = true;
        search.edit(&|_| None);
        let outcomes = search.outcomes();
        let furthest = outcomes.iter().map(|outcome| outcome.1).max();
        tops.truncate(if furthest.is_some() { 0 } else { tops.len() });
        for (stack, passed) in outcomes {
            let mut own = Vec::from([stack]);
            for (token, _) in (passed..furthest.unwrap_or(0)).filter_map(rest) {
                stacks.advance(&mut own, token as u32, spare);
            }
            tops.append(&mut own);
        }
        at += furthest.unwrap_or(1);
        stacks.steps += put_by;
    }
    let (is_known, spent) = (stacks.steps > 0, STEPS - stacks.steps);
    stacks.steps = usize::MAX;
    then(&mut |token| !is_known || tops.iter().any(|&top| stacks.takes(top, token as u32)));
    spent
}
