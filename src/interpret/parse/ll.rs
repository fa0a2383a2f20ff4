//! The predictive parser (Lewis and Stearns, "Syntax-directed transduction").
//!
//! Its table has no conflict and its grammar no left recursion, so each step makes progress.
//! A shorthand list runs as a loop, and still yields the left-recursive tree of its rules.

use super::derivation::Derivation;
use super::trace::{self, Action, Step, Trace};
use super::{Failure, Outcome, Task};
use crate::analysis::classes::ll::{LlTable, Prediction, RowId, body_item};
use crate::analysis::ll::{Choice, Ll1, entries, first_of, is_list, rounds};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::budget::Budget;
use crate::support::compact::push_frugally;

/// A table without conflicts.
pub enum Predictor {
    One(Ll1),
    Several(LlTable),
}

/// A rule being parsed, and the row that predicted it.
#[derive(Clone, Copy)]
struct Frame {
    item: ItemId,
    row: RowId,
}

pub fn parse(
    predictor: &Predictor,
    sets: &Sets,
    task: &Task,
    budget: &mut Budget,
    trace: &mut Trace,
) -> Outcome<Derivation> {
    let grammar = task.grammar;
    trace.heading(&["Stack", "Input", "Action"]);
    let mut tree = Derivation::new(task.start_symbol());
    let mut stack = vec![Frame { item: task.start_item(), row: RowId(0) }];
    // For a trace, the items of the frames that still have something to match.
    let mut shown: Vec<ItemId> = Vec::new();
    // The expected tokens are those of the stack as the last match left it. `changed` has the old
    // items of the frames that have changed since, from the top, and `intact` counts the frames
    // under them.
    let (mut changed, mut intact) = (Vec::new(), 1);
    let mut nodes = 0;
    loop {
        budget.spend(1)?;
        let items = shown.capacity() + changed.capacity();
        tree.check_room(stack.capacity() * size_of::<Frame>() + items * size_of::<ItemId>())?;
        let top = stack.len() - 1;
        let Frame { item, row } = stack[top];
        if top < intact {
            push_frugally(&mut changed, item);
            intact = top;
        }
        let position = tree.position();
        let ahead = &task.tokens[position..];
        let mut note = |action: Action| {
            trace.act(task, || {
                let symbols = pending(grammar, &shown, item).take(trace::WINDOW + 1);
                let stacks = vec![symbols.map(|symbol| (Some(symbol), None)).collect()];
                Step { position, stacks, item: Some(item), nodes, action: action.clone() }
            });
        };
        match grammar.next_symbol(item) {
            Some(SymbolId::END) if top == 0 && ahead.is_empty() => {
                note(Action::Accept);
                return Ok(tree);
            }
            Some(token) if top > 0 && ahead.first() == Some(&token) => {
                note(Action::Match(token));
                nodes += 1;
                tree.shift();
                changed.clear();
                intact = stack.len();
                stack[top].item = item.advanced();
                continue;
            }
            Some(token) if grammar.is_token(token) => {}
            Some(symbol) => {
                let row = predictor.below(row, item);
                if let Some(rule) = predictor.enter(grammar, row, symbol, ahead) {
                    note(Action::Predict(rule));
                    nodes += 1;
                    stack[top].item = item.advanced();
                    if remains(grammar, item.advanced()).next().is_some() {
                        push_frugally(&mut shown, item.advanced());
                    }
                    push_frugally(&mut stack, Frame { item: grammar.first_item(rule), row });
                    continue;
                }
            }
            None => {
                let finished = grammar.rule_of(item);
                let symbol = grammar.rules[finished].lhs;
                tree.reduce(grammar, finished);
                let list = is_list(grammar, symbol);
                match if list { predictor.repeat(grammar, row, symbol, ahead) } else { Some(None) }
                {
                    Some(Some(rule)) => {
                        note(Action::Predict(rule));
                        stack[top].item = body_item(grammar, rule);
                        continue;
                    }
                    Some(None) => {
                        if list {
                            note(Action::Leave(symbol));
                        }
                        stack.pop();
                        if remains(grammar, stack[top - 1].item).next().is_some() {
                            shown.pop();
                        }
                        continue;
                    }
                    None => {}
                }
            }
        }
        note(Action::Error);
        let items = changed.into_iter().chain(stack[..intact].iter().rev().map(|frame| frame.item));
        return Err(match predictor {
            Predictor::One(_) => Failure::syntax(position, expected(grammar, sets, items)),
            Predictor::Several(_) => Failure::Refused,
        });
    }
}

/// The tokens that can begin what remains of `items`.
fn expected(grammar: &Grammar, sets: &Sets, items: impl Iterator<Item = ItemId>) -> Vec<SymbolId> {
    let mut tokens = BitSet::new(grammar.token_count());
    'stack: for item in items {
        let rule = &grammar.rules[grammar.rule_of(item)];
        for &symbol in &rule.rhs[grammar.dot(item)..] {
            tokens.union_with(&sets.first[symbol]);
            if !sets.nullable[symbol] {
                break 'stack;
            }
        }
        for round in rounds(grammar, rule.lhs) {
            tokens.union_with(&first_of(grammar, sets, round).0);
        }
    }
    tokens.iter().collect()
}

impl Predictor {
    /// For a grammar whose only conflicts are dangling tokens: each is taken wherever it can be.
    pub fn greedy(grammar: &Grammar, sets: &Sets, mut ll1: Ll1) -> Self {
        for symbol in grammar.nonterminals() {
            let choice = Choice::of(grammar, sets, symbol);
            for token in choice.arms.iter().flat_map(|(_, first)| first.iter()) {
                ll1.exits[symbol].remove(token);
                choice.empty.iter().for_each(|&rule| ll1.predict[rule].remove(token));
            }
        }
        Self::One(ll1)
    }

    fn below(&self, row: RowId, item: ItemId) -> RowId {
        match self {
            Self::One(_) => row,
            Self::Several(table) => table.below[&(row, item)],
        }
    }

    fn enter(
        &self,
        grammar: &Grammar,
        row: RowId,
        symbol: SymbolId,
        ahead: &[SymbolId],
    ) -> Option<RuleId> {
        match self {
            Self::One(ll1) => {
                entries(grammar, symbol).find(|&rule| ll1.predict[rule].contains(next(ahead)))
            }
            Self::Several(table) => look_up(table, &table.rows[row].enter, ahead)?,
        }
    }

    /// The rule of the list's next round, or `Some(None)` to leave it.
    fn repeat(
        &self,
        grammar: &Grammar,
        row: RowId,
        list: SymbolId,
        ahead: &[SymbolId],
    ) -> Option<Option<RuleId>> {
        match self {
            Self::One(ll1) if ll1.exits[list].contains(next(ahead)) => Some(None),
            Self::One(ll1) => rounds(grammar, list)
                .find(|&rule| ll1.predict[rule].contains(next(ahead)))
                .map(Some),
            Self::Several(table) => look_up(table, &table.rows[row].repeat, ahead),
        }
    }
}

fn next(ahead: &[SymbolId]) -> SymbolId {
    ahead.first().copied().unwrap_or(SymbolId::END)
}

fn look_up(table: &LlTable, choices: &[Prediction], ahead: &[SymbolId]) -> Option<Option<RuleId>> {
    let index = choices.binary_search_by_key(&table.packing.lookahead(ahead), |&(word, _)| word);
    Some(choices[index.ok()?].1)
}

/// The symbols after the dot and, in a list's rule, the list for its further rounds.
fn remains(grammar: &Grammar, item: ItemId) -> impl Iterator<Item = SymbolId> {
    let rule = &grammar.rules[grammar.rule_of(item)];
    let rest = rule.rhs[grammar.dot(item)..].iter().copied();
    rest.chain(is_list(grammar, rule.lhs).then_some(rule.lhs))
}

/// The stack as a textbook has it, from the top down: the symbols that are still to come.
fn pending(grammar: &Grammar, below: &[ItemId], top: ItemId) -> impl Iterator<Item = SymbolId> {
    std::iter::once(top).chain(below.iter().rev().copied()).flat_map(|item| remains(grammar, item))
}
