//! The driver that repairs. Valid input is read by the shift-reduce machine alone, which tries a
//! token on the states before it runs any action for it. From a token that does not fit until the
//! queue is empty again, this stands in front of the machine, and passes on only tokens that do.

use super::super::TokenKind;
use super::super::actions::{Context, Values};
use super::super::error::account::{Guidance, explain};
use super::super::error::edit::hand_out;
use super::super::error::{Cause, Outcome, ParseError, Place};
use super::super::explain::Scene;
use super::super::input::{Cursor, END, Ending, INVALID, IntoToken};
use super::super::repair::queue::{Cut, Landing, Queue, Remedy, Waiting, error_rule};
use super::super::span::Span;
use super::super::tables::Reduced;
use super::failure::takes;
use super::{Grammar, Machine, Status};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// `yy_reduce`, with the parameters bound.
pub type Act<'a, G> = &'a mut dyn FnMut(&mut G, usize, &mut Context) -> Result<(), Cause>;

/// `yy_reduce` as it is.
type Reduce<'a, G, P> = &'a mut dyn FnMut(&mut G, usize, &mut Context, &mut P) -> Reduced;

/// The shift-reduce driver or the GLR driver, while it waits for a token.
pub trait Driver {
    type Grammar: Grammar;

    fn machine(&mut self) -> &mut Machine<Self::Grammar>;

    fn is_over(&self) -> bool;

    fn next_tokens(&self) -> Vec<TokenKind>;

    /// Whether its machine could go on alone.
    fn has_one_stack(&self) -> bool {
        true
    }

    /// Goes on until `next` runs dry.
    fn go<P, I: IntoToken<Token<Self>>>(
        &mut self,
        params: &mut P,
        next: impl FnMut(&mut P) -> Option<I>,
        ending: Ending,
        act: impl FnMut(&mut Self::Grammar, usize, &mut Context, &mut P) -> Reduced,
    );

    /// Whether it would shift `token`. `room` is only room.
    fn fits(&mut self, token: usize, room: &mut Vec<<Self::Grammar as Grammar>::Cell>) -> bool;

    fn show(&mut self, guidance: &Guidance, to: &mut dyn FnMut(&Scene));

    /// Goes on with just one of the stacks that [`Self::show`] has shown, less its top symbols.
    fn cut(&mut self, cut: Cut, act: Act<Self::Grammar>);
}

type Token<D> = <<D as Driver>::Grammar as Values>::Token;

impl<G: Grammar> Driver for Machine<G> {
    type Grammar = G;

    #[inline(always)]
    fn machine(&mut self) -> &mut Self {
        self
    }

    #[inline(always)]
    fn is_over(&self) -> bool {
        self.is_finished()
    }

    fn next_tokens(&self) -> Vec<TokenKind> {
        self.expected()
    }

    #[inline(always)]
    fn go<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        next: impl FnMut(&mut P) -> Option<I>,
        ending: Ending,
        act: impl FnMut(&mut G, usize, &mut Context, &mut P) -> Reduced,
    ) {
        self.run(params, next, ending, act);
    }

    fn fits(&mut self, token: usize, room: &mut Vec<G::Cell>) -> bool {
        takes(G::tables(), &self.stack[..self.depth], self.state, token, room)
    }

    fn show(&mut self, guidance: &Guidance, to: &mut dyn FnMut(&Scene)) {
        self.look(guidance, to);
    }

    fn cut(&mut self, cut: Cut, _: Act<G>) {
        self.context.spans.pop(cut.count);
        self.pop_to(self.depth - cut.count);
    }
}

/// What the lexer gave.
struct Lexed<T> {
    /// A token, or the end of the input, or else perhaps an error.
    token: Result<T, Option<Cause>>,
    // only: Stream
    place: Place,
}

impl<T> Lexed<T> {
    #[inline(always)]
    fn new(token: Result<T, Option<Cause>>, _cursor: &Cursor) -> Self {
        Self {
            token,
            // only: Stream
            place: _cursor.place,
        }
    }
}

/// A token that has been read from an `I` already, and fits.
struct Checked<T, I>(Lexed<T>, Span, PhantomData<I>);

impl<T, I: IntoToken<T>> IntoToken<T> for Checked<T, I> {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        cursor.span = self.1;
        // only: Stream
        if let Place::Read(..) = self.0.place {
            cursor.place = self.0.place;
        }
        self.0.token.map_err(|cause| cursor.cause = cause).ok()
    }

    const PLACE: Place = I::PLACE;
}

pub struct Repairing<D: Driver> {
    pub driver: D,
    guidance: &'static Guidance,
    queue: Queue<Lexed<Token<D>>>,
    /// The place of the token read last, which may be far ahead of the driver's.
    cursor: Cursor,
    /// The error whose repair waits for more tokens.
    pending: Option<usize>,
    /// That repair is to make do with the tokens that it has.
    is_hurried: bool,
    /// The tokens come through here, and the machine does not read them itself.
    is_in_front: bool,
    room: Vec<<D::Grammar as Grammar>::Cell>,
}

impl<D: Driver> Repairing<D> {
    #[inline]
    pub fn new(driver: D, guidance: &'static Guidance) -> Self {
        let (queue, cursor) = (Queue::default(), Cursor::new(Place::Offset));
        Self {
            driver,
            guidance,
            queue,
            cursor,
            pending: None,
            is_hurried: false,
            is_in_front: false,
            room: Vec::new(),
        }
    }

    /// Parses until the parse is over, or `next` runs dry and `ending` calls that a pause.
    /// `missing` makes a token to insert.
    #[inline(always)]
    pub fn run<P, I: IntoToken<Token<D>>>(
        &mut self,
        params: &mut P,
        mut next: impl FnMut(&mut P) -> Option<I>,
        ending: Ending,
        mut act: impl FnMut(&mut D::Grammar, usize, &mut Context, &mut P) -> Reduced,
        missing: fn(usize, &mut P) -> Token<D>,
    ) {
        loop {
            if !self.is_in_front {
                let machine = self.driver.machine();
                machine.trial.get_or_insert_default();
                if machine.run_to_error(params, &mut next, ending, &mut act).is_none() {
                    return;
                }
                self.step_in();
            }
            self.run_in_front(params, &mut next, ending, &mut act, missing);
            if self.is_in_front {
                return;
            }
        }
    }

    /// Takes over the token at which the machine has stopped.
    #[cold]
    fn step_in(&mut self) {
        let machine = self.driver.machine();
        let (span, cause) = (machine.cursor.span, machine.cursor.cause.take());
        if let Some((number, token)) = machine.held.take() {
            let lexed = Lexed::new(token.ok_or(cause), &machine.cursor);
            self.queue.add(Waiting { number: number as u32, span, token: Some(lexed) });
        }
        (self.cursor.span, self.queue.previous) = (span, machine.last_shifted);
        (machine.trial, machine.cursor.at_end, self.is_in_front) = (None, false, true);
    }

    /// Also returns when the machine can go on alone.
    #[inline(never)]
    fn run_in_front<P, I: IntoToken<Token<D>>>(
        &mut self,
        params: &mut P,
        next: &mut dyn FnMut(&mut P) -> Option<I>,
        ending: Ending,
        act: Reduce<D::Grammar, P>,
        missing: fn(usize, &mut P) -> Token<D>,
    ) {
        let (mut checked, mut until) = (None::<Checked<_, I>>, Ending::Pause);
        loop {
            self.driver.go(params, |_| checked.take(), until, &mut *act);
            if self.is_finished() {
                return;
            }
            if self.pending.is_none() && self.queue.is_idle() && self.driver.has_one_stack() {
                let machine = self.driver.machine();
                (machine.cursor.span, machine.last_shifted) =
                    (self.cursor.span, self.queue.previous);
                self.is_in_front = false;
                return;
            }
            if self.pending.is_some() {
                if !self.fill(&mut || next(params), ending) {
                    return;
                }
                self.repair(&mut |values, number, context| {
                    act(values, number, context, params).map(drop)
                });
                continue;
            }
            let Some(token) = self.queue.take().or_else(|| self.read(next(params), ending)) else {
                return;
            };
            // yacc's recovery may be waiting to throw a token away, in a state that reads none.
            let is_owed =
                <D::Grammar>::tables().recovers && self.driver.machine().rounds.owes_token;
            if !is_owed && !self.driver.fits(token.number as usize, &mut self.room) {
                self.refuse(token, &mut |values, number, context| {
                    act(values, number, context, params).map(drop)
                });
                continue;
            }
            self.queue.pass(token.span);
            if token.number as usize == END {
                until = Ending::At(token.span.end);
                continue;
            }
            let lexed = match token.token {
                Some(lexed) => lexed,
                None => Lexed::new(
                    Ok(missing(token.number as usize, params)),
                    &self.driver.machine().cursor,
                ),
            };
            checked = Some(Checked(lexed, token.span, PhantomData));
        }
    }

    /// Goes as far as it can with one more token or, for `None`, to the end. The error is the
    /// first that this token led to, or the one that ended the parse.
    #[inline]
    pub fn push<P, I: IntoToken<Token<D>>>(
        &mut self,
        params: &mut P,
        mut item: Option<I>,
        act: impl FnMut(&mut D::Grammar, usize, &mut Context, &mut P) -> Reduced,
        missing: fn(usize, &mut P) -> Token<D>,
    ) -> Result<(), ParseError> {
        let known = self.driver.machine().errors.reported.len();
        let ending = if item.is_some() { Ending::Pause } else { Ending::AfterLastToken };
        self.run(params, |_| item.take(), ending, act, missing);
        let machine = self.driver.machine();
        // only: Reported
        let known = known + machine.errors.told_by_the_scanner_from(known);
        machine.error_since(known)
    }

    /// Until a repair is made, nothing is known of what may follow it.
    pub fn expected(&self) -> Vec<TokenKind> {
        if self.pending.is_some() { Vec::new() } else { self.driver.next_tokens() }
    }

    // only: Contextual
    /// The lexer must know where the parser stands. `true` if a repair waits, and has to run first.
    pub fn hurry(&mut self) -> bool {
        self.is_hurried = self.pending.is_some() && self.queue.is_full(1);
        self.is_hurried
    }

    // only: Contextual
    pub fn takes(&mut self, kind: TokenKind) -> bool {
        self.driver.fits(kind as usize, &mut self.room)
    }

    #[inline]
    pub fn is_finished(&self) -> bool {
        self.driver.is_over()
    }

    #[inline]
    pub fn finish<T>(
        &mut self,
        ty: usize,
        take: impl FnOnce(&mut D::Grammar) -> Option<T>,
    ) -> Outcome<T> {
        // only: Tree
        for amendment in &self.queue.ledger.amendments {
            if let Some(token) = amendment.token {
                self.driver.machine().values.note_inserted(token as usize, amendment.span.start);
            }
        }
        let outcome = self.driver.machine().finish(ty, take);
        outcome.with_errors(|errors| {
            hand_out(&self.queue.ledger.amendments, &mut errors.reported);
            // only: Reported
            errors.silence_what_the_scanner_told();
        })
    }

    /// `None` is a pause.
    #[inline(always)]
    fn read<I: IntoToken<Token<D>>>(
        &mut self,
        item: Option<I>,
        ending: Ending,
    ) -> Option<Waiting<Lexed<Token<D>>>> {
        let (number, lexed) = match item.map(|item| item.into_token(&mut self.cursor)) {
            Some(Some(token)) => (<D::Grammar as Values>::number(&token), Ok(token)),
            Some(None) => (INVALID, Err(self.cursor.cause.take())),
            None if self.cursor.reach(ending) => (END, Err(None)),
            None => return None,
        };
        // only: Tree
        self.driver.machine().values.note_read(self.cursor.span);
        Some(Waiting {
            number: number as u32,
            span: self.cursor.span,
            token: Some(Lexed::new(lexed, &self.cursor)),
        })
    }

    /// `false` if more tokens have to be pushed first.
    #[cold]
    fn fill<I: IntoToken<Token<D>>>(
        &mut self,
        next: &mut dyn FnMut() -> Option<I>,
        ending: Ending,
    ) -> bool {
        let is_hurried = core::mem::take(&mut self.is_hurried);
        while !is_hurried && !self.queue.is_full(self.guidance.insertions.lookahead) {
            let Some(token) = self.read(next(), ending) else { return false };
            self.queue.add(token);
        }
        true
    }

    /// Reports a token that does not fit, unless the last error is too recent.
    #[cold]
    fn refuse(&mut self, mut token: Waiting<Lexed<Token<D>>>, act: Act<D::Grammar>) {
        let (number, guidance, machine) =
            (token.number as usize, self.guidance, self.driver.machine());
        let (is_first, is_quiet) =
            (machine.errors.reported.is_empty(), machine.context.control.recovering());
        let mut cursor = Cursor { span: token.span, ..Cursor::new(machine.cursor.place) };
        let mut landing = None;
        if is_quiet && number != END {
            self.driver.show(guidance, &mut |scene| landing = error_rule(scene));
        }
        if landing.is_none() && (is_first || !(is_quiet || self.queue.is_unsettled())) {
            if let Some(lexed) = &mut token.token {
                cursor.cause = lexed.token.as_mut().err().and_then(Option::take);
                // only: Stream
                if let Place::Read(..) = lexed.place {
                    cursor.place = lexed.place;
                }
            }
            let mut error =
                cursor.unexpected(number, |token| self.driver.fits(token, &mut self.room));
            self.driver.show(guidance, &mut |scene| {
                self.queue.charge_report(scene.guide, explain(&mut error, guidance, scene))
            });
            self.driver.machine().errors.reported.push(error);
        }
        self.queue.refuse(token);
        match landing {
            Some(landing) => self.recover(landing, act),
            None => self.pending = Some(self.driver.machine().errors.reported.len() - 1),
        }
    }

    #[cold]
    fn repair(&mut self, act: Act<D::Grammar>) {
        let Some(error) = self.pending.take() else { return };
        let (guidance, mut remedy) = (self.guidance, Remedy::None);
        self.driver.show(guidance, &mut |scene| {
            remedy = self.queue.repair(scene, &guidance.insertions, error)
        });
        match remedy {
            Remedy::Edited(Cut { count: 0, .. }) => {}
            Remedy::Edited(cut) => self.driver.cut(cut, act),
            Remedy::Unfinished => self.pending = Some(error),
            Remedy::ErrorRule(landing) => self.recover(landing, act),
            Remedy::None => self.driver.machine().status = Status::Failed,
        }
    }

    /// Leaves the first token of the queue to yacc's recovery, on one of the driver's stacks.
    fn recover(&mut self, Landing { cut, start }: Landing, act: Act<D::Grammar>) {
        let Some(Waiting { number, span, token: Some(mut lexed) }) = self.queue.take() else {
            return;
        };
        self.queue.pass(span);
        // The machine could not pop the top of a GLR stack itself, if that state only reduces.
        self.driver.cut(cut, act);
        if self.is_finished() {
            return;
        }
        let machine = self.driver.machine();
        (machine.held, machine.cursor.span) = (Some((number as usize, lexed.token.ok())), span);
        machine.recover_from(start.unwrap_or(span.start), |_| None);
        // Unless the token has been thrown away, it may still not fit after `error`.
        if let Some((_, token)) = machine.held.take() {
            lexed.token = token.ok_or(None);
            self.queue.retry(Waiting { number, span, token: Some(lexed) });
        }
    }
}
