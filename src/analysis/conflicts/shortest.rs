//! The shortest sentence of each symbol (Knuth, "A generalization of Dijkstra's algorithm", 1977).

use super::derivation::{DerivationStep, MAX_STEPS};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::index::IdVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The length that `error` counts for, so that examples avoid it.
const ERROR_LENGTH: u32 = 30;

pub struct Shortest {
    /// The number of tokens, then that of the nodes of the derivation.
    sizes: IdVec<SymbolId, (u32, u32)>,
    rules: IdVec<SymbolId, Option<RuleId>>,
}

impl Shortest {
    pub fn new(grammar: &Grammar) -> Self {
        let count = grammar.symbol_count();
        let mut this =
            Self { sizes: IdVec::filled((1, 1), count), rules: IdVec::filled(None, count) };
        this.sizes[SymbolId::ERROR].0 = ERROR_LENGTH;
        let mut uses: IdVec<SymbolId, Vec<RuleId>> = IdVec::filled(Vec::new(), count);
        let mut missing: IdVec<RuleId, usize> = IdVec::filled(0, grammar.rule_count());
        let mut ready = BinaryHeap::new();
        for rule in grammar.rule_ids() {
            for &symbol in grammar.rules[rule].rhs.iter().filter(|&&it| !grammar.is_token(it)) {
                uses[symbol].push(rule);
                missing[rule] += 1;
            }
            if missing[rule] == 0 {
                ready.push(Reverse((this.size_of(&grammar.rules[rule].rhs), rule)));
            }
        }
        while let Some(Reverse((size, rule))) = ready.pop() {
            let lhs = grammar.rules[rule].lhs;
            if this.rules[lhs].is_some() {
                continue;
            }
            (this.sizes[lhs], this.rules[lhs]) = (size, Some(rule));
            for &user in &uses[lhs] {
                missing[user] -= 1;
                if missing[user] == 0 {
                    ready.push(Reverse((this.size_of(&grammar.rules[user].rhs), user)));
                }
            }
        }
        this
    }

    fn size_of(&self, symbols: &[SymbolId]) -> (u32, u32) {
        symbols
            .iter()
            .map(|&symbol| self.sizes[symbol])
            .fold((0, 1), |sum, size| (sum.0.saturating_add(size.0), sum.1.saturating_add(size.1)))
    }

    /// What the symbol adds to the length of an example, kept small enough to sum.
    pub fn weight(&self, symbol: SymbolId) -> u32 {
        self.sizes[symbol].0.clamp(1, ERROR_LENGTH)
    }

    /// Appends the derivation of the symbol's shortest sentence, unless that is too large.
    pub fn derive(
        &self,
        grammar: &Grammar,
        symbol: SymbolId,
        steps: &mut Vec<DerivationStep>,
    ) -> Option<()> {
        let start = steps.len();
        if start.saturating_add(self.sizes[symbol].1 as usize) > MAX_STEPS {
            return None;
        }
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop() {
            steps.push(
                self.rules[symbol].map_or(DerivationStep::Leaf(symbol), DerivationStep::Reduce),
            );
            pending.extend(self.rules[symbol].iter().flat_map(|&rule| &grammar.rules[rule].rhs));
        }
        steps[start..].reverse();
        Some(())
    }
}
