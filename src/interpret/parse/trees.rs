//! The trees of a forest, one by one.
//!
//! A tree is a choice of alternative at each node, in preorder, so the trees are listed as an
//! odometer counts: the last choice changes fastest. A node's first alternative never leads back to
//! the node; hence each tree is finite, even in a forest with cycles.

use super::derivation::Derivation;
use super::forest::{AlternativeId, Forest, Label, NodeId};
use crate::grammar::{Grammar, RuleId};
use crate::support::budget::{Budget, Exhausted};
use crate::support::hash::HashMap;
use crate::support::index::IdVec;
use std::cmp::Reverse;
use std::collections::VecDeque;

/// What is left to do of a walk through one tree.
enum Visit {
    Enter(NodeId),
    Leave(RuleId),
}

pub struct Trees<'a> {
    grammar: &'a Grammar,
    forest: &'a Forest,
    /// In a forest with cycles, an alternative of each node that leads out of them.
    ways_out: Option<IdVec<NodeId, Option<AlternativeId>>>,
    /// The alternatives of the ambiguous nodes met so far, in the order of listing.
    ordered: HashMap<NodeId, Vec<AlternativeId>>,
    /// The next tree's first choices, each with its number of options. `None` after the last tree.
    choices: Option<Vec<(u32, u32)>>,
}

impl<'a> Trees<'a> {
    pub fn new(grammar: &'a Grammar, forest: &'a Forest) -> Self {
        let ways_out = forest.has_cycle().then(|| ways_out(forest));
        Self { grammar, forest, ways_out, ordered: HashMap::default(), choices: Some(Vec::new()) }
    }

    /// The next tree. A step is one node: sharing can make a tree far larger than its forest.
    pub fn next(&mut self, budget: &mut Budget) -> Result<Option<Derivation>, Exhausted> {
        let Some(mut choices) = self.choices.take() else { return Ok(None) };
        let forest = self.forest;
        let Label::Symbol(root) = forest.nodes[forest.root].label else {
            unreachable!("the root is the start symbol")
        };
        let (mut tree, mut made) = (Derivation::new(root), 0);
        let mut stack = vec![Visit::Enter(forest.root)];
        while let Some(visit) = stack.pop() {
            let node = match visit {
                Visit::Enter(node) => node,
                Visit::Leave(rule) => {
                    tree.reduce(self.grammar, rule);
                    continue;
                }
            };
            budget.spend(1)?;
            let mut alternative = forest.alternatives(node).next();
            if forest.alternatives(node).nth(1).is_some() {
                let options = self.options(node);
                if made == choices.len() {
                    choices.push((0, options.len() as u32));
                }
                alternative = Some(options[choices[made].0 as usize]);
                made += 1;
            }
            let Some(alternative) = alternative else {
                tree.shift();
                continue;
            };
            if matches!(forest.nodes[node].label, Label::Symbol(_)) {
                stack.push(Visit::Leave(forest.rule(alternative)));
            }
            stack.extend(forest.children(alternative).iter().rev().copied().map(Visit::Enter));
        }
        if let Some(last) = choices.iter().rposition(|&(choice, options)| choice + 1 < options) {
            choices.truncate(last + 1);
            choices[last].0 += 1;
            self.choices = Some(choices);
        }
        Ok(Some(tree))
    }

    /// Earlier rules come first, and then trees that lean to the left.
    fn options(&mut self, node: NodeId) -> &[AlternativeId] {
        let forest = self.forest;
        let way_out = self.ways_out.as_ref().and_then(|ways| ways[node]);
        self.ordered.entry(node).or_insert_with(|| {
            let mut options: Vec<_> = forest.alternatives(node).collect();
            options.sort_by_cached_key(|&id| {
                let children = forest.children(id).iter().rev();
                let starts: Vec<_> = children.map(|&id| forest.nodes[id].range().start).collect();
                (Some(id) != way_out, forest.rule(id), Reverse(starts))
            });
            options
        })
    }
}

/// For each node, the alternative at the root of its shallowest tree.
fn ways_out(forest: &Forest) -> IdVec<NodeId, Option<AlternativeId>> {
    let mut ways = IdVec::filled(None, forest.nodes.len());
    let mut uses: IdVec<NodeId, Vec<u32>> = IdVec::filled(Vec::new(), forest.nodes.len());
    let mut waiting = Vec::new();
    let mut ready = VecDeque::new();
    for node in forest.nodes.ids() {
        for alternative in forest.alternatives(node) {
            let mut missing = 0u32;
            for &child in forest.children(alternative) {
                if forest.alternatives(child).next().is_some() {
                    uses[child].push(waiting.len() as u32);
                    missing += 1;
                }
            }
            if missing == 0 {
                ready.push_back((node, alternative));
            }
            waiting.push((node, alternative, missing));
        }
    }
    while let Some((node, alternative)) = ready.pop_front() {
        ways[node] = ways[node].or(Some(alternative));
        for user in std::mem::take(&mut uses[node]) {
            let (parent, alternative, missing) = &mut waiting[user as usize];
            *missing -= 1;
            if *missing == 0 {
                ready.push_back((*parent, *alternative));
            }
        }
    }
    ways
}
