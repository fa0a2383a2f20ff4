//! The steps of the inner loop: reading, shifting and reducing.

use super::super::input::{Cursor, END, Ending, INVALID, IntoToken};
use super::super::slots::Slots;
use super::super::span::Span;
use super::super::tables::{Cell, Done, Move, Step, Tables, Trace};
use super::grammar::{Act, CellOf, Context, Grammar, Values};
use super::trial::{Probe, Refusals};
use super::{Detection, Failure, Lookahead, Machine, Stop};

/// What is needed to restore the stack to what it was when the lookahead was read.
pub struct UndoLog<C> {
    /// The depth and state at which the lookahead was read.
    pub read_at: (usize, usize),
    /// The first `len` entries are the stack slots that have been overwritten since then, each with
    /// its old contents.
    pub slots: Slots<(u32, C), 8>,
    pub len: usize,
    /// Whether the inner loop stopped partway through the reductions on the held token. If so, the
    /// log continues when the loop resumes, and is not reset.
    pub is_for_held: bool,
}

impl<C: Cell> UndoLog<C> {
    #[inline]
    pub fn new() -> Self {
        Self { read_at: (0, 0), slots: Slots::new((0, C::new(0))), len: 0, is_for_held: false }
    }

    #[inline(always)]
    pub fn add(&mut self, slot: usize, old: C) {
        self.slots.set(self.len, (slot as u32, old));
        self.len += 1;
    }
}

/// The fields of a [`Machine`], borrowed or copied one by one so that the inner loop can keep them
/// in registers.
pub struct Run<'m, V: Values> {
    pub tables: &'m Tables<'m, CellOf<V>>,
    /// The stack. It always has more than `depth` slots, so a push needs no check first.
    slots: &'m mut [CellOf<V>],
    pub depth: usize,
    pub state: usize,
    held: &'m mut Option<Lookahead<V>>,
    log: &'m mut UndoLog<CellOf<V>>,
    values: &'m mut V,
    context: &'m mut Context,
    cursor: &'m mut Cursor,
    last_shifted: &'m mut Span,
    refusals: &'m mut Refusals,
    ending: Ending,
    detection: Detection,
}

impl<'m, V: Values> Run<'m, V> {
    #[inline(always)]
    pub fn new(
        machine: &'m mut Machine<V>,
        tables: &'m Tables<'m, CellOf<V>>,
        ending: Ending,
        detection: Detection,
    ) -> Self {
        tables.trace(Trace::Enter(machine.state));
        Self {
            tables,
            slots: machine.stack.within(tables.max_depth.saturating_add(1)),
            depth: machine.depth,
            state: machine.state,
            held: &mut machine.held,
            log: &mut machine.log,
            values: &mut machine.values,
            context: &mut machine.context,
            cursor: &mut machine.cursor,
            last_shifted: &mut machine.last_shifted,
            refusals: &mut machine.refusals,
            ending,
            detection,
        }
    }

    /// The step for a token that has just been read. With [`Detection::Immediate`], the token
    /// causes a reduction only if it would be shifted afterwards.
    #[inline(always)]
    pub(super) fn first_step(&mut self, token: usize) -> Step {
        let is_careful = self.detection == Detection::Immediate;
        match self.tables.step(self.state, token) {
            Step::Reduce(_) if is_careful && !self.probe().takes_once(token) => Step::Error,
            step => step,
        }
    }

    /// Saves the lookahead until the inner loop resumes, and passes `stop` on.
    #[inline(always)]
    pub(super) fn hold(&mut self, lookahead: Lookahead<V>, stop: Stop) -> Stop {
        (*self.held, self.log.is_for_held) = (Some(lookahead), true);
        stop
    }

    /// The held token, or else the lexer's next.
    #[inline(always)]
    pub(super) fn read<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        next: &mut impl FnMut(&mut P, &mut Probe<CellOf<V>>) -> Option<I>,
    ) -> Result<Lookahead<V>, Stop> {
        let lookahead = if self.held.is_some() {
            if core::mem::take(&mut self.log.is_for_held) {
                return self.held.take().ok_or(Stop::Paused);
            }
            self.held.take()
        } else {
            let item = next(params, &mut self.probe());
            read::<V, I>(self.tables, item, self.cursor, self.ending)
        };
        let lookahead = lookahead.ok_or(Stop::Paused)?;
        self.values.note_lookahead();
        (self.log.read_at, self.log.len) = ((self.depth, self.state), 0);
        Ok(lookahead)
    }

    #[inline(always)]
    fn probe(&mut self) -> Probe<'_, CellOf<V>> {
        let (tables, slots, depth, top) = (self.tables, &*self.slots, self.depth, self.state);
        Probe { tables, slots, depth, top, refusals: self.refusals }
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, target: usize, token: Lookahead<V>) -> Result<(), Stop> {
        let (tables, span) = (self.tables, self.cursor.span);
        tables.trace(Trace::Shift(token.0));
        self.push(self.state);
        self.state = target;
        self.values.shift(token.0, token.1, span);
        if tables.tracks_spans {
            self.context.spans.push(span);
        }
        if self.detection != Detection::AsYacc || tables.actions_fail && !tables.tracks_spans {
            *self.last_shifted = span;
        }
        if tables.recovers {
            self.context.control.shifted += 1;
        }
        self.check_room()?;
        tables.trace(Trace::Enter(target));
        Ok(())
    }

    /// Makes a reduction, and continues for as long as the new state is one that only reduces.
    #[inline(always)]
    pub(super) fn reduce<P>(
        &mut self,
        mut number: usize,
        params: &mut P,
        act: &mut impl Act<V, P>,
    ) -> Result<(), Stop> {
        let tables = self.tables;
        loop {
            tables.trace(Trace::Reduce(number));
            if tables.tracks_spans {
                self.context.spans.cover(tables.reduction(number).len);
            }
            let covered = self.context.spans.result;
            let Move { len, lhs, from, to } = match act(self.values, number, self.context, params) {
                Ok(Done::Folded(folded)) => folded,
                Ok(Done::Key(key)) => tables.look_up(key, self.slots, self.depth, self.state),
                Err(cause) => return Err(Stop::Failed(Failure::Action(number, cause))),
            };
            if tables.tracks_spans {
                // Reading the span back just after writing it would stall the processor, so the
                // local copy is used unless an action can assign to `@$`.
                let span = if V::SETS_SPANS { self.context.spans.result } else { covered };
                self.context.spans.reduce_to(len, span);
            }
            if tables.has_empty_rules && len == 0 {
                let from = from.unwrap_or(self.state);
                let old = self.push(from);
                self.log.add(self.depth - 1, old);
                self.state = to.unwrap_or_else(|| tables.dense_goto(from, lhs));
                self.check_room()?;
            } else {
                // The top state is one of the `len`, and is not on the stack.
                self.depth = self.depth + 1 - len;
                let goto = || tables.dense_goto(self.slots[self.depth - 1].get(), lhs);
                self.state = to.unwrap_or_else(goto);
            }
            tables.trace(Trace::Enter(self.state));
            match tables.only_reduction(self.state) {
                Some(next) => number = next,
                None if tables.recovers && self.context.control.clear => return Err(Stop::Cleared),
                None if V::Grammar::yields(self.state, self.context) => return Err(Stop::Yielded),
                None => return Ok(()),
            }
        }
    }

    /// Pushes `state`, and returns the old contents of the slot that it overwrites.
    #[inline(always)]
    fn push(&mut self, state: usize) -> CellOf<V> {
        if self.tables.is_asked {
            self.refusals.note_write(self.depth);
        }
        self.depth += 1;
        core::mem::replace(&mut self.slots[self.depth - 1], Cell::new(state))
    }

    #[inline(always)]
    fn check_room(&self) -> Result<(), Stop> {
        if self.depth < self.slots.len() { Ok(()) } else { Err(Stop::Full) }
    }
}

/// Splits an item from the lexer into its token, which is returned, and its position, which goes to
/// `cursor`. Returns `None` if the parser has to wait for more tokens.
#[inline(always)]
pub fn read<V: Values, I: IntoToken<V::Token>>(
    tables: &Tables<CellOf<V>>,
    item: Option<I>,
    cursor: &mut Cursor,
    ending: Ending,
) -> Option<Lookahead<V>> {
    let lookahead = match item {
        Some(item) => match item.into_token(cursor) {
            Some(token) => (V::number(&token), Some(token)),
            None => (INVALID, None),
        },
        None if cursor.reach(ending) => (END, None),
        None => return None,
    };
    tables.trace(Trace::Read(lookahead.0));
    Some(lookahead)
}
