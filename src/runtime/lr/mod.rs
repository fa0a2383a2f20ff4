//! The shift-reduce driver.
//!
//! This is the algorithm of Knuth ("On the translation of languages from left to right", 1965) as
//! yacc runs it. Look up the action for the top state and the lookahead. Then either shift, or pop
//! a rule's states and take the goto of the state that is uncovered. A token is read only when a
//! state needs one. The states are kept here, and the values in the generated [`Values`].
//!
//! The top state is kept in a field and not on the stack, so a reduction writes to the stack only
//! if its rule is empty. That makes it cheap to restore the stack to what it was when the lookahead
//! was read: it takes only the depth and state at that time, and the few slots that have been
//! overwritten since. The exact expected tokens are computed from the restored stack.
//!
//! For example, with `s: A opt B; opt: %empty | C;` and the input `A A`, the second `A` is read at
//! depth 1, in the state after the first `A`. That state reduces the empty `opt` by default, and
//! the next state has no action for `A`. In that state only `B` is expected. But in the state where
//! the token was read, `C` was valid too.

// only: Asked
mod asking;
mod failure;
pub mod grammar;
// only: Guidance
pub mod guided;
mod push;
// only: Recovery
mod recovery;
// only: Repair | Reuse
pub mod rests;
pub mod run;
mod spans;
pub mod trial;

use self::grammar::{Act, CellOf, Context, Grammar, Values};
use self::run::{Run, UndoLog};
use self::trial::{Probe, Refusals};
use super::error::{Cause, Errors, Outcome, ParseErrorKind, Place};
use super::input::{Cursor, Ending, IntoToken, Oracle};
use super::slots::Slots;
use super::span::Span;
use super::tables::{Cell, Step, Tables, Trace};
use alloc::vec::Vec;

/// A token that has been read: its number, and the token itself unless it is invalid or the end of
/// the input.
pub type Lookahead<V> = (usize, Option<<V as Values>::Token>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fresh,
    Running,
    /// The result is the top value, provided that it has the start symbol's type. After `YYACCEPT`
    /// this holds the number of the value's type. `None` means that the type is known to be right.
    Accepted(Option<usize>),
    Failed,
}

/// Why the inner loop stopped.
enum Stop {
    /// There is no next token yet.
    Paused,
    Accepted,
    /// The stack has no free slot.
    Full,
    /// An action has used `yyclearin`.
    Cleared,
    /// The states as code can take over: see [`Context::yields_after`].
    Yielded,
    Failed(Failure),
}

/// What recovery has to deal with.
pub enum Failure {
    /// The tables have no action for the lookahead, which is in [`Machine::held`].
    Unexpected,
    /// The action of the reduction with this number has failed, or raised a signal.
    Action(usize, Cause),
}

/// When the parser finds out that a token is wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detection {
    /// In a state that has no action for it, perhaps after some reductions, as in yacc.
    AsYacc,
    /// Before any reduction, so that no action runs because of it.
    Immediate,
    /// As in yacc, but the reductions that the token has caused are then undone.
    Undone,
}

/// What yacc's recovery remembers between errors.
#[derive(Default)]
pub struct Recoveries {
    /// The number of tokens thrown away.
    pub skipped: usize,
    /// Whether a token must be discarded before the parse goes on.
    pub owes_token: bool,
    /// The rule whose `YYERROR` has ended the parse, since no `error` rule could take over.
    pub rejected: Option<Span>,
    /// How much input had been consumed at the last recovery. `seen` has the depth and state of
    /// each recovery at that same position.
    position: usize,
    seen: Vec<(usize, usize)>,
}

pub struct Machine<V: Values> {
    pub grammar: V::Grammar,
    pub values: V,
    /// The first `depth` slots hold the states below the top one.
    pub(super) stack: Slots<CellOf<V>, 64>,
    pub(super) depth: usize,
    /// The step that entered the top state.
    pub(super) state: usize,
    pub(super) log: UndoLog<CellOf<V>>,
    /// A lookahead that was read, but not yet shifted, when the inner loop stopped.
    pub(super) held: Option<Lookahead<V>>,
    pub(super) cursor: Cursor,
    pub(super) last_shifted: Span,
    pub(super) context: Context,
    pub(super) recoveries: Recoveries,
    refusals: Refusals,
    pub errors: Errors,
    pub status: Status,
}

impl<V: Values> Run<'_, V> {
    /// The inner loop, which is all that valid input needs. It returns only with a [`Stop`].
    #[inline(always)]
    fn advance<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        next: &mut impl FnMut(&mut P, &mut Probe<CellOf<V>>) -> Option<I>,
        act: &mut impl Act<V, P>,
    ) -> Result<(), Stop> {
        loop {
            // A state that only reduces does so before the next token is read, so its action can
            // affect how the lexer reads that token.
            if let Some(reduction) = self.tables.only_reduction(self.state) {
                self.reduce(reduction, params, act)?;
            }
            let (number, token) = self.read(params, next)?;
            let mut step = self.first_step(number);
            let target = loop {
                let outcome = match step {
                    Step::Shift(target) => break target,
                    Step::Reduce(reduction) => self.reduce(reduction, params, act),
                    Step::Accept => Err(Stop::Accepted),
                    Step::Error => Err(Stop::Failed(Failure::Unexpected)),
                };
                if let Err(stop) = outcome {
                    return Err(self.hold((number, token), stop));
                }
                step = self.tables.step(self.state, number);
            };
            self.shift(target, (number, token))?;
        }
    }
}

impl<V: Values> Machine<V> {
    #[inline]
    pub fn new(grammar: V::Grammar, values: V, start: usize) -> Self {
        let mut context = Context::default();
        if grammar.tables().tracks_spans {
            context.spans.push(Span::default());
        }
        Self {
            grammar,
            values,
            stack: Slots::new(Cell::new(0)),
            depth: 0,
            state: start,
            log: UndoLog::new(),
            held: None,
            cursor: Cursor::new(Place::Offset),
            last_shifted: Span::default(),
            context,
            recoveries: Recoveries::default(),
            refusals: Refusals::default(),
            errors: Errors::default(),
            status: Status::Fresh,
        }
    }

    #[inline(always)]
    pub fn tables(&self) -> &Tables<'_, CellOf<V>> {
        self.grammar.tables()
    }

    /// Parses until the parse is over, or until `next` has no more tokens and `ending` says that
    /// more will be pushed.
    #[inline(always)]
    pub fn run<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        mut next: impl FnMut(&mut P, Oracle) -> Option<I>,
        ending: Ending,
        mut act: impl Act<V, P>,
    ) {
        while self.run_to_error(
            params,
            #[inline(always)]
            |params, probe| next(params, &mut |token| Some(V::Grammar::takes(probe, token))),
            ending,
            &mut act,
            Detection::AsYacc,
        ) {
            V::Grammar::recover(self, Failure::Unexpected);
        }
    }

    /// Like [`Self::run`], but also stops at an unexpected token. It then leaves that token in
    /// `held`, and returns `true`.
    #[inline(always)]
    pub(super) fn run_to_error<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        mut next: impl FnMut(&mut P, &mut Probe<CellOf<V>>) -> Option<I>,
        ending: Ending,
        act: &mut impl Act<V, P>,
        detection: Detection,
    ) -> bool {
        let grammar = self.grammar;
        let tables = grammar.tables();
        if self.status == Status::Fresh {
            (self.status, self.cursor.place) = (Status::Running, I::PLACE);
            if let Some(number) = tables.initial_action {
                if let Err(cause) = act(&mut self.values, number, &mut self.context, params) {
                    V::Grammar::recover(self, Failure::Action(number, cause));
                }
                self.clear_lookahead();
            }
        }
        while self.status == Status::Running {
            let owes_token = tables.recovers && self.recoveries.owes_token;
            let mut run = Run::new(self, tables, ending, detection);
            if owes_token {
                let Ok(token) = run.read(params, &mut next) else { break };
                self.held = Some(token);
                self.values.note_read(self.cursor.span);
                self.skip_token();
                continue;
            }
            let stop = run.advance(params, &mut next, act);
            (self.depth, self.state) = (run.depth, run.state);
            if self.held.is_some() {
                self.values.note_read(self.cursor.span);
            }
            self.log.is_for_held &= matches!(stop, Err(Stop::Full | Stop::Yielded));
            match stop {
                Ok(()) | Err(Stop::Paused | Stop::Yielded) => break,
                Err(Stop::Accepted) => {
                    tables.trace(Trace::Accept);
                    self.status = Status::Accepted(None);
                }
                Err(Stop::Full) => _ = self.make_room(self.cursor.span),
                Err(Stop::Cleared) => self.clear_lookahead(),
                Err(Stop::Failed(Failure::Unexpected)) => return true,
                Err(Stop::Failed(failure)) => V::Grammar::recover(self, failure),
            }
        }
        false
    }

    /// Calls `ask` with a [`Probe`], which can test whether tokens would be shifted.
    #[inline(always)]
    pub(super) fn probe<T>(&mut self, ask: impl FnOnce(&mut Probe<CellOf<V>>) -> T) -> T {
        let (tables, refusals) = (self.grammar.tables(), &mut self.refusals);
        ask(&mut Probe { tables, slots: &self.stack, depth: self.depth, top: self.state, refusals })
    }

    /// Grows the stack so that one slot is free. If the stack has reached its limit, this instead
    /// ends the parse with an error at `span`, and returns `false`.
    #[cold]
    pub(super) fn make_room(&mut self, span: Span) -> bool {
        let limit = self.tables().max_depth.saturating_add(1);
        if self.depth >= limit {
            self.fail(ParseErrorKind::TooDeep, span, None);
        } else if self.depth >= self.stack.len() {
            self.stack.grow(limit);
        }
        self.depth < limit
    }

    /// Returns the outcome of a finished parse. `take` pops a value of the start symbol's type, and
    /// `ty` is the number of that type.
    #[inline]
    pub fn finish<T>(&mut self, ty: usize, take: impl FnOnce(&mut V) -> Option<T>) -> Outcome<T> {
        let value = match self.status {
            Status::Accepted(top) if ty == 0 || top.is_none_or(|top| top == ty) => {
                take(&mut self.values)
            }
            Status::Accepted(_) => {
                let cause = "YYACCEPT came before there was a result".into();
                self.fail(ParseErrorKind::Aborted, self.cursor.span, Some(cause));
                None
            }
            _ => None,
        };
        Outcome::new(value, core::mem::take(&mut self.errors))
    }
}

// only: Recovery | Ascent | Reuse
/// These methods change the stack from outside the inner loop. The caller has to update the values
/// and the spans to match.
impl<V: Values> Machine<V> {
    /// Pushes the state that `step` enters. Returns `false` if the stack is too deep, which ends
    /// the parse with an error at `span`.
    pub(super) fn push_state(&mut self, step: usize, span: Span) -> bool {
        self.stack[self.depth] = Cell::new(self.tables().row(self.state));
        self.refusals.note_write(self.depth);
        (self.depth, self.state) = (self.depth + 1, step);
        self.make_room(span)
    }

    pub(super) fn pop_states(&mut self, count: usize) {
        (self.state, self.depth) = (self.row_under(count), self.depth - count);
    }

    /// The state that has `count` others above it.
    pub(super) fn row_under(&self, count: usize) -> usize {
        if count == 0 { self.state } else { self.stack[self.depth - count].get() }
    }
}
