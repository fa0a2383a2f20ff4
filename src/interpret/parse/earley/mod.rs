//! Earley's parser ("An efficient context-free parsing algorithm"), with three refinements.
//!
//! - A nullable symbol is stepped over when it is predicted, so nothing empty is ever completed
//!   (Aycock and Horspool, "Practical Earley parsing").
//! - An item is kept only if the next token can come after its dot.
//! - A long chain of forced completions is taken in one step, which makes right recursion linear
//!   (Leo, "A general context-free parsing algorithm running in linear time on every LR(k) grammar").
//!
//! The chart records how each entry came about; [`harvest`] makes the forest from that.

mod chart;
mod harvest;

use super::trace::{self, Trace};
use super::{Failure, Outcome, Task};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, ItemId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::budget::Budget;
use crate::support::index::IdVec;
use chart::{Cause, Chart, Child};

/// What the parser knows of a grammar before it sees an input.
pub struct Earley<'a> {
    sets: &'a Sets,
    /// The tokens that can come after each item's dot. `None` parses without lookahead.
    ahead: Option<IdVec<ItemId, BitSet<SymbolId>>>,
    /// Whether all after the item's dot derives nothing but the empty word.
    spent: IdVec<ItemId, bool>,
}

impl<'a> Earley<'a> {
    pub fn new(grammar: &Grammar, sets: &'a Sets, lookahead: bool) -> Self {
        let (mut ahead, mut spent) = (Vec::new(), Vec::new());
        for rule in grammar.rule_ids().rev().map(|rule| &grammar.rules[rule]) {
            let (mut tokens, mut empty) = (sets.follow[rule.lhs].clone(), true);
            for &symbol in rule.rhs.iter().rev() {
                ahead.push(tokens.clone());
                spent.push(empty);
                empty &= sets.first[symbol].is_empty();
                if sets.nullable[symbol] {
                    tokens.union_with(&sets.first[symbol]);
                } else {
                    tokens.clone_from(&sets.first[symbol]);
                }
            }
            ahead.push(tokens);
            spent.push(empty);
        }
        let ahead = lookahead.then(|| ahead.into_iter().rev().collect());
        Self { sets, ahead, spent: spent.into_iter().rev().collect() }
    }

    pub fn parse(&self, task: &Task, budget: &mut Budget, trace: &mut Trace) -> Outcome {
        let mut chart = Chart::new(self, task, budget);
        let recognized = chart.recognize();
        show(&chart, task, trace);
        *budget = chart.budget().clone();
        recognized?;
        Ok(harvest::forest(&chart, task, self.sets, budget)?)
    }

    /// The syntax error in an input that another parser of the same language has refused.
    pub fn diagnose(&self, task: &Task, budget: &Budget) -> Option<Failure> {
        Chart::new(self, task, budget).recognize().err()
    }
}

fn show(chart: &Chart, task: &Task, trace: &mut Trace) {
    let grammar = task.grammar;
    trace.heading(&["Set", "Next", "Item", "From", "By"]);
    let mut shown = None;
    for (id, entry) in chart.entries.entries() {
        if !trace.is_on() {
            break;
        }
        let by = match chart.links(id).last().map(|link| link.child) {
            None if grammar.rule_of(entry.item) == task.start => "start".into(),
            None => "predict".into(),
            Some(Child::Token) => "scan".into(),
            Some(Child::Empty) => "skip an empty symbol".into(),
            Some(Child::Found(found)) => {
                let leaped = chart.causes(found).any(|cause| matches!(cause, Cause::Leap(_)));
                let name = grammar.name(chart.found[found].symbol);
                format!("complete {name}{}", if leaped { ", after Leo's shortcut" } else { "" })
            }
        };
        let (mut set, mut next) = (String::new(), String::new());
        if shown.replace(entry.set) != Some(entry.set) {
            set = entry.set.to_string();
            next = grammar.name(task.token(entry.set as usize)).into();
        }
        trace.row(|| {
            vec![set, next, trace::item(grammar, entry.item), entry.origin.to_string(), by]
        });
    }
}
