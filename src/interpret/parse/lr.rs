//! The LR parser (Knuth, "On the translation of languages from left to right"), for any table.

use super::derivation::Derivation;
use super::stack::{LrStack, Trial};
use super::trace::{self, Action, Step, Trace};
use super::{Failure, Outcome, Task};
use crate::analysis::classes::lr::LrTable;
use crate::analysis::classes::words::Word;
use crate::analysis::lr::{Automaton, LrAction, StateId};
use crate::grammar::{RuleId, SymbolId};
use crate::support::budget::Budget;

/// An LR table with its conflicts settled.
pub trait Table {
    /// `ahead` is the input from here on; `$end` follows it.
    fn action(&self, state: StateId, ahead: &[SymbolId]) -> LrAction;
    /// The state after a nonterminal, or after a token that chooses among start symbols.
    fn successor(&self, state: StateId, symbol: SymbolId) -> StateId;
    fn state_count(&self) -> usize;
    /// For a table that looks past the next token and has no action: how far ahead the first
    /// token lies that fits no lookahead of the state, and what would fit there.
    fn blame(&self, _state: StateId, _ahead: &[SymbolId]) -> Option<(usize, Vec<SymbolId>)> {
        None
    }
}

impl Table for Automaton {
    fn action(&self, state: StateId, ahead: &[SymbolId]) -> LrAction {
        Automaton::action(self, state, ahead.first().copied().unwrap_or(SymbolId::END))
    }

    fn successor(&self, state: StateId, symbol: SymbolId) -> StateId {
        let target = self.goto(state, symbol).or_else(|| self.shift(state, symbol));
        target.expect("an item of the state has the symbol after its dot")
    }

    fn state_count(&self) -> usize {
        self.states.len()
    }
}

impl Table for LrTable<'_> {
    fn action(&self, state: StateId, ahead: &[SymbolId]) -> LrAction {
        // Only `$accept` is reduced on the empty word, since `$end` follows everything else.
        let first = |word| self.actions(state, word).first().copied();
        first(self.packing.lookahead(ahead))
            .or_else(|| first(Word::EMPTY))
            .unwrap_or(LrAction::Error)
    }

    fn successor(&self, state: StateId, symbol: SymbolId) -> StateId {
        self.target(state, symbol).expect("an item of the state has the symbol after its dot")
    }

    fn state_count(&self) -> usize {
        self.states.len()
    }

    fn blame(&self, state: StateId, ahead: &[SymbolId]) -> Option<(usize, Vec<SymbolId>)> {
        let seen = self.packing.tokens(self.packing.lookahead(ahead));
        let usable = self.lookaheads(state).filter(|&word| !self.actions(state, word).is_empty());
        let words: Vec<_> = usable.map(|word| self.packing.tokens(word)).collect();
        let common = |word: &[SymbolId]| word.iter().zip(&seen).take_while(|(a, b)| a == b).count();
        let offset = words.iter().map(|word| common(word)).max().unwrap_or(0);
        let nearest = words.iter().filter(|word| common(word) == offset);
        Some((
            offset.min(ahead.len()),
            nearest.filter_map(|word| word.get(offset).copied()).collect(),
        ))
    }
}

pub fn parse(
    table: &dyn Table,
    task: &Task,
    budget: &mut Budget,
    trace: &mut Trace,
) -> Outcome<Derivation> {
    let mut stack = LrStack::new(table, task);
    let mut tracer = Tracer::new(task, stack.top(), trace);
    let mut tree = Derivation::new(task.start_symbol());
    loop {
        let (position, stack_bytes) = (tree.position(), stack.memory());
        let ahead = &task.tokens[position..];
        tree.check_room(stack_bytes)?;
        let trial = stack.try_token(ahead, budget, &mut |rule, state| {
            tracer.reduce(position, rule, state);
            tree.reduce(task.grammar, rule);
            Ok(tree.check_room(stack_bytes)?)
        })?;
        match trial {
            Trial::Shifted if !ahead.is_empty() => {
                tracer.shift(position, stack.top());
                tree.shift();
                stack.commit();
            }
            Trial::Shifted if stack.accepts() => {
                tracer.note(position, Action::Accept);
                return Ok(tree);
            }
            Trial::Cycle(rules) => return Err(Failure::Cycle { position, rules }),
            Trial::Shifted | Trial::Refused => {
                tracer.note(position, Action::Error);
                return Err(match table.blame(tracer.top, ahead) {
                    Some((offset, expected)) => Failure::syntax(position + offset, expected),
                    None => Failure::syntax(position, stack.expected(budget)?),
                });
            }
        }
    }
}

/// Follows the parser for `--trace`, which shows symbols where the parser keeps only states.
struct Tracer<'a> {
    task: &'a Task<'a>,
    trace: &'a mut Trace,
    first: StateId,
    /// The stack above the first state, for as long as the trace is on.
    frames: Vec<(SymbolId, StateId)>,
    /// The state after the latest step, whether the trace is on or not.
    top: StateId,
}

impl<'a> Tracer<'a> {
    fn new(task: &'a Task, first: StateId, trace: &'a mut Trace) -> Self {
        trace.heading(&["Stack", "Input", "Action"]);
        Self { task, trace, first, frames: Vec::new(), top: first }
    }

    fn reduce(&mut self, position: usize, id: RuleId, state: StateId) {
        self.top = state;
        if self.trace.is_on() || self.trace.is_stepping() {
            let rule = &self.task.grammar.rules[id];
            self.note(position, Action::Reduce(id, state));
            self.frames.truncate(self.frames.len() - rule.rhs.len());
            self.frames.push((rule.lhs, state));
        }
    }

    fn shift(&mut self, position: usize, state: StateId) {
        self.top = state;
        if self.trace.is_on() || self.trace.is_stepping() {
            self.note(position, Action::Shift(state));
            self.frames.push((self.task.token(position), state));
        }
    }

    fn note(&mut self, position: usize, action: Action) {
        let Task { grammar, tokens, .. } = self.task;
        self.trace.row(|| {
            let frames = self.frames.iter().rev();
            let frames = frames.map(|&(symbol, state)| format!("{} {state}", grammar.name(symbol)));
            let stack = trace::stack(frames.chain([self.first.to_string()]));
            vec![stack, trace::input(grammar, tokens, position), action.text(grammar)]
        });
        self.trace.step(|| {
            let frames =
                self.frames.iter().rev().map(|&(symbol, state)| (Some(symbol), Some(state)));
            let stack = frames.chain([(None, Some(self.first))]).take(trace::WINDOW + 1).collect();
            Step { position, stacks: vec![stack], item: None, nodes: 0, action }
        });
    }
}
