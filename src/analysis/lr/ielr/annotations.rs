//! Which kernel lookaheads of which states decide a conflict further on (the paper's phase 2).
//!
//! An annotation starts in a state where LALR has several actions on a token, and moves back along
//! the transitions until the dominant contribution no longer depends on any kernel item's lookaheads.
//! Invariant: in every context of an annotated state, a contribution takes part in the conflict
//! further on just if it is marked as always doing so, or one of its kernel items has the token.
//!
//! ```text
//! s: 'a' x 'c' | 'b' x 'd';  x: 'e' 'f' | 'e' 'f' 'c';
//!
//! state                             the reduction to x takes part on 'c'
//! x: 'e' 'f' •   x: 'e' 'f' • 'c'   if kernel item 0 has 'c'
//! x: 'e' • 'f'   x: 'e' • 'f' 'c'   if kernel item 0 has 'c'
//! s: 'a' • x 'c'                    always, so the annotation ends here
//! s: 'b' • x 'd'                    never, so it ends here too
//! ```
//!
//! That is with `%left 'c' 'f'`, under which the reduction beats the shift. Without it the shift is
//! dominant in every context, and there is no annotation and no split.

use crate::analysis::lr::budget::{Budget, TooManyStates, cost};
use crate::analysis::lr::follows::Follows;
use crate::analysis::lr::lalr::LookaheadGraph;
use crate::analysis::lr::pool::{Pool, SetId};
use crate::analysis::lr::{Conflict, PrecedenceVerdict, StateId, resolve};
use crate::grammar::{RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::digraph::Relation;
use crate::support::hash::IndexSet;
use crate::support::index::IdVec;

/// The actions that may compete for `token` in some state further on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub token: SymbolId,
    has_shift: bool,
    /// In the order of their rules. Those that can never take part are left out.
    pub contributions: Vec<Contribution>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Contribution {
    rule: RuleId,
    /// What precedence makes of it beside the shift.
    verdict: Option<PrecedenceVerdict>,
    /// It takes part if one of these kernel items has the token as a lookahead; for `None`, always.
    pub kernel_items: Option<SetId>,
}

/// The action that wins, of those that take part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DominantContribution {
    Shift,
    Reduce(RuleId),
    Error,
}

/// Whether two contexts can share a state, given the dominant contribution of each of its
/// annotations in both. Where nothing takes part, the input is wrong and any action will do.
pub fn are_compatible(
    ours: &[Option<DominantContribution>],
    theirs: &[Option<DominantContribution>],
) -> bool {
    ours.iter().zip(theirs).all(|(a, b)| a.is_none() || b.is_none() || a == b)
}

impl Annotation {
    /// The dominant contribution where the kernel has these lookaheads, if any takes part there.
    pub fn dominant(&self, pool: &Pool, lookaheads: &[SetId]) -> Option<DominantContribution> {
        self.dominant_among(&|_, items| {
            let mut takes_part = false;
            pool.for_each(items, |at| {
                takes_part |= pool.contains(lookaheads[at as usize], self.token.0)
            });
            takes_part
        })
    }

    /// Mirrors [`resolve`]. If one action is dominant in two sets of contributions, it is in their
    /// union too. That is why compatible states can be merged.
    fn dominant_among(
        &self,
        takes_part: &dyn Fn(RuleId, SetId) -> bool,
    ) -> Option<DominantContribution> {
        let mut first_unsettled = None;
        for &Contribution { rule, verdict, kernel_items } in &self.contributions {
            if kernel_items.is_some_and(|items| !takes_part(rule, items)) {
                continue;
            }
            match verdict {
                _ if !self.has_shift => return Some(DominantContribution::Reduce(rule)),
                // It loses to the shift, but wins if a later rule takes the shift away.
                None => first_unsettled = first_unsettled.or(Some(rule)),
                Some(PrecedenceVerdict::Shift) => {}
                Some(PrecedenceVerdict::Reduce) => {
                    return Some(DominantContribution::Reduce(first_unsettled.unwrap_or(rule)));
                }
                Some(PrecedenceVerdict::Error) => return Some(DominantContribution::Error),
            }
        }
        self.has_shift.then_some(DominantContribution::Shift)
    }

    /// Whether the dominant contribution is the same whatever the lookaheads are. Since unions keep
    /// it, each potential contribution needs to be tried only alone.
    fn is_split_stable(&self) -> bool {
        let certain = self.dominant_among(&|_, _| false);
        let mut potential = self.contributions.iter().filter(|it| it.kernel_items.is_some());
        potential.all(|it| self.dominant_among(&|rule, _| rule == it.rule) == certain)
    }
}

/// The annotations of each LR(0) state. `conflicts` are those of LALR before precedence.
pub fn annotate(
    graph: &LookaheadGraph,
    follows: &mut Follows,
    conflicts: &[Conflict],
    uses_precedence: bool,
    budget: &mut Budget,
) -> Result<IdVec<StateId, Vec<Annotation>>, TooManyStates> {
    let states = &graph.automaton.states;
    // A state that is one complete item has no conflict, and no successor with one.
    let leaves = &IdVec::filled(false, states.len());
    let lalr = graph.solve(&mut follows.pool, leaves, &mut (0..graph.node_count as u32));
    let mut annotator = Annotator {
        graph,
        follows,
        lalr,
        annotations: IdVec::filled(Vec::new(), states.len()),
        seen: IndexSet::default(),
        pending: Vec::new(),
    };

    // The paper's `annotate_manifestation`: each conflict, in its own state.
    for &Conflict { state, token, shift, ref rules } in conflicts {
        let contributions = rules.iter().filter_map(|&rule| {
            let verdict = resolve::verdict(graph.grammar, rule, token).filter(|_| uses_precedence);
            let contribution = Contribution { rule, verdict, kernel_items: None };
            annotator.in_state(state, token, contribution, &[graph.reduction_node(state, rule)])
        });
        let contributions = contributions.collect_vec();
        annotator.add(state, Annotation { token, has_shift: shift.is_some(), contributions });
    }

    // Its `annotate_predecessor`: each annotation, in terms of the kernel one transition earlier.
    let predecessors = Predecessors::new(graph);
    let mut nodes = Vec::new();
    while let Some((state, annotation)) = annotator.pending.pop() {
        let kernel = &states[state].kernel;
        for before in predecessors.of(state) {
            let mut contributions = Vec::new();
            for &contribution in &annotation.contributions {
                let Some(items) = contribution.kernel_items else {
                    contributions.push(contribution);
                    continue;
                };
                nodes.clear();
                annotator.follows.pool.for_each(items, |at| {
                    nodes.push(graph.node(before, graph.sources[kernel[at as usize]]));
                });
                budget.spend(cost::LOOKUP * nodes.len())?;
                contributions.push_all(annotator.in_state(
                    before,
                    annotation.token,
                    contribution,
                    &nodes,
                ));
            }
            let size = cost::ANNOTATION + cost::REDUCTION * contributions.len();
            if annotator.add(before, Annotation { contributions, ..annotation }) {
                budget.spend(size)?;
            }
        }
    }
    Ok(annotator.annotations)
}

struct Annotator<'a> {
    graph: &'a LookaheadGraph<'a>,
    follows: &'a mut Follows,
    /// By node: the LALR lookaheads, which bound those of any split state.
    lalr: Vec<SetId>,
    annotations: IdVec<StateId, Vec<Annotation>>,
    seen: IndexSet<(StateId, Annotation)>,
    /// Not yet passed on to the predecessors.
    pending: Vec<(StateId, Annotation)>,
}

impl Annotator<'_> {
    /// `contribution` in terms of the kernel of `state`, given that it takes part when one of `nodes`
    /// has `token`. `None` if it never does.
    fn in_state(
        &mut self,
        state: StateId,
        token: SymbolId,
        contribution: Contribution,
        nodes: &[u32],
    ) -> Option<Contribution> {
        let Follows { pool, always, kernel_items, .. } = self.follows;
        if nodes.iter().any(|&node| pool.contains(always[node as usize], token.0)) {
            return Some(Contribution { kernel_items: None, ..contribution });
        }
        let lalr = &self.lalr[self.graph.first_node[state] as usize..];
        let mut positions = Vec::new();
        for &node in nodes {
            pool.for_each(kernel_items[node as usize], |at| positions.push(at));
        }
        // An item that lacks the token in LALR lacks it in every split state.
        for at in positions {
            if pool.contains(lalr[at as usize], token.0) {
                pool.insert(at);
            }
        }
        let items = pool.finish();
        (items != SetId::EMPTY)
            .then_some(Contribution { kernel_items: Some(items), ..contribution })
    }

    /// Returns whether the annotation is kept.
    fn add(&mut self, state: StateId, annotation: Annotation) -> bool {
        let is_kept =
            !annotation.is_split_stable() && self.seen.insert((state, annotation.clone()));
        if is_kept {
            self.annotations[state].push(annotation.clone());
            self.pending.push((state, annotation));
        }
        is_kept
    }
}

/// The transitions backwards. Its nodes are the states, and then the lists of shifts, through which
/// the shifts pass so that a shared list is stored once.
struct Predecessors {
    relation: Relation,
    state_count: u32,
}

impl Predecessors {
    fn new(graph: &LookaheadGraph) -> Self {
        let (states, lists) = (&graph.automaton.states, &graph.automaton.shift_lists);
        let state_count = states.len() as u32;
        let mut edges = Vec::new();
        for (id, state) in states.entries() {
            edges.push((state_count + state.shifts.0, id.0));
            edges.push_all(state.gotos.iter().map(|goto| (goto.target.0, id.0)));
        }
        for (id, shifts) in lists.entries() {
            edges.push_all(shifts.iter().map(|shift| (shift.target.0, state_count + id.0)));
        }
        Self { relation: Relation::new(states.len() + lists.len(), &edges), state_count }
    }

    fn of(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let states = self.relation.successors(state.0).iter().flat_map(|node| {
            match *node < self.state_count {
                true => std::slice::from_ref(node),
                false => self.relation.successors(*node),
            }
        });
        states.map(|&state| StateId(state))
    }
}
