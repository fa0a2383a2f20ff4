//! Derivation trees, stored flat in the order in which an LR parser builds them.

use super::graph::StateGraph;
use super::sentences::{DerivationStep, MAX_STEPS};
use crate::grammar::{Origin, RuleId, SymbolId};
use crate::support::collect::CollectVec;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Node {
    pub symbol: SymbolId,
    /// `None` for a leaf, which may be a nonterminal.
    pub rule: Option<RuleId>,
    pub children: Vec<usize>,
    /// The positions of the leaves under it.
    pub leaves: Range<usize>,
    /// The subtree is the nodes from this one up to the node itself.
    pub first: usize,
}

/// A derivation from `$accept` that passes through a conflict.
#[derive(Clone, Debug)]
pub struct Derivation {
    /// Children come before their parent.
    pub nodes: Vec<Node>,
    /// The number of leaves that are on the stack at the conflict. They come first, and the next
    /// node is the action that was chosen.
    pub dot: usize,
    /// The subtree that is worth showing.
    pub focus: usize,
    /// The node that the choice is about: the one reduced, or the one that the shift goes on with.
    pub decisive: usize,
    /// The leaves as input: the tokens before and after the dot, unless they are too many.
    pub sentence: Option<[Vec<SymbolId>; 2]>,
}

impl Derivation {
    pub(super) fn new(
        graph: &StateGraph<'_>,
        steps: &[DerivationStep],
        dot: usize,
    ) -> Option<Self> {
        if steps.len() > MAX_STEPS {
            return None;
        }
        graph.spend(steps.len());
        let mut nodes: Vec<Node> = Vec::new();
        let mut stack = Vec::new();
        let mut end = 0;
        for (index, &step) in steps.iter().enumerate() {
            let (symbol, rule, children) = match step {
                DerivationStep::Leaf(symbol) => (symbol, None, Vec::new()),
                DerivationStep::Reduce(id) => {
                    let rule = &graph.grammar.rules[id];
                    (rule.lhs, Some(id), stack.split_off(stack.len() - rule.rhs.len()))
                }
            };
            let eldest = children.first().map(|&child: &usize| &nodes[child]);
            let (start, first) = eldest.map_or((end, index), |it| (it.leaves.start, it.first));
            end += usize::from(rule.is_none());
            nodes.push(Node { symbol, rule, children, leaves: start..end, first });
            stack.push(index);
        }
        let mut this = Self { nodes, dot, focus: steps.len() - 1, decisive: dot, sentence: None };
        this.decisive = this.find_decisive();
        this.sentence = this.spell(graph);
        Some(this)
    }

    fn spell(&self, graph: &StateGraph<'_>) -> Option<[Vec<SymbolId>; 2]> {
        let leaves = self.leaves();
        let tokens = |symbols: &[SymbolId]| {
            let mut steps = Vec::new();
            for &symbol in symbols {
                graph.sentences.derive(graph.grammar, symbol, &mut steps)?;
            }
            let is_input = |token: SymbolId| {
                token == SymbolId::ERROR
                    || token != SymbolId::END
                        && graph.grammar.symbols[token].origin != Origin::BuiltIn
            };
            let token = |step| match step {
                DerivationStep::Leaf(token) if is_input(token) => Some(token),
                _ => None,
            };
            Some(steps.into_iter().filter_map(token).collect_vec())
        };
        Some([tokens(&leaves[..self.dot])?, tokens(&leaves[self.dot..])?])
    }

    pub fn leaves(&self) -> Vec<SymbolId> {
        self.nodes.iter().filter(|node| node.rule.is_none()).map(|node| node.symbol).collect_vec()
    }

    /// The start symbol that it derives.
    pub fn start(&self) -> SymbolId {
        let children = &self.nodes[self.nodes.len() - 1].children;
        self.nodes[children[children.len() - 2]].symbol
    }

    /// The node that is reduced, or else the lowest rule under way that the shift goes on with.
    fn find_decisive(&self) -> usize {
        if self.nodes[self.dot].rule.is_some() {
            return self.dot;
        }
        let root = self.nodes.len() - 1;
        let written = || self.around_token().filter(|&node| node != root);
        let begun = written().find(|&node| self.nodes[node].leaves.start < self.dot);
        begun.or(written().next()).unwrap_or(root)
    }

    /// A rule that `other` has under way too is not what the choice is about. In
    /// `s: 'b' b; b: opt 'x' 'y' | 'x' 'z';` both go on with `s`, and the shift is for `b: 'x' 'z'`.
    fn pass_shared_rules(&mut self, other: &Self) {
        let is_shared = |node: &Node| {
            let mut theirs = other.around_token().map(|it| &other.nodes[it]);
            let before_token = |derivation: &Self, node: &Node| {
                let children = node.children.iter();
                children.filter(|&&it| derivation.nodes[it].leaves.end <= self.dot).count()
            };
            theirs.any(|it| {
                (it.rule, it.leaves.start, before_token(other, it))
                    == (node.rule, node.leaves.start, before_token(self, node))
            })
        };
        let lower = self.around_token().take_while(|&node| node <= self.decisive);
        let own = lower.filter(|&node| !is_shared(&self.nodes[node])).last();
        self.decisive = own.unwrap_or(self.decisive);
    }

    /// The nodes above `node` from its parent up, each with the position of its child on the way.
    pub fn ancestors(&self, mut node: usize) -> impl Iterator<Item = (&Node, usize)> {
        self.nodes.iter().enumerate().skip(node + 1).filter_map(move |(index, parent)| {
            let position = parent.children.iter().position(|&child| child == node)?;
            node = index;
            Some((parent, position))
        })
    }

    /// The inner nodes that hold both the choice and the conflict's token, the lowest first.
    fn around_token(&self) -> impl Iterator<Item = usize> {
        (self.dot + 1..self.nodes.len()).filter(|&index| {
            let node = &self.nodes[index];
            node.first <= self.dot && node.leaves.end > self.dot
        })
    }

    fn subtree(&self, root: usize) -> impl Iterator<Item = (SymbolId, Option<RuleId>)> {
        self.nodes[self.nodes[root].first..=root].iter().map(|node| (node.symbol, node.rule))
    }
}

/// Narrows two derivations of one sentence to the smallest subtree outside which they agree.
pub fn focus_on_difference(first: &mut Derivation, second: &mut Derivation) {
    loop {
        let (ours, theirs) = (&first.nodes[first.focus], &second.nodes[second.focus]);
        let pairs = ours.children.iter().zip(&theirs.children);
        let mut differing = pairs.filter(|&(&a, &b)| !first.subtree(a).eq(second.subtree(b)));
        match (ours.rule == theirs.rule, differing.next(), differing.next()) {
            (true, Some((&a, &b)), None) => (first.focus, second.focus) = (a, b),
            _ => return first.pass_shared_rules(second),
        }
    }
}

/// Narrows two derivations with one prefix to the smallest subtrees that begin at the same leaf,
/// and hold `ahead` leaves after the dot. `$end` is not worth a whole tree, so it does not count.
pub fn focus_on_shared_prefix(first: &mut Derivation, second: &mut Derivation, ahead: usize) {
    let candidates = |it: &Derivation| {
        let last = it.nodes[it.nodes.len() - 1].leaves.end - 1;
        let end = last.min(it.dot + ahead);
        it.around_token().filter(|&node| it.nodes[node].leaves.end >= end).collect_vec()
    };
    let theirs = candidates(second);
    let shared = candidates(first).into_iter().find_map(|ours| {
        let start = first.nodes[ours].leaves.start;
        let theirs = theirs.iter().find(|&&it| second.nodes[it].leaves.start == start)?;
        (start < first.dot.max(1)).then_some((ours, *theirs))
    });
    if let Some(roots) = shared {
        (first.focus, second.focus) = roots;
    }
    first.pass_shared_rules(second);
}

/// Narrows a derivation that stands alone to the smallest subtree that shows its context.
pub fn focus_on_token(derivation: &mut Derivation) {
    let Derivation { nodes, dot, .. } = &*derivation;
    let lowest = derivation.around_token().find(|&it| nodes[it].leaves.start < (*dot).max(1));
    derivation.focus = lowest.unwrap_or(derivation.focus);
}
