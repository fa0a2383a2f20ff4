//! The shortest sentence of each symbol, and whether it has a longest one.
//!
//! The shortest come from Knuth's "A generalization of Dijkstra's algorithm" (1977): a rule is ready
//! once the sizes of all its symbols are final, and the smallest ready rule settles its left side.

use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::digraph::Relation;
use crate::support::index::IdVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// No one learns anything from a larger example, and some grammars have only exponential ones.
pub const MAX_STEPS: usize = 2_000;

/// An action of a parser that may shift nonterminals too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DerivationStep {
    Leaf(SymbolId),
    Reduce(RuleId),
}

/// The length that `error` counts for, so that examples avoid it.
const ERROR_LENGTH: u32 = 30;

pub struct Sentences {
    /// The number of tokens, then that of the nodes of the derivation.
    sizes: IdVec<SymbolId, (u32, u32)>,
    rules: IdVec<SymbolId, Option<RuleId>>,
    is_unbounded: IdVec<SymbolId, bool>,
}

impl Sentences {
    pub fn new(grammar: &Grammar, nullable: &IdVec<SymbolId, bool>) -> Self {
        let count = grammar.symbol_count();
        let mut this = Self {
            sizes: IdVec::filled((1, 1), count),
            rules: IdVec::filled(None, count),
            is_unbounded: unbounded(grammar, nullable),
        };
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

    /// Whether the symbol is known to derive sentences longer than any bound.
    pub fn is_unbounded(&self, symbol: SymbolId) -> bool {
        self.is_unbounded[symbol]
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

/// The symbols that lead to a recursion which takes input in each round.
fn unbounded(grammar: &Grammar, nullable: &IdVec<SymbolId, bool>) -> IdVec<SymbolId, bool> {
    let mut uses = Vec::new();
    for rule in grammar.rule_ids().map(|rule| &grammar.rules[rule]) {
        uses.extend(rule.rhs.iter().map(|symbol| (rule.lhs.0, symbol.0)));
    }
    let mut unbounded = IdVec::filled(false, grammar.symbol_count());
    let mut leaders = IdVec::filled(None, grammar.symbol_count());
    let roots = &mut grammar.nonterminals().map(|symbol| symbol.0);
    // A component comes after all that it uses, so their answers are known.
    Relation::new(grammar.symbol_count(), &uses).components(roots, &mut |members| {
        let leader = Some(members[0]);
        members.iter().for_each(|&member| leaders[SymbolId(member)] = leader);
        let mut rules = members.iter().flat_map(|&member| grammar.rules_of(SymbolId(member)));
        let grows = rules.any(|&rule| {
            let rhs = &grammar.rules[rule].rhs;
            let required = rhs.iter().filter(|&&symbol| !nullable[symbol]).count();
            rhs.iter().any(|&it| {
                unbounded[it] || leaders[it] == leader && required > usize::from(!nullable[it])
            })
        });
        members.iter().for_each(|&member| unbounded[SymbolId(member)] = grows);
    });
    unbounded
}
