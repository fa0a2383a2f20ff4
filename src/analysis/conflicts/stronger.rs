//! Whether a stronger construction lacks a conflict, found out by building its automaton.

use super::pairs::{Choice, ConflictPair};
use crate::analysis::lr::{self, Automaton, Conflict};
use crate::grammar::{ItemId, LrType, Settings, Spec};
use crate::support::hash::IndexMap;
use crate::support::sort::IndirectSort;

/// From the weakest to the strongest.
const BY_STRENGTH: [LrType; 5] =
    [LrType::Lr0, LrType::Slr, LrType::Lalr, LrType::Ielr, LrType::Canonical];

/// Canonical LR(1) seldom removes what IELR keeps, so it is not worth a long wait.
const MAX_CANONICAL_STATES: usize = 5_000;

/// The conflicts of all the states with one kernel, in the order of their tokens.
type ByKernel = IndexMap<Box<[ItemId]>, Vec<Conflict>>;

/// The conflicts of each construction that has been tried; `None` if it had too many states.
#[derive(Default)]
pub struct Stronger([Option<Option<ByKernel>>; BY_STRENGTH.len()]);

impl Stronger {
    /// The weakest construction, above the automaton's own and at most `up_to`, that lacks the
    /// conflict.
    pub fn removing(
        &mut self,
        spec: &Spec,
        automaton: &Automaton,
        max_states: usize,
        pair: &ConflictPair,
        up_to: LrType,
    ) -> Option<LrType> {
        let strength = |lr_type| BY_STRENGTH.iter().take_while(|&&it| it != lr_type).count();
        let kernel = &automaton.states[pair.state].kernel;
        let lacks_it = |&strength: &usize| {
            let built = self.0[strength]
                .get_or_insert_with(|| build(spec, BY_STRENGTH[strength], max_states));
            built.as_ref().is_some_and(|it| !it.get(kernel).is_some_and(|list| holds(list, pair)))
        };
        (strength(spec.settings.lr_type) + 1..=strength(up_to))
            .find(lacks_it)
            .map(|strength| BY_STRENGTH[strength])
    }
}

fn build(spec: &Spec, lr_type: LrType, mut max_states: usize) -> Option<ByKernel> {
    if lr_type == LrType::Canonical {
        max_states = max_states.min(MAX_CANONICAL_STATES);
    }
    let settings = Settings { lr_type, ..spec.settings.clone() };
    let automaton = lr::build(&spec.grammar, &settings, max_states).ok()?;
    let mut by_kernel = ByKernel::default();
    let mut conflicts = automaton.conflicts;
    conflicts.sort_indirectly_by_key(|conflict| conflict.token);
    for conflict in conflicts {
        let kernel = automaton.states[conflict.state].kernel.clone();
        by_kernel.entry(kernel).or_default().push(conflict);
    }
    Some(by_kernel)
}

fn holds(conflicts: &[Conflict], pair: &ConflictPair) -> bool {
    let start = conflicts.partition_point(|conflict| conflict.token < pair.token);
    conflicts[start..].iter().take_while(|conflict| conflict.token == pair.token).any(|conflict| {
        pair.choices().iter().all(|choice| match choice {
            Choice::Shift => conflict.shift.is_some(),
            Choice::Reduce(rule) => conflict.rules.contains(rule),
        })
    })
}
