//! The shortest stack on which a conflict's token can really follow its reductions.
//!
//! This is Isradisaikul and Myers' lookahead-sensitive path, found backwards from the conflict and
//! for both choices at once. So it exists if and only if canonical LR(1) has the conflict too.
//!
//! The shortest stack that merely reaches the state will not do. In
//! `s: IF s | IF s ELSE s | 'x'` that is `IF s`, after whose reduction only `$end` can come.
//!
//! Invariant: a node of the search holds the top part of a stack and, for each reduction, a *need*.
//! The need is that the token can follow some nonterminal, which begins a given number of states
//! further down.
//!
//! ```text
//! stack          need               because
//! … IF s         s, 2 down          the conflict reduces `s: IF s •` on ELSE
//! ? IF s         s, here            two predecessors are chosen
//! IF IF s        none               this state's goto on s has `s: IF s • ELSE s`
//! ```
//!
//! The search is A*, with the distance from the start state as its estimate.

use super::graph::StateGraph;
use super::pairs::{Choice, ConflictPair};
use super::queue::Queue;
use crate::analysis::lr::StateId;
use crate::grammar::SymbolId;
use crate::support::collect::PushAll;
use crate::support::hash::IndexSet;

const MAX_STEPS: usize = 100_000;

/// The token has yet to be found after `symbol`, which starts `pops` states further down.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Need {
    symbol: SymbolId,
    pops: u32,
}

#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    needs: [Option<Need>; 2],
    cost: u32,
    parent: Option<usize>,
    /// Whether `state` lies under the parent's state, and is not the same entry of the stack.
    is_deeper: bool,
}

/// A stack from the start state to the pair's, that allows each of one or two `choices`.
pub fn find(
    graph: &StateGraph<'_>,
    pair: &ConflictPair,
    choices: &[Choice],
) -> Option<Vec<StateId>> {
    let StateGraph { grammar, automaton, .. } = graph;
    let mut needs = [None, None];
    for (need, choice) in needs.iter_mut().zip(choices) {
        if let Choice::Reduce(rule) = *choice {
            let rule = &grammar.rules[rule];
            *need = Some(Need { symbol: rule.lhs, pops: rule.rhs.len() as u32 });
        }
    }
    let mut queue = Queue::new();
    let first = Node { state: pair.state, needs, cost: 0, parent: None, is_deeper: true };
    queue.push(graph.depth[pair.state]?, first);
    let mut visited: Vec<Node> = Vec::new();
    let mut seen = IndexSet::default();
    let mut steps = 0;
    while let Some((_, node)) = queue.pop().filter(|_| steps < MAX_STEPS) {
        if !seen.insert((node.state, node.needs)) {
            continue;
        }
        if node.needs == [None, None] {
            let mut path = graph.path_to(node.state);
            path.pop();
            let above = std::iter::successors(Some(&node), |node| Some(&visited[node.parent?]));
            path.push_all(above.filter(|node| node.is_deeper).map(|node| node.state));
            return Some(path);
        }
        let parent = Some(visited.len());
        visited.push(node);
        let mut add = |state, needs, cost, is_deeper| {
            let cost = node.cost + cost;
            let estimate = cost + graph.depth[state].unwrap_or_default();
            queue.push(estimate, Node { state, needs, cost, parent, is_deeper });
            graph.spend(1);
            steps += 1;
        };
        // A need whose nonterminal begins in this state is either met here or replaced by another.
        // If there is no such need, the stack is extended downwards.
        let due = (0..2).find_map(|side| Some((side, node.needs[side].filter(|it| it.pops == 0)?)));
        let Some((side, need)) = due else {
            let needs = node.needs.map(|need| need.map(|it| Need { pops: it.pops - 1, ..it }));
            let weight = graph.sentences.weight(graph.symbol(node.state));
            for &state in graph.predecessors[node.state].iter().rev() {
                add(state, needs, weight, true);
            }
            continue;
        };
        let Some(target) = automaton.goto(node.state, need.symbol) else { continue };
        // Each of these items has just passed the nonterminal. Either its rest can begin with the
        // token, or it is nullable and the token has to follow the item's own left side.
        for &item in &automaton.states[target].kernel {
            let first = graph.first_of_rest(item, pair.token);
            let mut needs = node.needs;
            needs[side] = match first {
                _ if first.has_token => None,
                _ if first.is_nullable => Some(Need {
                    symbol: graph.grammar.lhs_of(item),
                    pops: grammar.dot(item) as u32 - 1,
                }),
                _ => continue,
            };
            add(node.state, needs, graph.precedence_penalty(target, item, pair.token), false);
        }
    }
    None
}
