//! Canonical LR(1) (Knuth, 1965), by splitting the LR(0) states.
//!
//! A state is an LR(0) state, its *core*, with a set of lookaheads for each kernel item. Invariant:
//! two prefixes lead to one state just if they give the same core and the same sets. In
//! `s: 'a' x 'c' | 'b' x 'd'; x: 'e';` the core `x: 'e' •` is reached with `{'c'}` and with `{'d'}`,
//! and so becomes two states.
//!
//! As in Bison, the first state of each core keeps the core's number, and the others come after all
//! of those.

use super::budget::{Budget, TooManyStates, cost};
use super::follows::Follows;
use super::lalr::LookaheadGraph;
use super::pool::SetId;
use super::{Automaton, State, StateId, Transition};
use crate::grammar::Grammar;
use crate::support::index::{Id, IdVec, define_id};
use crate::support::interner::Interner;

/// The canonical states, still without the lookaheads of their reductions.
pub fn split(
    grammar: &Grammar,
    lr0: &Automaton,
    budget: &mut Budget,
) -> Result<Automaton, TooManyStates> {
    let graph = LookaheadGraph::new(grammar, lr0);
    let mut splitter = Splitter {
        follows: Follows::new(&graph),
        evaluated: vec![(None, SetId::EMPTY); graph.key_count()],
        graph,
        keys: Interner::new(),
        numbers: IdVec::new(),
        states: IdVec::filled(None, lr0.states.len()),
        key: Vec::new(),
        budget,
    };
    splitter.key.resize(lr0.states[StateId(0)].kernel.len(), SetId::EMPTY);
    splitter.state_of_key(StateId(0))?;

    let mut automaton = Automaton::default();
    while automaton.states.len() < splitter.states.len() {
        let id = StateId::new(automaton.states.len());
        let (core, key) =
            splitter.states[id].expect("a core has a predecessor with a lower number");
        let from = Origin { id, core, lookaheads: splitter.keys[key].to_vec() };
        let shifts = automaton.shift_lists.push(splitter.transitions(&from, lr0.shifts(core))?);
        let gotos = splitter.transitions(&from, &lr0.states[core].gotos)?;
        let reductions = lr0.states[core].reductions.len();
        splitter.budget.spend(cost::GOTO * gotos.len() + cost::REDUCTION * reductions)?;
        automaton.states.push(State { shifts, gotos, ..lr0.states[core].clone() });
    }
    Ok(automaton)
}

define_id!(KeyId);

struct Splitter<'a> {
    graph: LookaheadGraph<'a>,
    follows: Follows,
    /// A key is the lookaheads of a kernel, and then the number of the core.
    keys: Interner<KeyId, SetId>,
    numbers: IdVec<KeyId, StateId>,
    /// The core and the key of each state; `None` for a core that has not been reached yet.
    states: IdVec<StateId, Option<(StateId, KeyId)>>,
    /// By [`LookaheadGraph::key`]: the last state in which that source was evaluated, and its lookaheads there.
    evaluated: Vec<(Option<StateId>, SetId)>,
    key: Vec<SetId>,
    budget: &'a mut Budget,
}

/// The state whose transitions are being followed.
struct Origin {
    id: StateId,
    core: StateId,
    lookaheads: Vec<SetId>,
}

impl Splitter<'_> {
    fn transitions(
        &mut self,
        from: &Origin,
        of_core: &[Transition],
    ) -> Result<Box<[Transition]>, TooManyStates> {
        let mut transitions: Box<[Transition]> = of_core.into();
        let stored = self.follows.pool.size();
        for transition in &mut transitions {
            self.key.clear();
            for &item in &self.graph.automaton.states[transition.target].kernel {
                let source = self.graph.sources[item];
                // Many items have one source, so it is evaluated once for each state.
                let (state, set) = &mut self.evaluated[self.graph.key(source) as usize];
                if state.replace(from.id) != Some(from.id) {
                    *set = self.follows.evaluate(&self.graph, from.core, &from.lookaheads, source);
                }
                self.key.push(*set);
            }
            self.budget.spend(self.key.len())?;
            transition.target = self.state_of_key(transition.target)?;
        }
        self.budget.spend(self.follows.pool.size() - stored)?;
        Ok(transitions)
    }

    /// The state with this core and the lookaheads in `key`.
    fn state_of_key(&mut self, core: StateId) -> Result<StateId, TooManyStates> {
        self.key.push(SetId(core.0));
        let (key, is_new) = self.keys.intern(&self.key);
        if is_new {
            let id = if self.states[core].is_none() { core } else { self.states.push(None) };
            self.states[id] = Some((core, key));
            self.numbers.push(id);
            self.budget.admit(self.keys.len())?;
        }
        Ok(self.numbers[key])
    }
}
