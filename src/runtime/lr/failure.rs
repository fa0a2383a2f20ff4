//! What the shift-reduce driver does when it cannot go on: the error, with its expected tokens.

use super::super::error::{Cause, ParseError, ParseErrorKind, new_error};
use super::super::input::END;
use super::super::span::Span;
use super::super::tables::Trace;
use super::grammar::{Grammar, Values};
use super::trial::{Overlay, try_token};
use super::{Failure, Machine, Status};
use alloc::vec::Vec;

impl<V: Values> Machine<V> {
    /// Ends the parse with the error for `failure`.
    #[cold]
    pub fn give_up(&mut self, failure: Failure) {
        match failure {
            Failure::Unexpected => {
                self.tables().trace(Trace::Error);
                let error = self.syntax_error();
                self.errors.reported.push(error);
                self.status = Status::Failed;
            }
            Failure::Action(number, cause) => {
                self.fail(ParseErrorKind::Action, self.span_of_action(number), Some(cause));
            }
        }
    }

    #[cold]
    pub fn fail(&mut self, kind: ParseErrorKind, span: Span, cause: Option<Cause>) {
        self.errors.reported.push(new_error(kind, span, self.cursor.place, cause));
        self.status = Status::Failed;
    }

    /// The span for an error of the action with this number, which has just run.
    pub(super) fn span_of_action(&self, number: usize) -> Span {
        match self.tables() {
            tables if tables.initial_action == Some(number) => Span::default(),
            tables if tables.tracks_spans => self.context.spans.result,
            _ => self.last_shifted,
        }
    }

    /// The error for the held token.
    pub(super) fn syntax_error(&mut self) -> ParseError {
        let (found, cause) = (self.held.as_ref().map_or(END, |it| it.0), self.cursor.cause.take());
        self.as_read(|machine| {
            let expected = machine.expected_tokens();
            let mut error =
                machine.cursor.unexpected(machine.tables().kinds, found, cause, expected);
            V::Grammar::explain(machine, &mut error);
            error
        })
    }

    /// Whether the driver, which must be waiting for a token, would eventually shift this one.
    pub fn takes(&self, token: usize) -> bool {
        let (kept, pushed, top) = (&self.stack[..self.depth], &mut Vec::new(), self.state as u32);
        try_token(self.tables(), &mut Overlay { kept, pushed, top }, token as u32).is_some()
    }

    /// Calls `look` with the stack temporarily restored to what it was when the held token was
    /// read.
    pub fn as_read<T>(&mut self, look: impl FnOnce(&Self) -> T) -> T {
        let top = (self.depth, self.state);
        (self.depth, self.state) = self.log.read_at;
        for (slot, old) in self.log.slots[..self.log.len].iter_mut().rev() {
            core::mem::swap(&mut self.stack[*slot as usize], old);
        }
        let seen = look(self);
        for (slot, new) in &mut self.log.slots[..self.log.len] {
            core::mem::swap(&mut self.stack[*slot as usize], new);
        }
        (self.depth, self.state) = top;
        seen
    }

    /// Throws the held token away. At the end of the input, that ends the parse.
    pub fn skip_token(&mut self) {
        self.recoveries.owes_token = false;
        self.recoveries.skipped += 1;
        match self.held.take() {
            Some((END, _)) | None => self.status = Status::Failed,
            Some((number, _)) => self.tables().trace(Trace::Discard(number)),
        }
    }

    /// Discards the lookahead if an action has used `yyclearin`.
    pub(super) fn clear_lookahead(&mut self) {
        if core::mem::take(&mut self.context.control.clear) {
            self.recoveries.skipped += usize::from(self.held.take().is_some());
        }
    }
}
