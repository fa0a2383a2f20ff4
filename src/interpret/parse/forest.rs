//! Shared packed parse forests (Tomita; Scott, "SPPF-style parsing from Earley recognisers").
//!
//! A node is a symbol over a range of tokens. Each of its alternatives is a rule and children.
//! A child may be a *part*, which stands for a prefix of the rule and is spliced into its parent;
//! parts keep a forest cubic however long the rules are. Every node that the root reaches must
//! derive some finite tree. Cycles are allowed, and mean infinitely many.

use crate::grammar::{ItemId, RuleId, SymbolId};
use crate::support::budget::{Budget, Exhausted};
use crate::support::hash::{HashMap, HashSet};
use crate::support::index::{IdVec, define_id};
use num_bigint::BigUint;
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

define_id!(NodeId);
define_id!(AlternativeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Symbol(SymbolId),
    /// The symbols before the item's dot.
    Part(ItemId),
}

pub struct Node {
    pub label: Label,
    start: u32,
    end: u32,
    /// The alternative that was added last. A token has none.
    latest: Option<AlternativeId>,
}

impl Node {
    /// The positions of its tokens in the input.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

struct Alternative {
    rule: RuleId,
    /// Its children end where those of the next alternative start.
    children: u32,
    earlier: Option<AlternativeId>,
}

#[derive(Default)]
pub struct Forest {
    pub nodes: IdVec<NodeId, Node>,
    /// The start symbol over the whole input. A parser sets it last.
    pub root: NodeId,
    alternatives: IdVec<AlternativeId, Alternative>,
    children: Vec<NodeId>,
    /// Whether any node has two alternatives.
    packed: bool,
    shared_nodes: HashMap<(Label, u32, u32), NodeId>,
    shared_alternatives: HashSet<(NodeId, RuleId, Box<[NodeId]>)>,
}

/// A number of trees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    Finite(BigUint),
    Infinite,
}

impl Forest {
    /// The one node of `symbol` over `range`, made on first use.
    pub fn node(&mut self, symbol: SymbolId, range: Range<usize>) -> NodeId {
        self.shared(Label::Symbol(symbol), range).0
    }

    /// The one node of `label` over `range`, and whether it is new.
    pub fn shared(&mut self, label: Label, range: Range<usize>) -> (NodeId, bool) {
        let (start, end) = (range.start as u32, range.end as u32);
        let count = self.nodes.len();
        let make = || self.nodes.push(Node { label, start, end, latest: None });
        let node = *self.shared_nodes.entry((label, start, end)).or_insert_with(make);
        (node, self.nodes.len() > count)
    }

    /// A node that [`Self::node`] does not find.
    pub fn fresh(&mut self, label: Label, range: Range<usize>) -> NodeId {
        let (start, end) = (range.start as u32, range.end as u32);
        self.nodes.push(Node { label, start, end, latest: None })
    }

    /// Gives `node` an alternative, unless this method has given it the same one before.
    pub fn add(&mut self, node: NodeId, rule: RuleId, children: &[NodeId]) {
        if self.shared_alternatives.insert((node, rule, children.into())) {
            self.add_new(node, rule, children);
        }
    }

    /// Gives `node` an alternative that the caller knows to be new.
    pub fn add_new(&mut self, node: NodeId, rule: RuleId, children: &[NodeId]) {
        let earlier = self.nodes[node].latest;
        let alternative = Alternative { rule, children: self.children.len() as u32, earlier };
        self.nodes[node].latest = Some(self.alternatives.push(alternative));
        self.children.extend_from_slice(children);
        self.packed |= earlier.is_some();
    }

    /// The latest comes first.
    pub fn alternatives(&self, node: NodeId) -> impl Iterator<Item = AlternativeId> {
        std::iter::successors(self.nodes[node].latest, |&id| self.alternatives[id].earlier)
    }

    pub fn rule(&self, alternative: AlternativeId) -> RuleId {
        self.alternatives[alternative].rule
    }

    pub fn children(&self, alternative: AlternativeId) -> &[NodeId] {
        let next = self.alternatives.get(alternative.0 as usize + 1);
        let end = next.map_or(self.children.len(), |next| next.children as usize);
        &self.children[self.alternatives[alternative].children as usize..end]
    }

    /// Counts the trees without listing them. A step is one product of two 64-bit digits.
    pub fn count(&self, budget: &mut Budget) -> Result<Count, Exhausted> {
        let one = BigUint::from(1u8);
        let digits = |number: &BigUint| number.iter_u64_digits().len();
        if !self.packed {
            return Ok(Count::Finite(one));
        }
        let Some(order) = self.bottom_up() else { return Ok(Count::Infinite) };
        let mut counts = IdVec::filled(BigUint::ZERO, self.nodes.len());
        for node in order {
            let mut sum = BigUint::from(self.nodes[node].latest.is_none());
            for alternative in self.alternatives(node) {
                // Most children have one tree, and multiplying by that would only copy.
                let factors = self.children(alternative).iter().map(|&child| &counts[child]);
                let mut factors = factors.filter(|&factor| *factor != one);
                let mut product = Cow::Borrowed(factors.next().unwrap_or(&one));
                for factor in factors {
                    budget.spend(digits(&product) * digits(factor))?;
                    product = Cow::Owned(&*product * factor);
                }
                budget.spend(digits(&product))?;
                sum += &*product;
            }
            // Stored digits are charged more, since memory runs out long before time does.
            budget.spend(16 * digits(&sum))?;
            counts[node] = sum;
        }
        Ok(Count::Finite(std::mem::take(&mut counts[self.root])))
    }

    pub fn has_cycle(&self) -> bool {
        self.packed && self.bottom_up().is_none()
    }

    /// The nodes that the root reaches, each after its children; `None` if they hold a cycle.
    pub(super) fn bottom_up(&self) -> Option<Vec<NodeId>> {
        #[derive(Clone, Copy)]
        enum Visit {
            Unseen,
            Open,
            Closed,
        }
        let mut visits = IdVec::filled(Visit::Unseen, self.nodes.len());
        let mut order = Vec::new();
        let mut stack = vec![(self.root, false)];
        while let Some((node, leaving)) = stack.pop() {
            match visits[node] {
                Visit::Open if leaving => {
                    visits[node] = Visit::Closed;
                    order.push(node);
                }
                Visit::Open => return None,
                Visit::Closed => {}
                Visit::Unseen => {
                    visits[node] = Visit::Open;
                    stack.push((node, true));
                    for alternative in self.alternatives(node) {
                        let children = self.children(alternative).iter();
                        let open = children.filter(|&&id| !matches!(visits[id], Visit::Closed));
                        stack.extend(open.map(|&id| (id, false)));
                    }
                }
            }
        }
        Some(order)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(number) => number.fmt(f),
            Self::Infinite => f.write_str("infinite"),
        }
    }
}
