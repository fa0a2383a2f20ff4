//! The tokens that wait for a repair, and the choice of remedy.
//!
//! Work is paid for: each token that leaves the queue earns some steps, and all that an error
//! costs is charged. While the account is overdrawn, tokens are deleted unseen. So repairs take
//! time linear in the input, however wrong it is.

use super::super::explain::guide::{Guide, LAST};
use super::super::explain::stacks::{Stack, Stacks, Trial};
use super::super::explain::{Branch, Scene};
use super::super::span::Span;
use super::super::symbols::ERROR;
use super::completion::Completer;
use super::insertions::Insertions;
use super::ledger::{Amendment, Ledger, Popped};
use super::search::{Change, Repair, SHIFTS, Search};
use alloc::{collections::VecDeque, vec, vec::Vec};

const FIRST_STEPS: i64 = 3_000_000;
const STEPS_PER_TOKEN: i64 = 400;
const STEPS_PER_SEARCH: i64 = 100_000;

/// A deep stack earns a search more steps. Each may take memory, so they end here.
const MOST_STEPS_PER_SEARCH: i64 = 4_000_000;

/// The most repairs in a row that leave the input where it is. An action that says `YYERROR` could
/// undo each of them.
const MOST_STALLS: usize = 3;

pub struct Waiting<T> {
    pub number: u32,
    pub span: Span,
    /// `None` if a repair has inserted it.
    pub token: Option<T>,
}

/// So many symbols are to be popped off one of the driver's stacks.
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
    /// The queue has been edited, and fits after the cut.
    Edited(Cut),
    /// All its tokens have been deleted, and more will be.
    Unfinished,
    /// No few edits work, and a stack can shift `error`.
    ErrorRule(Landing),
    /// Nothing that may be inserted ends the input.
    None,
}

pub struct Queue<T> {
    tokens: VecDeque<Waiting<T>>,
    pub ledger: Ledger,
    /// The span of the token that the parser took last.
    pub previous: Span,
    /// How many more it has to take before an error is a new one.
    unsettled: usize,
    /// The steps that are left to spend.
    credit: i64,
    is_paying: bool,
    /// The greatest depth that has earned its steps, as the tokens that made it have not.
    deepest: i64,
    /// The place of the last wrong token, and the number of repairs there.
    stalls: (Span, usize),
    /// The number of repairs at the end of the input.
    closings: usize,
}

impl<T> Default for Queue<T> {
    fn default() -> Self {
        Self {
            tokens: VecDeque::new(),
            ledger: Ledger::default(),
            previous: Span::default(),
            unsettled: 0,
            credit: FIRST_STEPS,
            is_paying: false,
            deepest: 0,
            stalls: (Span::default(), 0),
            closings: 0,
        }
    }
}

impl<T> Queue<T> {
    #[inline]
    pub fn take(&mut self) -> Option<Waiting<T>> {
        let token = self.tokens.pop_front()?;
        self.credit += STEPS_PER_TOKEN * i64::from(token.token.is_some());
        Some(token)
    }

    /// The parser takes the token with this span.
    #[inline]
    pub fn pass(&mut self, span: Span) {
        (self.previous, self.unsettled) = (span, self.unsettled.saturating_sub(1));
    }

    /// Whether an error now is so close to the last repair as to be part of it.
    pub fn is_unsettled(&self) -> bool {
        self.unsettled > 0
    }

    /// Whether all is as if there had been no error.
    pub fn is_idle(&self) -> bool {
        self.tokens.is_empty() && !self.is_unsettled()
    }

    /// Gives back a token that does not fit.
    pub fn refuse(&mut self, token: Waiting<T>) {
        self.credit -= STEPS_PER_TOKEN;
        self.tokens.push_front(token);
    }

    /// Gives back a token whose error has been reported.
    pub fn retry(&mut self, token: Waiting<T>) {
        self.refuse(token);
        self.unsettled = 1;
    }

    pub fn add(&mut self, token: Waiting<T>) {
        self.tokens.push_back(token);
    }

    /// Whether there are enough tokens to judge a repair by.
    pub fn is_full(&self, lookahead: usize) -> bool {
        self.tokens.len() >= lookahead || self.tokens.back().is_some_and(|last| last.number == LAST)
    }

    /// Each expected token may have had to go as far down the stack as the explanation did.
    pub fn charge_report(&mut self, guide: &Guide, steps: usize) {
        self.credit -= steps as i64 * i64::from(guide.token_count / 16 + 1);
    }

    /// Deals with the first token, which is wrong, for the sake of the error with this number.
    pub fn repair(&mut self, scene: &Scene, insertions: &Insertions, error: usize) -> Remedy {
        let Waiting { number, span, .. } = self.tokens[0];
        self.credit += STEPS_PER_TOKEN * (scene.depth as i64 - self.deepest).max(0);
        self.deepest = self.deepest.max(scene.depth as i64);
        self.stalls = (span, if span == self.stalls.0 { self.stalls.1 + 1 } else { 1 });
        let is_stalled = self.stalls.1 > MOST_STALLS && self.previous.start == self.previous.end;
        if self.is_paying || (number != LAST && (self.credit < 0 || is_stalled)) {
            return self.delete_unseen(error);
        }
        self.closings += usize::from(number == LAST);
        if self.closings > MOST_STALLS {
            return Remedy::None;
        }

        let (mut stacks, tops) = scene.stacks();
        self.credit -= (usize::MAX - stacks.steps) as i64;
        let mut rule = None;
        if insertions.has_error_rules && number != LAST {
            rule = error_rule(scene);
            self.credit -= scene.depth as i64;
        }
        let found = self.search(scene, insertions, &mut stacks, &tops, rule.is_some());
        let found = found.or_else(|| {
            (number == LAST).then(|| self.close(scene, insertions, &mut stacks, &tops))?
        });
        match found {
            Some(repair) => Remedy::Edited(self.apply(
                scene,
                &repair,
                stacks.depth(tops[repair.branch]) as usize,
                error,
            )),
            None => rule.map_or(Remedy::None, Remedy::ErrorRule),
        }
    }

    fn delete_unseen(&mut self, error: usize) -> Remedy {
        while self.tokens.front().is_some_and(|token| token.number != LAST) {
            self.delete(error);
            if self.credit >= 0 {
                break;
            }
        }
        (self.is_paying, self.unsettled) =
            (self.credit < 0 && self.tokens.is_empty(), SHIFTS as usize);
        if self.is_paying {
            Remedy::Unfinished
        } else {
            Remedy::Edited(Cut { branch: 0, count: 0 })
        }
    }

    fn delete(&mut self, error: usize) {
        match self.take() {
            Some(Waiting { span, token: Some(_), .. }) => {
                self.ledger.add(Amendment { error, token: None, span })
            }
            // It was inserted, and an action has changed the parser's course since.
            Some(Waiting { number, span, .. }) => {
                let amendments = &mut self.ledger.amendments;
                if let Some(at) =
                    amendments.iter().rposition(|it| (it.token, it.span) == (Some(number), span))
                {
                    amendments.remove(at);
                }
            }
            None => {}
        }
    }

    fn search(
        &mut self,
        scene: &Scene,
        insertions: &Insertions,
        stacks: &mut Stacks,
        tops: &[Stack],
        has_error_rule: bool,
    ) -> Option<Repair> {
        let depths = Vec::from_iter(tops.iter().map(|&top| stacks.depth(top) as usize));
        let end_under =
            |branch: usize, count: usize| scene.span(branch, depths[branch] - count).end;
        let may_pop = |branch, count| self.ledger.inserted_at(end_under(branch, count)) == 0;
        let has_previous_on_top = |branch: usize| {
            let (depth, previous) = (depths[branch], self.previous);
            depth > 0 && previous.start != previous.end && scene.span(branch, depth) == previous
        };
        // Under right recursion, trying one token can take a step for each symbol on the stack.
        let most = STEPS_PER_SEARCH + STEPS_PER_TOKEN / 2 * scene.depth as i64;
        let steps = (self.credit / 4).clamp(0, most.min(MOST_STEPS_PER_SEARCH)) as usize;
        let token = |position: u32| self.tokens[position as usize].number;
        let mut search =
            Search::new(scene.guide, insertions, stacks, tops, &token, self.tokens.len() as u32);
        search.stacks.steps = steps;
        search.edit(&|branch| has_previous_on_top(branch) && may_pop(branch, 1));
        let mut spent = steps - search.stacks.steps;
        if token(0) != LAST && !has_error_rule {
            search.stacks.steps = steps;
            search.skip(&|count| may_pop(0, count));
            spent += steps - search.stacks.steps;
        }
        let best = search.best().filter(|_| !has_error_rule || search.is_cheap());
        self.credit -= spent as i64;
        if let Some(repair) = best.as_ref().filter(|repair| repair.pops() > 0) {
            self.ledger.retract(end_under(repair.branch, repair.pops()), 0);
        }
        best
    }

    /// Closes all that is open. What cannot be closed, for want of a token's value, is popped.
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
                    changes.extend(tokens.into_iter().map(Change::Insert));
                    return Some(Repair { branch, changes });
                }
                popped.add(scene.guide.symbol(stacks.state(stack)) < scene.guide.token_count, span);
                *cut = (depth > 0).then(|| (stacks.pop(stack, 1), popped));
            }
        }
        None
    }

    /// `depth` is that of the repair's stack.
    fn apply(&mut self, scene: &Scene, repair: &Repair, depth: usize, error: usize) -> Cut {
        let count = repair.pops();
        if count > 0 {
            let spans = (depth + 1 - count..=depth).map(|slot| scene.span(repair.branch, slot));
            if let Some(span) =
                spans.filter(|span| span.start != span.end).reduce(|a, b| Span { end: b.end, ..a })
            {
                self.ledger.delete_phrase(error, span);
            }
            let end = scene.span(repair.branch, depth - count).end;
            self.previous = Span { start: end, end };
        }
        let (mut end, mut edited) = (self.previous.end, Vec::new());
        for &change in &repair.changes[count..] {
            match change {
                Change::Insert(number) => {
                    let span = Span { start: end, end };
                    edited.push(Waiting { number, span, token: None });
                    self.ledger.add(Amendment { error, token: Some(number), span });
                }
                Change::Shift => {
                    end = self.tokens[0].span.end;
                    edited.extend(self.tokens.pop_front());
                }
                Change::Delete | Change::Pop => self.delete(error),
            }
        }
        self.unsettled = edited.len() + SHIFTS as usize;
        while let Some(token) = edited.pop() {
            self.tokens.push_front(token);
        }
        Cut { branch: repair.branch, count }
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
