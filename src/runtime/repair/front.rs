//! The filter between the lexer and the driver while an error is being repaired.
//!
//! It passes on only the tokens that the driver can shift. At any other token it reports the error,
//! asks the planner for a repair, and applies that repair's edits one by one. If the lexer can be
//! rewound, the edits are applied to the lexer's state too.

use super::super::error::account::{Writing, explain};
use super::super::error::{Cause, ParseErrorKind, Place, new_error};
use super::super::input::{Cursor, END, Ending, INVALID, IntoToken, Request, Skim, kinds_where};
use super::super::lr::Status;
use super::super::lr::grammar::{Act, Grammar, Values};
use super::super::lr::guided::Guided;
use super::super::span::Span;
use super::driver::{Driver, Repairing, TokenOf};
use super::planner::{Cut, Landing, Planner, Remedy, error_rule};
use super::rescan::Rescanner;
use super::rewind::{Reader, Rewind, Scan, erase, insert, skim, skip};
use super::search::{Change, Repair};
use super::upcoming::{Queued, Upcoming};
use super::verdict::revise;

/// A token that the driver has not taken yet.
pub struct Waiting<T> {
    pub number: usize,
    pub span: Span,
    place: Place,
    /// `None` for an invalid token, which may have a `cause`, and for the end of the input.
    token: Option<T>,
    cause: Option<Cause>,
}

impl<T> Waiting<T> {
    fn new((number, token): (usize, Option<T>), cursor: &mut Cursor) -> Self {
        Self { number, span: cursor.span, place: cursor.place, token, cause: cursor.cause.take() }
    }
}

impl<T> IntoToken<T> for Waiting<T> {
    #[inline(always)]
    fn into_token(self, cursor: &mut Cursor) -> Option<T> {
        (cursor.span, cursor.place, cursor.cause) = (self.span, self.place, self.cause);
        self.token
    }
}

/// Reads a token, and stores its position in the cursor. Returns `Some(None)` for an invalid token,
/// and `None` if there is no token.
type Next<'a, L, P, T> = dyn FnMut(&mut L, &mut P, Request, &mut Cursor) -> Option<Option<T>> + 'a;

pub struct Front<'a, 'l, D: Driver, L: Rewind, P> {
    pub parser: &'a mut Repairing<D>,
    pub reader: &'a mut Reader<'l, L>,
    pub params: &'a mut P,
    pub next: &'a mut Next<'a, L, P, TokenOf<D>>,
    pub ending: Ending,
    pub act: &'a mut dyn Act<D::Values, P>,
    pub missing: fn(usize, &mut P) -> TokenOf<D>,
}

impl<D: Driver, L: Rewind, P> Front<'_, '_, D, L, P> {
    /// Runs until the parse is over, more tokens have to be pushed, or the machine can read from
    /// the lexer directly again.
    #[inline(never)]
    pub fn run(&mut self) {
        if !self.parser.is_in_front {
            self.step_in();
        }
        loop {
            if let Some(span) = self.parser.driver.machine_mut().recoveries.rejected.take() {
                self.reject(span);
            } else if self.parser.is_finished() {
                return;
            } else if self.is_idle() {
                return self.step_out();
            } else if self.step().is_none() {
                return;
            }
        }
    }

    /// Takes over the token at which the machine has stopped.
    fn step_in(&mut self) {
        let Repairing { driver, planner, cursor, .. } = &mut *self.parser;
        let machine = driver.machine_mut();
        (cursor.span, cursor.place) = (machine.cursor.span, machine.cursor.place);
        planner.previous = machine.last_shifted;
        self.parser.is_in_front = true;
        self.take_back_held();
    }

    fn take_back_held(&mut self) {
        let machine = self.parser.driver.machine_mut();
        machine.cursor.at_end = false;
        if let Some(held) = machine.held.take() {
            self.parser.queue.push_front(Waiting::new(held, &mut machine.cursor));
        }
    }

    fn is_idle(&mut self) -> bool {
        let (parser, offset) = (&mut *self.parser, self.reader.lexer.offset());
        parser.spares.retain(|spare| spare.1.span.start >= offset);
        let has_tokens = !(parser.queue.is_empty() && parser.spares.is_empty());
        let is_repairing = !parser.plan.is_empty() || parser.planner.is_unsettled();
        !has_tokens
            && !is_repairing
            && !self.reader.lexer.has_mended_blocks()
            && parser.driver.has_one_stack()
    }

    fn step_out(&mut self) {
        let parser = &mut *self.parser;
        let machine = parser.driver.machine_mut();
        (machine.cursor.span, machine.last_shifted) = (parser.cursor.span, parser.planner.previous);
        parser.is_in_front = false;
    }

    /// Does one of three things: chooses a repair, applies one edit, or passes on one token.
    /// Returns `None` if more tokens have to be pushed first.
    fn step(&mut self) -> Option<()> {
        if self.parser.is_waiting {
            return self.repair();
        }
        match self.parser.plan.front() {
            Some(&Change::Insert(token)) => self.insert(token as usize),
            Some(Change::Delete) => self.delete()?,
            Some(&Change::Skip(text)) => self.skip(text),
            _ => {
                let indentation = self.reader.lexer.line_start().filter(|_| self.edits_text());
                let token = self.take()?;
                self.parser.plan.pop_front();
                if !self.fits(token.number) {
                    self.refuse(token);
                    return Some(());
                }
                if indentation.is_some() && token.span.start != token.span.end {
                    self.parser.planner.note_line(token.span, indentation);
                }
                self.pass(token);
            }
        }
        Some(())
    }

    fn fits(&mut self, token: usize) -> bool {
        // yacc's recovery may be about to discard the next token, in a state that has no actions on
        // tokens. Any token will do then.
        self.parser.driver.machine().recoveries.owes_token || self.parser.driver.fits(token)
    }

    fn pass(&mut self, token: Waiting<TokenOf<D>>) {
        self.parser.planner.pass(token.span);
        match token.number {
            END => self.give(None, Ending::At(token.span.end)),
            _ => self.give(Some(token), Ending::Pause),
        }
    }

    fn give(&mut self, token: Option<Waiting<TokenOf<D>>>, ending: Ending) {
        self.parser.driver.give(self.params, token, ending, self.act);
    }

    fn cut(&mut self, cut: Cut) {
        let Self { parser, params, act, .. } = self;
        parser.driver.cut(cut, &mut |values, number, context| {
            act(values, number, context, params).map(drop)
        });
    }

    /// The next token of the input.
    fn take(&mut self) -> Option<Waiting<TokenOf<D>>> {
        let token = self.parser.queue.pop_front().or_else(|| self.read())?;
        self.parser.planner.earn(1);
        Some(token)
    }

    /// Reads a token from the lexer. In the input, it comes after those in the queue.
    fn read(&mut self) -> Option<Waiting<TokenOf<D>>> {
        let Self { parser, reader, params, next, .. } = self;
        let mut cursor = core::mem::replace(&mut parser.cursor, Cursor::new(Place::Offset));
        let mut skim = Skim::new(usize::MAX);
        skim.only = Some(parser.spares.iter().map(|it| (it.0, it.1.span)).collect());
        // While edits are pending, the lexer skims. It then keeps no token buffered, which matters
        // because a later edit could not affect such a token.
        let skims = !(parser.spares.is_empty() && parser.plan.is_empty());
        let mut fits = |token| {
            if parser.queue.is_empty() {
                return Some(parser.driver.fits(token));
            }
            let mut answer = true;
            if parser.planner.has_credit() {
                let steps = parser.forecast(&mut |fits| answer = fits(token));
                parser.planner.charge(steps);
            }
            Some(answer)
        };
        let item = reader.read(&mut fits, |lexer, fits| {
            next(lexer, params, Request { fits, skim: skims.then_some(&mut skim) }, &mut cursor)
        });
        let lookahead = match item {
            Some(token) => Some((token.as_ref().map_or(INVALID, D::Values::number), token)),
            None => cursor.reach(self.ending).then_some((END, None)),
        };
        let token = lookahead.map(|lookahead| Waiting::new(lookahead, &mut cursor));
        parser.cursor = cursor;
        let token = token?;
        parser.driver.machine_mut().values.note_read(token.span);
        let is_it =
            |it: &(usize, Waiting<_>)| (Some(it.0), it.1.span) == (skim.withheld, token.span);
        Some(parser.spares.iter().position(is_it).map_or(token, |at| parser.spares.remove(at).1))
    }

    /// Calls `work` with a function that reads tokens and drops their values.
    fn with_scan<T>(
        &mut self,
        work: impl FnOnce(&mut Repairing<D>, &mut Reader<L>, Scan<L>) -> T,
    ) -> T {
        let Self { parser, reader, params, next, ending, .. } = self;
        work(parser, reader, &mut |lexer, request| {
            let cursor = &mut Cursor::new(Place::Offset);
            cursor.span.end = lexer.offset();
            match next(lexer, params, request, cursor) {
                Some(token) => (token.as_ref().map_or(INVALID, D::Values::number), cursor.span),
                None => {
                    cursor.reach(*ending);
                    (END, cursor.span)
                }
            }
        })
    }

    /// If the queue holds exactly one token, rewinds the lexer to just before it, if it can.
    fn unread(&mut self) {
        if !L::REWINDS || self.parser.queue.len() != 1 {
            return;
        }
        let Some(skimmed) = self.with_scan(|_, reader, scan| reader.unread(scan)) else { return };
        let token = self.parser.queue.pop_front().filter(|_| skimmed.is_withheld);
        self.parser.spares.extend(token.map(|token| (skimmed.number, token)));
        self.note_unread();
    }

    fn note_unread(&mut self) {
        let offset = self.reader.lexer.offset();
        self.parser.cursor.span = Span { start: offset, end: offset };
        self.parser.driver.machine_mut().values.note_unread(offset);
    }

    /// Whether edits apply to the lexer's text: the lexer can be rewound, and no token is queued
    /// between it and the driver.
    fn edits_text(&self) -> bool {
        L::REWINDS && self.parser.queue.is_empty()
    }

    fn insert(&mut self, number: usize) {
        self.parser.plan.pop_front();
        // An action may have changed the parser's state since the repair was chosen.
        if !self.fits(number) {
            return self.parser.plan.clear();
        }
        let (grammar, mut index, mut indentation) = (self.parser.driver.machine().grammar, 0, None);
        // No text follows the end of the input, so it does not matter if the lexer has already read
        // that.
        if L::REWINDS && self.parser.queue.front().is_none_or(|next| next.number == END) {
            let texts = grammar.guidance().insertions.texts[number].len();
            indentation = self.reader.lexer.line_start();
            index = self
                .with_scan(|_, reader, scan| insert(reader.lexer, scan, number, texts))
                .unwrap_or(0);
            self.reader.note_edit();
        }
        let writing = Writing::Token(number as u32, index as u32);
        let (span, place) =
            (self.parser.planner.insert(writing, indentation), self.parser.cursor.place);
        let token = Some((self.missing)(number, self.params));
        self.pass(Waiting { number, span, place, token, cause: None });
    }

    /// Deletes the next token, unless that is the end of the input. Returns `None` if more tokens
    /// have to be pushed first.
    fn delete(&mut self) -> Option<()> {
        let deleted = if self.edits_text() {
            self.delete_text()
        } else {
            let token = self.parser.queue.pop_front().or_else(|| self.read())?;
            let deleted = (token.number != END).then_some((token.number, token.span));
            if token.number == END {
                self.parser.queue.push_front(token);
            }
            deleted
        };
        let parser = &mut *self.parser;
        parser.plan.pop_front();
        let newline = parser.driver.machine().grammar.guidance().insertions.layout[0];
        match deleted {
            Some((token, span)) => parser.planner.delete(span, token == newline as usize),
            None => parser.plan.clear(),
        }
        Some(())
    }

    fn skip(&mut self, text: Span) {
        self.with_scan(|_, reader, scan| skip(reader.lexer, scan, text));
        self.reader.note_edit();
        self.parser.plan.pop_front();
        self.parser.planner.delete(text, false);
        let values = &mut self.parser.driver.machine_mut().values;
        values.note_unread(text.start);
        values.note_read(text);
    }

    fn delete_text(&mut self) -> Option<(usize, Span)> {
        let deleted = self.with_scan(|parser, reader, scan| {
            let (before, fits) =
                (reader.lexer.mark(), &mut |token| Some(parser.driver.fits(token)));
            let token = skim(reader.lexer, scan, fits, usize::MAX).filter(|it| it.number != END)?;
            erase(reader.lexer, scan, before.as_ref(), token);
            Some((token.number, Span { start: token.first, end: token.span.end }))
        });
        self.reader.note_edit();
        self.parser.driver.machine_mut().values.note_read(deleted?.1);
        deleted
    }

    /// Handles an unexpected token. It is reported, unless it is too close to the previous error.
    #[cold]
    fn refuse(&mut self, mut token: Waiting<TokenOf<D>>) {
        let Repairing { driver, planner, plan, queue, most_errors, .. } = &mut *self.parser;
        let (machine, mut landing) = (driver.machine(), None);
        let (grammar, count) = (machine.grammar, machine.errors.reported.len());
        let is_quiet = machine.context.control.recovering();
        plan.clear();
        if is_quiet && token.number != END {
            driver.look(&mut |scene| landing = error_rule(scene));
        }
        if landing.is_none() && (count == 0 || !(is_quiet || planner.is_unsettled())) {
            let kinds = grammar.tables().kinds;
            let expected = kinds_where(kinds, &mut |token| driver.fits(token));
            let cursor = Cursor { span: token.span, ..Cursor::new(token.place) };
            let mut error = cursor.unexpected(kinds, token.number, token.cause.take(), expected);
            driver
                .look(&mut |scene| planner.charge_report(scene.guide, explain(&mut error, scene)));
            driver.machine_mut().errors.reported.push(error);
            planner.error = count;
            if count >= *most_errors {
                return driver.machine_mut().status = Status::Failed;
            }
        }
        let (found, depth) = ((token.number, token.span), driver.machine().depth);
        queue.push_front(token);
        if let Some(landing) = landing {
            return self.recover(landing);
        }
        match planner.without_search(found, depth) {
            Some(remedy) => {
                self.unread();
                self.apply(remedy);
            }
            None => self.parser.is_waiting = true,
        }
    }

    /// Chooses and starts a repair for the first token of the queue. Returns `None` if more tokens
    /// have to be pushed first.
    #[cold]
    fn repair(&mut self) -> Option<()> {
        let grammar = self.parser.driver.machine().grammar;
        let (insertions, first) = (&grammar.guidance().insertions, self.parser.queue.front()?);
        let (found, invalid) =
            ((first.number, first.span), Some(first.span).filter(|_| first.number == INVALID));
        let choose = |driver: &D, planner: &mut Planner, input: &mut dyn Upcoming| {
            let mut remedy = Remedy::None;
            driver.look(&mut |scene| remedy = planner.choose(scene, insertions, input, found));
            remedy
        };
        self.unread();
        let remedy = if self.edits_text() {
            let remedy = self.with_scan(|Repairing { driver, planner, .. }, reader, scan| {
                Rescanner::lend(reader, scan, invalid, |input| choose(driver, planner, input))
            });
            remedy.unwrap_or(Remedy::None)
        } else {
            while self.parser.queue.len() < insertions.lookahead
                && self.parser.queue.back().is_some_and(|last| last.number != END)
            {
                let token = self.read()?;
                self.parser.queue.push_back(token);
            }
            let Repairing { driver, planner, queue, .. } = &mut *self.parser;
            let tokens = &|index| queue.get(index).map(|token| (token.number, token.span));
            choose(driver, planner, &mut Queued(tokens, self.reader.lexer.source()))
        };
        self.parser.is_waiting = false;
        self.apply(remedy);
        Some(())
    }

    fn apply(&mut self, remedy: Remedy) {
        let Repairing { driver, planner, .. } = &mut *self.parser;
        let mut errors = core::mem::take(&mut driver.machine_mut().errors.reported);
        if let (Remedy::Edit(repair, _) | Remedy::Close(repair), Some(error)) =
            (&remedy, errors.get_mut(planner.error))
        {
            let (source, explains) =
                (self.reader.lexer.source(), driver.machine().grammar.guidance().explains);
            driver.look(&mut |scene| revise(error, repair, scene, source, explains));
        }
        driver.machine_mut().errors.reported = errors;
        match remedy {
            Remedy::Edit(repair, text) => self.begin(repair, text),
            Remedy::Close(repair) => {
                // The repair inserts all the tokens that are needed. Reading the end of the input
                // now keeps the lexer from adding any of its own after them.
                let end = self.take();
                self.parser.queue.extend(end);
                self.begin(repair, None);
            }
            Remedy::ErrorRule(landing) => self.recover(landing),
            Remedy::None => self.parser.driver.machine_mut().status = Status::Failed,
        }
    }

    /// Starts a repair by popping the symbols that it removes. Their `text` is either deleted or
    /// read again. The repair's other edits become the plan.
    fn begin(&mut self, repair: Repair, text: Option<Span>) {
        let count = repair.pops();
        if count > 0 {
            self.cut(Cut { branch: repair.branch, count });
        }
        if let Some(Span { start, .. }) = text.filter(|_| self.edits_text()) {
            if repair.reads_again() {
                self.with_scan(|_, reader, scan| {
                    let earlier = reader.find(scan, start, reader.lexer.offset(), true);
                    earlier.inspect(|earlier| reader.go_back(earlier));
                });
                self.note_unread();
            } else {
                self.with_scan(|_, reader, scan| reader.delete_since(scan, start));
            }
        }
        self.parser.plan = repair.changes.into_iter().skip(count).collect();
        // The state that is now on top may be one that only reduces, so let the driver run.
        self.give(None, Ending::Pause);
    }

    /// Hands the next token to yacc's recovery by `error` rules, on one of the driver's stacks.
    fn recover(&mut self, Landing { cut, start }: Landing) {
        let Some(Waiting { number, span, token, .. }) = self.take() else { return };
        self.parser.planner.pass(span);
        // The machine could not pop the top of a GLR stack itself, if that state only reduces.
        self.cut(cut);
        if self.parser.is_finished() {
            return;
        }
        let machine = self.parser.driver.machine_mut();
        (machine.held, machine.cursor.span) = (Some((number, token)), span);
        machine.recover_from(start.unwrap_or(span.start), |_| None);
        // If recovery has not discarded the token, it may still be unexpected after `error`.
        if machine.held.is_some() {
            self.take_back_held();
            self.parser.planner.retry();
        }
        self.give(None, Ending::Pause);
    }

    /// Handles a `YYERROR` or a false predicate that no `error` rule can recover from. The rule at
    /// `span` has already been popped. Its text is deleted, and the parse goes on.
    #[cold]
    fn reject(&mut self, mut span: Span) {
        self.take_back_held();
        let Repairing { driver, planner, queue, plan, .. } = &mut *self.parser;
        let (unread, machine) = (driver.take_unread(), driver.machine_mut());
        for (lookahead, span) in unread {
            let cursor = &mut Cursor { span, ..Cursor::new(machine.cursor.place) };
            queue.push_front(Waiting::new(lookahead, cursor));
        }
        // A rule without text, such as a predicate, has nothing to delete. The symbol before it,
        // which it was checking, is deleted instead.
        let is_made_up = |span: Span| planner.ledger.inserted_at(span.end) > 0;
        while span.start == span.end && machine.depth > 0 {
            span = machine.context.spans.get(0);
            machine.context.spans.pop(1);
            machine.pop_to(machine.depth - 1);
            if is_made_up(span) {
                break;
            }
        }
        if span.start == span.end && !is_made_up(span) {
            return;
        }
        let errors = &mut machine.errors;
        errors.silent.take_if(|silent| silent.kind() == ParseErrorKind::Aborted);
        if errors.reported.is_empty() || !planner.is_unsettled() {
            planner.error = errors.reported.len();
            let error = new_error(ParseErrorKind::Aborted, span, machine.cursor.place, None);
            errors.reported.push(error);
        }
        queue.retain(|token| !planner.ledger.has_inserted(token.number, token.span));
        planner.reject(span, machine.context.spans.get(0).end);
        machine.status = Status::Running;
        plan.clear();
        self.unread();
        if self.edits_text() && span.start != span.end {
            self.with_scan(|_, reader, scan| reader.delete_since(scan, span.start));
        }
        self.give(None, Ending::Pause);
    }
}
