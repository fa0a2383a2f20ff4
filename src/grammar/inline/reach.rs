//! Finds the symbols of a rule that cannot be written out, because an action refers to their place
//! on the stack.
//!
//! A symbol that is written out has no value until its whole rule is reduced, and it takes a
//! different number of places on the stack. So no mid-rule action may name it, and no `$0` or `$-1`
//! of a later symbol may refer to it or to anything below it.

use crate::diagnostics::Span;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::index::IdVec;
use std::collections::BinaryHeap;

pub struct Reach<'a> {
    grammar: &'a Grammar,
    /// How many symbols under each one its actions look, with the reference that looks furthest.
    depths: IdVec<SymbolId, (usize, Span)>,
}

impl<'a> Reach<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut found = BinaryHeap::new();
        let mut uses = IdVec::filled(Vec::new(), grammar.symbol_count());
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            let before = rule.context.as_ref().map_or(0, Vec::len) as i32;
            let action = &grammar.rules[grammar.as_written(id)].action;
            for (position, span) in action.iter().flat_map(|action| action.references()) {
                if position <= before {
                    found.push(((before + 1 - position) as usize, span, rule.lhs));
                }
            }
            for (at, &symbol) in rule.rhs.iter().enumerate() {
                uses[symbol].push((rule.lhs, at));
            }
        }
        // Depths only shrink from a symbol to its user, so the first that is found is the greatest.
        let mut depths = IdVec::filled((0, Span::NOWHERE), grammar.symbol_count());
        while let Some((depth, span, symbol)) = found.pop() {
            if depths[symbol].0 == 0 {
                depths[symbol] = (depth, span);
                let further = uses[symbol].iter().filter(|&&(_, at)| depth > at);
                found.extend(further.map(|&(user, at)| (depth - at, span, user)));
            }
        }
        Self { grammar, depths }
    }

    /// How many symbols under this one its actions look.
    pub fn depth(&self, symbol: SymbolId) -> usize {
        self.depths[symbol].0
    }

    /// For each symbol of the rule, a reference that keeps it from being written out.
    pub fn obstacles(&self, id: RuleId) -> Vec<Option<Span>> {
        let (grammar, rhs) = (self.grammar, &self.grammar.rules[id].rhs);
        let mut obstacles = vec![None; rhs.len()];
        // The leftmost place that a later symbol looks at.
        let mut leftmost = (usize::MAX, Span::NOWHERE);
        for (at, &symbol) in rhs.iter().enumerate().rev() {
            if leftmost.0 <= at {
                obstacles[at] = Some(leftmost.1);
            }
            let (depth, span) = self.depths[symbol];
            let first = grammar.rules_of(symbol).first().map(|&rule| &grammar.rules[rule]);
            let mid_rule = first.and_then(|rule| rule.context.as_ref().zip(rule.action.as_ref()));
            // A mid-rule action can be told where its own rule's values have moved.
            if let Some((context, action)) = mid_rule {
                for (position, span) in action.references() {
                    let distance = (context.len() as i32 + 1 - position) as usize;
                    if let Some(place) = at.checked_sub(distance) {
                        obstacles[place] = Some(span);
                    }
                }
                if context.len() >= at.min(depth) {
                    continue;
                }
            }
            if depth > 0 {
                leftmost = leftmost.min((at.saturating_sub(depth), span));
            }
        }
        obstacles
    }
}
