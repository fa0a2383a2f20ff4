//! One parse tree as the sequence of its rules, in about a byte a node.
//!
//! The grammar gives the shape, so the rules alone determine the tree. A bottom-up parser meets
//! them in postorder, which read backwards is the rightmost derivation. Printing needs preorder,
//! the leftmost derivation, and one walk turns the first into the second: go down the tree from
//! right to left, and note each rule when its node is finished. Those notes, read backwards, are in
//! preorder. For `S: A B` the reductions are `A B S`; the walk enters `S B A`, finishes `B A S`,
//! and so gives `S A B`.
//!
//! Both orders are read from the root down, so the reader always knows which nonterminal comes
//! next. Hence a rule is kept as its distance from that nonterminal's first rule, a small number.

use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::compact::{Numbers, add_difference};
use crate::support::index::Id;
use std::ops::Range;

/// The most that a tree and the stack that makes it may take. With the largest input and its
/// tokens, that stays under 2 GB.
pub const MAX_TREE_MIB: usize = 700;

/// The tree would take more than [`MAX_TREE_MIB`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeNode {
    pub symbol: SymbolId,
    /// `None` for a token.
    pub rule: Option<RuleId>,
    pub depth: usize,
    /// The positions of its tokens in the input.
    pub tokens: Range<usize>,
}

/// A tree, built by the shifts and reductions of a bottom-up parse.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Derivation {
    pub root: SymbolId,
    tokens: usize,
    reductions: Numbers,
}

impl Derivation {
    pub fn new(root: SymbolId) -> Self {
        Self { root, tokens: 0, reductions: Numbers::default() }
    }

    /// The number of tokens shifted.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.tokens
    }

    #[inline(always)]
    pub fn shift(&mut self) {
        self.tokens += 1;
    }

    #[inline(always)]
    pub fn reduce(&mut self, grammar: &Grammar, rule: RuleId) {
        push_rule(&mut self.reductions, grammar, rule);
    }

    /// Whether there is still room for the tree beside a parser's stack of `stack_bytes`.
    #[inline(always)]
    pub fn check_room(&self, stack_bytes: usize) -> Result<(), TooLarge> {
        check_room(self.reductions.memory() + stack_bytes)
    }

    /// Takes off the next rule of the rightmost derivation, which must be one of `symbol`.
    pub fn next_rightmost(&mut self, grammar: &Grammar, symbol: SymbolId) -> RuleId {
        pop_rule(&mut self.reductions, grammar, symbol)
    }

    /// The nodes, each before its children.
    pub fn preorder(mut self, grammar: &Grammar) -> Result<Preorder<'_>, TooLarge> {
        let last_item = |rule| grammar.first_item(rule).index() + grammar.rules[rule].rhs.len();
        let (mut notes, mut noted_end) = (Numbers::default(), 0);
        // The symbols before the item's dot are still to be walked, and its node ends at `end`.
        let mut item = last_item(self.next_rightmost(grammar, self.root));
        let (mut position, mut end) = (self.tokens, self.tokens);
        // The same for each ancestor, with the distance of its end from its child's.
        let mut ancestors = Numbers::default();
        loop {
            let rule = grammar.rule_of(ItemId::new(item));
            if item > grammar.first_item(rule).index() {
                item -= 1;
                let symbol =
                    grammar.next_symbol(ItemId::new(item)).expect("the dot has moved back");
                if grammar.is_token(symbol) {
                    position -= 1;
                } else {
                    ancestors.push(item);
                    ancestors.push(end - position);
                    (item, end) = (last_item(self.next_rightmost(grammar, symbol)), position);
                }
            } else {
                notes.push_difference(end, noted_end);
                push_rule(&mut notes, grammar, rule);
                noted_end = end;
                let Some((distance, parent)) = ancestors.pop().zip(ancestors.pop()) else { break };
                (item, end) = (parent, end + distance);
            }
            self.check_room(notes.memory() + ancestors.memory())?;
        }
        let root = Some(self.root);
        Ok(Preorder { grammar, notes, root, open: ancestors, depth: 0, position: 0, end })
    }
}

pub struct Preorder<'a> {
    grammar: &'a Grammar,
    /// For each nonterminal to come, its rule, and the difference between its end and that of the
    /// next.
    notes: Numbers,
    /// The root, until the iterator has returned it.
    root: Option<SymbolId>,
    /// An item for each of the `depth` nodes that have been begun and not ended.
    open: Numbers,
    depth: usize,
    position: usize,
    /// Where the next nonterminal ends.
    end: usize,
}

impl Preorder<'_> {
    fn next_symbol(&mut self) -> Option<SymbolId> {
        loop {
            let item = ItemId::new(self.open.pop()?);
            if let Some(symbol) = self.grammar.next_symbol(item) {
                self.open.push(item.advanced().index());
                return Some(symbol);
            }
            self.depth -= 1;
        }
    }
}

impl Iterator for Preorder<'_> {
    type Item = TreeNode;

    fn next(&mut self) -> Option<TreeNode> {
        let symbol = self.root.take().or_else(|| self.next_symbol())?;
        let (depth, start) = (self.depth, self.position);
        if self.grammar.is_token(symbol) {
            self.position += 1;
            return Some(TreeNode { symbol, rule: None, depth, tokens: start..start + 1 });
        }
        let (rule, tokens) = (pop_rule(&mut self.notes, self.grammar, symbol), start..self.end);
        self.end = add_difference(self.end, self.notes.pop().expect("each rule has an end"));
        self.open.push(self.grammar.first_item(rule).index());
        self.depth += 1;
        Some(TreeNode { symbol, rule: Some(rule), depth, tokens })
    }
}

#[inline(always)]
fn check_room(bytes: usize) -> Result<(), TooLarge> {
    if bytes <= MAX_TREE_MIB << 20 { Ok(()) } else { Err(TooLarge) }
}

#[inline(always)]
fn push_rule(rules: &mut Numbers, grammar: &Grammar, rule: RuleId) {
    rules.push(rule.index() - grammar.rules_of(grammar.rules[rule].lhs)[0].index());
}

fn pop_rule(rules: &mut Numbers, grammar: &Grammar, symbol: SymbolId) -> RuleId {
    let distance = rules.pop().expect("each nonterminal of the tree has a rule");
    RuleId::new(grammar.rules_of(symbol)[0].index() + distance)
}
