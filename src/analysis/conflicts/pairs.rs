//! Conflicts as pairs of actions, grouped by what causes them.

use super::atlas::Atlas;
use crate::analysis::lr::{Automaton, Conflict, StateId};
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::hash::{HashMap, HashSet};
use crate::support::index::IdVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Shift,
    Reduce(RuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClashKind {
    ShiftReduce,
    ReduceReduce,
}

impl std::fmt::Display for ClashKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::ShiftReduce => "shift/reduce",
            Self::ReduceReduce => "reduce/reduce",
        })
    }
}

/// Two actions that compete for a token: one conflict, as Bison counts them.
///
/// Where there are more than two, the shift meets the first rule, and that rule each later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash {
    pub state: StateId,
    pub token: SymbolId,
    /// The action that yacc prefers of the two.
    pub preferred: Choice,
    /// The rule that it would pass over.
    pub rule: RuleId,
}

impl Clash {
    pub fn all_of(conflict: &Conflict) -> impl Iterator<Item = Self> {
        let Conflict { state, token, shift, ref rules } = *conflict;
        let clash = move |preferred, rule| Self { state, token, preferred, rule };
        let later = rules[1..].iter().map(move |&rule| clash(Choice::Reduce(rules[0]), rule));
        shift.map(|_| clash(Choice::Shift, rules[0])).into_iter().chain(later)
    }

    pub fn choices(&self) -> [Choice; 2] {
        [self.preferred, Choice::Reduce(self.rule)]
    }

    pub fn kind(&self) -> ClashKind {
        match self.preferred {
            Choice::Shift => ClashKind::ShiftReduce,
            Choice::Reduce(_) => ClashKind::ReduceReduce,
        }
    }
}

/// The clashes between two reductions, or between one reduction and the shifts that go on with the
/// rules of one nonterminal, in whatever state and on whatever token.
pub struct Cause {
    pub clashes: Vec<Clash>,
}

pub fn find(atlas: &Atlas<'_>) -> Vec<Cause> {
    let mut causes: Vec<Cause> = Vec::new();
    let mut numbers = HashMap::default();
    let (mut state, mut owners) = (None, HashMap::default());
    for clash in atlas.automaton.conflicts.iter().flat_map(Clash::all_of) {
        let is_shift = clash.preferred == Choice::Shift;
        if is_shift && state.replace(clash.state) != Some(clash.state) {
            owners = shift_owners(atlas, clash.state);
        }
        let owner = owners.get(&clash.token).copied().filter(|_| is_shift);
        let number = *numbers.entry((clash.preferred, clash.rule, owner)).or_insert(causes.len());
        if number == causes.len() {
            causes.push(Cause { clashes: Vec::new() });
        }
        causes[number].clashes.push(clash);
    }
    causes
}

/// For all tokens at once: the left side of the first of [`shifting_items`].
fn shift_owners(atlas: &Atlas<'_>, state: StateId) -> HashMap<SymbolId, SymbolId> {
    let grammar = atlas.grammar;
    let (mut owners, mut seen) = (HashMap::default(), HashSet::default());
    for &item in atlas.automaton.states[state].kernel.iter() {
        let Some(next) = grammar.next_symbol(item).filter(|&it| seen.insert(it)) else { continue };
        let lhs = grammar.rules[grammar.rule_of(item)].lhs;
        if grammar.is_token(next) {
            owners.insert(next, lhs);
        } else {
            for token in atlas.sets.first[next].iter() {
                owners.entry(token).or_insert(lhs);
            }
        }
    }
    owners
}

/// The kernel items that can go on with the token of a shift, those that name it first.
pub fn shifting_items(atlas: &Atlas<'_>, clash: &Clash) -> Vec<ItemId> {
    if clash.preferred != Choice::Shift {
        return Vec::new();
    }
    let next = |item| atlas.grammar.next_symbol(item);
    let mut items = atlas.automaton.states[clash.state].kernel.to_vec();
    items.retain(|&item| next(item).is_some_and(|it| atlas.sets.first[it].contains(clash.token)));
    items.sort_by_key(|&item| next(item) != Some(clash.token));
    items
}

/// What a rule's own `%expect` and `%expect-rr` count: the shifts, and the other reductions, that
/// compete with reducing it.
pub fn counts_by_rule(grammar: &Grammar, automaton: &Automaton) -> IdVec<RuleId, [usize; 2]> {
    let mut counts = IdVec::filled([0, 0], grammar.rules.len());
    for conflict in &automaton.conflicts {
        for &rule in &conflict.rules {
            counts[rule][0] += usize::from(conflict.shift.is_some());
            counts[rule][1] += conflict.rules.len() - 1;
        }
    }
    counts
}
