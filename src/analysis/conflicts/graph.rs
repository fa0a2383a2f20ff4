//! The tables that all the searches share: each state's predecessors, and its distances from the
//! start and to a reduction.
//!
//! These stand in for Isradisaikul and Myers' lookup tables. Theirs are indexed by the items of
//! states, and ours by states.

use super::queue::Queue;
use super::sentences::Sentences;
use crate::analysis::lr::{Automaton, StateId};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, ItemId, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::index::IdVec;
use std::cell::Cell;

const START: StateId = StateId(0);

pub struct StateGraph<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub sets: Sets,
    pub sentences: Sentences,
    /// The reachable states with a transition to each, the nearest to the start first.
    pub predecessors: IdVec<StateId, Vec<StateId>>,
    /// The length of the shortest input that leads to each state, if any does.
    pub depth: IdVec<StateId, Option<u32>>,
    /// For each state, the quickest way to reduce it off the stack.
    pub completions: IdVec<StateId, Completions>,
    steps: Cell<usize>,
}

/// The kernel item that needs the fewest further symbols.
#[derive(Clone, Copy)]
pub struct Completions {
    pub on_top: Completion,
    /// When the symbol after the dot is under way already.
    pub covered: Completion,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Completion {
    /// How many symbols that are not nullable the item still needs.
    pub symbols: u32,
    /// How many of the states that are on the stack now its reduction will pop.
    pub pops: u32,
}

/// What FIRST of the rest of an item says of the token that has to come next.
#[derive(Clone, Copy)]
pub struct FirstOfRest {
    pub has_token: bool,
    pub is_nullable: bool,
}

/// What an action that precedence has removed adds to the cost of an example.
const AGAINST_PRECEDENCE: u32 = 40;

impl<'a> StateGraph<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let count = automaton.states.len();
        let sets = Sets::new(grammar);
        let mut graph = Self {
            grammar,
            automaton,
            sentences: Sentences::new(grammar, &sets.nullable),
            sets,
            predecessors: IdVec::filled(Vec::new(), count),
            depth: IdVec::filled(None, count),
            completions: IdVec::new(),
            steps: Cell::new(0),
        };
        let needed = graph.symbols_needed();
        let completions =
            automaton.states.iter().map(|it| graph.completions_of(&it.kernel, &needed));
        graph.completions = completions.collect();
        // All transitions into a state have the same weight, so the first path that reaches it is
        // the shortest.
        let mut queue = Queue::new();
        graph.depth[START] = Some(0);
        queue.push(0, START);
        while let Some((depth, state)) = queue.pop() {
            for transitions in [automaton.shifts(state), &automaton.states[state].gotos] {
                for transition in transitions {
                    let sources = &mut graph.predecessors[transition.target];
                    sources.push(state);
                    if sources.len() == 1 {
                        let depth = depth + graph.sentences.weight(transition.symbol);
                        graph.depth[transition.target] = Some(depth);
                        queue.push(depth, transition.target);
                    }
                }
            }
        }
        graph
    }

    /// For each item, how many symbols after its dot are not nullable. Counting them anew in each
    /// state would be quadratic in the length of a rule.
    fn symbols_needed(&self) -> IdVec<ItemId, u32> {
        let mut needed = IdVec::filled(0, self.grammar.item_count());
        for item in needed.ids().rev() {
            if let Some(symbol) = self.grammar.next_symbol(item) {
                needed[item] = needed[item.advanced()] + u32::from(!self.sets.nullable[symbol]);
            }
        }
        needed
    }

    fn completions_of(&self, kernel: &[ItemId], needed: &IdVec<ItemId, u32>) -> Completions {
        let quickest = |is_covered: bool| {
            let completions = kernel.iter().filter_map(|&item| {
                let rest = match is_covered {
                    true => self.grammar.next_symbol(item).map(|_| item.advanced())?,
                    false => item,
                };
                Some(Completion {
                    symbols: needed[rest],
                    pops: self.grammar.dot(item).max(1) as u32,
                })
            });
            completions.min().unwrap_or(Completion { symbols: 0, pops: 1 })
        };
        Completions { on_top: quickest(false), covered: quickest(true) }
    }

    pub fn symbol(&self, state: StateId) -> SymbolId {
        self.automaton.states[state].accessing_symbol
    }

    pub fn first_of_rest(&self, item: ItemId, token: SymbolId) -> FirstOfRest {
        let mut has_token = false;
        let is_nullable = self.grammar.rest_of(item).iter().all(|&symbol| {
            has_token |= self.sets.first[symbol].contains(token);
            self.sets.nullable[symbol]
        });
        FirstOfRest { has_token, is_nullable }
    }

    /// The extra cost of following a kernel item of `state` when `token` comes next.
    pub fn precedence_penalty(&self, state: StateId, item: ItemId, token: SymbolId) -> u32 {
        let reduces = |rule| {
            self.automaton.states[state].reductions.iter().any(|reduction| {
                let wants = reduction.lookaheads.as_ref().is_none_or(|set| set.contains(token));
                reduction.rule == rule && wants
            })
        };
        let is_allowed = match self.grammar.next_symbol(item) {
            None => reduces(self.grammar.rule_of(item)),
            Some(next) => self.sets.nullable[next] || self.automaton.shift(state, token).is_some(),
        };
        if is_allowed { 0 } else { AGAINST_PRECEDENCE }
    }

    /// The shortest stack that has the reachable `state` on top.
    pub fn path_to(&self, state: StateId) -> Vec<StateId> {
        let back = |&state: &StateId| self.predecessors[state].first().copied();
        let mut path: Vec<StateId> = std::iter::successors(Some(state), back).collect_vec();
        path.reverse();
        self.spend(path.len());
        path
    }

    /// Counts work against the run's limit.
    pub fn spend(&self, steps: usize) {
        self.steps.set(self.steps.get() + steps);
    }

    pub fn take_steps(&self) -> usize {
        self.steps.take()
    }
}
