//! The shift-reduce driver.
//!
//! The top state is kept out of the stack, so a reduction writes no slot unless its rule is
//! empty. The depth and state at which a token was read, with the few slots overwritten since,
//! therefore give back the stack as that token found it, and with it the exact expected tokens.

use super::actions::{Context, Values};
use super::error::{Cause, Errors, Outcome, ParseErrorKind, Place};
use super::input::{Cursor, END, Ending, INVALID, IntoToken};
use super::recovery::Rounds;
use super::span::Span;
use super::tables::{Cell, Tables, Trace};
use alloc::{vec, vec::Vec};

/// A grammar's values, with its tables.
pub trait Grammar: Values {
    type Cell: Cell;

    fn tables() -> &'static Tables<Self::Cell>;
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
    /// The held token has no action. It was read at this depth, in this state.
    Unexpected(usize, usize),
    /// The action of this reduction failed, or gave a signal.
    Action(usize, Cause),
    TooDeep,
}

pub struct Machine<G: Grammar> {
    pub(super) values: G,
    /// The states under the top one are the first `depth` of these.
    pub(super) stack: Vec<G::Cell>,
    pub(super) depth: usize,
    /// The step that entered the top state.
    pub(super) state: usize,
    /// The slots overwritten since the lookahead was read, with what they held.
    pub(super) undo: Vec<(usize, G::Cell)>,
    /// A lookahead that outlived the inner loop.
    pub(super) held: Option<Lookahead<G>>,
    pub(super) cursor: Cursor,
    pub(super) last_shifted: Span,
    pub(super) context: Context,
    pub(super) rounds: Rounds,
    pub(super) errors: Errors,
    pub(super) status: Status,
}

impl<G: Grammar> Machine<G> {
    #[inline]
    pub fn new(values: G, start: usize) -> Self {
        let mut context = Context::default();
        if G::tables().tracks_spans {
            context.spans.push(Span::default());
        }
        Self {
            values,
            stack: vec![G::Cell::new(1); G::tables().max_depth.min(64)],
            depth: 0,
            state: start,
            undo: Vec::new(),
            held: None,
            cursor: Cursor::new(Place::Offset),
            last_shifted: Span::default(),
            context,
            rounds: Rounds::default(),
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
        mut act: impl FnMut(&mut G, usize, &mut Context, &mut P) -> Result<(), Cause>,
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
        act: &mut impl FnMut(&mut G, usize, &mut Context, &mut P) -> Result<(), Cause>,
    ) -> Option<(usize, usize)> {
        if self.status == Status::Fresh {
            (self.status, self.cursor.place) = (Status::Running, I::PLACE);
            if let Some(number) = G::tables().initial_action {
                let result = act(&mut self.values, number, &mut self.context, params);
                self.after_initial_action(result);
            }
        }
        while self.status == Status::Running {
            if G::tables().recovers && self.rounds.owes_token {
                self.held = Some(read::<G, I>(next(params), &mut self.cursor, ending)?);
                self.skip_token();
                continue;
            }
            match self.advance(params, next, ending, act) {
                Stop::Paused => return None,
                Stop::Accepted => {
                    G::tables().trace(Trace::Accept);
                    self.status = Status::Accepted(None);
                }
                Stop::Unexpected(depth, state) => return Some((depth, state)),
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
        act: &mut impl FnMut(&mut G, usize, &mut Context, &mut P) -> Result<(), Cause>,
    ) -> Stop {
        let tables = G::tables();
        let (mut depth, mut state) = (self.depth, self.state);
        let mut stack = &mut self.stack[..];

        macro_rules! stop {
            ($why:expr, $lookahead:expr) => {{
                (self.depth, self.state, self.held) = (depth, state, $lookahead);
                return $why;
            }};
        }
        macro_rules! push_state {
            () => {
                while depth >= stack.len() {
                    match grow(&mut self.stack, tables.max_depth) {
                        Some(larger) => stack = larger,
                        None => return Stop::TooDeep,
                    }
                }
                stack[depth] = G::Cell::new(state);
                depth += 1;
            };
        }
        // Slots below `$read_at` belong to the stack that the lookahead found.
        macro_rules! reduce {
            ($number:expr, $read_at:expr, $lookahead:expr) => {
                let number = $number;
                let reduction = tables.reduction(number);
                tables.trace(Trace::Reduce(number));
                if tables.tracks_spans {
                    self.context.spans.cover(reduction.len);
                }
                if let Err(cause) = act(&mut self.values, number, &mut self.context, params) {
                    stop!(Stop::Action(number, cause), $lookahead);
                }
                if tables.tracks_spans {
                    self.context.spans.reduce(reduction.len);
                }
                if tables.has_empty_rules && reduction.len == 0 {
                    if state >= tables.reducing {
                        state = reduction.state;
                    }
                    if $read_at.is_some_and(|read_at: usize| depth < read_at) {
                        self.undo.push((depth, stack[depth]));
                    }
                    push_state!();
                } else {
                    depth = depth + 1 - reduction.len;
                    state = stack[depth - 1].get();
                }
                state = tables.goto(state, reduction);
                tables.trace(Trace::Enter(state));
            };
        }

        'tokens: loop {
            tables.trace(Trace::Enter(state));
            while state >= tables.reducing {
                reduce!(state - tables.reducing, None, self.held.take());
            }
            if tables.recovers && self.context.control.clear {
                self.context.control.clear = false;
                self.rounds.skipped += usize::from(self.held.take().is_some());
            }
            let lookahead = match self.held {
                Some(_) if tables.recovers => self.held.take(),
                _ => read::<G, I>(next(params), &mut self.cursor, ending),
            };
            let Some((number, token)) = lookahead else { stop!(Stop::Paused, None) };
            let (read_at, read_in) = (depth, state);
            if tables.has_empty_rules {
                self.undo.clear();
            }

            let mut step = tables.action(state, number);
            while step >= tables.reduce {
                if step >= tables.accept {
                    let why = if step == tables.accept {
                        Stop::Accepted
                    } else {
                        Stop::Unexpected(read_at, read_in)
                    };
                    stop!(why, Some((number, token)));
                }
                let mut reduction = step - tables.reduce;
                loop {
                    reduce!(reduction, Some(read_at), Some((number, token)));
                    if state < tables.reducing {
                        break;
                    }
                    reduction = state - tables.reducing;
                }
                if tables.recovers && self.context.control.clear {
                    self.held = Some((number, token));
                    continue 'tokens;
                }
                step = tables.action(state, number);
            }

            tables.trace(Trace::Shift(number));
            push_state!();
            state = step;
            self.values.shift(number, token, self.cursor.span);
            if tables.tracks_spans {
                self.context.spans.push(self.cursor.span);
            } else if tables.actions_fail {
                self.last_shifted = self.cursor.span;
            }
            if tables.recovers {
                self.context.control.shifted += 1;
            }
        }
    }

    /// Enters a state by `step`, outside the inner loop. `false` if the stack is at its limit.
    pub(super) fn push_state(&mut self, step: usize) -> bool {
        let tables = G::tables();
        if self.depth == self.stack.len() && grow(&mut self.stack, tables.max_depth).is_none() {
            return false;
        }
        let reduction = self.state.checked_sub(tables.reducing);
        let row = reduction.map_or(self.state, |number| tables.reduction(number).state);
        self.stack[self.depth] = G::Cell::new(row);
        (self.depth, self.state) = (self.depth + 1, step);
        true
    }

    /// Leaves the values and spans alone.
    pub(super) fn pop_states(&mut self, count: usize) {
        (self.state, self.depth) = (self.row_under(count), self.depth - count);
    }

    /// The state that has `count` others above it.
    pub(super) fn row_under(&self, count: usize) -> usize {
        if count == 0 { self.state } else { self.stack[self.depth - count].get() }
    }

    /// Ends a parse that is over. `take` pops a value of the start symbol's type, number `ty`.
    #[inline]
    pub fn finish<T>(mut self, ty: usize, take: impl FnOnce(&mut G) -> Option<T>) -> Outcome<T> {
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
        Outcome { value, errors: self.errors }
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
    G::tables().trace(Trace::Read(lookahead.0));
    Some(lookahead)
}

#[cold]
#[inline(never)]
fn grow<C: Cell>(stack: &mut Vec<C>, max_depth: usize) -> Option<&mut [C]> {
    if stack.len() >= max_depth {
        return None;
    }
    stack.resize(max_depth.min(stack.len() * 2), C::new(0));
    Some(stack)
}
