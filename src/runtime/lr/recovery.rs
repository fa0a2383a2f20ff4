//! yacc's recovery through `error` rules, and what its macros do to the shift-reduce driver.
//!
//! As in Johnson's "Yacc: yet another compiler-compiler" (1975): pop states until one shifts
//! `error`, shift it, and drop tokens until one fits. With `stmt: error ';'` and the input
//! `x = = 1;`, the second `=` pops `x =`, and `= 1` is dropped.

use super::super::actions::Signal;
use super::super::error::{Cause, ParseError, ParseErrorKind, is_reported, new_error};
use super::super::input::{END, ERROR};
use super::super::span::Span;
use super::super::tables::{Cell, Step, Trace};
use super::grammar::{Grammar, Values};
use super::{Failure, Machine, Recoveries, Status};

impl Recoveries {
    /// Whether this recovery repeats an earlier one. With `yyerrok` or `YYERROR`, yacc can recover
    /// for ever without consuming a token. So if a recovery returns to the same state at the same
    /// position, with a stack that is no lower, the caller discards a token.
    fn repeats(&mut self, position: usize, depth: usize, state: usize) -> bool {
        let moved = core::mem::replace(&mut self.position, position) != position;
        self.seen.retain(|round| !moved && round.0 <= depth);
        let repeats = self.seen.iter().any(|round| round.1 == state);
        self.seen.push((depth, state));
        repeats
    }
}

impl<V: Values> Machine<V> {
    #[cold]
    pub fn recover(&mut self, failure: Failure) {
        match failure {
            Failure::Unexpected => {
                self.recover_from(self.cursor.span.start, |machine| Some(machine.syntax_error()));
            }
            Failure::Action(number, cause) => {
                let span = self.span_of_action(number);
                if self.tables().initial_action != Some(number) {
                    self.abandon(number);
                }
                self.on_signal(span, cause);
            }
        }
    }

    /// Handles an error that an action has returned. It ends the parse, unless it is the dummy
    /// error of a signal.
    pub fn on_signal(&mut self, span: Span, cause: Cause) {
        match self.context.control.signal.take() {
            Some(signal) => self.obey(signal, span),
            None => self.fail(ParseErrorKind::Action, span, Some(cause)),
        }
    }

    /// Reports a syntax error, unless the parser is still recovering from the previous one, and
    /// then recovers. The span of the token `error` begins at or before `start`.
    pub fn recover_from(
        &mut self,
        start: usize,
        error: impl FnOnce(&mut Self) -> Option<ParseError>,
    ) {
        self.tables().trace(Trace::Error);
        let (landing, repeats) = self.find_landing();
        if !self.context.control.recovering() && !repeats {
            let error = error(self);
            let error = error.and_then(|error| self.unless_reported(error));
            self.errors.reported.extend(error);
        }
        if self.context.control.is_stuck() || repeats {
            self.skip_token();
        }
        self.shift_error(landing, start);
    }

    /// As in Bison, an error that the scanner has already reported is not reported again, though
    /// the parser still recovers from it.
    fn unless_reported(&mut self, error: ParseError) -> Option<ParseError> {
        if !is_reported(&error) {
            return Some(error);
        }
        self.errors.add_silent(error);
        None
    }

    /// Pops the rule of a reduction whose action has failed, or raised a signal.
    fn abandon(&mut self, number: usize) {
        let grammar = self.grammar;
        let tables = grammar.tables();
        // The action has taken its rule's values, so their states go too.
        let reduction = tables.reduction(number);
        if reduction.len > 0 {
            self.depth -= reduction.len;
            self.state = self.stack[self.depth].get();
        } else if self.state >= tables.reducing {
            self.state = reduction.state;
        }
        if tables.tracks_spans {
            self.context.spans.pop(reduction.len);
        }
        self.clear_lookahead();
    }

    /// Carries out an action's signal. The action's rule, which covers `span`, has already been
    /// popped.
    fn obey(&mut self, signal: Signal, span: Span) {
        match signal {
            Signal::AcceptResult(ty) => self.status = Status::Accepted(Some(ty)),
            Signal::Accept => {
                self.pop_to(self.depth.min(1));
                let ty = if self.depth == 0 { 0 } else { self.tables().value_type(self.state) };
                self.status = Status::Accepted(Some(ty));
            }
            Signal::Abort | Signal::Error => {
                self.errors.add_silent(new_error(
                    ParseErrorKind::Aborted,
                    span,
                    self.cursor.place,
                    None,
                ));
                let (landing, repeats) =
                    if signal == Signal::Error { self.find_landing() } else { (None, false) };
                if signal == Signal::Error && landing.is_none() {
                    self.recoveries.rejected = Some(span);
                }
                self.recoveries.owes_token = repeats;
                if repeats && self.held.is_some() {
                    self.skip_token();
                }
                self.shift_error(landing, span.start);
            }
        }
    }

    /// The depth of the topmost state that can shift `error`, and whether recovering there would
    /// repeat an earlier recovery.
    fn find_landing(&mut self) -> (Option<usize>, bool) {
        let grammar = self.grammar;
        let tables = grammar.tables();
        let state_at =
            |depth: usize| if depth == self.depth { self.state } else { self.stack[depth].get() };
        let shifts_error = |state: usize| {
            state < tables.reducing && matches!(tables.step(state, ERROR), Step::Shift(_))
        };
        let Some(depth) = (0..=self.depth).rev().find(|&depth| shifts_error(state_at(depth)))
        else {
            return (None, false);
        };
        let taken = self.context.control.shifted + self.recoveries.skipped;
        let position = if self.cursor.at_end && self.held.as_ref().is_none_or(|held| held.0 == END)
        {
            usize::MAX
        } else {
            taken
        };
        let state = state_at(depth);
        (Some(depth), self.recoveries.repeats(position, depth, state))
    }

    /// Pops the stack to the depth `landing`, and shifts `error`. Its span begins with the popped
    /// symbols, or at `start` if they cover no text, and ends with the token read last.
    fn shift_error(&mut self, landing: Option<usize>, mut start: usize) {
        let grammar = self.grammar;
        let tables = grammar.tables();
        let (Some(landing), Status::Running) = (landing, self.status) else {
            self.status = Status::Failed;
            return;
        };
        if tables.tracks_spans {
            let spans = &mut self.context.spans;
            spans.cover(self.depth - landing);
            spans.pop(self.depth - landing);
            if spans.result.start != spans.result.end {
                start = spans.result.start;
            }
        }
        let span = Span { start: start.min(self.cursor.span.end), end: self.cursor.span.end };
        self.pop_to(landing);
        if !self.push_state(tables.action(self.state, ERROR), span) {
            return;
        }
        tables.trace(Trace::Shift(ERROR));
        self.values.shift(ERROR, None, span);
        if tables.tracks_spans {
            self.context.spans.push(span);
        }
        self.context.control.begin_recovery();
    }

    // only: Repair
    /// Restores the stack to what it was when the held token was read. The values must support
    /// [`Values::undo`].
    #[cold]
    pub fn undo_reductions(&mut self) {
        let mut lowest = self.depth;
        for &(slot, old) in self.log.slots[..self.log.len].iter().rev() {
            self.stack[slot as usize] = old;
            lowest = lowest.min(slot as usize);
        }
        let unchanged = lowest.saturating_sub(1);
        self.refusals.note_write(unchanged);
        self.context.spans.pop(self.depth - unchanged);
        ((self.depth, self.state), self.log.len) = (self.log.read_at, 0);
        self.values.undo();
        for under in unchanged..self.depth {
            self.context.spans.push(self.values.span_of(under));
        }
    }

    pub fn pop_to(&mut self, depth: usize) {
        while self.depth > depth {
            self.tables().trace(Trace::Pop(self.state));
            let ty = self.tables().value_type(self.state);
            self.values.discard(ty);
            self.pop_states(1);
        }
    }
}
