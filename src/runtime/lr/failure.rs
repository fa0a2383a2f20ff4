//! What the shift-reduce driver does when it cannot go on: the error, with its expected tokens.

use super::super::error::{Cause, ParseError, ParseErrorKind, new_error};
// only: Guidance
use super::super::error::account::explain;
use super::super::input::END;
use super::super::span::Span;
use super::super::tables::{Cell, Tables};
use super::{Grammar, Machine, Status};
// only: Trace
use super::super::tables::Trace;
use alloc::vec::Vec;

impl<G: Grammar> Machine<G> {
    /// The held token has no action. It was read at `depth`, in `state`.
    #[cold]
    pub fn on_unexpected(&mut self, depth: usize, state: usize) {
        // only: Recovery
        if G::tables().recovers {
            return self.recover_from(self.cursor.span.start, |machine| {
                Some(machine.syntax_error(depth, state))
            });
        }
        // only: Trace
        G::tables().trace(Trace::Error);
        let error = self.syntax_error(depth, state);
        self.errors.reported.push(error);
        self.status = Status::Failed;
    }

    /// The action of this reduction has failed, or given a signal.
    #[cold]
    pub fn on_action(&mut self, number: usize, cause: Cause) {
        let mut span = self.last_shifted;
        // only: Spans
        if G::tables().tracks_spans {
            span = self.context.spans.result;
        }
        // only: Recovery
        self.abandon(number);
        self.on_signal(span, cause);
    }

    /// An action has returned an error. Unless that stands for a signal, it ends the parse.
    pub fn on_signal(&mut self, span: Span, cause: Cause) {
        // only: Recovery
        if let Some(signal) = self.context.control.signal.take() {
            return self.obey(signal, span);
        }
        self.fail(ParseErrorKind::Action, span, Some(cause));
    }

    #[cold]
    pub fn fail(&mut self, kind: ParseErrorKind, span: Span, cause: Option<Cause>) {
        self.errors.reported.push(new_error(kind, span, self.cursor.place, cause));
        self.status = Status::Failed;
    }

    fn syntax_error(&mut self, depth: usize, state: usize) -> ParseError {
        let (found, mut above) = (self.held.as_ref().map_or(END, |held| held.0), Vec::new());
        self.as_read(depth, state, |machine| {
            let stack = &machine.stack[..depth];
            let mut error = machine
                .cursor
                .unexpected(found, |token| takes(G::tables(), stack, state, token, &mut above));
            // only: Guidance
            if let Some(guidance) = G::guidance() {
                machine.look(guidance, |scene| explain(&mut error, guidance, scene));
            }
            error
        })
    }

    /// Lets `look` see the states as the held token found them: it was read at `depth`, in `state`.
    pub fn as_read<T>(
        &mut self,
        depth: usize,
        state: usize,
        look: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let top = (self.depth, self.state);
        (self.depth, self.state) = (depth, state);
        for (slot, old) in self.undo[..self.undo_len].iter_mut().rev() {
            core::mem::swap(&mut self.stack[*slot as usize], old);
        }
        let seen = look(self);
        for (slot, new) in &mut self.undo[..self.undo_len] {
            core::mem::swap(&mut self.stack[*slot as usize], new);
        }
        (self.depth, self.state) = top;
        seen
    }
}

/// Whether the parser, with `state` on top of `stack`, would come to shift `token`.
#[inline(always)]
pub fn takes<C: Cell>(
    tables: &Tables<C>,
    mut stack: &[C],
    mut state: usize,
    token: usize,
    above: &mut Vec<C>,
) -> bool {
    above.clear();
    loop {
        let reduction = if state >= tables.reducing {
            let reduction = tables.reduction(state - tables.reducing);
            state = reduction.state;
            reduction
        } else {
            match tables.action(state, token) {
                step if step < tables.reduce || step == tables.accept => return true,
                step if step > tables.accept => return false,
                step => tables.reduction(step - tables.reduce),
            }
        };
        // The top state is one of the rule's, and is in neither slice.
        match reduction.len.checked_sub(1) {
            None => above.push(C::new(state)),
            Some(under) if above.is_empty() => stack = &stack[..stack.len() - under],
            Some(under) => {
                let from_above = under.min(above.len());
                above.truncate(above.len() - from_above);
                stack = &stack[..stack.len() - (under - from_above)];
            }
        }
        let below = above.last().unwrap_or_else(|| &stack[stack.len() - 1]);
        state = tables.goto(below.get(), reduction);
    }
}
