//! Left recursion: direct, indirect, and hidden behind nullable symbols.

use super::is_round;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::digraph::Relation;
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;
use std::collections::VecDeque;

pub struct LeftRecursion {
    /// The nonterminals that can begin with themselves, in order.
    pub symbols: Vec<SymbolId>,
    /// For each group of them that begin with one another, a shortest cycle through the first:
    /// each rule can begin with the left side of the next, and the last with that of the first.
    pub cycles: Vec<Vec<RuleId>>,
}

impl LeftRecursion {
    pub fn new(grammar: &Grammar, nullable: &IdVec<SymbolId, bool>) -> Self {
        let mut corners = IdVec::filled(Vec::new(), grammar.symbol_count());
        let mut edges = Vec::new();
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            for (index, &symbol) in rule.rhs.iter().enumerate() {
                if index > 0 || !is_round(grammar, id) {
                    corners[rule.lhs].push((id, symbol));
                    edges.push((rule.lhs.0, symbol.0));
                }
                if !nullable[symbol] {
                    break;
                }
            }
        }
        let mut found = Self { symbols: Vec::new(), cycles: Vec::new() };
        let mut open = IdVec::filled(false, grammar.symbol_count());
        let mut reached_by = IdVec::filled(RuleId(0), grammar.symbol_count());
        let roots = &mut grammar.nonterminals().map(|symbol| symbol.0);
        Relation::new(grammar.symbol_count(), &edges).components(roots, &mut |members| {
            let members = members.iter().map(|&member| SymbolId(member));
            let Some(first) = members.clone().min() else { return };
            members.clone().for_each(|member| open[member] = true);
            let mut queue = VecDeque::from([first]);
            while let Some(symbol) = queue.pop_front() {
                for &(rule, corner) in &corners[symbol] {
                    if std::mem::take(&mut open[corner]) {
                        reached_by[corner] = rule;
                        queue.push_back(corner);
                    }
                }
            }
            if std::mem::take(&mut open[first]) {
                return;
            }
            let before = |&rule: &RuleId| {
                Some(grammar.rules[rule].lhs).filter(|&lhs| lhs != first).map(|lhs| reached_by[lhs])
            };
            let mut cycle = std::iter::successors(Some(reached_by[first]), before).collect_vec();
            cycle.reverse();
            found.cycles.push(cycle);
            found.symbols.push_all(members);
        });
        found.symbols.sort_indirectly();
        found.cycles.sort_indirectly();
        found
    }
}
