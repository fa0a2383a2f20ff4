//! The stack of an LR parser, and the steps that one token takes on it.
//!
//! A token is first only tried. Its reductions leave the stack as it is: they count the states that
//! they would pop, and keep those that they would push in a second list. So after a refused token
//! the stack is as the last shift left it, whatever default reductions that token caused, and the
//! expected tokens are exactly those whose trial succeeds. With `E + T` on the stack, trying `)`
//! hides all three states, pushes the state after `E`, and fails. `*` can still be shifted then.

use super::table::Table;
use crate::analysis::lr::{LrAction, StateId};
use crate::grammar::{Grammar, Rule, RuleId, SymbolId};
use crate::interpret::parse::{Failure, Task};
use crate::support::budget::Budget;
use crate::support::compact::{push_frugally, trim};
use crate::support::distinct;

pub struct LrStack<'a> {
    table: &'a dyn Table,
    grammar: &'a Grammar,
    states: Vec<StateId>,
    /// The stack of the latest trial is the first `kept` states, and then `pushed`.
    kept: usize,
    pushed: Vec<Frame>,
    /// How many gotos that trial has taken from the highest kept state.
    kept_gotos: usize,
}

struct Frame {
    state: StateId,
    /// How many gotos the trial has taken from this state.
    gotos: usize,
}

/// How the trial of a token ended.
#[derive(Debug, PartialEq, Eq)]
pub enum Trial {
    Shifted,
    Refused,
    /// The parser would reduce these rules for ever.
    Cycle(Vec<RuleId>),
}

/// It is called with each reduction of a trial, and with the state that the reduction leads to.
pub type OnReduce<'a> = dyn FnMut(RuleId, StateId) -> Result<(), Failure> + 'a;

impl<'a> LrStack<'a> {
    /// The stack before any input.
    pub fn new(table: &'a dyn Table, task: &Task<'a>) -> Self {
        let first = task.switch().map_or(StateId(0), |token| table.successor(StateId(0), token));
        let (grammar, states) = (task.grammar, vec![first]);
        Self { table, grammar, states, kept: 1, pushed: Vec::new(), kept_gotos: 0 }
    }

    /// Reduces until the first token of `ahead` is shifted or refused. The stack stays as it is
    /// until [`Self::commit`]. A step is one action.
    pub fn try_token(
        &mut self,
        ahead: &[SymbolId],
        budget: &mut Budget,
        on_reduce: &mut OnReduce,
    ) -> Result<Trial, Failure> {
        (self.kept, self.kept_gotos) = (self.states.len(), 0);
        self.pushed.clear();
        // Once the reductions are known to go round in a circle, one more round is made to learn
        // its rules. This holds the state at which that round began, and the rules so far.
        let mut round: Option<(StateId, Vec<RuleId>)> = None;
        loop {
            budget.spend(1)?;
            let rule = match self.table.action(self.top(), ahead) {
                LrAction::Shift(state) => {
                    self.pushed.push(Frame { state, gotos: 0 });
                    return Ok(Trial::Shifted);
                }
                LrAction::Reduce(rule) if self.grammar.rules[rule].lhs != self.grammar.accept() => {
                    rule
                }
                _ => return Ok(Trial::Refused),
            };
            let is_circling = self.reduce(rule);
            let Some((start, rules)) = &mut round else {
                on_reduce(rule, self.top())?;
                round = is_circling.then(|| (self.top(), Vec::new()));
                continue;
            };
            rules.push(rule);
            if self.top() == *start {
                return Ok(Trial::Cycle(distinct(rules.drain(..))));
            }
        }
    }

    /// Returns whether the reductions would go on for ever. They would if one state has taken the
    /// same goto twice, or if a state has been pushed on top of itself: the lookahead is unchanged,
    /// so what happened in between happens again.
    fn reduce(&mut self, rule: RuleId) -> bool {
        let Rule { lhs, rhs, .. } = &self.grammar.rules[rule];
        let hidden = rhs.len().saturating_sub(self.pushed.len());
        self.pushed.truncate(self.pushed.len() + hidden - rhs.len());
        if hidden > 0 {
            (self.kept, self.kept_gotos) = (self.kept - hidden, 0);
        }
        let state = self.table.successor(self.top(), *lhs);
        let gotos = self.pushed.last_mut().map_or(&mut self.kept_gotos, |frame| &mut frame.gotos);
        *gotos += 1;
        let repeats_goto = *gotos > self.grammar.symbol_count() - self.grammar.token_count();
        self.pushed.push(Frame { state, gotos: 0 });
        repeats_goto || self.pushed.len() > self.table.state_count()
    }

    /// The state in which the latest trial ended.
    #[inline(always)]
    pub fn top(&self) -> StateId {
        match self.pushed.last() {
            Some(frame) => frame.state,
            None => self.states[self.kept - 1],
        }
    }

    /// Whether the `$end` that the latest trial shifted ends a sentence.
    pub fn accepts(&self) -> bool {
        matches!(self.table.action(self.top(), &[]),
            LrAction::Reduce(rule) if self.grammar.rules[rule].lhs == self.grammar.accept())
    }

    /// Makes the stack what the latest trial made of it.
    pub fn commit(&mut self) {
        self.states.truncate(self.kept);
        for frame in self.pushed.drain(..) {
            push_frugally(&mut self.states, frame.state);
        }
        trim(&mut self.states);
        self.kept = self.states.len();
    }

    /// The tokens that can come next.
    pub fn expected(&mut self, budget: &mut Budget) -> Result<Vec<SymbolId>, Failure> {
        let mut expected = Vec::new();
        for token in self.grammar.tokens() {
            if self.try_token(&[token], budget, &mut |_, _| Ok(()))? == Trial::Shifted {
                expected.push(token);
            }
        }
        Ok(expected)
    }

    /// The bytes that it has reserved.
    pub fn memory(&self) -> usize {
        self.states.capacity() * size_of::<StateId>()
    }
}

/// What each token took off a stack, so that tokens can be taken back.
#[derive(Default)]
pub struct UndoLog {
    /// For each token, the number of states that it kept, and where the others are in `popped`.
    tokens: Vec<(usize, usize)>,
    popped: Vec<StateId>,
}

impl UndoLog {
    pub fn commit(&mut self, stack: &mut LrStack) {
        self.tokens.push((stack.kept, self.popped.len()));
        self.popped.extend_from_slice(&stack.states[stack.kept..]);
        stack.commit();
    }

    /// Makes the stack what it was after its first `count` tokens.
    pub fn rewind(&mut self, stack: &mut LrStack, count: usize) {
        for (kept, start) in self.tokens.drain(count..).rev() {
            stack.states.truncate(kept);
            stack.states.extend(self.popped.drain(start..));
        }
        stack.kept = stack.states.len();
        stack.pushed.clear();
    }
}
