//! The verdict on one conflict: which searches are tried, in what order, and for how long.

use super::complete;
use super::derivation::{Derivation, focus_on_shared_prefix};
use super::graph::StateGraph;
use super::pairs::ConflictPair;
use super::unify::{self, Goal, Lookaheads, Plan};
use super::verdict::{Finding, Verdict};
use super::{lookahead, prefix};
use crate::analysis::lr::StateId;
use crate::grammar::LrType;

/// The steps of the first search for an ambiguity, which finds nearly all that are found.
const FIRST_STEPS: usize = 20_000;
const LOOKAHEAD_STEPS: usize = 100_000;
/// The steps of the last search for an ambiguity.
const LAST_STEPS: usize = 150_000;

/// Tries the cheap explanations first. `earlier` are the findings for the same cause, and
/// `removed_by` gives the weakest construction, up to some type, that lacks the conflict.
pub fn judge(
    graph: &StateGraph<'_>,
    pair: &ConflictPair,
    earlier: &[Finding],
    removed_by: &mut dyn FnMut(LrType) -> Option<LrType>,
) -> Finding {
    let apart = |verdict| {
        let alone = |choice| {
            complete::example(graph, &prefix::find(graph, pair, &[choice])?, choice, pair.token)
        };
        // Only the first conflict with each verdict is shown, and LR(0) may have thousands of
        // these.
        let is_shown = earlier.iter().all(|finding| finding.verdict != verdict);
        Finding::new(verdict, if is_shown { pair.choices().map(alone) } else { [None, None] })
    };
    if let Some(lr_type) = removed_by(LrType::Lalr) {
        return apart(Verdict::RemovedBy(lr_type));
    }
    // If one prefix allows both choices, every LR(1) automaton has the conflict too.
    let Some(path) = prefix::find(graph, pair, &pair.choices()) else {
        return apart(removed_by(LrType::Canonical).map_or(Verdict::Undecided, Verdict::RemovedBy));
    };
    // The conflicts of one cause are much alike, so once the long search has failed for one of
    // them, it is skipped for the others.
    let has_failed = |finding: &Finding| {
        matches!(finding.verdict, Verdict::UnboundedLookahead | Verdict::Undecided)
    };
    judge_on_prefix(graph, pair, &path, !earlier.iter().any(has_failed))
        .unwrap_or_else(|| Finding::new(Verdict::Undecided, plain_examples(graph, pair, &path)))
}

/// The verdict on a conflict that canonical LR(1) has too, as the stack `path` shows.
fn judge_on_prefix(
    graph: &StateGraph<'_>,
    pair: &ConflictPair,
    path: &[StateId],
    is_thorough: bool,
) -> Option<Finding> {
    let first = Plan {
        goal: Goal::Ambiguity,
        lookaheads: Lookaheads::Automaton,
        keeps_to_hint: false,
        max_steps: FIRST_STEPS,
    };
    let search = |plan| unify::search(graph, pair, path, plan);
    let is_ambiguous = |finding: &Finding| matches!(finding.verdict, Verdict::Ambiguous { .. });
    let mut fallback = search(first);
    if fallback.as_ref().is_some_and(is_ambiguous) {
        return fallback;
    }
    if fallback.is_none()
        && let Some(enough) = lookahead::sufficient(graph, pair, LOOKAHEAD_STEPS)
    {
        // The proof does not tie the two parsers to one stack, and so gives no examples.
        let plan = Plan { goal: Goal::SharedTokens { enough }, ..first };
        return Some(search(plan).unwrap_or_else(|| {
            let examples = plain_examples(graph, pair, path);
            Finding::new(Verdict::Lookahead { needed: 2, enough }, examples)
        }));
    }
    let grammar = graph.grammar;
    let has_precedence = grammar.tokens().any(|it| grammar.symbols[it].precedence.is_some());
    let against_precedence =
        Plan { lookaheads: Lookaheads::Follow, max_steps: FIRST_STEPS / 3, ..first };
    let plans = [
        Some(Plan { keeps_to_hint: true, ..first }),
        is_thorough.then_some(Plan { max_steps: LAST_STEPS, ..first }),
        has_precedence.then_some(against_precedence),
    ];
    for plan in plans.into_iter().flatten() {
        match search(plan) {
            Some(finding) if is_ambiguous(&finding) => return Some(finding),
            found => fallback = fallback.or(found),
        }
    }
    fallback
}

/// An example for each choice, with the stack `path`, that ends as soon as it can.
fn plain_examples(
    graph: &StateGraph<'_>,
    pair: &ConflictPair,
    path: &[StateId],
) -> [Option<Derivation>; 2] {
    let mut examples = pair.choices().map(|it| complete::example(graph, path, it, pair.token));
    if let [Some(first), Some(second)] = &mut examples {
        focus_on_shared_prefix(first, second, 1);
    }
    examples
}
