//! The shortest and the longest sentence of each symbol, leaving out the rules that hold `error`.

use crate::analysis::shortest::rules_by_size;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::index::IdVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The size of what has no sentence, and the longest size of what has no longest.
pub const INFINITE: usize = usize::MAX;

pub struct Sizes {
    pub shortest: IdVec<SymbolId, usize>,
    pub longest: IdVec<SymbolId, usize>,
    pub rule_shortest: IdVec<RuleId, usize>,
    pub rule_longest: IdVec<RuleId, usize>,
    /// The rules that have a sentence, shortest first. A derivation that always takes the first is
    /// finite.
    pub rules: IdVec<SymbolId, Vec<RuleId>>,
    /// Each place of a nonterminal in such a rule.
    pub uses: IdVec<SymbolId, Vec<(RuleId, usize)>>,
}

impl Sizes {
    pub fn new(grammar: &Grammar) -> Self {
        let symbols = grammar.symbol_count();
        let mut sizes = Self {
            shortest: IdVec::filled(INFINITE, symbols),
            longest: IdVec::filled(INFINITE, symbols),
            rule_shortest: IdVec::filled(INFINITE, grammar.rule_count()),
            rule_longest: IdVec::new(),
            rules: IdVec::filled(Vec::new(), symbols),
            uses: IdVec::filled(Vec::new(), symbols),
        };
        for token in grammar.tokens() {
            if token != SymbolId::ERROR && token != SymbolId::UNDEFINED {
                (sizes.shortest[token], sizes.longest[token]) = (1, 1);
            }
        }
        for rule in grammar.rule_ids() {
            for (index, &symbol) in grammar.rules[rule].rhs.iter().enumerate() {
                if !grammar.is_token(symbol) {
                    sizes.uses[symbol].push((rule, index));
                }
            }
        }
        sizes.find_shortest(grammar);
        for uses in sizes.uses.iter_mut() {
            uses.retain(|&(rule, _)| sizes.rule_shortest[rule] < INFINITE);
        }
        sizes.find_longest(grammar);
        sizes
    }

    fn find_shortest(&mut self, grammar: &Grammar) {
        for rule in rules_by_size(grammar, &mut self.shortest, total) {
            self.rule_shortest[rule] = total(&grammar.rules[rule].rhs, &self.shortest);
            if self.rule_shortest[rule] < INFINITE {
                self.rules[grammar.rules[rule].lhs].push(rule);
            }
        }
    }

    /// A symbol is settled once all its rules are. One that leads to a recursion never is, so its
    /// size stays infinite.
    fn find_longest(&mut self, grammar: &Grammar) {
        let mut missing = nonterminal_counts(grammar);
        let mut unsettled: IdVec<SymbolId, usize> = self.rules.iter().map(Vec::len).collect();
        let mut ready: Vec<RuleId> = self.rules.iter().flatten().copied().collect();
        ready.retain(|&rule| missing[rule] == 0);
        while let Some(rule) = ready.pop() {
            let lhs = grammar.rules[rule].lhs;
            unsettled[lhs] -= 1;
            if unsettled[lhs] == 0 {
                let sizes = self.rules[lhs]
                    .iter()
                    .map(|&rule| total(&grammar.rules[rule].rhs, &self.longest));
                self.longest[lhs] = sizes.max().unwrap_or(0);
                for &(user, _) in &self.uses[lhs] {
                    missing[user] -= 1;
                    ready.extend((missing[user] == 0).then_some(user));
                }
            }
        }
        self.rule_longest =
            grammar.rule_ids().map(|rule| total(&grammar.rules[rule].rhs, &self.longest)).collect();
    }

    /// For each nonterminal, its place in a shortest sentence of the `$accept` rule `start`.
    pub fn parents(
        &self,
        grammar: &Grammar,
        start: RuleId,
    ) -> IdVec<SymbolId, Option<(RuleId, usize)>> {
        let mut parents = IdVec::filled(None, grammar.symbol_count());
        let rhs = &grammar.rules[start].rhs;
        let mut heap = BinaryHeap::from([Reverse((0usize, start, rhs.len() - 2))]);
        while let Some(Reverse((around, parent, index))) = heap.pop() {
            let symbol = grammar.rules[parent].rhs[index];
            if parents[symbol].is_some() {
                continue;
            }
            parents[symbol] = Some((parent, index));
            for &rule in &self.rules[symbol] {
                for (index, &child) in grammar.rules[rule].rhs.iter().enumerate() {
                    if !grammar.is_token(child) {
                        let beside = self.rule_shortest[rule] - self.shortest[child];
                        heap.push(Reverse((around.saturating_add(beside), rule, index)));
                    }
                }
            }
        }
        parents
    }
}

/// A finite sum stays finite, however large.
fn total(symbols: &[SymbolId], sizes: &IdVec<SymbolId, usize>) -> usize {
    symbols.iter().fold(0, |sum, &symbol| match (sum, sizes[symbol]) {
        (INFINITE, _) | (_, INFINITE) => INFINITE,
        (sum, size) => (sum + size).min(INFINITE / 4),
    })
}

fn nonterminal_counts(grammar: &Grammar) -> IdVec<RuleId, usize> {
    let count = |rule| grammar.rules[rule].rhs.iter().filter(|&&s| !grammar.is_token(s)).count();
    grammar.rule_ids().map(count).collect()
}
