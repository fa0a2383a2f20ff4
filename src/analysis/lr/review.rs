//! Findings about a finished automaton, other than its conflicts.

use super::{Automaton, LrAction, StateId};
use crate::grammar::{Associativity, Grammar, RuleId, SymbolId};
use crate::options::Algorithm;
use crate::support::bitset::BitSet;
use crate::support::collect::CollectVec;
use crate::support::hash::IndexSet;
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;

/// The rules that no state reduces, because they lose every conflict or lie behind a lost one.
pub fn unreduced_rules(
    grammar: &Grammar,
    automaton: &Automaton,
    algorithm: Algorithm,
) -> Vec<RuleId> {
    let mut reduced: IdVec<RuleId, bool> = IdVec::filled(false, grammar.rule_count());
    for (id, state) in automaton.states.entries() {
        if let Some(rule) = state.default_reduction {
            reduced[rule] = true;
        }
        for reduction in &state.reductions {
            if let (false, Some(tokens)) = (reduced[reduction.rule], &reduction.lookaheads) {
                // GLR follows the losers of a conflict too.
                let wins = |token| {
                    algorithm == Algorithm::Glr
                        || automaton.action(id, token) == LrAction::Reduce(reduction.rule)
                };
                reduced[reduction.rule] = tokens.iter().any(wins);
            }
        }
    }
    grammar.rule_ids().filter(|&rule| !reduced[rule]).collect_vec()
}

/// The part of a token's declaration that settles no conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IdlePrecedence {
    /// Of a `%precedence`.
    Level,
    Associativity,
    Both,
}

pub fn idle_precedence(
    grammar: &Grammar,
    automaton: &Automaton,
) -> Vec<(SymbolId, IdlePrecedence)> {
    let level = |token: SymbolId| grammar.symbols[token].precedence.map(|it| it.level);
    let mut level_used = BitSet::new(grammar.token_count());
    let mut associativity_used = BitSet::new(grammar.token_count());
    for resolution in automaton.states.iter().flat_map(|state| &state.resolutions) {
        let lender = grammar.rules[resolution.rule].precedence.expect("a rule with a precedence");
        let is_tie = level(lender) == level(resolution.token);
        let used = if is_tie { &mut associativity_used } else { &mut level_used };
        used.insert(lender);
        used.insert(resolution.token);
    }
    let idle = |token: SymbolId| {
        let associates =
            grammar.symbols[token].precedence?.associativity != Associativity::Unspecified;
        match (associates, level_used.contains(token)) {
            _ if associativity_used.contains(token) => None,
            (false, true) => None,
            (false, false) => Some(IdlePrecedence::Level),
            (true, true) => Some(IdlePrecedence::Associativity),
            (true, false) => Some(IdlePrecedence::Both),
        }
    };
    grammar.tokens().filter_map(|token| Some((token, idle(token)?))).collect_vec()
}

/// A place where precedence, applied to merged contexts, gives another action than LR(1) has.
#[derive(Clone, Debug)]
pub struct Difference {
    pub state: StateId,
    pub token: SymbolId,
    pub merged: LrAction,
    /// The action of LR(1) after `prefix`. A shift's target is not a state of the merged automaton.
    pub exact: LrAction,
    /// A shortest way from state 0 to the context that goes wrong.
    pub prefix: Vec<SymbolId>,
}

/// Where `merged` acts unlike the IELR automaton `exact` and has no conflict to show for it, once for
/// each state and token, in that order.
pub fn silent_differences(merged: &Automaton, exact: &Automaton) -> Vec<Difference> {
    // Breadth first over the pairs of states that one prefix reaches, each with its parent's index.
    let mut pairs = vec![(StateId(0), StateId(0), 0)];
    let (mut seen, mut seen_shifts) = (IndexSet::default(), IndexSet::default());
    let (mut differences, mut reported) = (Vec::new(), IndexSet::default());
    let mut index = 0;
    while let Some(&(ours, theirs, _)) = pairs.get(index) {
        let (state, other) = (&merged.states[ours], &exact.states[theirs]);
        for token in state.resolutions.iter().map(|resolution| resolution.token) {
            let actions = (merged.action(ours, token), exact.action(theirs, token));
            let agree = actions.0 == actions.1
                || matches!(actions, (LrAction::Shift(_), LrAction::Shift(_)));
            let is_silent = || merged.conflicts_in(ours).iter().all(|it| it.token != token);
            if !agree && is_silent() && reported.insert((ours, token)) {
                let path = std::iter::successors(Some(index), |&at| Some(pairs[at].2));
                let path = path.take_while(|&at| at != 0);
                let mut prefix =
                    path.map(|at| merged.states[pairs[at].0].accessing_symbol).collect_vec();
                prefix.reverse();
                differences.push(Difference {
                    state: ours,
                    token,
                    merged: actions.0,
                    exact: actions.1,
                    prefix,
                });
            }
        }
        let is_new = seen_shifts.insert((state.shifts, other.shifts));
        let shifts = merged.shifts(ours).iter().take_while(|_| is_new);
        let shifts = shifts.map(|shift| (shift.target, exact.shift(theirs, shift.symbol)));
        let gotos = state.gotos.iter().map(|goto| (goto.target, exact.goto(theirs, goto.symbol)));
        for (ours, theirs) in shifts.chain(gotos) {
            if let Some(theirs) = theirs
                && seen.insert((ours, theirs))
            {
                pairs.push((ours, theirs, index));
            }
        }
        index += 1;
    }
    differences.sort_indirectly_by_key(|difference| (difference.state, difference.token));
    differences
}
