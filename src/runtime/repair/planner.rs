//! Chooses a remedy for each error, and keeps the budget for the work of repairs.
//!
//! Each token of the input adds some steps to the budget, and all the work for an error is
//! subtracted from it. While the budget is negative, tokens are deleted without a search. So
//! repairs take time linear in the input, however many errors it has.

use super::super::error::account::{Indentation, Writing};
use super::super::explain::broken::Broken;
use super::super::explain::guide::{Guide, Insertions};
use super::super::explain::stacks::{Stack, Stacks};
use super::super::explain::story::Story;
use super::super::explain::{Branch, Scene};
use super::super::lr::trial::Trial;
use super::super::span::Span;
use super::super::symbols::{END, ERROR};
use super::completion::Completer;
use super::ledger::{Amendment, Ledger, Popped};
use super::search::{Change, Repair, SHIFTS, Search};
use super::upcoming::Upcoming;
use alloc::{vec, vec::Vec};
use core::cmp::Ordering;

const FIRST_STEPS: i64 = 3_000_000;
const STEPS_PER_TOKEN: i64 = 400;
const STEPS_PER_SEARCH: i64 = 100_000;

/// How many bytes of the unexpected token's line are searched for an unmatched quote.
const MOST_SEARCHED: usize = 64 << 10;

/// Reading a whole construct again may take this many times the steps of another search.
const REREADING: usize = 6;

/// A deep stack earns a search more steps, but at most this many, since each may take memory.
const MOST_STEPS_PER_SEARCH: i64 = 4_000_000;

/// The most repairs in a row that leave the input where it is. An action that says `YYERROR` could
/// undo each of them.
const MOST_STALLS: usize = 3;

/// A number of symbols to pop off one of the driver's stacks.
pub struct Cut {
    pub branch: usize,
    pub count: usize,
}

/// Where an `error` rule can take over.
pub struct Landing {
    pub cut: Cut,
    /// Where the text of the symbols that are cut begins, if they have any.
    pub start: Option<usize>,
}

pub enum Remedy {
    /// A repair, with the text of the symbols that it pops.
    Edit(Repair, Option<Span>),
    /// A repair after which the input is to end.
    Close(Repair),
    /// No small repair works, and a stack can shift `error`.
    ErrorRule(Landing),
    /// The input cannot be completed with the tokens that may be inserted.
    None,
}

pub struct Planner {
    pub ledger: Ledger,
    /// The index of the error to which new edits belong.
    pub error: usize,
    /// The span of the token that the parser took last.
    pub previous: Span,
    /// How many more tokens the parser has to take before an error counts as a new one.
    unsettled: usize,
    /// The steps that are left to spend.
    credit: i64,
    /// The greatest stack depth so far. Each new level adds to the budget once, since a deep stack
    /// makes each trial longer.
    deepest: i64,
    /// The place of the last wrong token, and the number of repairs there.
    stalls: (Span, usize),
    /// The number of repairs at the end of the input.
    closings: usize,
}

impl Default for Planner {
    fn default() -> Self {
        Self {
            ledger: Ledger::default(),
            error: 0,
            previous: Span::default(),
            unsettled: 0,
            credit: FIRST_STEPS,
            deepest: 0,
            stalls: (Span::default(), 0),
            closings: 0,
        }
    }
}

impl Planner {
    /// Adds to the budget for this many newly read tokens.
    #[inline]
    pub fn earn(&mut self, tokens: usize) {
        self.credit += STEPS_PER_TOKEN * tokens as i64;
    }

    pub fn charge(&mut self, steps: usize) {
        self.credit -= steps as i64;
    }

    /// Charges for an error whose explanation took so many `steps`. To find the expected tokens, each
    /// token was tried, and may have gone as far down the stack as the explanation did.
    pub fn charge_report(&mut self, guide: &Guide, steps: usize) {
        self.charge(steps * (guide.token_count as usize / 16 + 2));
    }

    pub fn has_credit(&self) -> bool {
        self.credit >= 0
    }

    /// The parser takes the token with this span.
    pub fn pass(&mut self, span: Span) {
        (self.previous, self.unsettled) = (span, self.unsettled.saturating_sub(1));
    }

    /// Whether an error now is so close to the last repair as to be part of it.
    pub fn is_unsettled(&self) -> bool {
        self.unsettled > 0
    }

    /// Records that the next token's error has already been reported, so that it is not reported
    /// again.
    pub fn retry(&mut self) {
        self.unsettled = 1;
    }

    /// Records an insertion, and gives the token's span.
    pub fn insert(&mut self, writing: Writing, indentation: Option<Indentation>) -> Span {
        let span = Span { start: self.previous.end, end: self.previous.end };
        self.ledger.add(Amendment { error: self.error, span, writing, indentation });
        span
    }

    pub fn delete(&mut self, span: Span, is_line_end: bool) {
        let after = self.previous.end;
        let writing = if is_line_end { Writing::NoLineEnd { after } } else { Writing::Nothing };
        self.earn(1);
        self.ledger.add(Amendment::new(self.error, span, writing));
    }

    /// The token at `span` is the first of its line.
    pub fn note_line(&mut self, span: Span, indentation: Option<Indentation>) {
        let line = Amendment { error: self.error, span, writing: Writing::Kept, indentation };
        self.ledger.lines.push(line);
    }

    /// An action has refused the text at `span`. What is left on the stack ends at `end`.
    pub fn reject(&mut self, span: Span, end: usize) {
        // Without text, it was the token inserted last that the action refused.
        let has_text = span.start != span.end;
        self.ledger.retract(end, self.ledger.inserted_at(end).saturating_sub(!has_text as usize));
        if has_text {
            self.ledger.delete_phrase(self.error, span);
        }
        (self.previous, self.unsettled) = (Span { start: end, end }, SHIFTS as usize);
    }

    /// The remedy for a wrong token if no search can be afforded, or if repairs make no headway.
    /// `depth` is that of the stack.
    pub fn without_search(&mut self, (token, span): (usize, Span), depth: usize) -> Option<Remedy> {
        // This token will be read again and earn its steps a second time, so one token's worth is
        // subtracted.
        self.credit += STEPS_PER_TOKEN * ((depth as i64 - self.deepest).max(0) - 1);
        self.deepest = self.deepest.max(depth as i64);
        self.stalls = (span, if span == self.stalls.0 { self.stalls.1 + 1 } else { 1 });
        let is_stalled = self.stalls.1 > MOST_STALLS && self.previous.start == self.previous.end;
        if token == END {
            self.closings += 1;
            return (self.closings > MOST_STALLS).then_some(Remedy::None);
        }
        (self.credit < 0 || is_stalled).then(|| {
            let count = 1 + self.credit.min(0).unsigned_abs() / STEPS_PER_TOKEN as u64;
            self.unsettled = SHIFTS as usize;
            Remedy::Edit(
                Repair { changes: vec![Change::Delete; count as usize], ..Repair::default() },
                None,
            )
        })
    }

    /// The remedy for the first token of `input`, which is wrong, and has this number and span.
    pub fn choose(
        &mut self,
        scene: &Scene,
        insertions: &Insertions,
        input: &mut dyn Upcoming,
        (found, span): (usize, Span),
    ) -> Remedy {
        let (mut stacks, tops) = scene.stacks();
        self.charge(usize::MAX - stacks.steps);
        let mut rule = None;
        if insertions.has_error_rules && found != END {
            rule = error_rule(scene);
            self.charge(scene.depth);
        }
        let (guide, source) = (scene.guide, input.source());
        let searched = source.rest_of_line(span.start, MOST_SEARCHED).len();
        let line = Span { start: span.start, end: span.start + searched };
        let broken = guide.beginnings.find(source, line, &scene.starts());
        self.charge((searched + broken.map_or(0, |broken| broken.span.range().len())) / 16);
        let is_between_lines = source.indentation_change(span.start).is_some_and(Ordering::is_le);
        let mut search = Search::new(guide, insertions, &mut stacks, &tops, input, found as u32);
        search.is_between_lines = is_between_lines;
        if let Some(repair) = self.search(scene, search, broken, rule.is_some()) {
            let text = self.begin(scene, &repair);
            return Remedy::Edit(repair, text);
        }
        match (found == END).then(|| self.close(scene, insertions, &mut stacks, &tops)).flatten() {
            Some(repair) => {
                self.begin(scene, &repair);
                Remedy::Close(repair)
            }
            None => rule.map_or(Remedy::None, Remedy::ErrorRule),
        }
    }

    fn search(
        &mut self,
        scene: &Scene,
        mut search: Search,
        broken: Option<Broken>,
        has_error_rule: bool,
    ) -> Option<Repair> {
        let end_under = |branch, count| scene.under(branch, count).end;
        // The span of the last symbol that `count` pops would remove, or `None` if it may begin
        // with an inserted token.
        let poppable = |branch: usize, count: usize| {
            let span = scene.under(branch, count - 1);
            (self.ledger.inserted_at(end_under(branch, count)) == 0).then_some(span)
        };
        let previous_on_top = |branch: usize| {
            let span = (scene.height(branch) > 0).then(|| poppable(branch, 1))??;
            (span == self.previous && span.start != span.end).then_some(span)
        };
        // Under right recursion, trying one token can take a step for each symbol on the stack.
        let most = STEPS_PER_SEARCH + STEPS_PER_TOKEN / 2 * scene.depth as i64;
        let steps = (self.credit / 4).clamp(0, most.min(MOST_STEPS_PER_SEARCH)) as usize;
        let unedited = |count| poppable(0, count).filter(|it| self.ledger.ends_by(it.start));
        let (mut spent, mut is_broken) = (0, false);
        if let Some(broken) = broken {
            let span = &|count| (count <= scene.height(0)).then(|| unedited(count))?;
            spent += search.within(steps, |search| is_broken = search.close_broken(broken, span));
        }
        let mut blamed = None;
        if !is_broken {
            spent += search.within(steps, |search| search.reword(&previous_on_top));
            spent += search.within(steps, |search| search.edit(&previous_on_top));
            spent += search.within(steps, Search::enclose);
            blamed = search.blame(|search| {
                spent += search.within(steps, |search| search.look_back(&unedited));
                spent += search.within(REREADING * steps, |search| _ = search.outdent(&unedited));
            });
        }
        if !is_broken && !search.is_at_end() && !has_error_rule {
            spent += search.within(steps, |search| search.skip(&|count| poppable(0, count)));
        }
        let mut best = search.best().filter(|_| is_broken || !has_error_rule || search.is_cheap());
        if let (Some(repair), Some(story)) = (&mut best, blamed) {
            (repair.story, repair.is_clear) = (story, false);
        }
        self.charge(spent);
        if let Some(repair) = best.as_ref().filter(|repair| repair.pops() > 0) {
            self.ledger.retract(end_under(repair.branch, repair.pops()), 0);
        }
        best
    }

    /// Completes the input by closing every open construct. A construct is popped instead if
    /// closing it needs a token for which there is no value.
    fn close(
        &mut self,
        scene: &Scene,
        insertions: &Insertions,
        stacks: &mut Stacks,
        tops: &[Stack],
    ) -> Option<Repair> {
        let deepest = tops.iter().map(|&top| stacks.depth(top)).max().unwrap_or(0);
        stacks.steps = usize::try_from(FIRST_STEPS + 4 * STEPS_PER_TOKEN * i64::from(deepest))
            .unwrap_or(usize::MAX);
        let mut completer = Completer::new(scene.guide, insertions);
        let mut cuts = Vec::from_iter(tops.iter().map(|&top| Some((top, Popped::default()))));
        for count in 0..=deepest as usize {
            for (branch, cut) in cuts.iter_mut().enumerate() {
                let Some((stack, mut popped)) = cut.take() else { continue };
                let depth = stacks.depth(stack) as usize;
                let span = scene.span(branch, depth);
                let inserted = self.ledger.inserted_at(span.end);
                let kept = if depth == 0 { 0 } else { inserted.saturating_sub(popped.inserted) };
                let may_cut = kept == 0 || !popped.is_vague;
                if let Some(tokens) = may_cut.then(|| completer.complete(stacks, stack)).flatten() {
                    if count > 0 {
                        self.ledger.retract(span.end, kept);
                    }
                    let mut changes = vec![Change::Pop; count];
                    let closes = |&token: &u32| scene.guide.partner(token).is_some();
                    let is_clear = count == 0 && tokens.iter().all(closes);
                    changes.extend(tokens.into_iter().map(Change::Insert));
                    return Some(Repair { branch, changes, story: Story::None, is_clear });
                }
                popped.add(scene.guide.symbol(stacks.state(stack)) < scene.guide.token_count, span);
                *cut = (depth > 0).then(|| (stacks.pop(stack, 1), popped));
            }
        }
        None
    }

    /// Records the symbols that the repair pops, and returns the span of their text.
    fn begin(&mut self, scene: &Scene, repair: &Repair) -> Option<Span> {
        let (branch, count) = (repair.branch, repair.pops());
        let spans = (0..count).rev().map(|above| scene.under(branch, above));
        let text = spans.filter(|it| it.start != it.end).reduce(|a, b| Span { end: b.end, ..a });
        // A broken token is deleted as far as it reaches, which may be less than what is popped.
        let is_deleted = !repair.reads_again() && !matches!(repair.story, Story::Broken(_));
        if let Some(span) = text.filter(|_| is_deleted) {
            self.ledger.delete_phrase(self.error, span);
        }
        if count > 0 {
            let end = scene.under(branch, count).end;
            self.previous = Span { start: end, end };
        }
        let is_passed = |change: &&Change| !matches!(change, Change::Delete | Change::Skip(_));
        let passed = repair.changes[count..].iter().filter(is_passed);
        self.unsettled = passed.count() + SHIFTS as usize;
        text
    }
}

/// The topmost state that shifts `error`, on the first stack that has one.
pub fn error_rule(scene: &Scene) -> Option<Landing> {
    let shifts_error =
        |row| matches!(scene.moves.at(row, Some(ERROR as u32), 0), Some(Trial::Shift(_)));
    scene.branches.iter().enumerate().find_map(|(branch, Branch { popped, pushed })| {
        let own = (0..=scene.depth - popped).map(scene.rows);
        let count = own.chain(pushed.iter().map(|it| it.0)).rev().position(shifts_error)?;
        let depth = scene.depth - popped + pushed.len();
        let mut spans = (depth + 1 - count..=depth).map(|slot| scene.span(branch, slot));
        let start = spans.find(|span| span.start != span.end).map(|span| span.start);
        Some(Landing { cut: Cut { branch, count }, start })
    })
}
