//! The LR parser (Knuth, "On the translation of languages from left to right"), for any table.

mod stack;
mod table;

pub use stack::{LrStack, Trial, UndoLog};
pub use table::Table;

use super::derivation::Derivation;
use super::trace::{self, Action, Step, Trace};
use super::{Failure, Outcome, Task};
use crate::analysis::lr::StateId;
use crate::grammar::{RuleId, SymbolId};
use crate::support::budget::Budget;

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
        self.trace.act(self.task, || {
            let frames =
                self.frames.iter().rev().map(|&(symbol, state)| (Some(symbol), Some(state)));
            let stack = frames.chain([(None, Some(self.first))]).take(trace::WINDOW + 1).collect();
            Step { position, stacks: vec![stack], item: None, nodes: 0, action: action.clone() }
        });
    }
}
