//! A proof that k tokens of lookahead settle a conflict, as they would in an LALR(k) parser.
//!
//! Each of the two choices starts a nondeterministic parser in the conflict's state, with nothing
//! known of the stack below. Where a reduction reaches under the known part, the parser goes on in
//! every state that can lie there. This is the lookahead automaton of Bermudez and Schimpf
//! ("Practical arbitrary lookahead LR parsing", 1990), built for one conflict and only on demand.
//!
//! Invariant: after some tokens, a choice's set holds a top part of every stack that the real
//! parser can have after that choice and those tokens. So if no k tokens leave both sets
//! non-empty, k tokens always tell the choices apart.
//!
//! ```text
//! s: a 'x' 'y' | b 'x' 'z';  a: 'e';  b: 'e';
//!
//!              after reducing to a      after reducing to b
//! 'x'          { s: a 'x' • 'y' }       { s: b 'x' • 'z' }
//! 'x' 'y'      { s: a 'x' 'y' • }       { }
//! 'x' 'z'      { }                      { s: b 'x' 'z' • }       so k = 2
//! ```

use super::graph::StateGraph;
use super::pairs::{Choice, ConflictPair};
use super::token_sets::{TokenSet, TokenSets};
use crate::analysis::lr::StateId;
use crate::grammar::{RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;
use crate::support::hash::Numbering;
use crate::support::hash::{IndexMap, IndexSet};
use crate::support::index::define_id;

/// The most tokens for which a proof is sought. The search recurses this deep.
pub const MAX_LOOKAHEAD: usize = 12;

/// The least k for which the proof holds, if there is one within the limits.
pub fn sufficient(graph: &StateGraph<'_>, pair: &ConflictPair, max_steps: usize) -> Option<usize> {
    let mut search = Search {
        graph,
        stacks: Numbering::new(),
        tokens: TokenSets::new(graph.grammar.token_count(), pair.token),
        known: IndexMap::default(),
        steps_left: max_steps,
    };
    let shared = search.after_conflict(pair);
    graph.spend(max_steps - search.steps_left);
    Some(shared? + 1)
}

define_id!(
    /// The top part of a stack. Equal ones have equal numbers.
    StackId
);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stack {
    top: StateId,
    /// `None` where the known part ends.
    below: Option<StackId>,
}

/// A stack, and the next tokens that allow the reductions which led to it.
type Ready = (StackId, TokenSet);

/// Every method gives `None` when the steps have run out, or when the proof is known to fail.
struct Search<'a> {
    graph: &'a StateGraph<'a>,
    stacks: Numbering<StackId, Stack>,
    tokens: TokenSets,
    /// The results of [`Self::longest_shared`].
    known: IndexMap<[Vec<StackId>; 2], usize>,
    steps_left: usize,
}

impl Search<'_> {
    /// The most tokens that can follow both choices, the conflict's own included.
    fn after_conflict(&mut self, pair: &ConflictPair) -> Option<usize> {
        let start = self.push(None, pair.state);
        let mut sets = [Vec::new(), Vec::new()];
        for (set, choice) in sets.iter_mut().zip(pair.choices()) {
            let mut ready = vec![(start, TokenSet::CONFLICT)];
            if let Choice::Reduce(rule) = choice {
                let reduced = self.reduce(start, rule)?;
                ready = self.close(&reduced, TokenSet::CONFLICT)?;
            }
            *set = self.shift(&ready, pair.token)?;
        }
        // If one choice cannot even shift the conflict's token, more lookahead does not explain the
        // conflict.
        if sets.iter().any(Vec::is_empty) {
            return None;
        }
        Some(1 + self.longest_shared(sets, 1)?)
    }

    /// The greatest number of further tokens after which both sets are still non-empty. `read`
    /// tokens have been read so far.
    fn longest_shared(&mut self, sets: [Vec<StackId>; 2], read: usize) -> Option<usize> {
        if let Some(&known) = self.known.get(&sets) {
            return (read + known < MAX_LOOKAHEAD).then_some(known);
        }
        // From a stack that both sets hold, both go on alike to the end of the input.
        if read >= MAX_LOOKAHEAD || sets[0].iter().any(|it| sets[1].binary_search(it).is_ok()) {
            return None;
        }
        let ready = [self.close(&sets[0], TokenSet::ANY)?, self.close(&sets[1], TokenSet::ANY)?];
        let shared = self.shiftable(&ready[0])?.intersection(&self.shiftable(&ready[1])?);
        let mut longest = 0;
        for token in shared.iter() {
            if token == SymbolId::END {
                return None;
            }
            let next = [self.shift(&ready[0], token)?, self.shift(&ready[1], token)?];
            longest = longest.max(1 + self.longest_shared(next, read + 1)?);
        }
        self.known.insert(sets, longest);
        Some(longest)
    }

    /// Those that can shift, of `stacks` and of all that reductions make of them.
    fn close(&mut self, stacks: &[StackId], ahead: TokenSet) -> Option<Vec<Ready>> {
        let automaton = self.graph.automaton;
        let mut pending: Vec<Ready> = stacks.iter().map(|&stack| (stack, ahead)).collect_vec();
        let (mut ready, mut seen) = (Vec::new(), IndexSet::default());
        while let Some((stack, ahead)) = pending.pop() {
            if !seen.insert((stack, ahead)) {
                continue;
            }
            let top = self.stacks[stack].top;
            if !automaton.shifts(top).is_empty() {
                ready.push((stack, ahead));
            }
            for reduction in &automaton.states[top].reductions {
                let narrowed = match &reduction.lookaheads {
                    Some(allowed) => self.tokens.narrow(ahead, (top, reduction.rule), allowed),
                    None => Some(ahead),
                };
                if let Some(ahead) = narrowed {
                    let reduced = self.reduce(stack, reduction.rule)?;
                    pending.push_all(reduced.into_iter().map(|stack| (stack, ahead)));
                }
            }
        }
        Some(ready)
    }

    /// What reducing by `rule` can make of `stack`.
    fn reduce(&mut self, mut stack: StackId, rule: RuleId) -> Option<Vec<StackId>> {
        let StateGraph { grammar, automaton, predecessors, .. } = self.graph;
        let rule = &grammar.rules[rule];
        let mut pops = rule.rhs.len();
        while let (1.., Some(below)) = (pops, self.stacks[stack].below) {
            (stack, pops) = (below, pops - 1);
        }
        let mut uncovered = vec![stack];
        if pops > 0 {
            let mut states = vec![self.stacks[stack].top];
            for _ in 0..pops {
                self.spend(
                    states.iter().map(|&state| predecessors[state].len()).sum::<usize>() / 4,
                )?;
                states = distinct(states.iter().flat_map(|&it| predecessors[it].iter().copied()));
            }
            uncovered = states.into_iter().map(|state| self.push(None, state)).collect_vec();
        }
        self.spend(uncovered.len())?;
        // Only `$accept` has no goto.
        let go = |below: StackId| {
            Some(self.push(Some(below), automaton.goto(self.stacks[below].top, rule.lhs)?))
        };
        Some(uncovered.into_iter().filter_map(go).collect_vec())
    }

    fn shiftable(&mut self, ready: &[Ready]) -> Option<BitSet<SymbolId>> {
        let StateGraph { grammar, automaton, .. } = self.graph;
        let mut tokens = BitSet::new(grammar.token_count());
        let mut seen = IndexSet::default();
        for &(stack, ahead) in ready {
            let list = automaton.states[self.stacks[stack].top].shifts;
            if seen.insert((list, ahead)) {
                self.spend(automaton.shift_lists[list].len() / 16)?;
                for shift in &automaton.shift_lists[list] {
                    if self.tokens.contains(ahead, shift.symbol) {
                        tokens.insert(shift.symbol);
                    }
                }
            }
        }
        Some(tokens)
    }

    /// The stacks after `token`, in ascending order.
    fn shift(&mut self, ready: &[Ready], token: SymbolId) -> Option<Vec<StackId>> {
        let StateGraph { grammar, automaton, .. } = self.graph;
        self.spend(1 + ready.len() / 4)?;
        let mut stacks = Vec::new();
        for &(below, ahead) in ready {
            let Some(target) = automaton.shift(self.stacks[below].top, token) else { continue };
            if !self.tokens.contains(ahead, token) {
                continue;
            }
            // Hundreds of keywords may each be usable as a name. Reducing them to that name at once
            // gives the same set for all, so the search follows it only once.
            let mut stack = self.push(Some(below), target);
            while let [only] = &automaton.states[self.stacks[stack].top].reductions[..]
                && only.lookaheads.is_none()
                && grammar.rules[only.rule].rhs.len() == 1
                && let [reduced] = self.reduce(stack, only.rule)?[..]
            {
                stack = reduced;
            }
            stacks.push(stack);
        }
        Some(distinct(stacks.into_iter()))
    }

    fn push(&mut self, below: Option<StackId>, top: StateId) -> StackId {
        let stack = Stack { top, below };
        self.stacks.number(stack)
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        (self.steps_left > 0).then_some(())
    }
}
