//! The GLR driver. It runs the shift-reduce driver, and switches to a graph of stacks at each
//! conflict.
//!
//! The shift-reduce tables have no action where the automaton has a conflict. There the graph takes
//! over, on top of the existing stack, and tokens are buffered. That period is called a *split*.
//! When only one stack is left, its steps are replayed on the shift-reduce driver, which then
//! continues alone (after McPeak and Necula, "Elkhound: a fast, practical GLR parser generator",
//! 2004). So values, spans and recovery are implemented only once.

mod ambiguity;
// only: Guidance
mod branches;
mod expected;
pub mod first;
pub mod forest;
pub mod graph;
// only: Guidance
mod guided;
mod losers;
mod order;
mod plan;
mod recent;
// only: Repair
mod repaired;
mod replay;
pub mod sweep;
pub mod tables;
// only: Ascent
pub mod turns;

use self::first::{Judge, Spines};
use self::graph::{Graph, ORIGIN};
use self::plan::Plan;
use self::tables::GlrTables;
use super::error::{Cause, Outcome, ParseError, ParseErrorKind};
use super::input::{END, ERROR, Ending, IntoToken, Oracle, kinds_where};
use super::lr::grammar::{Act, Context, Grammar, Values};
use super::lr::run::read;
use super::lr::{Detection, Lookahead, Machine, Status};
use super::span::Span;
use super::tables::Trace;
use alloc::vec::Vec;

/// After a split, the states as code take over again only once the tables have added this many
/// elements to lists. If splits are more frequent than that, switching would cost more than the
/// code gains.
const CALM_ELEMENTS: u32 = 12;

/// A grammar with conflicts.
pub trait GlrGrammar: Grammar {
    fn glue(&self) -> &Glue<'_>;

    /// Adds an explanation to a syntax error, based on all the stacks.
    fn explain_stacks<V: GlrValues<Grammar = Self>>(_: Split<V>, _: &mut ParseError) {}
}

/// Values that can be taken off the stacks, and put back.
pub trait GlrValues: Values<Grammar: GlrGrammar> {
    /// The value of any symbol, while it is off the stacks.
    type Value;

    /// Pops the top symbol's value, whose type has the number `ty`.
    fn take(&mut self, ty: usize) -> Self::Value;

    fn put(&mut self, value: Self::Value);

    /// Clones a value. This is called only for values that two readings under `%merge` can share.
    fn copy(value: &Self::Value) -> Self::Value;

    fn merge(function: usize, first: Self::Value, second: Self::Value) -> Self::Value;
}

/// All of the driver's stacks. The graph is ignored unless it has shifted some tokens.
pub struct Split<'a, V: GlrValues> {
    machine: &'a Machine<V>,
    graph: &'a Graph,
    deferred: &'a [(Lookahead<V>, Span)],
}

/// The whole automaton, with the mapping between its states and rules and those of the shift-reduce
/// tables.
pub struct Glue<'a> {
    pub tables: GlrTables<'a>,
    /// The step that enters each state.
    pub steps: &'a [u32],
    /// The rows that the driver's stack can hold, sorted. `row_states` has the automaton's state
    /// for each.
    pub rows: &'a [u32],
    pub row_states: &'a [u32],
    /// The reduction that runs each rule's action.
    pub reductions: &'a [u32],
    /// For each reduction, its rule plus one if that is tracked. It is empty if no rule is.
    pub tracked: &'a [u32],
    /// For each symbol, the number of its type.
    pub types: &'a [u32],
    pub names: &'a [&'a str],
    /// Whether there are `%merge` functions to call.
    pub merges: bool,
    /// The most entries in a forest or a plan.
    pub limit: usize,
}

impl Glue<'_> {
    /// The [`Judge`] of ambiguities, for a graph whose base has its top in the slot `top`.
    #[inline(always)]
    fn judge<'a>(&'a self, spines: &'a Spines, top: usize) -> Judge<'a> {
        Judge { tables: &self.tables, merges: self.merges, spines, top }
    }

    /// Called before the action of each reduction, to record a tracked rule in `spines`.
    #[inline(always)]
    fn track(&self, spines: &mut Spines, number: usize, context: &Context) {
        if let Some(rule) = self.tracked.get(number).and_then(|rule| rule.checked_sub(1)) {
            let slot = context.spans.depth() + 1 - self.tables.rule(rule).len as usize;
            spines.note(slot, self.tables.order(rule));
        }
    }

    fn state_of(&self, row: usize) -> u32 {
        self.row_states[self.rows.partition_point(|&other| (other as usize) < row)]
    }
}

/// `yy_reduce`, with the `%parse-param`s already supplied.
type Bound<'a, V> = &'a mut dyn FnMut(&mut V, usize, &mut Context) -> Result<(), Cause>;

/// `act`, which first notes the reduction in `spines`.
#[inline(always)]
fn tracking<'a, V: GlrValues + 'a, P: 'a>(
    grammar: V::Grammar,
    spines: &'a mut Spines,
    act: &'a mut impl Act<V, P>,
) -> impl Act<V, P> + 'a {
    #[inline(always)]
    move |values: &mut V, number, context: &mut Context, params: &mut P| {
        grammar.glue().track(spines, number, context);
        act(values, number, context, params)
    }
}

pub struct Glr<V: GlrValues> {
    pub machine: Machine<V>,
    pub graph: Graph,
    /// The smallest forest that is garbage-collected.
    pub least_swept: usize,
    plan: Plan,
    spines: Spines,
    /// Whether the graph is in use.
    is_split: bool,
    /// The tokens that the graph has shifted.
    deferred: Vec<(Lookahead<V>, Span)>,
    /// Tokens that must be parsed again because a deferred action has used `YYERROR`. The next one
    /// is last.
    unread: Vec<(Lookahead<V>, Span)>,
}

impl<V: GlrValues> Glr<V> {
    #[inline]
    pub fn new(grammar: V::Grammar, values: V, start: usize) -> Self {
        Self {
            machine: Machine::new(grammar, values, start),
            graph: Graph::default(),
            least_swept: sweep::LEAST_SWEPT,
            plan: Plan::default(),
            spines: Spines::default(),
            is_split: false,
            deferred: Vec::new(),
            unread: Vec::new(),
        }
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
        let grammar = self.machine.grammar;
        let (tables, glue) = (grammar.tables(), grammar.glue());
        while !self.is_finished() {
            let rereads = tables.recovers && !self.unread.is_empty();
            let ending = if rereads { Ending::Pause } else { ending };
            let mut next =
                |params: &mut P, fits: Oracle| if rereads { None } else { next(params, fits) };
            if !self.is_split {
                self.is_split = self.run_machine(params, next, ending, &mut act, Detection::AsYacc);
                if self.is_split {
                    let yields_after = &mut self.machine.context.yields_after;
                    *yields_after = if *yields_after > 0 { CALM_ELEMENTS } else { 0 };
                    self.graph.restart(&glue.tables, Self::state(&self.machine, 0), glue.limit);
                }
            } else if self.machine.held.is_none() {
                let item = next(params, &mut |token| Some(self.fits(token)));
                self.machine.held = read::<V, I>(tables, item, &mut self.machine.cursor, ending);
                self.machine.values.note_read(self.machine.cursor.span);
            }
            match self.machine.held {
                Some((token, _)) if self.is_split => self
                    .advance(token, &mut |values, number, context| {
                        act(values, number, context, params).map(drop)
                    }),
                None if rereads => self.reread(),
                _ => return,
            }
        }
    }

    /// Runs the shift-reduce driver alone. Returns `true` at a conflict or an error.
    #[inline(always)]
    fn run_machine<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        mut next: impl FnMut(&mut P, Oracle) -> Option<I>,
        ending: Ending,
        act: &mut impl Act<V, P>,
        detection: Detection,
    ) -> bool {
        let (grammar, Self { machine, graph, spines, .. }) = (self.machine.grammar, self);
        machine.run_to_error(
            params,
            #[inline(always)]
            |params, probe| {
                next(params, &mut |token| Some(grammar.glue().takes(probe, graph, token)))
            },
            ending,
            &mut tracking(grammar, spines, act),
            detection,
        )
    }

    #[inline]
    pub fn push<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        mut item: Option<I>,
        act: impl Act<V, P>,
    ) -> Result<(), ParseError> {
        let (known, ending) = (self.machine.errors.reported.len(), Ending::after_push(&item));
        self.run(params, |_, _| item.take(), ending, act);
        self.machine.error_since(known)
    }

    // only: Repair | Reuse
    /// The shift-reduce driver, if there is only one stack and that is the parser's entire state.
    pub fn alone(&mut self) -> Option<&mut Machine<V>> {
        let has_spines = !self.machine.grammar.glue().tracked.is_empty();
        (!self.is_split && self.unread.is_empty() && !has_spines).then_some(&mut self.machine)
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.machine.is_finished()
    }

    #[inline]
    pub fn finish<T>(&mut self, ty: usize, take: impl FnOnce(&mut V) -> Option<T>) -> Outcome<T> {
        self.machine.finish(ty, take)
    }

    /// The state that has `depth` others above it on the driver's stack.
    fn state(machine: &Machine<V>, depth: usize) -> u32 {
        machine.grammar.glue().state_of(machine.row_under(depth))
    }

    fn reread(&mut self) {
        if let Some((lookahead, span)) = self.unread.pop() {
            (self.machine.held, self.machine.cursor.span) = (Some(lookahead), span);
            if self.machine.recoveries.owes_token {
                self.machine.skip_token();
            }
        }
    }

    /// Gives the held token to every stack.
    #[inline(never)]
    fn advance(&mut self, token: usize, act: Bound<V>) {
        let grammar = self.machine.grammar;
        let (tables, glue) = (grammar.tables(), grammar.glue());
        if !self.reduce(Some(token as u32)) {
            return;
        }
        if !self.graph.can_shift() {
            return self.on_dead_end(token, act);
        }
        self.graph.drop_losers(&glue.judge(&self.spines, self.machine.depth));
        self.graph.shift();
        if self.deferred.is_empty() {
            tables.trace(Trace::Split);
        }
        let span = self.machine.cursor.span;
        self.deferred.extend(self.machine.held.take().map(|lookahead| (lookahead, span)));
        if tables.trace.is_some() {
            tables.trace(Trace::Tops(self.graph.tops().count()));
        }

        let accepts = |&top: &u32| {
            glue.steps[self.graph.vertex(top).state as usize] as usize == tables.accept
        };
        let accepting = if token == END { self.graph.tops().find(accepts) } else { None };
        if let Some(top) = accepting {
            let start = self.graph.under(top);
            if self.prepare(start) && self.replay(act) {
                tables.trace(Trace::Accept);
                self.machine.status = Status::Accepted(None);
            }
            return;
        }
        if self.graph.needs_sweep(self.least_swept) && !self.sweep(act) {
            return;
        }
        // Stacks that need no lookahead may meet before the next token.
        let goes_on = self.graph.sole_top().is_some() || self.reduce(None);
        if goes_on && self.graph.sole_top().is_some_and(|top| self.prepare(top)) {
            self.replay(act);
        }
    }

    /// Replays the bottom that all stacks have in common, and frees what none of them needs.
    /// Returns `false` if that has ended the split.
    #[cold]
    fn sweep(&mut self, act: Bound<V>) -> bool {
        let grammar = self.machine.grammar;
        let glue = grammar.glue();
        if let Some(bottom) = self.graph.common_bottom(&glue.tables) {
            if !(self.prepare(bottom) && self.replay_bottom(act)) {
                return false;
            }
            self.graph.rebase(bottom);
        }
        self.graph.sweep(&glue.judge(&self.spines, self.machine.depth));
        true
    }

    #[inline]
    fn reduce(&mut self, token: Option<u32>) -> bool {
        let base = |depth| Self::state(&self.machine, depth);
        let fits = self.graph.reduce(&self.machine.grammar.glue().tables, &base, token).is_ok();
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

    /// Handles a token that no stack accepts. The stack that can shift `error` furthest into the
    /// input is replayed up to that point.
    #[cold]
    fn on_dead_end(&mut self, token: usize, act: Bound<V>) {
        let grammar = self.machine.grammar;
        let tables = &grammar.glue().tables;
        let shifts_error = |state| tables.shift(state, ERROR as u32).is_some();
        let landing =
            if grammar.tables().recovers { self.graph.latest(shifts_error) } else { None };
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
        self.is_split = false;
        self.deferred.clear();
        self.machine.context.control.shifted += dropped;
        self.machine.recover_from(start, |_| error);
    }

    /// The error for the token `found`. Its expected tokens are those that any stack would have
    /// accepted.
    fn syntax_error(&mut self, found: usize) -> ParseError {
        let (grammar, Self { machine, graph, deferred, .. }) = (self.machine.grammar, self);
        let (glue, kinds, cause) =
            (grammar.glue(), grammar.tables().kinds, machine.cursor.cause.take());
        let report = |machine: &Machine<V>| {
            if deferred.is_empty() {
                graph.restart(&glue.tables, Self::state(machine, 0), glue.limit);
            }
            let base = &|depth| Self::state(machine, depth);
            let expected = kinds_where(kinds, &mut |it| graph.takes(&glue.tables, base, it as u32));
            let mut error = machine.cursor.unexpected(kinds, found, cause, expected);
            graph.rewind();
            V::Grammar::explain_stacks(Split { machine, graph, deferred }, &mut error);
            error
        };
        // The driver may have reduced on this token before it stopped.
        if deferred.is_empty() { machine.as_read(report) } else { report(machine) }
    }
}
