//! Settles conflicts by precedence, chooses default reductions, and lists what is left, as yacc does.
//!
//! Each rule of a state is compared with the state's shifts in turn. Once a rule has removed a
//! shift, later rules have no shift to be compared with, and keep that token as a lookahead.

use super::budget::{Budget, TooManyStates, cost};
use super::{
    Automaton, Conflict, PrecedenceVerdict, Resolution, ShiftsId, State, StateId, Transition,
};
use crate::grammar::{Associativity, Grammar, RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::collect::CollectVec;
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;
use std::cmp::Ordering;

/// What precedence says about shifting `token` or reducing `rule`, if anything.
pub fn verdict(grammar: &Grammar, rule: RuleId, token: SymbolId) -> Option<PrecedenceVerdict> {
    let (rule, token) = (grammar.rule_precedence(rule)?, grammar.symbols[token].precedence?);
    match (token.level.cmp(&rule.level), token.associativity) {
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => {
            Some(PrecedenceVerdict::Reduce)
        }
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => {
            Some(PrecedenceVerdict::Shift)
        }
        (Ordering::Equal, Associativity::NonAssoc) => Some(PrecedenceVerdict::Error),
        (Ordering::Equal, Associativity::Unspecified) => None,
    }
}

/// Removes the shifts and lookaheads that lose. This may leave lists of shifts unused or equal.
pub fn apply_precedence(
    grammar: &Grammar,
    automaton: &mut Automaton,
    budget: &mut Budget,
) -> Result<(), TooManyStates> {
    let Automaton { states, shift_lists, .. } = automaton;
    let mut shifted = Shifted::new(grammar, shift_lists);
    for state in states.iter_mut() {
        let mut remaining = None;
        for reduction in &mut state.reductions {
            let (rule, Some(lookaheads)) = (reduction.rule, &mut reduction.lookaheads) else {
                continue;
            };
            if grammar.rule_precedence(rule).is_none() {
                continue;
            }
            let remaining = remaining.get_or_insert_with(|| shifted.of(shift_lists, state.shifts));
            for token in lookaheads.intersection(remaining).iter() {
                let Some(verdict) = verdict(grammar, rule, token) else { continue };
                state.resolutions.push(Resolution { rule, token, verdict });
                if verdict != PrecedenceVerdict::Shift {
                    remaining.remove(token);
                }
                if verdict != PrecedenceVerdict::Reduce {
                    lookaheads.remove(token);
                }
                if verdict == PrecedenceVerdict::Error {
                    state.errors.push(token);
                }
            }
        }
        budget.spend(cost::RESOLUTION * state.resolutions.len())?;
        state.errors.sort_indirectly();
        if let Some(remaining) = remaining
            && state
                .resolutions
                .iter()
                .any(|resolution| resolution.verdict != PrecedenceVerdict::Shift)
        {
            let shifts = shift_lists[state.shifts].iter().copied();
            let kept = shifts.filter(|shift| remaining.contains(shift.symbol)).collect();
            state.shifts = shift_lists.push(kept);
        }
    }
    Ok(())
}

/// Gives each state that needs no lookahead its default reduction. With `most`, the others get the
/// rule that wins on the most tokens.
pub fn choose_default_reductions(grammar: &Grammar, automaton: &mut Automaton, most: bool) {
    let Automaton { states, shift_lists, .. } = automaton;
    let mut shifted = Shifted::new(grammar, shift_lists);
    for state in states.iter_mut() {
        state.default_reduction = match state.reductions.first() {
            Some(only) if only.lookaheads.is_none() => Some(only.rule),
            Some(_) if most => commonest_reduction(state, shifted.of(shift_lists, state.shifts)),
            _ => None,
        };
    }
}

/// The tokens on which a state has several actions, by state and then by token.
pub fn conflicts(
    grammar: &Grammar,
    automaton: &Automaton,
    budget: &mut Budget,
) -> Result<Vec<Conflict>, TooManyStates> {
    let mut shifted = Shifted::new(grammar, &automaton.shift_lists);
    let mut conflicts = Vec::new();
    for (id, state) in automaton.states.entries() {
        if lookaheads(state).next().is_some() {
            let shifted = shifted.of(&automaton.shift_lists, state.shifts);
            conflicts.append(&mut conflicts_of_state(automaton, id, shifted, budget)?);
        }
    }
    Ok(conflicts)
}

fn lookaheads(state: &State) -> impl Iterator<Item = (RuleId, &BitSet<SymbolId>)> {
    state.reductions.iter().filter_map(|it| Some((it.rule, it.lookaheads.as_ref()?)))
}

/// `taken` starts as the tokens that the state shifts.
fn conflicts_of_state(
    automaton: &Automaton,
    id: StateId,
    mut taken: BitSet<SymbolId>,
    budget: &mut Budget,
) -> Result<Vec<Conflict>, TooManyStates> {
    let state = &automaton.states[id];
    let mut contested: Option<BitSet<SymbolId>> = None;
    for (_, tokens) in lookaheads(state) {
        if tokens.intersects(&taken) {
            let both = tokens.intersection(&taken);
            contested.get_or_insert_with(|| both.clone()).union_with(&both);
        }
        taken.union_with(tokens);
    }
    let Some(contested) = contested else { return Ok(Vec::new()) };
    budget.spend(cost::CONFLICT * contested.len())?;
    let conflict =
        |token| Conflict { state: id, token, shift: automaton.shift(id, token), rules: Vec::new() };
    let mut conflicts: Vec<Conflict> = contested.iter().map(conflict).collect_vec();
    for (rule, tokens) in lookaheads(state) {
        for token in tokens.intersection(&contested).iter() {
            let at = conflicts.partition_point(|conflict| conflict.token < token);
            conflicts[at].rules.push(rule);
            budget.spend(1)?;
        }
    }
    Ok(conflicts)
}

/// The first of the rules that win on the most tokens. `taken` starts as the tokens that are shifted.
fn commonest_reduction(state: &State, mut taken: BitSet<SymbolId>) -> Option<RuleId> {
    // A default reduction would leave the state before recovery could shift `error` there.
    if taken.contains(SymbolId::ERROR) {
        return None;
    }
    for &token in &state.errors {
        taken.insert(token);
    }
    let (mut best, mut most, mut before) = (None, 0, taken.len());
    for (rule, tokens) in lookaheads(state) {
        taken.union_with(tokens);
        let after = taken.len();
        if after - before > most {
            (best, most) = (Some(rule), after - before);
        }
        before = after;
    }
    best
}

type ShiftLists = IdVec<ShiftsId, Box<[Transition]>>;

/// The tokens of each list of shifts, found on demand and kept for the long lists.
struct Shifted {
    token_count: usize,
    known: IdVec<ShiftsId, Option<BitSet<SymbolId>>>,
}

impl Shifted {
    fn new(grammar: &Grammar, lists: &ShiftLists) -> Self {
        Self { token_count: grammar.token_count(), known: IdVec::filled(None, lists.len()) }
    }

    fn of(&mut self, lists: &ShiftLists, list: ShiftsId) -> BitSet<SymbolId> {
        if let Some(tokens) = &self.known[list] {
            return tokens.clone();
        }
        let mut tokens = BitSet::new(self.token_count);
        for shift in &lists[list] {
            tokens.insert(shift.symbol);
        }
        if 64 * lists[list].len() > self.token_count {
            self.known[list] = Some(tokens.clone());
        }
        tokens
    }
}
