//! What the shift-reduce driver does about errors: the expected tokens, and yacc's recovery.

use super::actions::Signal;
use super::error::{Cause, ParseError, ParseErrorKind, new_error};
use super::input::{END, ERROR};
use super::lr::{Grammar, Machine, Status};
use super::span::Span;
use super::tables::{Cell, Tables, Trace};
use alloc::vec::Vec;

/// The recoveries since the input last moved on.
///
/// With `yyerrok` or `YYERROR`, yacc can recover for ever without taking a token. Here a recovery
/// that comes back to the same state, on a stack no lower, costs one.
#[derive(Default)]
pub struct Rounds {
    /// The number of tokens thrown away.
    pub skipped: usize,
    /// A token is to be thrown away before the parse goes on.
    pub owes_token: bool,
    position: usize,
    seen: Vec<(usize, usize)>,
}

impl Rounds {
    fn repeats(&mut self, position: usize, depth: usize, state: usize) -> bool {
        let moved = core::mem::replace(&mut self.position, position) != position;
        self.seen.retain(|round| !moved && round.0 <= depth);
        let repeats = self.seen.iter().any(|round| round.1 == state);
        self.seen.push((depth, state));
        repeats
    }
}

impl<G: Grammar> Machine<G> {
    /// The held token has no action. It was read at `depth`, in `state`.
    #[cold]
    pub(super) fn on_unexpected(&mut self, depth: usize, state: usize) {
        self.recover_from(self.cursor.span.start, |machine| {
            Some(machine.syntax_error(depth, state))
        });
    }

    /// Reports a syntax error, unless that would be too soon, and recovers. The span of `error`
    /// begins at `start` or before.
    pub(super) fn recover_from(
        &mut self,
        start: usize,
        error: impl FnOnce(&mut Self) -> Option<ParseError>,
    ) {
        G::tables().trace(Trace::Error);
        let (landing, repeats) = self.find_landing();
        if !self.context.control.recovering() && !repeats {
            let error = error(self);
            self.errors.reported.extend(error);
        }
        if self.context.control.is_stuck() || repeats {
            self.skip_token();
        }
        self.recover(landing, start);
    }

    #[cold]
    pub(super) fn on_action(&mut self, number: usize, cause: Cause) {
        let tables = G::tables();
        let span = if tables.tracks_spans { self.context.spans.result } else { self.last_shifted };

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
        if core::mem::take(&mut self.context.control.clear) {
            self.rounds.skipped += usize::from(self.held.take().is_some());
        }
        self.on_signal(span, cause);
    }

    #[cold]
    pub(super) fn after_initial_action(&mut self, result: Result<(), Cause>) {
        if let Err(cause) = result {
            self.on_signal(Span::default(), cause);
        }
    }

    pub(super) fn on_signal(&mut self, span: Span, cause: Cause) {
        let Some(signal) = self.context.control.signal.take() else {
            return self.fail(ParseErrorKind::Action, span, Some(cause));
        };
        match signal {
            Signal::AcceptResult(ty) => self.status = Status::Accepted(Some(ty)),
            Signal::Accept => {
                self.pop_to(self.depth.min(1));
                let ty = if self.depth == 0 { 0 } else { G::tables().value_type(self.state) };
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
                self.rounds.owes_token = repeats;
                if repeats && self.held.is_some() {
                    self.skip_token();
                }
                self.recover(landing, span.start);
            }
        }
    }

    #[cold]
    pub(super) fn fail(&mut self, kind: ParseErrorKind, span: Span, cause: Option<Cause>) {
        self.errors.reported.push(new_error(kind, span, self.cursor.place, cause));
        self.status = Status::Failed;
    }

    /// Throws the held token away. At the end of the input, that ends the parse.
    pub(super) fn skip_token(&mut self) {
        self.rounds.owes_token = false;
        self.rounds.skipped += 1;
        match self.held.take() {
            Some((END, _)) | None => self.status = Status::Failed,
            Some((number, _)) => G::tables().trace(Trace::Discard(number)),
        }
    }

    /// The depth of the nearest state that shifts `error`, and whether landing there goes round in a circle.
    fn find_landing(&mut self) -> (Option<usize>, bool) {
        let tables = G::tables();
        let state_at =
            |depth: usize| if depth == self.depth { self.state } else { self.stack[depth].get() };
        let shifts_error =
            |state: usize| state < tables.reducing && tables.action(state, ERROR) < tables.reduce;
        let Some(depth) = (0..=self.depth).rev().find(|&depth| shifts_error(state_at(depth)))
        else {
            return (None, false);
        };
        let taken = self.context.control.shifted + self.rounds.skipped;
        let position = if self.cursor.at_end && self.held.as_ref().is_none_or(|held| held.0 == END)
        {
            usize::MAX
        } else {
            taken
        };
        let state = state_at(depth);
        (Some(depth), self.rounds.repeats(position, depth, state))
    }

    /// Shifts `error` at `landing`. Its span runs from what is popped, or else from `start`, to
    /// the token read last.
    fn recover(&mut self, landing: Option<usize>, mut start: usize) {
        let tables = G::tables();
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
        if !self.push_state(tables.action(self.state, ERROR)) {
            return self.fail(ParseErrorKind::TooDeep, span, None);
        }
        tables.trace(Trace::Shift(ERROR));
        self.values.shift(ERROR, None, span);
        if tables.tracks_spans {
            self.context.spans.push(span);
        }
        self.context.control.begin_recovery();
    }

    fn pop_to(&mut self, depth: usize) {
        while self.depth > depth {
            G::tables().trace(Trace::Pop(self.state));
            self.values.discard(G::tables().value_type(self.state));
            self.pop_states(1);
        }
    }

    fn syntax_error(&mut self, depth: usize, state: usize) -> ParseError {
        let (found, mut above) = (self.held.as_ref().map_or(END, |held| held.0), Vec::new());
        self.as_read(depth, state, |machine| {
            let stack = &machine.stack[..depth];
            machine
                .cursor
                .unexpected(found, |token| takes(G::tables(), stack, state, token, &mut above))
        })
    }

    /// Lets `look` see the states as the held token found them: it was read at `depth`, in `state`.
    pub(super) fn as_read<T>(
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
fn takes<C: Cell>(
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
        above.push(C::new(state));
        let from_above = reduction.len.min(above.len());
        above.truncate(above.len() - from_above);
        stack = &stack[..stack.len() - (reduction.len - from_above)];
        let below = above.last().unwrap_or_else(|| &stack[stack.len() - 1]);
        state = tables.goto(below.get(), reduction);
    }
}
