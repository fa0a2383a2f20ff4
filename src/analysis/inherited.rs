//! What lies under a rule on the stack, for `$0` and `$-1`.
//!
//! Every path into a state ends in that state's symbol. So walking back from the states in which
//! a rule can begin finds every symbol that can precede it, at each distance.

use super::lr::{Automaton, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::distinct;
use crate::support::index::IdVec;

pub struct Predecessors<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    sources: IdVec<StateId, Vec<StateId>>,
}

impl<'a> Predecessors<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let mut sources = IdVec::filled(Vec::new(), automaton.states.len());
        for (id, state) in automaton.states.entries() {
            for transition in automaton.shifts(id).iter().chain(&state.gotos) {
                sources[transition.target].push(id);
            }
        }
        Self { grammar, automaton, sources }
    }

    /// The symbols that can be the rule's `$0`, then its `$-1`, and so on. It ends where the
    /// stack can end.
    pub fn under(&self, rule: RuleId) -> impl Iterator<Item = Vec<SymbolId>> {
        let (rule, states) = (&self.grammar.rules[rule], &self.automaton.states);
        let mut layer: Vec<StateId> = states
            .ids()
            .filter(|&state| self.automaton.goto(state, rule.lhs).is_some())
            .collect_vec();
        let is_bottom = |state: StateId| {
            let kernel = states[state].kernel[0];
            let rule = &self.grammar.rules[self.grammar.rule_of(kernel)];
            rule.lhs == self.grammar.accept() && self.grammar.dot(kernel) + 2 <= rule.rhs.len()
        };
        let layers = std::iter::from_fn(move || {
            if layer.iter().any(|&state| is_bottom(state)) {
                return None;
            }
            let symbols = distinct(layer.iter().map(|&state| states[state].accessing_symbol));
            layer = distinct(layer.iter().flat_map(|&state| &self.sources[state]).copied());
            Some(symbols)
        });
        layers.take(states.len()).skip(rule.context.as_ref().map_or(0, Vec::len))
    }
}
