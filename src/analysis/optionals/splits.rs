//! Writes out the optional parts at which a GLR parser would split its stack.
//!
//! Such a parser follows every conflict that is left, so no result needs to be compared with the
//! plain rules' parser. The only price is the size of the tables.

use super::uses_reduced;
use crate::analysis::{lr, sets};
use crate::grammar::inline::{Reach, Use, write_out_optionals};
use crate::grammar::{Grammar, Settings};
use std::collections::BTreeSet;

/// Each part doubles the copies of its rule.
const MOST_PARTS_PER_RULE: usize = 4;

/// Once one part is written out, the conflict may move on to the next part. This limits how often
/// it is followed.
const MOST_ROUNDS: usize = 6;

/// `None` if there is nothing to write out.
pub fn write_out(plain: &Grammar, settings: &Settings, max_states: usize) -> Option<Grammar> {
    let (reach, cyclic) = (Reach::new(plain), plain.self_deriving(&sets::nullable(plain)));
    // `%merge` would join the copies of a rule, and an empty item would count as an item.
    let can_go = |&Use { rule, at }: &Use| {
        let is_plain = plain.rules[rule].merge.is_none() && !cyclic[plain.rules[rule].rhs[at]];
        is_plain && reach.obstacles(rule)[at].is_none()
    };
    let automaton = lr::build(plain, settings, max_states).ok()?;
    let mut found = BTreeSet::from_iter(uses_reduced(plain, &automaton).into_values().flatten());
    let (mut uses, mut best) = (BTreeSet::<Use>::new(), None);
    for _ in 0..MOST_ROUNDS {
        let before = uses.len();
        for part in found.into_iter().filter(can_go) {
            if uses.range(Use { at: 0, ..part }..Use { at: usize::MAX, ..part }).count()
                < MOST_PARTS_PER_RULE
            {
                uses.insert(part);
            }
        }
        if uses.len() == before {
            break;
        }
        let Some(new) = write_out_optionals(plain, &uses) else { break };
        let Ok(automaton) = lr::build(&new.grammar, settings, max_states) else { break };
        let parts = uses_reduced(&new.grammar, &automaton).into_values().flatten();
        found = parts.filter_map(|part| new.source_of_use(part)).collect();
        best = Some(new.grammar);
    }
    best
}
