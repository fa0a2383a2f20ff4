//! The shift-reduce driver.
//!
//! This is the algorithm of Knuth ("On the translation of languages from left to right", 1965) as
//! yacc runs it: look up the step for the top state and the lookahead, and shift, or else pop a
//! rule's states and take the goto of the state that comes to light. A token is read only when a
//! state needs one. The states are here; the values are in the generated [`Values`].
//!
//! The top state is kept out of the stack, so a reduction writes no slot unless its rule is
//! empty. The depth and state at which a token was read, with the few slots overwritten since,
//! therefore give back the stack as that token found it, and with it the exact expected tokens.
//!
//! With `s: A opt B; opt: %empty | C;` and the input `A A`, the second `A` is read at depth 1, in
//! the state after `A`. That reduces the empty `opt` by default, which pushes it, and the next state
//! has no step. Judged there, only `B` was expected. From `read_at`, so was `C`.

pub mod failure;
// only: Guidance
mod guided;
mod push;
// only: Recovery
mod recovery;
// only: Repair
pub mod repairing;

use super::actions::{Context, Values};
use super::error::{Cause, Errors, Outcome, ParseErrorKind, Place};
use super::input::{Cursor, END, Ending, INVALID, IntoToken};
// only: Recovery
use self::recovery::Rounds;
use super::slots::Slots;
use super::span::Span;
// only: Trace
use super::tables::Trace;
use super::tables::{Cell, Done, Move, Reduced, Tables};

/// A grammar's values, with its tables.
pub trait Grammar: Values {
    type Cell: Cell;

    fn tables() -> &'static Tables<Self::Cell>;

    // only: Guidance
    fn guidance() -> Option<&'static super::error::account::Guidance> {
        None
    }
}

/// A token that has been read: its number, and itself unless it is invalid or the end.
pub type Lookahead<G> = (usize, Option<<G as Values>::Token>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Fresh,
    Running,
    /// The result is the top value, if that has the right type. `None` vouches for the type.
    Accepted(Option<usize>),
    Failed,
}

/// Why the inner loop stopped.
pub(super) enum Stop {
    Paused,
    Accepted,
    /// The held token has no action.
    Unexpected,
    // only: Recovery
    /// The held token is one that recovery has to skip.
    Owed,
    /// The action of this reduction failed, or gave a signal.
    Action(usize, Cause),
    TooDeep,
}

/// Whether a lookahead is waiting, which may yet turn out to be an error.
#[derive(PartialEq)]
enum Moment {
    BeforeReading,
    AfterReading,
}

pub struct Machine<G: Grammar> {
    pub(super) values: G,
    /// The states under the top one are the first `depth` of these.
    pub(super) stack: Slots<G::Cell, 64>,
    pub(super) depth: usize,
    /// The step that entered the top state.
    pub(super) state: usize,
    /// The depth and state at which the lookahead was read.
    read_at: (usize, usize),
    /// The slots overwritten since then, with what they held.
    pub(super) undo: Slots<(u32, G::Cell), 8>,
    pub(super) undo_len: usize,
    /// A lookahead that outlived the inner loop.
    pub(super) held: Option<Lookahead<G>>,
    pub(super) cursor: Cursor,
    pub(super) last_shifted: Span,
    pub(super) context: Context,
    // only: Recovery
    pub(super) rounds: Rounds,
    // only: Repair
    /// If there is this room to try it in, no token is reduced on unless it will be shifted.
    pub(super) trial: Option<alloc::vec::Vec<G::Cell>>,
    pub(super) errors: Errors,
    pub(super) status: Status,
}

impl<G: Grammar> Machine<G> {
    #[inline]
    pub fn new(values: G, start: usize) -> Self {
        let mut context = Context::default();
        // only: Spans
        if G::tables().tracks_spans {
            context.spans.push(Span::default());
        }
        Self {
            values,
            stack: Slots::new(G::Cell::new(0)),
            depth: 0,
            state: start,
            read_at: (0, 0),
            undo: Slots::new((0, G::Cell::new(0))),
            undo_len: 0,
            held: None,
            cursor: Cursor::new(Place::Offset),
            last_shifted: Span::default(),
            context,
            // only: Recovery
            rounds: Rounds::default(),
            // only: Repair
            trial: None,
            errors: Errors::default(),
            status: Status::Fresh,
        }
    }

    /// Parses until the parse is over, or `next` runs dry and `ending` calls that a pause.
    #[inline(always)]
    pub fn run<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        mut next: impl FnMut(&mut P) -> Option<I>,
        ending: Ending,
        mut act: impl FnMut(&mut G, usize, &mut Context, &mut P) -> Reduced,
    ) {
        while let Some((depth, state)) = self.run_to_error(params, &mut next, ending, &mut act) {
            self.on_unexpected(depth, state);
        }
    }

    /// Also stops at a token that has no action, with the depth and state at which it was read.
    #[inline(always)]
    pub(super) fn run_to_error<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        next: &mut impl FnMut(&mut P) -> Option<I>,
        ending: Ending,
        act: &mut impl FnMut(&mut G, usize, &mut Context, &mut P) -> Reduced,
    ) -> Option<(usize, usize)> {
        if self.status == Status::Fresh {
            (self.status, self.cursor.place) = (Status::Running, I::PLACE);
            // only: InitialAction
            if let Some(number) = G::tables().initial_action {
                let result = act(&mut self.values, number, &mut self.context, params);
                if let Err(cause) = result {
                    self.on_signal(Span::default(), cause);
                }
            }
        }
        while self.status == Status::Running {
            match self.advance(params, next, ending, act) {
                Stop::Paused => return None,
                Stop::Accepted => {
                    // only: Trace
                    G::tables().trace(Trace::Accept);
                    self.status = Status::Accepted(None);
                }
                Stop::Unexpected => return Some(self.read_at),
                // only: Recovery
                Stop::Owed => self.skip_token(),
                Stop::Action(number, cause) => self.on_action(number, cause),
                Stop::TooDeep => self.fail(ParseErrorKind::TooDeep, self.cursor.span, None),
            }
        }
        None
    }

    /// The inner loop: all that valid input needs.
    #[inline(always)]
    fn advance<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        next: &mut impl FnMut(&mut P) -> Option<I>,
        ending: Ending,
        act: &mut impl FnMut(&mut G, usize, &mut Context, &mut P) -> Reduced,
    ) -> Stop {
        let tables = G::tables();
        let (mut depth, mut state) = (self.depth, self.state);
        let mut stack = self.stack.within(tables.max_depth);

        macro_rules! stop {
            ($why:expr, $lookahead:expr) => {{
                (self.depth, self.state, self.held) = (depth, state, $lookahead);
                return $why;
            }};
        }
        // A slot that is overwritten after the lookahead was read goes into the log.
        macro_rules! push_state {
            ($state:expr, $moment:expr) => {
                while depth >= stack.len() {
                    match self.stack.grow(tables.max_depth) {
                        Some(larger) => stack = larger,
                        None => return Stop::TooDeep,
                    }
                }
                let old = core::mem::replace(&mut stack[depth], G::Cell::new($state));
                if $moment == Moment::AfterReading {
                    self.undo.set(self.undo_len, (depth as u32, old));
                    self.undo_len += 1;
                }
                depth += 1;
            };
        }
        macro_rules! reduce {
            ($number:expr, $moment:expr, $lookahead:expr) => {
                let number = $number;
                // only: Trace
                tables.trace(Trace::Reduce(number));
                // only: Spans
                if tables.tracks_spans {
                    self.context.spans.cover(tables.reduction(number).len);
                }
                let done = act(&mut self.values, number, &mut self.context, params);
                let Move { len, lhs, from, to } = match done {
                    Ok(Done::Folded(folded)) => folded,
                    // only: Unfolded
                    Ok(Done::Key(key)) => tables.look_up(key, stack, depth, state),
                    Err(cause) => stop!(Stop::Action(number, cause), $lookahead),
                };
                // only: Spans
                if tables.tracks_spans {
                    self.context.spans.reduce(len);
                }
                state = if tables.has_empty_rules && len == 0 {
                    let from = from.unwrap_or(state);
                    push_state!(from, $moment);
                    to.unwrap_or_else(|| tables.dense_goto(from, lhs))
                } else {
                    // The top state is one of the `len`, and is not on the stack.
                    depth = depth + 1 - len;
                    to.unwrap_or_else(|| tables.dense_goto(stack[depth - 1].get(), lhs))
                };
                // only: Trace
                tables.trace(Trace::Enter(state));
            };
        }

        'tokens: loop {
            let mut owes_token = false;
            // only: Recovery
            if tables.recovers {
                owes_token = self.rounds.owes_token;
            }
            // only: Trace
            tables.trace(Trace::Enter(state));
            // States that only reduce do so before a token is read, so an action can steer the lexer.
            while state >= tables.reducing && !owes_token {
                reduce!(state - tables.reducing, Moment::BeforeReading, self.held.take());
            }
            // only: Recovery
            if tables.recovers && self.context.control.clear {
                self.context.control.clear = false;
                self.rounds.skipped += usize::from(self.held.take().is_some());
            }
            let lookahead = match self.held {
                Some(_) if tables.recovers => self.held.take(),
                // only: Ascent
                Some(_) => self.held.take(),
                _ => read::<G, I>(next(params), &mut self.cursor, ending),
            };
            let Some((number, token)) = lookahead else { stop!(Stop::Paused, None) };
            // only: Tree
            self.values.note_read(self.cursor.span);
            // only: Recovery
            if owes_token {
                stop!(Stop::Owed, Some((number, token)));
            }

            let mut step = tables.action(state, number);
            if step >= tables.reduce {
                (self.read_at, self.undo_len) = ((depth, state), 0);
                // only: Repair
                if self.trial.as_mut().is_some_and(|room| {
                    !self::failure::takes(tables, &stack[..depth], state, number, room)
                }) {
                    stop!(Stop::Unexpected, Some((number, token)));
                }
                while step >= tables.reduce {
                    if step >= tables.accept {
                        let why =
                            if step == tables.accept { Stop::Accepted } else { Stop::Unexpected };
                        stop!(why, Some((number, token)));
                    }
                    let mut reduction = step - tables.reduce;
                    loop {
                        reduce!(reduction, Moment::AfterReading, Some((number, token)));
                        if state < tables.reducing {
                            break;
                        }
                        reduction = state - tables.reducing;
                    }
                    // only: Recovery
                    if tables.recovers && self.context.control.clear {
                        self.held = Some((number, token));
                        continue 'tokens;
                    }
                    step = tables.action(state, number);
                }
            }

            // only: Trace
            tables.trace(Trace::Shift(number));
            push_state!(state, Moment::BeforeReading);
            state = step;
            self.values.shift(number, token, self.cursor.span);
            // only: Spans
            if tables.tracks_spans {
                self.context.spans.push(self.cursor.span);
            }
            // only: Repair
            self.last_shifted = self.cursor.span;
            if tables.actions_fail && !tables.tracks_spans {
                self.last_shifted = self.cursor.span;
            }
            // only: Recovery
            if tables.recovers {
                self.context.control.shifted += 1;
            }
        }
    }

    // only: Recovery | Ascent
    /// Enters a state by `step`, outside the inner loop. `false` if the stack is at its limit.
    pub(super) fn push_state(&mut self, step: usize) -> bool {
        let tables = G::tables();
        if self.depth >= self.stack.len().min(tables.max_depth)
            && self.stack.grow(tables.max_depth).is_none()
        {
            return false;
        }
        self.stack[self.depth] = G::Cell::new(tables.row(self.state));
        (self.depth, self.state) = (self.depth + 1, step);
        true
    }

    // only: Recovery
    /// Leaves the values and spans alone.
    pub(super) fn pop_states(&mut self, count: usize) {
        (self.state, self.depth) = (self.row_under(count), self.depth - count);
    }

    // only: Recovery
    /// The state that has `count` others above it.
    pub(super) fn row_under(&self, count: usize) -> usize {
        if count == 0 { self.state } else { self.stack[self.depth - count].get() }
    }

    /// Ends a parse that is over. `take` pops a value of the start symbol's type, number `ty`.
    #[inline]
    pub fn finish<T>(&mut self, ty: usize, take: impl FnOnce(&mut G) -> Option<T>) -> Outcome<T> {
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

/// `None` is a pause.
#[inline(always)]
pub(super) fn read<G: Grammar, I: IntoToken<G::Token>>(
    item: Option<I>,
    cursor: &mut Cursor,
    ending: Ending,
) -> Option<Lookahead<G>> {
    let lookahead = match item {
        Some(item) => match item.into_token(cursor) {
            Some(token) => (G::number(&token), Some(token)),
            None => (INVALID, None),
        },
        None if cursor.reach(ending) => (END, None),
        None => return None,
    };
    // only: Trace
    G::tables().trace(Trace::Read(lookahead.0));
    Some(lookahead)
}
