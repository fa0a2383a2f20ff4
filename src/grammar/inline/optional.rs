//! Writes out single uses of `x?`, `x*` and the lists that can be empty.
//!
//! `x*` is recursive, so its alternatives are not its rules but `%empty` and `x+`.

use super::{RuleCopy, Writer, copy_of};
use crate::diagnostics::Span;
use crate::grammar::{Grammar, Occurrence, Origin, Rule, RuleId, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::distinct;
use crate::support::hash::IndexMap;
use crate::support::index::IdVec;
use std::collections::BTreeSet;

/// How many copies one rule may become: enough for eight optional parts.
const MAX_COPIES: usize = 256;

/// The symbol at a place of a rule, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Use {
    pub rule: RuleId,
    pub at: usize,
}

pub struct WrittenOut {
    pub grammar: Grammar,
    /// For each useful rule, the one that it is a copy of, and the places of its symbols there.
    pub(super) sources: IdVec<RuleId, (RuleId, Vec<Option<usize>>)>,
}

impl WrittenOut {
    /// The rule of the old grammar that this one is a copy of.
    pub fn source(&self, rule: RuleId) -> RuleId {
        self.sources[rule].0
    }

    /// The same use in the old grammar, unless it has come with an alternative.
    pub fn source_of_use(&self, Use { rule, at }: Use) -> Option<Use> {
        let (rule, positions) = &self.sources[rule];
        Some(Use { rule: *rule, at: positions[at]? })
    }
}

/// Whether it is built-in shorthand with an empty rule. It has no action of the user's, so to
/// write it out changes nothing that a program can see.
pub fn is_optional(grammar: &Grammar, symbol: SymbolId) -> bool {
    let is_empty = |&id: &RuleId| {
        let rule = &grammar.rules[id];
        rule.rhs.is_empty() && rule.reductions.is_empty()
    };
    grammar.symbols[symbol].is_built_in && grammar.rules_of(symbol).iter().any(is_empty)
}

/// The grammar with these uses of optional parts written out, unless it grows too large.
pub fn write_out_optionals(grammar: &Grammar, uses: &BTreeSet<Use>) -> Option<WrittenOut> {
    // A rule keeps its precedence: the token of an `'L'?` never lent it one.
    let mut writer = Writer::new(grammar, MAX_COPIES, false);
    let (mut alternatives, mut added) = (IndexMap::default(), Vec::new());
    for symbol in distinct(uses.iter().map(|one| grammar.rules[one.rule].rhs[one.at])) {
        alternatives.insert(symbol, writer.alternatives(symbol, &mut added)?);
    }
    let mut copies = Vec::new();
    for rule in grammar.rule_ids() {
        let rhs = &grammar.rules[rule].rhs;
        let own = uses.range(Use { rule, at: 0 }..Use { rule, at: usize::MAX });
        let parts = own.map(|one| (one.at, &alternatives[&rhs[one.at]][..])).collect_vec();
        copies.extend(writer.expand(rule, &parts).ok()?);
    }
    copies.append(&mut added);
    Some(writer.finish(copies))
}

impl Writer<'_> {
    /// What takes the place of an optional part. The rules of a new `x+` go to `added`.
    fn alternatives(
        &mut self,
        symbol: SymbolId,
        added: &mut Vec<RuleCopy>,
    ) -> Option<Vec<RuleCopy>> {
        let grammar = self.grammar;
        let rules = grammar.rules_of(symbol);
        // A list whose item derives no sentence is left with its empty rule, and has no `x+`.
        if grammar.symbols[symbol].origin != Origin::Repetition || rules.len() == 1 {
            return Some(rules.iter().map(|&id| self.part(id)).collect_vec());
        }
        let (empty, rounds) = (self.part(rules[0]), &rules[1..]);
        let item = item_of(grammar, symbol);
        let is_nonempty = |&other: &SymbolId| {
            item.is_some() && item_of(grammar, other) == item && !is_optional(grammar, other)
        };
        let nonempty = match grammar.nonterminals().find(is_nonempty) {
            Some(known) => known,
            None => self.nonempty_list(&empty.rule, rounds, added)?,
        };
        let occurrences = vec![Occurrence { span: Span::NOWHERE, offset: 0 }];
        let rule = Rule { occurrences, ..Rule::new(symbol, vec![nonempty], empty.rule.span) };
        Some(vec![empty.clone(), RuleCopy { rule, positions: vec![None], ..empty }])
    }

    /// `x+`, whose first item is a round of `x*` after its empty rule.
    fn nonempty_list(
        &mut self,
        empty: &Rule,
        rounds: &[RuleId],
        added: &mut Vec<RuleCopy>,
    ) -> Option<SymbolId> {
        let mut symbol = self.symbols[empty.lhs].clone();
        symbol.name = match symbol.name.strip_suffix('*') {
            Some(item) => format!("{item}+"),
            None => format!("nonempty_{}", symbol.name),
        };
        let list = self.symbols.push(symbol);
        for &id in rounds {
            let round = self.part(id);
            let mut first = self.substitute(&round, 0, empty).ok()?;
            first.rule.lhs = list;
            added.push(first);
        }
        for &id in rounds {
            let mut round = copy_of(self.grammar, id);
            (round.rule.lhs, round.rule.rhs[0]) = (list, list);
            added.push(round);
        }
        Some(list)
    }
}

/// The `x` of an `x*` or an `x+`.
fn item_of(grammar: &Grammar, list: SymbolId) -> Option<SymbolId> {
    let round = grammar.as_written(*grammar.rules_of(list).last()?);
    match grammar.rules[round].rhs[..] {
        [first, item] if first == list && grammar.symbols[list].origin == Origin::Repetition => {
            Some(item)
        }
        _ => None,
    }
}
