//! Conflicts as pairs of actions, grouped by what causes them.

use super::graph::StateGraph;
use crate::analysis::lr::{Automaton, Conflict, StateId};
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::hash::{IndexMap, IndexSet};
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Choice {
    Shift,
    Reduce(RuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictKind {
    ShiftReduce,
    ReduceReduce,
}

impl std::fmt::Display for ConflictKind {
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
pub struct ConflictPair {
    pub state: StateId,
    pub token: SymbolId,
    /// The action that yacc prefers of the two.
    pub preferred: Choice,
    /// The rule that it would pass over.
    pub rule: RuleId,
}

impl ConflictPair {
    pub fn all_of(conflict: &Conflict) -> impl Iterator<Item = Self> {
        let Conflict { state, token, shift, ref rules } = *conflict;
        let pair = move |preferred, rule| Self { state, token, preferred, rule };
        let later = rules[1..].iter().map(move |&rule| pair(Choice::Reduce(rules[0]), rule));
        shift.map(|_| pair(Choice::Shift, rules[0])).into_iter().chain(later)
    }

    pub fn choices(&self) -> [Choice; 2] {
        [self.preferred, Choice::Reduce(self.rule)]
    }

    pub fn kind(&self) -> ConflictKind {
        match self.preferred {
            Choice::Shift => ConflictKind::ShiftReduce,
            Choice::Reduce(_) => ConflictKind::ReduceReduce,
        }
    }
}

/// The conflicts between two reductions, or between one reduction and the shifts that go on with the
/// rules of one nonterminal, in whatever state and on whatever token.
pub struct Cause {
    pub pairs: Vec<ConflictPair>,
}

pub fn find(graph: &StateGraph<'_>) -> Vec<Cause> {
    let mut causes: IndexMap<_, Vec<_>> = IndexMap::default();
    let (mut state, mut owners) = (None, IndexMap::default());
    for pair in graph.automaton.conflicts.iter().flat_map(ConflictPair::all_of) {
        let is_shift = pair.preferred == Choice::Shift;
        if is_shift && state.replace(pair.state) != Some(pair.state) {
            owners = shift_owners(graph, pair.state);
        }
        let owner = owners.get(&pair.token).copied().filter(|_| is_shift);
        causes.entry((pair.preferred, pair.rule, owner)).or_default().push(pair);
    }
    causes.into_values().map(|pairs| Cause { pairs }).collect_vec()
}

/// For all tokens at once: the left side of the first of [`shifting_items`].
fn shift_owners(graph: &StateGraph<'_>, state: StateId) -> IndexMap<SymbolId, SymbolId> {
    let grammar = graph.grammar;
    let (mut owners, mut seen) = (IndexMap::default(), IndexSet::default());
    for &item in graph.automaton.states[state].kernel.iter() {
        let Some(next) = grammar.next_symbol(item).filter(|&it| seen.insert(it)) else { continue };
        let lhs = grammar.lhs_of(item);
        if grammar.is_token(next) {
            owners.insert(next, lhs);
        } else {
            for token in graph.sets.first[next].iter() {
                owners.entry(token).or_insert(lhs);
            }
        }
    }
    owners
}

/// The kernel items that can go on with the token of a shift, those that name it first.
pub fn shifting_items(graph: &StateGraph<'_>, pair: &ConflictPair) -> Vec<ItemId> {
    if pair.preferred != Choice::Shift {
        return Vec::new();
    }
    let next = |item| graph.grammar.next_symbol(item);
    let mut items = graph.automaton.states[pair.state].kernel.to_vec();
    items.retain(|&item| next(item).is_some_and(|it| graph.sets.first[it].contains(pair.token)));
    items.sort_indirectly_by_key(|&item| next(item) != Some(pair.token));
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
