//! IELR(1) (Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables for
//! non-LR(1) grammars with conflict resolution", 2010).
//!
//! A state of LALR is split only where two of its contexts would settle a conflict differently.
//!
//! | The paper's phase | Here |
//! |---|---|
//! | 0: LALR(1) | the caller |
//! | 1: auxiliary tables | `follows` |
//! | 2: annotations | `annotations` |
//! | 3: splitting states | this module, and then `rejoin` |
//! | 4 and 5: lookaheads, and resolving conflicts | the caller, as for LALR |
//!
//! An *inadequacy* is a conflict of LALR, and its *contributions* are the actions that compete in it.
//! In one context only some of them take part, and the one of those that the parser would choose is
//! *dominant*. An *annotation* on a state tells how the lookaheads of its kernel decide that. States
//! with the same LR(0) core are *isocores*.
//!
//! Invariant: for each transition and each annotation of its target, the lookaheads that the
//! transition brings give the target's own dominant contribution, or none. So the parser acts as
//! canonical LR(1) does wherever that has an action.
//!
//! ```text
//! s: 'a' x 'c' | 'a' y 'd' | 'b' x 'd' | 'b' y 'c';  x: 'e';  y: 'e';
//!
//! the core      x: 'e' •     y: 'e' •     dominant on 'c'     on 'd'
//! after 'a'     {'c'}        {'d'}        reduce to x         reduce to y
//! after 'b'     {'d'}        {'c'}        reduce to y         reduce to x
//! ```
//!
//! The first transition gives the state its lookaheads. The second is not compatible with those, and
//! gets a new isocore. A third, with `{'c'}` and `{'f'}`, would join the first: it agrees on `'c'`,
//! and has no action on `'d'`.

mod annotations;
mod rejoin;

use super::budget::{Budget, TooManyStates, cost};
use super::follows::Follows;
use super::lalr::LookaheadGraph;
use super::pool::SetId;
use super::{Automaton, ShiftsId, State, StateId, Transition, resolve};
use crate::grammar::Grammar;
use crate::support::collect::CollectVec;
use crate::support::index::{Id, IdVec};
use annotations::{Annotation, DominantContribution, are_compatible};

/// Splits the states of `lalr`, which has its lookaheads but no precedence applied. The lookaheads
/// of the result are stale, and some states may be unreachable.
pub fn split(
    grammar: &Grammar,
    lalr: &Automaton,
    uses_precedence: bool,
    budget: &mut Budget,
) -> Result<Automaton, TooManyStates> {
    let graph = LookaheadGraph::new(grammar, lalr);
    let mut follows = Follows::new(&graph);
    follows.add_universal_follows(&graph);
    let conflicts = resolve::conflicts(grammar, lalr, budget)?;
    let annotations =
        annotations::annotate(&graph, &mut follows, &conflicts, uses_precedence, budget)?;
    let mut splitter = Splitter::new(graph, follows, annotations);
    let mut next = 0;
    // New isocores are added at the end, and are visited in their turn.
    while next < splitter.states.len() {
        splitter.visit(StateId::new(next), budget)?;
        next += 1;
    }
    splitter.rejoin();
    Ok(splitter.automaton())
}

/// One of the states that share an LR(0) state, their core.
struct Isocore {
    core: StateId,
    /// The isocores of a core form a ring.
    next: StateId,
    /// By kernel item, and only the tokens that the core's annotations ask about. All empty until a
    /// transition is led here.
    lookaheads: Vec<SetId>,
    /// The dominant contribution of each annotation of the core.
    dominants: Vec<Option<DominantContribution>>,
    /// The transitions into annotated cores. Any other core stays one state.
    transitions: Vec<Transition>,
}

struct Splitter<'a> {
    graph: LookaheadGraph<'a>,
    follows: Follows,
    annotations: IdVec<StateId, Vec<Annotation>>,
    /// By core and kernel item: the tokens that an annotation asks about, which are the paper's
    /// `lookahead_set_filters`. Empty without annotations.
    filters: IdVec<StateId, Vec<SetId>>,
    states: IdVec<StateId, Isocore>,
}

impl<'a> Splitter<'a> {
    fn new(
        graph: LookaheadGraph<'a>,
        mut follows: Follows,
        annotations: IdVec<StateId, Vec<Annotation>>,
    ) -> Self {
        let Automaton { states: cores, shift_lists, .. } = graph.automaton;
        let annotated = |transitions: &[Transition]| -> Vec<Transition> {
            transitions
                .iter()
                .filter(|it| !annotations[it.target].is_empty())
                .copied()
                .collect_vec()
        };
        let shifts: IdVec<ShiftsId, _> = shift_lists.iter().map(|list| annotated(list)).collect();
        let (mut filters, mut states) = (IdVec::new(), IdVec::new());
        for (core, state) in cores.entries() {
            let pool = &mut follows.pool;
            let width = if annotations[core].is_empty() { 0 } else { state.kernel.len() };
            let mut tokens = vec![Vec::new(); width];
            for Annotation { token, contributions, .. } in &annotations[core] {
                for items in contributions.iter().filter_map(|it| it.kernel_items) {
                    pool.for_each(items, |at| tokens[at as usize].push(token.0));
                }
            }
            let to_set = |tokens: &Vec<u32>| {
                tokens.iter().for_each(|&token| pool.insert(token));
                pool.finish()
            };
            filters.push(tokens.iter().map(to_set).collect_vec());
            states.push(Isocore {
                core,
                next: core,
                lookaheads: vec![SetId::EMPTY; state.kernel.len()],
                dominants: vec![None; annotations[core].len()],
                transitions: [&shifts[state.shifts][..], &annotated(&state.gotos)].concat(),
            });
        }
        Self { graph, follows, annotations, filters, states }
    }

    /// Leads each transition of `newest` to a compatible state. When that gives more lookaheads to a
    /// state that was visited earlier, its transitions are led anew.
    fn visit(&mut self, newest: StateId, budget: &mut Budget) -> Result<(), TooManyStates> {
        let mut pending = vec![(newest, 0)];
        while let Some((from, index)) = pending.pop() {
            let Some(transition) = self.states[from].transitions.get(index) else { continue };
            pending.push((from, index + 1));
            let current = transition.target;
            let lookaheads = self.propagate(from, self.states[current].core);
            let target = self.compatible_isocore(current, &lookaheads, budget)?;
            self.states[from].transitions[index].target = target;
            // A later state passes its lookaheads on when its own turn comes.
            if self.merge(target, &lookaheads) && target <= newest {
                pending.push((target, 0));
            }
        }
        Ok(())
    }

    /// The lookaheads that the transition from a state gives to the kernel of `core`.
    fn propagate(&mut self, from: StateId, core: StateId) -> Vec<SetId> {
        let (from, follows) = (&self.states[from], &mut self.follows);
        let kernel = self.graph.automaton.states[core].kernel.iter().zip(&self.filters[core]);
        let lookaheads = kernel.map(|(&item, &filter)| {
            if filter == SetId::EMPTY {
                return filter;
            }
            let source = self.graph.sources[item];
            let all = follows.evaluate(&self.graph, from.core, &from.lookaheads, source);
            follows.pool.intersection(all, filter)
        });
        lookaheads.collect_vec()
    }

    fn dominants(&self, core: StateId, lookaheads: &[SetId]) -> Vec<Option<DominantContribution>> {
        self.annotations[core]
            .iter()
            .map(|it| it.dominant(&self.follows.pool, lookaheads))
            .collect_vec()
    }

    /// The first isocore from `first` on that is compatible with `lookaheads`, or else a new one.
    fn compatible_isocore(
        &mut self,
        first: StateId,
        lookaheads: &[SetId],
        budget: &mut Budget,
    ) -> Result<StateId, TooManyStates> {
        let core = self.states[first].core;
        let dominants = self.dominants(core, lookaheads);
        let mut last = first;
        loop {
            budget.spend(1 + dominants.len() / 8)?;
            if are_compatible(&dominants, &self.states[last].dominants) {
                return Ok(last);
            }
            match self.states[last].next {
                next if next == first => break,
                next => last = next,
            }
        }
        // These are only a start: each is led anew when the new state is visited.
        let transitions = self.states[first].transitions.clone();
        budget.spend(dominants.len() + self.size(core))?;
        let new = self.states.push(Isocore {
            core,
            next: first,
            lookaheads: lookaheads.to_vec(),
            dominants,
            transitions,
        });
        self.states[last].next = new;
        budget.admit(self.states.len())?;
        Ok(new)
    }

    /// The size of a state with this core.
    fn size(&self, core: StateId) -> usize {
        let State { kernel, gotos, reductions, .. } = &self.graph.automaton.states[core];
        let shifts = self.graph.automaton.shifts(core);
        kernel.len() + shifts.len() + cost::GOTO * gotos.len() + cost::REDUCTION * reductions.len()
    }

    /// Returns whether the state's lookaheads grew.
    fn merge(&mut self, id: StateId, lookaheads: &[SetId]) -> bool {
        let (pool, mut grew) = (&mut self.follows.pool, false);
        for (ours, &theirs) in self.states[id].lookaheads.iter_mut().zip(lookaheads) {
            pool.add(*ours);
            pool.add(theirs);
            let union = pool.finish();
            grew |= std::mem::replace(ours, union) != union;
        }
        // The first transition sets these even with no lookaheads: some actions need none.
        if grew || self.states[id].dominants.iter().all(Option::is_none) {
            self.states[id].dominants =
                self.dominants(self.states[id].core, &self.states[id].lookaheads);
        }
        grew
    }

    /// Each isocore as a copy of its core, with the transitions that lead to new states changed.
    fn automaton(self) -> Automaton {
        let lalr = self.graph.automaton;
        let mut automaton =
            Automaton { shift_lists: lalr.shift_lists.clone(), ..Automaton::default() };
        for Isocore { core, transitions, .. } in self.states.iter() {
            let mut state = lalr.states[*core].clone();
            let mut shifts = None;
            for moved in transitions.iter().filter(|it| it.target.index() >= lalr.states.len()) {
                let list: &mut Box<[Transition]> = match self.graph.grammar.is_token(moved.symbol) {
                    true => shifts.get_or_insert_with(|| lalr.shifts(*core).into()),
                    false => &mut state.gotos,
                };
                list[list.partition_point(|it| it.symbol < moved.symbol)] = *moved;
            }
            if let Some(shifts) = shifts {
                state.shifts = automaton.shift_lists.push(shifts);
            }
            automaton.states.push(state);
        }
        automaton
    }
}
