//! The stack of an LR parser, and the steps that one token takes on it.
//!
//! A token is first only tried: its reductions hide the states that they would pop, and push
//! theirs beside the stack. So a refused token leaves the stack as the last shift left it, whatever
//! default reductions it caused, and the tokens that can be tried on that stack with success are
//! exactly the expected ones. With `E + T` on the stack, trying `)` hides all three states, pushes that of `E`,
//! and fails; `*` can still be shifted afterwards.

use super::lr::Table;
use super::{Failure, Task};
use crate::analysis::lr::{LrAction, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::runtime::lr::trial::{self, Handle, Moves, TrialStack};
use crate::support::budget::Budget;
use crate::support::compact::{push_frugally, trim};

pub struct LrStack<'a> {
    table: &'a dyn Table,
    grammar: &'a Grammar,
    states: Vec<StateId>,
    /// The stack of the latest trial is the first `kept` states, and then `pushed`.
    kept: usize,
    pushed: Vec<Frame>,
    /// The gotos of that trial from the highest kept state.
    kept_gotos: usize,
}

struct Frame {
    state: StateId,
    /// How many gotos have left it.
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

/// Hears of each reduction of a trial, and of the state that it leads to.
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
        budget.spend(1)?;
        let moves = &Ahead { table: self.table, grammar: self.grammar, tokens: ahead };
        let mut trial =
            Watched { stack: self, budget, on_reduce, round: None, outcome: Ok(Trial::Refused) };
        match trial::try_token(moves, &mut trial, 0) {
            Some(trial::Trial::Shift(state)) => {
                self.pushed.push(Frame { state: StateId(state), gotos: 0 });
                Ok(Trial::Shifted)
            }
            _ => trial.outcome,
        }
    }

    /// Returns the number of gotos that have now left the state under the handle.
    fn reduce(&mut self, moves: &(impl Moves + ?Sized), handle: Handle) -> usize {
        let hidden = (handle.len as usize).saturating_sub(self.pushed.len());
        self.pushed.truncate(self.pushed.len() + hidden - handle.len as usize);
        if hidden > 0 {
            (self.kept, self.kept_gotos) = (self.kept - hidden, 0);
        }
        let state = StateId(moves.after(self.top().0, handle.reduction));
        let gotos = self.pushed.last_mut().map_or(&mut self.kept_gotos, |frame| &mut frame.gotos);
        *gotos += 1;
        let gotos = *gotos;
        self.pushed.push(Frame { state, gotos: 0 });
        gotos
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

/// A table, with the tokens that it looks at.
struct Ahead<'a> {
    table: &'a dyn Table,
    grammar: &'a Grammar,
    tokens: &'a [SymbolId],
}

impl Moves for Ahead<'_> {
    fn at(&self, row: u32, _: Option<u32>, _: usize) -> Option<trial::Trial> {
        match self.table.action(StateId(row), self.tokens) {
            LrAction::Shift(state) => Some(trial::Trial::Shift(state.0)),
            LrAction::Reduce(rule) if self.grammar.rules[rule].lhs != self.grammar.accept() => {
                let len = self.grammar.rules[rule].rhs.len() as u32;
                Some(trial::Trial::Reduce(Handle { reduction: rule.0, len, from: row }))
            }
            _ => None,
        }
    }

    fn after(&self, row: u32, reduction: u32) -> u32 {
        self.table.successor(StateId(row), self.grammar.rules[RuleId(reduction)].lhs).0
    }
}

/// A trial that tells of its reductions, and that ends if they go round in a circle.
struct Watched<'a, 'b, 'c> {
    stack: &'a mut LrStack<'b>,
    budget: &'a mut Budget,
    on_reduce: &'a mut OnReduce<'c>,
    /// Once a cycle is certain, one more round of it is made to learn its rules.
    round: Option<(StateId, Vec<RuleId>)>,
    /// What it means if the token is not shifted.
    outcome: Result<Trial, Failure>,
}

impl Watched<'_, '_, '_> {
    /// Gives the rules of the cycle, when that has been gone round.
    fn follow(&mut self, rule: RuleId, gotos: usize) -> Result<Option<Vec<RuleId>>, Failure> {
        let (stack, top) = (&*self.stack, self.stack.top());
        if let Some((start, rules)) = &mut self.round {
            if let Err(at) = rules.binary_search(&rule) {
                rules.insert(at, rule);
            }
            if top == *start {
                return Ok(Some(std::mem::take(rules)));
            }
        } else {
            (self.on_reduce)(rule, top)?;
            // Either one state has seen the same goto twice, or a state has been pushed on top of
            // itself. With the lookahead unchanged, what lay between happens again.
            let nonterminals = stack.grammar.symbol_count() - stack.grammar.token_count();
            if gotos > nonterminals || stack.pushed.len() > stack.table.state_count() {
                self.round = Some((top, Vec::new()));
            }
        }
        Ok(self.budget.spend(1).map(|()| None)?)
    }
}

impl TrialStack for Watched<'_, '_, '_> {
    fn top(&self) -> u32 {
        self.stack.top().0
    }

    fn reduce(&mut self, moves: &(impl Moves + ?Sized), handle: Handle) -> bool {
        let gotos = self.stack.reduce(moves, handle);
        match self.follow(RuleId(handle.reduction), gotos).transpose() {
            Some(end) => self.outcome = end.map(Trial::Cycle),
            None => return true,
        }
        false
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
