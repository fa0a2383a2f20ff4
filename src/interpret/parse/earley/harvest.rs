//! From the chart to the forest, from the root down, so that only what belongs to a tree is built.
//!
//! The completions that a leap skipped are made here. Empty derivations come straight from the
//! grammar, since the chart steps over them.

use super::chart::{Cause, Chart, Child, EntryId, Found, FoundId, Link};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, SymbolId};
use crate::interpret::parse::Task;
use crate::interpret::parse::forest::{Forest, Label, NodeId};
use crate::support::budget::{Budget, Exhausted};
use crate::support::hash::HashSet;
use crate::support::index::IdVec;

pub fn forest(
    chart: &Chart,
    task: &Task,
    sets: &Sets,
    budget: &mut Budget,
) -> Result<Forest, Exhausted> {
    let mut harvest = Harvest {
        chart,
        grammar: task.grammar,
        sets,
        forest: Forest::default(),
        parts: IdVec::filled(None, chart.entries.len()),
        wholes: IdVec::filled(None, chart.found.len()),
        climbed: HashSet::default(),
        pending: Vec::new(),
    };
    let link = chart.links(chart.accepted).next().expect("the start symbol lies behind the dot");
    harvest.forest.root = harvest.child(link, task.tokens.len());
    while let Some((node, source)) = harvest.pending.pop() {
        budget.spend(1)?;
        match source {
            Source::Part(entry) => harvest.add_links(node, entry),
            Source::Empty(symbol) => harvest.add_empty_rules(node, symbol),
            Source::Whole(found) => {
                for cause in chart.causes(found) {
                    match cause {
                        Cause::Complete(entry) => harvest.add_links(node, entry),
                        Cause::Leap(bottom) => harvest.climb(bottom),
                    }
                }
            }
        }
    }
    Ok(harvest.forest)
}

/// Where a node's alternatives come from.
enum Source {
    Part(EntryId),
    Whole(FoundId),
    Empty(SymbolId),
}

struct Harvest<'a> {
    chart: &'a Chart<'a>,
    grammar: &'a Grammar,
    sets: &'a Sets,
    forest: Forest,
    parts: IdVec<EntryId, Option<NodeId>>,
    wholes: IdVec<FoundId, Option<NodeId>>,
    /// The nodes whose skipped completion has been made. Chains may merge.
    climbed: HashSet<NodeId>,
    pending: Vec<(NodeId, Source)>,
}

impl Harvest<'_> {
    fn add_links(&mut self, node: NodeId, id: EntryId) {
        let entry = self.chart.entries[id];
        let rule = self.grammar.rule_of(entry.item);
        for link in self.chart.links(id) {
            let child = self.child(link, entry.set as usize);
            match self.part(link.from) {
                Some(part) => self.forest.add_new(node, rule, &[part, child]),
                None => self.forest.add_new(node, rule, &[child]),
            }
        }
    }

    fn add_empty_rules(&mut self, node: NodeId, symbol: SymbolId) {
        let at = self.forest.nodes[node].range().start;
        for &rule in self.grammar.rules_of(symbol) {
            let rhs = &self.grammar.rules[rule].rhs;
            if rhs.iter().all(|&symbol| self.sets.nullable[symbol]) {
                let children: Vec<_> = rhs.iter().map(|&symbol| self.empty(symbol, at)).collect();
                self.forest.add_new(node, rule, &children);
            }
        }
    }

    fn climb(&mut self, bottom: FoundId) {
        let Found { mut symbol, mut origin, set, .. } = self.chart.found[bottom];
        let end = set as usize;
        let mut node = self.whole(bottom);
        while let Some(waiting) = self.chart.skipped(symbol, origin)
            && self.climbed.insert(node)
        {
            let entry = self.chart.entries[waiting];
            let id = self.grammar.rule_of(entry.item);
            let rule = &self.grammar.rules[id];
            let mut children = Vec::from_iter(self.part(waiting));
            children.push(node);
            let rest = &rule.rhs[self.grammar.dot(entry.item) + 1..];
            children.extend(rest.iter().map(|&symbol| self.empty(symbol, end)));
            (symbol, origin) = (rule.lhs, entry.origin);
            node = self.forest.node(symbol, origin as usize..end);
            self.forest.add_new(node, id, &children);
        }
    }

    /// The node of the symbol that `link` steps over, up to `end`.
    fn child(&mut self, link: &Link, end: usize) -> NodeId {
        let symbol = self.grammar.next_symbol(self.chart.entries[link.from].item);
        let symbol = symbol.expect("a link steps over a symbol");
        match link.child {
            Child::Token => self.forest.node(symbol, end - 1..end),
            Child::Empty => self.empty(symbol, end),
            Child::Found(found) => self.whole(found),
        }
    }

    /// The node of what lies before the entry's dot, if anything does.
    fn part(&mut self, id: EntryId) -> Option<NodeId> {
        let entry = self.chart.entries[id];
        if self.parts[id].is_none() && self.grammar.dot(entry.item) > 0 {
            let range = entry.origin as usize..entry.set as usize;
            let node = self.forest.fresh(Label::Part(entry.item), range);
            self.pending.push((node, Source::Part(id)));
            self.parts[id] = Some(node);
        }
        self.parts[id]
    }

    fn whole(&mut self, id: FoundId) -> NodeId {
        *self.wholes[id].get_or_insert_with(|| {
            let Found { symbol, origin, set, .. } = self.chart.found[id];
            let node = self.forest.node(symbol, origin as usize..set as usize);
            self.pending.push((node, Source::Whole(id)));
            node
        })
    }

    fn empty(&mut self, symbol: SymbolId, at: usize) -> NodeId {
        let (node, new) = self.forest.shared(Label::Symbol(symbol), at..at);
        if new {
            self.pending.push((node, Source::Empty(symbol)));
        }
        node
    }
}
