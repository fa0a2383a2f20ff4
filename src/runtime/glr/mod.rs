//! The GLR driver: the shift-reduce driver, with a graph of stacks wherever that has a choice.
//!
//! The shift-reduce tables have no action where the automaton has a conflict. There the graph
//! takes over, on top of the stack, and the tokens wait. When one stack is left, its steps are
//! replayed on the shift-reduce driver, which goes on alone (after McPeak and Necula, "Elkhound:
//! a fast, practical GLR parser generator", 2004). So values, spans and recovery exist only once.

mod ambiguity;
// only: Guidance
pub mod branches;
mod expected;
pub mod forest;
pub mod graph;
// only: Guidance
mod guided;
mod plan;
mod replay;
pub mod tables;

use self::graph::{Graph, ORIGIN};
use self::plan::Plan;
use self::tables::GlrTables;
use super::actions::Context;
use super::error::{Cause, Outcome, ParseError, ParseErrorKind, Place};
// only: Guidance
use super::error::account::explain;
use super::input::{Cursor, END, ERROR, Ending, IntoToken};
use super::lr::{Grammar, Lookahead, Machine, Status, read};
use super::span::Span;
use super::tables::Reduced;
// only: Trace
use super::tables::Trace;
use alloc::vec::Vec;

/// A grammar with conflicts.
pub trait GlrGrammar: Grammar {
    /// The value of any symbol, while it is off the stacks.
    type Value;

    fn glr() -> &'static Glue;

    /// Pops the top symbol's value, whose type has the number `ty`.
    fn take(&mut self, ty: usize) -> Self::Value;

    fn put(&mut self, value: Self::Value);

    /// Only for a value that two readings under `%merge` can share.
    fn copy(value: &Self::Value) -> Self::Value;

    fn merge(function: usize, first: Self::Value, second: Self::Value) -> Self::Value;
}

/// The whole automaton, and what its numbers are to the shift-reduce driver.
pub struct Glue {
    pub tables: GlrTables<'static>,
    /// The step that enters each state.
    pub steps: &'static [u32],
    /// What the driver's stack can hold, in order, and the state that each stands for.
    pub rows: &'static [u32],
    pub row_states: &'static [u32],
    /// The reduction that runs each rule's action.
    pub reductions: &'static [u32],
    /// By symbol.
    pub types: &'static [u32],
    pub names: &'static [&'static str],
    /// There are functions for `%merge` to call.
    pub merges: bool,
    /// The most entries in a forest or a plan.
    pub limit: usize,
}

impl Glue {
    fn state_of(&self, row: usize) -> u32 {
        self.row_states[self.rows.partition_point(|&other| (other as usize) < row)]
    }
}

/// `yy_reduce`, with the parameters bound.
type Act<'a, G> = &'a mut dyn FnMut(&mut G, usize, &mut Context) -> Result<(), Cause>;

pub struct Glr<G: GlrGrammar> {
    machine: Machine<G>,
    graph: Graph,
    plan: Plan,
    /// While the graph is in use: the depth and state at which its first token was read.
    split: Option<(usize, usize)>,
    /// The tokens that the graph has shifted.
    deferred: Vec<(Lookahead<G>, Span)>,
    /// Tokens to be read again, the next one last, since a deferred action said `YYERROR`.
    unread: Vec<(Lookahead<G>, Span)>,
}

impl<G: GlrGrammar> Glr<G> {
    #[inline]
    pub fn new(values: G, start: usize) -> Self {
        Self {
            machine: Machine::new(values, start),
            graph: Graph::default(),
            plan: Plan::default(),
            split: None,
            deferred: Vec::new(),
            unread: Vec::new(),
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
        while !self.is_finished() {
            let rereads = G::tables().recovers && !self.unread.is_empty();
            let ending = if rereads { Ending::Pause } else { ending };
            let mut next = |params: &mut P| if rereads { None } else { next(params) };
            if self.split.is_none() {
                self.split = self.machine.run_to_error(params, &mut next, ending, &mut act);
                if self.split.is_some() {
                    self.graph.restart(
                        &G::glr().tables,
                        Self::state(&self.machine, 0),
                        G::glr().limit,
                    );
                }
            } else if self.machine.held.is_none() {
                self.machine.held = read::<G, I>(next(params), &mut self.machine.cursor, ending);
                // only: Tree
                self.machine.values.note_read(self.machine.cursor.span);
            }
            match self.machine.held {
                Some((token, _)) if self.split.is_some() => self
                    .advance(token, &mut |values, number, context| {
                        act(values, number, context, params).map(drop)
                    }),
                _ if rereads => self.reread(),
                _ => return,
            }
        }
    }

    #[inline]
    pub fn push<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        mut item: Option<I>,
        act: impl FnMut(&mut G, usize, &mut Context, &mut P) -> Reduced,
    ) -> Result<(), ParseError> {
        let known = self.machine.errors.reported.len();
        let ending = if item.is_some() { Ending::Pause } else { Ending::AfterLastToken };
        self.run(params, |_| item.take(), ending, act);
        self.machine.error_since(known)
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.machine.is_finished()
    }

    #[inline]
    pub fn finish<T>(&mut self, ty: usize, take: impl FnOnce(&mut G) -> Option<T>) -> Outcome<T> {
        self.machine.finish(ty, take)
    }

    /// The state that has `depth` others above it on the driver's stack.
    fn state(machine: &Machine<G>, depth: usize) -> u32 {
        G::glr().state_of(machine.row_under(depth))
    }

    fn reread(&mut self) {
        if let Some((lookahead, span)) = self.unread.pop() {
            (self.machine.held, self.machine.cursor.span) = (Some(lookahead), span);
            if self.machine.rounds.owes_token {
                self.machine.skip_token();
            }
        }
    }

    /// Gives the held token to every stack.
    #[inline(never)]
    fn advance(&mut self, token: usize, act: Act<G>) {
        if !self.reduce(Some(token as u32)) {
            return;
        }
        if !self.graph.shift() {
            return self.on_dead_end(token, act);
        }
        // only: Trace
        if self.deferred.is_empty() {
            G::tables().trace(Trace::Split);
        }
        let span = self.machine.cursor.span;
        self.deferred.extend(self.machine.held.take().map(|lookahead| (lookahead, span)));
        // only: Trace
        if G::tables().trace.is_some() {
            G::tables().trace(Trace::Tops(self.graph.tops().count()));
        }

        let accepts = |&top: &u32| {
            G::glr().steps[self.graph.vertex(top).state as usize] as usize == G::tables().accept
        };
        let accepting = if token == END { self.graph.tops().find(accepts) } else { None };
        if let Some(top) = accepting {
            let start = self.graph.under(top);
            if self.prepare(start) && self.replay(act) {
                // only: Trace
                G::tables().trace(Trace::Accept);
                self.machine.status = Status::Accepted(None);
            }
            return;
        }
        // Stacks that need no lookahead may meet before the next token.
        let goes_on = self.graph.sole_top().is_some() || self.reduce(None);
        if goes_on && self.graph.sole_top().is_some_and(|top| self.prepare(top)) {
            self.replay(act);
        }
    }

    #[inline]
    fn reduce(&mut self, token: Option<u32>) -> bool {
        let base = |depth| Self::state(&self.machine, depth);
        let fits = self.graph.reduce(&G::glr().tables, &base, token).is_ok();
        if !fits {
            self.overgrown();
        }
        fits
    }

    #[cold]
    fn overgrown(&mut self) {
        let cause = "the input has too many readings at once".into();
        self.machine.fail(ParseErrorKind::TooDeep, self.machine.cursor.span, Some(cause));
    }

    /// No stack takes the held token. The one that can shift `error` latest is replayed up to there.
    #[cold]
    fn on_dead_end(&mut self, token: usize, act: Act<G>) {
        let tables = &G::glr().tables;
        let shifts_error = |state| tables.shift(state, ERROR as u32).is_some();
        let landing = if G::tables().recovers { self.graph.latest(shifts_error) } else { None };
        if landing.is_some_and(|landing| !self.prepare(landing)) {
            return;
        }
        let kept =
            landing.map_or(0, |landing| (self.graph.vertex(landing).position - ORIGIN) as usize);
        let start = self.deferred.get(kept).map_or(self.machine.cursor.span, |token| token.1).start;
        let dropped = self.deferred.len() - kept;
        let is_quiet = self.deferred.is_empty() && self.machine.context.control.recovering();
        let error = (!is_quiet).then(|| self.syntax_error(token));
        if landing.is_some() && !self.replay(act) {
            return;
        }
        self.split = None;
        self.deferred.clear();
        self.machine.context.control.shifted += dropped;
        self.machine.recover_from(start, |_| error);
    }

    /// Its expected tokens are those that some stack would have taken instead of `found`.
    fn syntax_error(&mut self, found: usize) -> ParseError {
        let (glue, Self { machine, graph, deferred, split, .. }) = (G::glr(), self);
        let report = |machine: &mut Machine<G>, graph: &mut Graph| {
            let mut cursor = core::mem::replace(&mut machine.cursor, Cursor::new(Place::Offset));
            let base = &|depth| Self::state(machine, depth);
            let mut error =
                cursor.unexpected(found, |token| graph.takes(&glue.tables, base, token as u32));
            machine.cursor = cursor;
            // only: Guidance
            if let Some(guidance) = G::guidance() {
                Self::look(machine, graph, deferred, guidance, |scene| {
                    explain(&mut error, guidance, scene)
                });
            }
            error
        };
        match *split {
            // The driver may have reduced on this token before it stopped.
            Some((depth, row)) if deferred.is_empty() => {
                graph.restart(&glue.tables, glue.state_of(row), glue.limit);
                machine.as_read(depth, row, |machine| report(machine, graph))
            }
            _ => report(machine, graph),
        }
    }
}
