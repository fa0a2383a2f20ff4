//! The driver for parsers that repair errors.
//!
//! On valid input, the shift-reduce machine reads from the lexer directly. From an unexpected token
//! until its repair is complete, the tokens go through the [`Front`] instead.

use super::super::TokenKind;
use super::super::error::{Cause, Outcome, ParseError, Place, is_reported};
use super::super::explain::Scene;
use super::super::input::{Cursor, Ending, IntoToken, Oracle, Request, kinds_where};
use super::super::lr::grammar::{Act, CellOf, Context, Values};
use super::super::lr::guided::Guided;
use super::super::lr::trial::Probe;
use super::super::lr::{Detection, Lookahead, Machine};
use super::super::span::Span;
use super::forecast::{Asker, forecast};
use super::front::{Front, Waiting};
use super::planner::{Cut, Planner};
use super::rewind::{Reader, Rewind};
use super::search::Change;
use alloc::{collections::VecDeque, vec::Vec};

/// `yy_reduce`, with the `%parse-param`s already supplied.
pub type Bound<'a, V> = &'a mut dyn FnMut(&mut V, usize, &mut Context) -> Result<(), Cause>;

pub type TokenOf<D> = <<D as Driver>::Values as Values>::Token;

/// The shift-reduce driver or the GLR driver.
pub trait Driver {
    type Values: Values<Grammar: Guided>;

    fn machine(&self) -> &Machine<Self::Values>;

    fn machine_mut(&mut self) -> &mut Machine<Self::Values>;

    /// Runs the machine directly on the lexer. Returns `true` if it stops at a token for which it
    /// has no action.
    fn run_alone<P, I: IntoToken<TokenOf<Self>>>(
        &mut self,
        params: &mut P,
        next: impl FnMut(&mut P, Oracle) -> Option<I>,
        ending: Ending,
        act: &mut impl Act<Self::Values, P>,
    ) -> bool;

    /// Parses as far as possible with one more token, which must be one that it can shift. Without
    /// a token, `ending` says whether the input has ended.
    fn give<P>(
        &mut self,
        params: &mut P,
        token: Option<Waiting<TokenOf<Self>>>,
        ending: Ending,
        act: &mut dyn Act<Self::Values, P>,
    );

    /// Whether it would shift `token`.
    fn fits(&mut self, token: usize) -> bool;

    fn expected(&self) -> Vec<TokenKind>;

    /// Whether there is only one stack, so that [`Self::run_alone`] could continue.
    fn has_one_stack(&self) -> bool {
        true
    }

    /// The machine, if it holds the driver's entire state.
    fn at_rest(&mut self) -> Option<&mut Machine<Self::Values>> {
        Some(self.machine_mut())
    }

    /// Returns, in reverse order, the tokens that the driver had read beyond a rule whose action
    /// used `YYERROR`.
    fn take_unread(&mut self) -> Vec<(Lookahead<Self::Values>, Span)> {
        Vec::new()
    }

    fn look(&self, at: &mut dyn FnMut(&Scene));

    /// Keeps only one of the stacks that [`Self::look`] has shown, and pops some symbols from it.
    fn cut(&mut self, cut: Cut, act: Bound<Self::Values>);
}

impl<V: Values<Grammar: Guided>> Driver for Machine<V> {
    type Values = V;

    #[inline(always)]
    fn machine(&self) -> &Self {
        self
    }

    #[inline(always)]
    fn machine_mut(&mut self) -> &mut Self {
        self
    }

    #[inline(always)]
    fn run_alone<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        mut next: impl FnMut(&mut P, Oracle) -> Option<I>,
        ending: Ending,
        act: &mut impl Act<V, P>,
    ) -> bool {
        let is_stuck = self.run_to_error(
            params,
            #[inline(always)]
            |params, probe: &mut Probe<CellOf<V>>| next(params, &mut |it| Some(probe.takes(it))),
            ending,
            act,
            if V::UNDOES { Detection::Undone } else { Detection::Immediate },
        );
        if V::UNDOES && is_stuck {
            self.undo_reductions();
        }
        is_stuck
    }

    fn give<P>(
        &mut self,
        params: &mut P,
        mut token: Option<Waiting<V::Token>>,
        ending: Ending,
        act: &mut dyn Act<V, P>,
    ) {
        self.run(params, |_, _| token.take(), ending, act);
    }

    fn fits(&mut self, token: usize) -> bool {
        self.probe(|probe| probe.takes(token))
    }

    fn expected(&self) -> Vec<TokenKind> {
        Machine::expected(self)
    }

    fn look(&self, at: &mut dyn FnMut(&Scene)) {
        Machine::look(self, at);
    }

    fn cut(&mut self, cut: Cut, _: Bound<V>) {
        self.context.spans.pop(cut.count);
        self.pop_to(self.depth - cut.count);
    }
}

pub struct Repairing<D: Driver> {
    pub driver: D,
    pub planner: Planner,
    /// Tokens that have been read but not yet parsed, and that will not be lexed again.
    pub(super) queue: VecDeque<Waiting<TokenOf<D>>>,
    /// Tokens that will be lexed again. Their values are kept here, so that their blocks need not
    /// run twice. Each comes with the number of the token whose block made the value.
    pub(super) spares: Vec<(usize, Waiting<TokenOf<D>>)>,
    /// The edits of the latest repair that have not been applied yet.
    pub(super) plan: VecDeque<Change>,
    /// The position of the token read last, which may be far ahead of the driver's position.
    pub(super) cursor: Cursor,
    /// Whether the first token of the queue is unexpected, and no repair has been chosen for it
    /// yet.
    pub(super) is_waiting: bool,
    /// Whether the tokens currently go through the [`Front`], and not directly to the machine.
    pub(super) is_in_front: bool,
    /// The parse ends once it has more than this many errors.
    pub most_errors: usize,
}

impl<D: Driver> Repairing<D> {
    #[inline]
    pub fn new(driver: D) -> Self {
        Self {
            driver,
            planner: Planner::default(),
            queue: VecDeque::new(),
            spares: Vec::new(),
            plan: VecDeque::new(),
            cursor: Cursor::new(Place::Offset),
            is_waiting: false,
            is_in_front: false,
            most_errors: usize::MAX,
        }
    }

    /// Parses until the parse is over, or until `next` has no more tokens and `ending` says that
    /// more will be pushed. `missing` creates a token for a repair to insert.
    #[inline(always)]
    pub fn run<L: Rewind, P, I: IntoToken<TokenOf<D>>>(
        &mut self,
        params: &mut P,
        lexer: &mut L,
        mut next: impl FnMut(&mut L, &mut P, Request) -> Option<I>,
        ending: Ending,
        mut act: impl Act<D::Values, P>,
        missing: fn(usize, &mut P) -> TokenOf<D>,
    ) {
        let reader = &mut Reader::new(lexer);
        // A lexer asks for a rest by returning no token. So at first, no token means a pause, and
        // it means the end only once no rest is due.
        let mut may_rest = L::RESTS;
        loop {
            if !self.is_in_front {
                let count = reader.count;
                let is_stuck = self.driver.run_alone(
                    params,
                    #[inline(always)]
                    |params, fits| {
                        if reader.lexer.is_due() && may_rest {
                            return None;
                        }
                        reader.read(
                            fits,
                            #[inline(always)]
                            |lexer, fits| next(lexer, params, Request { fits, skim: None }),
                        )
                    },
                    if may_rest { Ending::Pause } else { ending },
                    &mut act,
                );
                // The unexpected token will be read again, so it is not counted here.
                self.planner.earn((reader.count - count).saturating_sub(usize::from(is_stuck)));
                if !is_stuck && self.driver.machine().recoveries.rejected.is_none() {
                    if !may_rest || self.is_finished() {
                        return;
                    }
                    may_rest = reader.lexer.is_due();
                    if may_rest {
                        reader.drop_anchor();
                        let passed = reader.lexer.rest(self.driver.at_rest());
                        reader.note_passed(passed);
                        self.planner.earn(passed);
                    }
                    continue;
                }
            }
            may_rest = L::RESTS;
            let next =
                &mut |lexer: &mut L, params: &mut P, request: Request, cursor: &mut Cursor| {
                    next(lexer, params, request).map(|item| item.into_token(cursor))
                };
            Front { parser: self, reader, params, next, ending, act: &mut act, missing }.run();
            if self.is_in_front {
                return;
            }
        }
    }

    /// Parses as far as possible with one more token, or to the end of the input if `item` is
    /// `None`. Returns the first error that this token caused, or the one that ended the parse.
    #[inline]
    pub fn push<P, I: IntoToken<TokenOf<D>>>(
        &mut self,
        params: &mut P,
        mut item: Option<I>,
        act: impl Act<D::Values, P>,
        missing: fn(usize, &mut P) -> TokenOf<D>,
    ) -> Result<(), ParseError> {
        let known = self.driver.machine().errors.reported.len();
        let ending = Ending::after_push(&item);
        self.run(params, &mut (), |_, _, _| item.take(), ending, act, missing);
        let machine = self.driver.machine();
        let silent = machine.errors.reported[known..].iter().take_while(|it| is_reported(it));
        machine.error_since(known + silent.count())
    }

    pub fn expected(&self) -> Vec<TokenKind> {
        if !self.is_waiting || self.is_finished() {
            return self.driver.expected();
        }
        let (kinds, mut expected) = (self.driver.machine().tables().kinds, Vec::new());
        self.forecast(&mut |fits| expected = kinds_where(kinds, fits));
        expected
    }

    /// Calls `then` with a test for the tokens that are likely to be valid after those in the
    /// queue. Returns the number of steps that this took.
    pub(super) fn forecast(&self, then: Asker) -> usize {
        let (insertions, mut steps) = (&self.driver.machine().grammar.guidance().insertions, 0);
        let queue = &|index| self.queue.get(index).map(|token| (token.number, token.span));
        self.driver.look(&mut |scene| steps = forecast(scene, insertions, queue, then));
        steps
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.driver.machine().is_finished()
    }

    #[inline]
    pub fn finish<T>(
        &mut self,
        ty: usize,
        take: impl FnOnce(&mut D::Values) -> Option<T>,
    ) -> Outcome<T> {
        let (machine, ledger) = (self.driver.machine_mut(), &self.planner.ledger);
        for amendment in &ledger.amendments {
            if let Some(token) = amendment.token() {
                machine.values.note_inserted(token as usize, amendment.span.start);
            }
        }
        let outcome = machine.finish(ty, take);
        outcome.with_errors(|errors| {
            ledger.hand_out(machine.tables().kinds, &mut errors.reported);
            // A repair's edits have to be attached to an error, so one is created even for the
            // scanner's `return YYerror`. Such errors are removed here.
            if errors.silent.is_none() {
                errors.silent = errors.reported.first().filter(|it| is_reported(it)).cloned();
            }
            errors.reported.retain(|error| !is_reported(error));
        })
    }
}
