//! The parser of Cocke, Younger and Kasami, for any grammar.
//!
//! The conversion to Chomsky form follows Lange and Leiß ("To CNF or not to CNF?"). Each prefix of
//! a rule is a new nonterminal, named by its item, with the binary rule `prefix: shorter symbol`.
//! Empty and unit rules are folded in by closing each cell under them, which has the effect of
//! multiplying them out and keeps the grammar linear in size. Since the triangle holds the
//! grammar's own symbols and prefixes, the forest is read from it in the grammar's own rules.

use super::forest::{Forest, Label, NodeId};
use super::trace::Trace;
use super::{Failure, Outcome, Task};
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::budget::{Budget, Exhausted};
use crate::support::index::{Id, IdVec};
use std::ops::Range;

/// A step is the test of one pair. The triangle is also charged by the byte, and the forest by
/// this much for each alternative, so that one limit bounds both time and memory.
const ALTERNATIVE_STEPS: usize = 200;

/// What derives one stretch of the input.
#[derive(Clone)]
struct Cell {
    symbols: BitSet<SymbolId>,
    /// The items whose symbols before the dot derive it, in ascending order.
    prefixes: Vec<ItemId>,
}

struct Triangle<'a> {
    grammar: &'a Grammar,
    /// By length, then by start. Length 0 has one cell, for every position.
    cells: Vec<Vec<Cell>>,
    /// For each symbol, the items that have it after the dot, and only nullable symbols before.
    openers: IdVec<SymbolId, Vec<ItemId>>,
    /// The items of the cell being closed.
    seen: BitSet<ItemId>,
}

pub fn parse(
    task: &Task,
    nullable: &IdVec<SymbolId, bool>,
    budget: &mut Budget,
    trace: &mut Trace,
) -> Outcome {
    let (grammar, size) = (task.grammar, task.tokens.len());
    let cell_bytes = 64 + grammar.symbol_count() / 8;
    budget.spend((size * size / 2).saturating_mul(cell_bytes + size / 3))?;
    let mut triangle = Triangle::new(grammar, nullable);
    for length in 1..=size {
        let row =
            (0..=size - length).map(|start| triangle.fill(task, start..start + length, budget));
        let row = row.collect::<Result<_, _>>()?;
        triangle.cells.push(row);
    }
    triangle.show(task, trace);
    if !triangle.cell(0..size).symbols.contains(task.start_symbol()) {
        return Err(Failure::Refused);
    }
    Ok(triangle.forest(task, budget)?)
}

impl<'a> Triangle<'a> {
    fn new(grammar: &'a Grammar, nullable: &IdVec<SymbolId, bool>) -> Self {
        let mut empty = Cell { symbols: BitSet::new(grammar.symbol_count()), prefixes: Vec::new() };
        let mut openers = IdVec::filled(Vec::new(), grammar.symbol_count());
        for rule in grammar.rule_ids().filter(|&rule| grammar.rules[rule].lhs != grammar.accept()) {
            for item in (grammar.first_item(rule).0..).map(ItemId) {
                empty.prefixes.push(item);
                let Some(symbol) = grammar.next_symbol(item) else {
                    empty.symbols.insert(grammar.rules[rule].lhs);
                    break;
                };
                openers[symbol].push(item);
                if !nullable[symbol] {
                    break;
                }
            }
        }
        Self { grammar, cells: vec![vec![empty]], openers, seen: BitSet::new(grammar.item_count()) }
    }

    fn cell(&self, range: Range<usize>) -> &Cell {
        &self.cells[range.len()][if range.is_empty() { 0 } else { range.start }]
    }

    fn fill(
        &mut self,
        task: &Task,
        range: Range<usize>,
        budget: &mut Budget,
    ) -> Result<Cell, Exhausted> {
        let grammar = self.grammar;
        let mut cell = Cell { symbols: BitSet::new(grammar.symbol_count()), prefixes: Vec::new() };
        let mut found = Vec::new();
        if range.len() == 1 {
            let token = task.tokens[range.start];
            cell.symbols.insert(token);
            found.extend(self.openers[token].iter().map(|item| item.advanced()));
        }
        for middle in range.start + 1..range.end {
            let (left, right) = (self.cell(range.start..middle), self.cell(middle..range.end));
            budget.spend(left.prefixes.len())?;
            for &item in &left.prefixes {
                if grammar.next_symbol(item).is_some_and(|symbol| right.symbols.contains(symbol)) {
                    found.push(item.advanced());
                }
            }
        }
        while let Some(item) = found.pop() {
            if !self.seen.insert(item) {
                continue;
            }
            cell.prefixes.push(item);
            let lhs = grammar.rules[grammar.rule_of(item)].lhs;
            match grammar.next_symbol(item) {
                Some(next) if self.cells[0][0].symbols.contains(next) => {
                    found.push(item.advanced())
                }
                None if cell.symbols.insert(lhs) => {
                    found.extend(self.openers[lhs].iter().map(|item| item.advanced()));
                }
                _ => {}
            }
        }
        cell.prefixes.iter().for_each(|&item| self.seen.remove(item));
        cell.prefixes.sort_unstable();
        budget.spend(size_of_val(cell.prefixes.as_slice()))?;
        Ok(cell)
    }

    fn forest(&self, task: &Task, budget: &mut Budget) -> Result<Forest, Exhausted> {
        let grammar = self.grammar;
        let holds = |item, range| self.cell(range).prefixes.binary_search(&item).is_ok();
        let complete = |&rule: &RuleId| {
            ItemId(grammar.first_item(rule).0 + grammar.rules[rule].rhs.len() as u32)
        };
        let mut forest = Forest::default();
        forest.root = forest.node(task.start_symbol(), 0..task.tokens.len());
        // New nodes join the end of the list, which is thus the queue.
        let mut next = 0;
        while let Some(node) = forest.nodes.get(next) {
            let (id, Range { start, end }) = (NodeId::new(next), node.range());
            next += 1;
            let items: Vec<ItemId> = match node.label {
                Label::Symbol(symbol) => grammar.rules_of(symbol).iter().map(complete).collect(),
                Label::Part(item) => vec![item],
            };
            for item in items.into_iter().filter(|&item| holds(item, start..end)) {
                let (rule, dot) = (grammar.rule_of(item), grammar.dot(item));
                if dot == 0 {
                    forest.add_new(id, rule, &[]);
                    continue;
                }
                let (shorter, symbol) = (ItemId(item.0 - 1), grammar.rules[rule].rhs[dot - 1]);
                budget.spend(end - start)?;
                for middle in start..=end {
                    if self.cell(middle..end).symbols.contains(symbol)
                        && holds(shorter, start..middle)
                    {
                        budget.spend(ALTERNATIVE_STEPS)?;
                        let part =
                            (dot > 1).then(|| forest.shared(Label::Part(shorter), start..middle).0);
                        let children: Vec<_> =
                            part.into_iter().chain([forest.node(symbol, middle..end)]).collect();
                        forest.add_new(id, rule, &children);
                    }
                }
            }
        }
        Ok(forest)
    }

    /// A row for each length; a cell lists the nonterminals that derive that many tokens from its column on.
    fn show(&self, task: &Task, trace: &mut Trace) {
        let grammar = self.grammar;
        let tokens = task.tokens.iter().map(|&token| grammar.name(token));
        trace.heading(&Vec::from_iter(std::iter::once("Length").chain(tokens)));
        for (length, row) in self.cells.iter().enumerate().skip(1) {
            let names = |cell: &Cell| {
                let symbols = cell.symbols.iter().filter(|&symbol| !grammar.is_token(symbol));
                let names: Vec<&str> = symbols.map(|symbol| grammar.name(symbol)).collect();
                if names.is_empty() { "-".into() } else { names.join(",") }
            };
            trace
                .row(|| std::iter::once(length.to_string()).chain(row.iter().map(names)).collect());
        }
    }
}
