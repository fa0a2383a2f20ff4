//! Removes what precedence or state splitting has left unused. What stays keeps its order.

use super::{Automaton, ShiftsId, StateId, Transition};
use crate::support::hash::IndexMap;
use crate::support::index::{Id, IdVec};

/// Removes the states that no path from state 0 reaches, and with them the lists that only they use.
pub fn remove_unreachable_states(automaton: &mut Automaton) {
    let reachable = reachable(automaton);
    if !reachable.contains(&false) {
        return share_shift_lists(automaton);
    }
    let mut numbers: IdVec<StateId, StateId> = IdVec::new();
    let old = std::mem::take(&mut automaton.states).into_vec();
    for (state, &is_reachable) in old.into_iter().zip(reachable.iter()) {
        numbers.push(StateId::new(automaton.states.len()));
        if is_reachable {
            automaton.states.push(state);
        }
    }
    share_shift_lists(automaton);
    let gotos = automaton.states.iter_mut().map(|state| &mut state.gotos);
    for transition in gotos.chain(automaton.shift_lists.iter_mut()).flatten() {
        transition.target = numbers[transition.target];
    }
}

fn reachable(automaton: &Automaton) -> IdVec<StateId, bool> {
    let mut reachable: IdVec<StateId, bool> = IdVec::filled(false, automaton.states.len());
    let mut followed: IdVec<ShiftsId, bool> = IdVec::filled(false, automaton.shift_lists.len());
    let (seen, mut pending) = (&mut *reachable, vec![StateId(0)]);
    seen[0] = true;
    while let Some(id) = pending.pop() {
        let state = &automaton.states[id];
        let is_followed = std::mem::replace(&mut followed[state.shifts], true);
        let shifts = if is_followed { &[] } else { automaton.shifts(id) };
        for mut transitions in [shifts, &state.gotos] {
            while let [Transition { target, .. }, rest @ ..] = transitions {
                if !seen[target.0 as usize] {
                    seen[target.0 as usize] = true;
                    pending.push(*target);
                }
                transitions = rest;
            }
        }
    }
    reachable
}

/// Drops the lists of shifts that no state uses, and makes equal ones one.
pub fn share_shift_lists(automaton: &mut Automaton) {
    let mut old = std::mem::take(&mut automaton.shift_lists);
    let new = &mut automaton.shift_lists;
    let mut numbers: IdVec<ShiftsId, Option<ShiftsId>> = IdVec::filled(None, old.len());
    let mut by_digest: IndexMap<u64, Vec<ShiftsId>> = IndexMap::default();
    for state in automaton.states.iter_mut() {
        state.shifts = *numbers[state.shifts].get_or_insert_with(|| {
            let list = std::mem::take(&mut old[state.shifts]);
            let alike = by_digest.entry(digest(&list)).or_default();
            alike.iter().copied().find(|&other| new[other] == list).unwrap_or_else(|| {
                alike.push(new.push(list));
                alike[alike.len() - 1]
            })
        });
    }
}

/// A target implies its symbol, so the targets alone tell lists apart.
fn digest(mut list: &[Transition]) -> u64 {
    let mut digest = 0u64;
    while let [first, rest @ ..] = list {
        digest = ((digest ^ first.target.0 as u64) as u128 * 0x9e37_79b9_7f4a_7c15) as u64;
        list = rest;
    }
    digest
}
