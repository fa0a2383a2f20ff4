//! Undoes the splits that turn out to be needless. This step is not in the paper.
//!
//! Splitting is greedy: a state keeps the lookaheads of transitions that were later led elsewhere,
//! and those can force more splits. Two isocores can be one if they are compatible by their true
//! lookaheads, and so is each pair of their successors, which then become one as well.

use super::annotations::{DominantContribution, are_compatible};
use super::{Isocore, Splitter};
use crate::analysis::lr::StateId;
use crate::analysis::lr::pool::SetId;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::IdVec;

/// The search for pairs is quadratic, and stopping early only leaves spare states.
const MAX_STEPS: usize = 20_000_000;

impl Splitter<'_> {
    pub(super) fn rejoin(&mut self) {
        let reached = self.refresh_lookaheads();
        let mut classes = Classes { parents: self.states.ids().collect(), steps: 0 };
        let mut kept: IdVec<StateId, Vec<StateId>> =
            IdVec::filled(Vec::new(), self.annotations.len());
        for id in reached.ids().filter(|&id| reached[id]) {
            let earlier = &mut kept[self.states[id].core];
            let mut join = |&other: &StateId| classes.try_join(&mut self.states, other, id);
            if !earlier.iter().any(&mut join) {
                earlier.push(id);
            }
            if classes.steps > MAX_STEPS {
                break;
            }
        }
        for transition in self.states.iter_mut().flat_map(|state| &mut state.transitions) {
            transition.target = classes.leader(transition.target);
        }
    }

    /// Finds the lookaheads anew, along the transitions as they are now. Returns the states reached.
    fn refresh_lookaheads(&mut self) -> IdVec<StateId, bool> {
        for state in self.states.iter_mut() {
            state.lookaheads.fill(SetId::EMPTY);
            state.dominants.fill(None);
        }
        // A core without annotations is one state, so it is reached.
        let is_root =
            |(id, state): (StateId, &Isocore)| id == StateId(0) || state.dominants.is_empty();
        let mut reached: IdVec<StateId, bool> = self.states.entries().map(is_root).collect();
        let mut pending: Vec<StateId> = reached.ids().filter(|&id| reached[id]).collect_vec();
        while let Some(from) = pending.pop() {
            for index in 0..self.states[from].transitions.len() {
                let target = self.states[from].transitions[index].target;
                let lookaheads = self.propagate(from, self.states[target].core);
                let is_first = !std::mem::replace(&mut reached[target], true);
                if self.merge(target, &lookaheads) || is_first {
                    pending.push(target);
                }
            }
        }
        reached
    }
}

/// The states that have been joined. The lowest of a class leads it, and holds its dominant
/// contributions.
struct Classes {
    parents: IdVec<StateId, StateId>,
    steps: usize,
}

impl Classes {
    fn leader(&mut self, mut state: StateId) -> StateId {
        while self.parents[state] != state {
            state = self.parents[state];
            self.steps += 1;
        }
        state
    }

    /// Joins two states and all that must go with them, or else changes nothing.
    fn try_join(&mut self, states: &mut IdVec<StateId, Isocore>, a: StateId, b: StateId) -> bool {
        let mut joined: Vec<(StateId, StateId, Vec<Option<DominantContribution>>)> = Vec::new();
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.leader(a), self.leader(b));
            let (leader, follower) = (a.min(b), a.max(b));
            if leader == follower {
                continue;
            }
            let (ours, theirs) = (&states[leader], &states[follower]);
            self.steps += ours.dominants.len() + ours.transitions.len();
            if !are_compatible(&ours.dominants, &theirs.dominants) {
                for (leader, follower, dominants) in joined.into_iter().rev() {
                    states[leader].dominants = dominants;
                    self.parents[follower] = follower;
                }
                return false;
            }
            let successors = ours.transitions.iter().zip(&theirs.transitions);
            pending.push_all(successors.map(|(a, b)| (a.target, b.target)));
            let both =
                ours.dominants.iter().zip(&theirs.dominants).map(|(a, b)| a.or(*b)).collect_vec();
            joined.push((leader, follower, std::mem::replace(&mut states[leader].dominants, both)));
            self.parents[follower] = leader;
        }
        true
    }
}
