//! The LR parser (Knuth, "On the translation of languages from left to right"), for any table.
//!
//! Stacks share their lower frames and never change, so an earlier one can be taken up again. That
//! gives the exact expected tokens: each is tried on the stack as the last shift left it.

use super::forest::TreeBuilder;
use super::trace::{self, Trace};
use super::{Failure, Outcome, Task};
use crate::analysis::classes::lr::LrTable;
use crate::analysis::classes::words::Word;
use crate::analysis::lr::{Automaton, LrAction, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::budget::{Budget, Exhausted};
use crate::support::index::{IdVec, define_id};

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

pub fn parse(table: &dyn Table, task: &Task, budget: &mut Budget, trace: &mut Trace) -> Outcome {
    let grammar = task.grammar;
    trace.heading(&["Stack", "Input", "Action"]);
    let (mut machine, mut stack) = Machine::new(table, task);
    let mut tree = TreeBuilder::default();
    loop {
        let position = tree.position();
        let fed = machine.feed(stack, &task.tokens[position..], budget)?;
        let at_end = position == task.tokens.len();
        let accepts = at_end && matches!(fed, Fed::Shifted(next) if machine.accepts(next));
        let mut row = |stack, action: &dyn Fn() -> String| {
            let input = || trace::input(grammar, task.tokens, position);
            trace.row(|| vec![machine.show(stack), input(), action()]);
        };
        let mut top = stack;
        for &(rule, next) in &machine.reductions {
            row(top, &|| format!("reduce {rule} ({})", grammar.rule_text(rule)));
            tree.reduce(grammar, rule);
            top = next;
        }
        match fed {
            Fed::Shifted(_) if accepts => {
                row(top, &|| "accept".into());
                return Ok(tree.finish());
            }
            Fed::Shifted(next) if !at_end => {
                row(top, &|| format!("shift {}", machine.frames[next].state));
                tree.shift(task.token(position));
                stack = next;
            }
            Fed::Cycle(rules) => return Err(Failure::Cycle { position, rules }),
            Fed::Shifted(_) | Fed::Refused => {
                row(top, &|| "error".into());
                return Err(
                    match table.blame(machine.frames[top].state, &task.tokens[position..]) {
                        Some((offset, expected)) => Failure::syntax(position + offset, expected),
                        None => Failure::syntax(position, machine.expected(stack, budget)?),
                    },
                );
            }
        }
    }
}

define_id!(
    /// A stack, named by its top frame.
    StackId
);

#[derive(Clone, Copy)]
struct Frame {
    state: StateId,
    symbol: SymbolId,
    below: StackId,
    height: u32,
    /// How many gotos have left this frame, and during which call of [`Machine::feed`].
    gotos: (u32, u32),
}

pub enum Fed {
    Shifted(StackId),
    Refused,
    /// The parser would reduce these rules for ever.
    Cycle(Vec<RuleId>),
}

pub struct Machine<'a> {
    /// The rules that the latest call of [`Self::feed`] reduced, each with the stack after it.
    pub reductions: Vec<(RuleId, StackId)>,
    table: &'a dyn Table,
    grammar: &'a Grammar,
    frames: IdVec<StackId, Frame>,
    calls: u32,
}

impl<'a> Machine<'a> {
    /// The machine, and its stack before any input.
    pub fn new(table: &'a dyn Table, task: &Task<'a>) -> (Self, StackId) {
        let state = task.switch().map_or(StateId(0), |token| table.successor(StateId(0), token));
        let mut frames = IdVec::new();
        let below = StackId(0);
        frames.push(Frame { state, symbol: SymbolId::END, below, height: 0, gotos: (0, 0) });
        (Self { reductions: Vec::new(), table, grammar: task.grammar, frames, calls: 0 }, below)
    }

    /// Reduces until the first token of `ahead` is shifted or refused.
    pub fn feed(
        &mut self,
        mut stack: StackId,
        ahead: &[SymbolId],
        budget: &mut Budget,
    ) -> Result<Fed, Exhausted> {
        self.reductions.clear();
        self.calls += 1;
        let ceiling = self.frames[stack].height + self.table.state_count() as u32;
        loop {
            budget.spend(1)?;
            let id = match self.table.action(self.frames[stack].state, ahead) {
                LrAction::Shift(state) => {
                    let token = ahead.first().copied().unwrap_or(SymbolId::END);
                    return Ok(Fed::Shifted(self.push(stack, token, state)));
                }
                LrAction::Reduce(id) if self.grammar.rules[id].lhs != self.grammar.accept() => id,
                _ => return Ok(Fed::Refused),
            };
            let rule = &self.grammar.rules[id];
            for _ in &rule.rhs {
                stack = self.frames[stack].below;
            }
            let frame = &mut self.frames[stack];
            let gotos = if frame.gotos.1 == self.calls { frame.gotos.0 + 1 } else { 1 };
            frame.gotos = (gotos, self.calls);
            let state = self.table.successor(frame.state, rule.lhs);
            stack = self.push(stack, rule.lhs, state);
            self.reductions.push((id, stack));
            // Either one frame has seen the same goto twice, or a state has been pushed on top of
            // itself. With the lookahead unchanged, what happened in between happens again.
            let nonterminals = self.grammar.symbol_count() - self.grammar.token_count();
            if gotos as usize > nonterminals || self.frames[stack].height > ceiling {
                return Ok(Fed::Cycle(self.cycle(state)));
            }
        }
    }

    /// Whether the `$end` on top of `stack` ends a sentence.
    pub fn accepts(&self, stack: StackId) -> bool {
        let action = self.table.action(self.frames[stack].state, &[]);
        matches!(action, LrAction::Reduce(rule) if self.grammar.rules[rule].lhs == self.grammar.accept())
    }

    fn expected(
        &mut self,
        stack: StackId,
        budget: &mut Budget,
    ) -> Result<Vec<SymbolId>, Exhausted> {
        let mut expected = Vec::new();
        for token in self.grammar.tokens() {
            if matches!(self.feed(stack, &[token], budget)?, Fed::Shifted(_)) {
                expected.push(token);
            }
        }
        Ok(expected)
    }

    fn push(&mut self, below: StackId, symbol: SymbolId, state: StateId) -> StackId {
        let height = self.frames[below].height + 1;
        self.frames.push(Frame { state, symbol, below, height, gotos: (0, 0) })
    }

    /// The rules reduced since the parser was last in `state`.
    fn cycle(&self, state: StateId) -> Vec<RuleId> {
        let earlier = &self.reductions[..self.reductions.len() - 1];
        let since = earlier.iter().rposition(|&(_, stack)| self.frames[stack].state == state);
        let round = &self.reductions[since.map_or(0, |index| index + 1)..];
        let mut rules: Vec<RuleId> = round.iter().map(|&(rule, _)| rule).collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    fn show(&self, stack: StackId) -> String {
        let below = |frame: &Frame| (frame.height > 0).then(|| self.frames[frame.below]);
        trace::stack(std::iter::successors(Some(self.frames[stack]), below).map(|frame| {
            match frame.height {
                0 => frame.state.to_string(),
                _ => format!("{} {}", self.grammar.name(frame.symbol), frame.state),
            }
        }))
    }
}
