//! The shortest sentence of each symbol (Knuth, "A generalization of Dijkstra's algorithm", 1977).
//!
//! A rule is ready once the sizes of all its symbols are final, and the smallest ready rule fixes
//! the size of its left side. So expanding each symbol by that rule always terminates.

use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::index::IdVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Shortest {
    /// The length, then the number of nodes of the derivation. Both saturate.
    sizes: IdVec<SymbolId, (u32, u32)>,
    rules: IdVec<SymbolId, Option<RuleId>>,
}

impl Shortest {
    /// `length` is what each token counts for.
    pub fn new(grammar: &Grammar, length: &dyn Fn(SymbolId) -> u32) -> Self {
        let count = grammar.symbol_count();
        let mut this =
            Self { sizes: IdVec::filled((1, 1), count), rules: IdVec::filled(None, count) };
        for token in grammar.tokens() {
            this.sizes[token].0 = length(token);
        }
        for rule in rules_by_size(grammar, &mut this.sizes, size_of) {
            this.rules[grammar.rules[rule].lhs].get_or_insert(rule);
        }
        this
    }

    pub fn length(&self, symbol: SymbolId) -> u32 {
        self.sizes[symbol].0
    }

    /// The number of nodes in the sentence's tree.
    pub fn nodes(&self, symbol: SymbolId) -> u32 {
        self.sizes[symbol].1
    }

    /// The rule that the sentence begins by. A token has none.
    pub fn rule(&self, symbol: SymbolId) -> Option<RuleId> {
        self.rules[symbol]
    }
}

fn size_of(symbols: &[SymbolId], sizes: &IdVec<SymbolId, (u32, u32)>) -> (u32, u32) {
    symbols.iter().fold((0, 1), |(length, nodes), &symbol| {
        (length.saturating_add(sizes[symbol].0), nodes.saturating_add(sizes[symbol].1))
    })
}

/// The rules that derive a sentence, smallest first. `sizes` must hold the sizes of the tokens, and
/// receives the least size of each nonterminal. `size_of` must never give less for a right side
/// than for a part of it.
pub fn rules_by_size<S: Copy + Ord>(
    grammar: &Grammar,
    sizes: &mut IdVec<SymbolId, S>,
    size_of: fn(&[SymbolId], &IdVec<SymbolId, S>) -> S,
) -> Vec<RuleId> {
    let mut uses: IdVec<SymbolId, Vec<RuleId>> = IdVec::filled(Vec::new(), grammar.symbol_count());
    let mut missing: IdVec<RuleId, usize> = IdVec::filled(0, grammar.rule_count());
    let mut ready = BinaryHeap::new();
    for rule in grammar.rule_ids() {
        for &symbol in grammar.rules[rule].rhs.iter().filter(|&&it| !grammar.is_token(it)) {
            uses[symbol].push(rule);
            missing[rule] += 1;
        }
        if missing[rule] == 0 {
            ready.push(Reverse((size_of(&grammar.rules[rule].rhs, sizes), rule)));
        }
    }
    let (mut order, mut is_settled) = (Vec::new(), IdVec::filled(false, grammar.symbol_count()));
    while let Some(Reverse((size, rule))) = ready.pop() {
        order.push(rule);
        let lhs = grammar.rules[rule].lhs;
        if std::mem::replace(&mut is_settled[lhs], true) {
            continue;
        }
        sizes[lhs] = size;
        for &user in &uses[lhs] {
            missing[user] -= 1;
            if missing[user] == 0 {
                ready.push(Reverse((size_of(&grammar.rules[user].rhs, sizes), user)));
            }
        }
    }
    order
}
