//! Running the deferred actions of the stack that has won.
//!
//! Whenever an action runs, the driver's states, values and spans are those of an LR parser at
//! that reduction. So `$0`, `YYACCEPT` and `YYERROR` find what they would find there.

use super::super::error::ParseErrorKind;
use super::super::input::END;
use super::super::lr::grammar::Grammar;
use super::super::lr::{Lookahead, Machine};
use super::super::span::Span;
use super::super::tables::Trace;
use super::ambiguity::Ambiguity;
use super::graph::ORIGIN;
use super::plan::{Instruction, Policy, Unsettled};
use super::{Bound, Glr, GlrGrammar, GlrValues, Glue};
use alloc::vec::{Drain, Vec};

impl<V: GlrValues> Glr<V> {
    /// Makes the plan for the stack under `top`. If there is none, it ends the parse with an error
    /// and returns `false`.
    pub(super) fn prepare(&mut self, top: u32) -> bool {
        let grammar = self.machine.grammar;
        let glue = grammar.glue();
        let judge = glue.judge(&self.spines, self.machine.depth);
        match self.plan.make(&Policy { judge, limit: glue.limit }, &mut self.graph, top) {
            Ok(()) => return true,
            Err(Unsettled::Overgrown) => self.overgrown(),
            Err(Unsettled::Ambiguous(phrase, readings)) => {
                let leaf_span = &|position: u32| match position.checked_sub(ORIGIN) {
                    Some(index) => self.deferred[index as usize].1,
                    None => self.machine.context.spans.get((ORIGIN - 1 - position) as usize),
                };
                let (tables, names, forest) = (&glue.tables, glue.names, &self.graph.forest);
                let ambiguity = Ambiguity { tables, names, forest, leaf_span };
                let (span, message) =
                    (ambiguity.span(phrase), ambiguity.message(phrase, &readings));
                self.machine.fail(ParseErrorKind::Ambiguous, span, Some(message.into()));
            }
        }
        false
    }

    /// Ends the split by carrying out the plan. `false` if an action or the depth limit cut it short.
    pub(super) fn replay(&mut self, act: Bound<V>) -> bool {
        let mut deferred = core::mem::take(&mut self.deferred);
        let is_done = self.carry_out(&mut deferred.drain(..), act);
        self.deferred = deferred;
        is_done
    }

    /// Carries out a plan for the common bottom of all stacks. Unless that fails, the split goes
    /// on.
    pub(super) fn replay_bottom(&mut self, act: Bound<V>) -> bool {
        let mut deferred = core::mem::take(&mut self.deferred);
        let mut tokens = deferred.drain(..);
        self.is_split = self.carry_out(&mut tokens, act);
        if self.is_split {
            self.machine.grammar.tables().trace(Trace::Split);
            self.deferred.extend(tokens);
        }
        self.is_split
    }

    fn carry_out(&mut self, tokens: &mut Drain<(Lookahead<V>, Span)>, act: Bound<V>) -> bool {
        let grammar = self.machine.grammar;
        let (tables, glue) = (grammar.tables(), grammar.glue());
        tables.trace(Trace::Join);
        self.is_split = false;
        let Self { machine, plan, unread, spines, .. } = self;
        let mut slots: Vec<Option<(V::Value, Span)>> = Vec::new();
        let mut set_aside = Vec::new();
        if plan.has_merges {
            slots.resize_with(plan.uses.len(), || None);
            for slot in slots[..plan.lifted].iter_mut().rev() {
                *slot = Some(pop(machine, Self::state(machine, 0)));
            }
        }

        for &instruction in &plan.instructions {
            let state = match instruction {
                Instruction::Shift { state } => {
                    let ((number, token), span) = tokens.next().expect("a leaf for each token");
                    tables.trace(Trace::Shift(number));
                    machine.values.shift(number, token, span);
                    machine.context.spans.push(span);
                    machine.context.control.shifted += 1;
                    state
                }
                Instruction::Reduce { rule, state } => {
                    let number = glue.reductions[rule as usize] as usize;
                    let len = glue.tables.rule(rule).len as usize;
                    tables.trace(Trace::Reduce(number));
                    machine.context.spans.cover(len);
                    glue.track(spines, number, &machine.context);
                    let result = act(&mut machine.values, number, &mut machine.context);
                    // The token that `yyclearin` would discard has been parsed already.
                    machine.context.control.clear = false;
                    machine.pop_states(len);
                    if let Err(cause) = result {
                        let held = machine.held.take().map(|held| (held, machine.cursor.span));
                        let rest = tokens.chain(held).rev();
                        unread.extend(rest.filter(|&((number, _), _)| number != END));
                        let span = machine.context.spans.result;
                        machine.context.spans.pop(len);
                        if !unread.is_empty() {
                            (machine.cursor.span, machine.cursor.at_end) = (span, false);
                        }
                        machine.on_signal(span, cause);
                        return false;
                    }
                    machine.context.spans.reduce(len);
                    state
                }
                Instruction::Keep { slot, state } => {
                    if plan.uses[slot as usize] > 0 {
                        let value = machine.values.take(glue.type_of(state));
                        slots[slot as usize] =
                            Some((V::copy(&value), machine.context.spans.get(0)));
                        machine.values.put(value);
                    }
                    continue;
                }
                Instruction::Reuse { slot, state } => {
                    let (uses, slot) = (&mut plan.uses[slot as usize], &mut slots[slot as usize]);
                    *uses -= 1;
                    let kept = match uses {
                        0 => slot.take(),
                        _ => slot.as_ref().map(|(value, span)| (V::copy(value), *span)),
                    };
                    let (value, span) = kept.expect("a slot is filled before it is reused");
                    machine.values.put(value);
                    machine.context.spans.push(span);
                    state
                }
                Instruction::SetAside { state } => {
                    set_aside.push(pop(machine, state).0);
                    continue;
                }
                Instruction::Merge { function, state } => {
                    let first = set_aside.pop().expect("a reading before this one");
                    let second = machine.values.take(glue.type_of(state));
                    machine.values.put(V::merge(function as usize, first, second));
                    continue;
                }
            };
            if !machine
                .push_state(glue.steps[state as usize] as usize, machine.context.spans.get(0))
            {
                return false;
            }
        }
        true
    }
}

/// Pops the top symbol, which leads to `state`.
fn pop<V: GlrValues>(machine: &mut Machine<V>, state: u32) -> (V::Value, Span) {
    let span = machine.context.spans.get(0);
    machine.context.spans.pop(1);
    machine.pop_states(1);
    (machine.values.take(machine.grammar.glue().type_of(state)), span)
}

impl Glue<'_> {
    /// The number of the type of the symbol that leads to `state`.
    pub(super) fn type_of(&self, state: u32) -> usize {
        self.types[self.tables.symbol(state) as usize] as usize
    }
}
