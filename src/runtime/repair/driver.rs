//! The driver that repairs.
//!
//! Valid input is read by the shift-reduce machine alone. From a token that does not fit until all
//! is in order again, the [`Front`] stands between the lexer and the machine.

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

/// `yy_reduce`, with the parameters bound.
pub type Bound<'a, V> = &'a mut dyn FnMut(&mut V, usize, &mut Context) -> Result<(), Cause>;

pub type TokenOf<D> = <<D as Driver>::Values as Values>::Token;

/// The shift-reduce driver or the GLR driver.
pub trait Driver {
    type Values: Values<Grammar: Guided>;

    fn machine(&self) -> &Machine<Self::Values>;

    fn machine_mut(&mut self) -> &mut Machine<Self::Values>;

    /// Runs its machine alone. Returns `true` at a token for which that has no action.
    fn run_alone<P, I: IntoToken<TokenOf<Self>>>(
        &mut self,
        params: &mut P,
        next: impl FnMut(&mut P, Oracle) -> Option<I>,
        ending: Ending,
        act: &mut impl Act<Self::Values, P>,
    ) -> bool;

    /// Goes as far as it can with one more token, which fits, or else with what `ending` says.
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

    /// Whether its machine could go on alone.
    fn has_one_stack(&self) -> bool {
        true
    }

    /// Its machine, if that holds all that it remembers.
    fn at_rest(&mut self) -> Option<&mut Machine<Self::Values>> {
        Some(self.machine_mut())
    }

    /// Hands back the tokens that it has read ahead of a rule that said `YYERROR`, the last first.
    fn take_unread(&mut self) -> Vec<(Lookahead<Self::Values>, Span)> {
        Vec::new()
    }

    fn look(&self, at: &mut dyn FnMut(&Scene));

    /// Goes on with just one of the stacks that [`Self::look`] has shown, less its top symbols.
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
    /// Tokens that have been read, and that are not going to be read again.
    pub(super) queue: VecDeque<Waiting<TokenOf<D>>>,
    /// Tokens that are going to be read again, each with the number under which its block has run.
    pub(super) spares: Vec<(usize, Waiting<TokenOf<D>>)>,
    /// What is still to be done of the latest repair.
    pub(super) plan: VecDeque<Change>,
    /// The place of the token read last, which may be far ahead of the driver's.
    pub(super) cursor: Cursor,
    /// The first token of the queue is wrong, and its repair waits for more tokens.
    pub(super) is_waiting: bool,
    /// The tokens come through the [`Front`], and the machine does not read them itself.
    pub(super) is_in_front: bool,
    /// After so many errors the parse ends.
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

    /// Parses until the parse is over, or `next` runs dry and `ending` calls that a pause.
    /// `missing` makes a token to insert.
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
        // A lexer that wants rests asks for one by giving no token, so its end counts only later.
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
                // The token at which it has stopped is going to be taken again.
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

    /// Goes as far as it can with one more token or, for `None`, to the end. The error is the
    /// first that this token led to, or the one that ended the parse.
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

    /// Tells `then` which tokens are likely to fit after those of the queue. Returns the steps.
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
            // A repair needs an error to hang its edits on, so it makes one even where the scanner
            // has said `return YYerror`.
            if errors.silent.is_none() {
                errors.silent = errors.reported.first().filter(|it| is_reported(it)).cloned();
            }
            errors.reported.retain(|error| !is_reported(error));
        })
    }
}
