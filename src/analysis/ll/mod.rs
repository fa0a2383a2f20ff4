//! LL(1) analysis (Rosenkrantz and Stearns, "Properties of deterministic top-down grammars").
//!
//! A shorthand list has the rules `L: first` and `L: L more`. Top-down it is a loop: enter by one
//! `first` rule, then go round by `more` rules until the next token is one of the list's exits.
//! So the leading `L` of a `more` rule is never predicted, and is no left recursion.

mod choice;
mod lists;
mod recursion;

pub use choice::{Choice, dangling_tokens, first_of};
pub use lists::{Deep, deep_lists, leftmost_under_accept, trailing_rest};
pub use recursion::LeftRecursion;

use super::sets::Sets;
use crate::grammar::{Grammar, Origin, RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;
use crate::support::index::IdVec;

pub struct Ll1 {
    /// The tokens on which to choose each rule; for a `more` rule, to go round once more.
    pub predict: IdVec<RuleId, BitSet<SymbolId>>,
    /// The tokens on which to leave each list. Other symbols have none.
    pub exits: IdVec<SymbolId, BitSet<SymbolId>>,
    /// Empty if and only if the grammar is LL(1). A rule has at most one, with an earlier choice.
    pub conflicts: Vec<Conflict>,
}

/// Two choices that one token predicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub token: SymbolId,
    pub rule: RuleId,
    /// The earlier rule of the same symbol that `rule` conflicts with. It is `None` if `rule`
    /// continues a list, and conflicts with leaving that list.
    pub rival: Option<RuleId>,
}

impl Ll1 {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let none = BitSet::new(grammar.token_count());
        let mut predict = IdVec::filled(none.clone(), grammar.rule_count());
        let mut exits = IdVec::filled(none, grammar.symbol_count());
        for rule in grammar.rule_ids() {
            let mut ahead = sets.follow[grammar.rules[rule].lhs].clone();
            for &symbol in body(grammar, rule).iter().rev() {
                if is_list(grammar, symbol) {
                    exits[symbol].union_with(&ahead);
                }
                if sets.nullable[symbol] {
                    ahead.union_with(&sets.first[symbol]);
                } else {
                    ahead.clone_from(&sets.first[symbol]);
                }
            }
            predict[rule] = ahead;
        }
        let mut analysis = Self { predict, exits, conflicts: Vec::new() };
        for symbol in grammar.nonterminals() {
            let unclaimed = BitSet::new(grammar.token_count());
            analysis.find_conflicts(entries(grammar, symbol).collect_vec(), unclaimed);
            let exits = analysis.exits[symbol].clone();
            analysis.find_conflicts(rounds(grammar, symbol).collect_vec(), exits);
        }
        analysis
    }

    fn find_conflicts(&mut self, rules: Vec<RuleId>, mut claimed: BitSet<SymbolId>) {
        // Thousands of rules may clash on one token, so its first rule is sought only once.
        let mut first_rules = IndexMap::default();
        for &rule in &rules {
            if let Some(token) = self.predict[rule].iter().find(|&token| claimed.contains(token)) {
                let first = first_rules.entry(token).or_insert_with(|| {
                    rules.iter().copied().find(|&first| self.predict[first].contains(token))
                });
                let rival = first.filter(|&first| first != rule);
                self.conflicts.push(Conflict { token, rule, rival });
            }
            claimed.union_with(&self.predict[rule]);
        }
    }
}

pub fn is_list(grammar: &Grammar, symbol: SymbolId) -> bool {
    grammar.symbols[symbol].origin == Origin::Repetition
}

/// Whether `rule` is a list's `L: L more`.
pub fn is_round(grammar: &Grammar, rule: RuleId) -> bool {
    let rule = &grammar.rules[rule];
    is_list(grammar, rule.lhs) && rule.rhs.first() == Some(&rule.lhs)
}

/// What is parsed once `rule` is chosen: its right side, without the `L` of `L: L more`.
pub fn body(grammar: &Grammar, rule: RuleId) -> &[SymbolId] {
    &grammar.rules[rule].rhs[usize::from(is_round(grammar, rule))..]
}

/// The rules among which to choose on entering `symbol`: all but a list's `more` rules.
pub fn entries(grammar: &Grammar, symbol: SymbolId) -> impl Iterator<Item = RuleId> {
    grammar.rules_of(symbol).iter().copied().filter(|&rule| !is_round(grammar, rule))
}

/// The `more` rules of a list. Other symbols have none.
pub fn rounds(grammar: &Grammar, symbol: SymbolId) -> impl Iterator<Item = RuleId> {
    grammar.rules_of(symbol).iter().copied().filter(|&rule| is_round(grammar, rule))
}
