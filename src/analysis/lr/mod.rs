//! The LR family. Every member yields the same [`Automaton`].
//!
//! All start from the LR(0) states, and differ in how they split those and find lookaheads.
//! Precedence, default reductions and conflicts are then the same for all.
//!
//! | Module | Step |
//! |---|---|
//! | `lr0` | The states, as sets of items |
//! | `lalr` | The lookaheads of the reductions, in any automaton whose states are those or splits of them |
//! | `canonical`, `ielr` | Splitting: for every context, or only where a conflict asks for it |
//! | `follows` | What both need for that: a state's lookaheads as a function of its kernel's |
//! | `resolve`, `prune` | Precedence and default reductions, and removing what they leave unreachable |
//! | `operators` | What the order of the alternatives settles, if they are to be read as operators |
//! | `review` | What there is to warn of, other than conflicts |

mod automaton;
mod budget;
mod canonical;
mod follows;
mod ielr;
mod lalr;
mod lr0;
pub mod operators;
mod pool;
mod prune;
mod resolve;
pub mod review;
#[cfg(test)]
mod tests;

pub use automaton::*;
pub use budget::TooManyStates;

use super::sets::Sets;
use crate::grammar::{DefaultReduction, Grammar, LrType, Settings, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::index::IdVec;
use budget::Budget;

/// Builds the automaton of `settings.lr_type`, and applies precedence.
pub fn build(
    grammar: &Grammar,
    settings: &Settings,
    max_states: usize,
) -> Result<Automaton, TooManyStates> {
    build_with_progress(grammar, settings, max_states, None)
}

/// Like [`build`], and calls `progress` now and then with the number of states so far.
pub fn build_with_progress(
    grammar: &Grammar,
    settings: &Settings,
    max_states: usize,
    progress: Option<fn(usize)>,
) -> Result<Automaton, TooManyStates> {
    construct(grammar, settings, true, &mut Budget::new(max_states, progress))
}

/// Like [`build`], as if the grammar declared no precedence.
#[cfg(any(test, feature = "cli"))]
pub fn build_without_precedence(
    grammar: &Grammar,
    settings: &Settings,
    max_states: usize,
) -> Result<Automaton, TooManyStates> {
    construct(grammar, settings, false, &mut Budget::new(max_states, None))
}

fn construct(
    grammar: &Grammar,
    settings: &Settings,
    uses_precedence: bool,
    budget: &mut Budget,
) -> Result<Automaton, TooManyStates> {
    let defaults = settings.default_reduction.unwrap_or(match settings.lr_type {
        LrType::Canonical => DefaultReduction::Accepting,
        _ => DefaultReduction::Most,
    });
    let mut automaton = lr0::build(grammar, budget)?;
    if settings.lr_type == LrType::Canonical {
        automaton = canonical::split(grammar, &automaton, budget)?;
        prune::share_shift_lists(&mut automaton);
    } else if settings.lr_type == LrType::Ielr {
        // IELR learns where to split from the conflicts of LALR, before precedence hides any.
        add_lookaheads(grammar, &mut automaton, LrType::Lalr, defaults, budget)?;
        automaton = ielr::split(grammar, &automaton, uses_precedence, budget)?;
        // An abandoned state must not feed its lookaheads to the others.
        prune::remove_unreachable_states(&mut automaton);
    }
    add_lookaheads(grammar, &mut automaton, settings.lr_type, defaults, budget)?;
    if uses_precedence {
        resolve::apply_precedence(grammar, &mut automaton, budget)?;
        if settings.has_operators {
            operators::end_operands(grammar, &mut automaton);
        }
    }
    if settings.keep_unreachable_states {
        prune::share_shift_lists(&mut automaton);
    } else {
        prune::remove_unreachable_states(&mut automaton);
    }
    resolve::choose_default_reductions(grammar, &mut automaton, defaults == DefaultReduction::Most);
    automaton.conflicts = resolve::conflicts(grammar, &automaton, budget)?;
    (automaton.ambiguity, automaton.has_operators) = (settings.ambiguity, settings.has_operators);
    Ok(automaton)
}

fn add_lookaheads(
    grammar: &Grammar,
    automaton: &mut Automaton,
    lr_type: LrType,
    defaults: DefaultReduction,
    budget: &mut Budget,
) -> Result<(), TooManyStates> {
    // A state with one reduction and no shift has no choice to make, so it is spared the work.
    let needs_lookahead = |state: &State| match state.reductions.as_slice() {
        [] => false,
        [only] if grammar.rules[only.rule].lhs == grammar.accept() => false,
        [_] if defaults != DefaultReduction::Accepting => {
            !automaton.shift_lists[state.shifts].is_empty()
        }
        _ => true,
    };
    let wanted: IdVec<StateId, bool> = automaton.states.iter().map(needs_lookahead).collect();
    let wanting = automaton.states.entries().filter(|&(id, _)| wanted[id]);
    let reductions: usize = wanting.map(|(_, state)| state.reductions.len()).sum();
    budget.spend(reductions * grammar.token_count().div_ceil(64))?;

    let mut by_left_side = |lookaheads: &dyn Fn(SymbolId) -> BitSet<SymbolId>| {
        for id in wanted.ids().filter(|&id| wanted[id]) {
            for reduction in &mut automaton.states[id].reductions {
                reduction.lookaheads = Some(lookaheads(grammar.rules[reduction.rule].lhs));
            }
        }
    };
    match lr_type {
        LrType::Lr0 => {
            let tokens = input_tokens(grammar);
            by_left_side(&|_| tokens.clone());
        }
        LrType::Slr => {
            let follow = Sets::new(grammar).follow;
            by_left_side(&|lhs| follow[lhs].clone());
        }
        // Once the states are split, LALR's lookaheads are those of IELR or of canonical LR(1).
        LrType::Lalr | LrType::Ielr | LrType::Canonical => {
            lalr::add_lookaheads(grammar, automaton, &wanted);
        }
    }
    Ok(())
}

/// The tokens that a parser may see: all that are declared, and `error` if a rule uses it.
fn input_tokens(grammar: &Grammar) -> BitSet<SymbolId> {
    let mut tokens = BitSet::new(grammar.token_count());
    for token in grammar.tokens() {
        tokens.insert(token);
    }
    tokens.remove(SymbolId::UNDEFINED);
    if !grammar.rule_ids().any(|rule| grammar.rules[rule].rhs.contains(&SymbolId::ERROR)) {
        tokens.remove(SymbolId::ERROR);
    }
    tokens
}
