//! The search for a repair (after CPCT+, in Diekmann and Tratt, "Don't panic! Better, fewer, syntax
//! errors for LR parsers", 2020).
//!
//! A *configuration* is a stack, a place in the input, and the *repair sequence* that has led
//! there from the error. An insertion or a deletion costs one, and a shift nothing. A configuration
//! is a *success* if the parser then shifts three tokens, or accepts. Two with the same stack and
//! place are *compatible*: they have the same future, so only the first is kept.
//!
//! Each configuration's stack is the result of parsing the input with its repair sequence applied.
//! All configurations of cost n are created before any of cost n + 1. So the first to reach a place
//! is among the cheapest, and the search can end once the cost alone is worse than the best
//! success.
//!
//! CPCT+ stops at the first cost that has a success, and ranks those by how far they then parse.
//! Here one that meets another error is charged for it, by [`price`], so a dearer one can win. Take
//! Lua's `f() x < 1 then g() end`, which fails at the `<`:
//!
//! ```text
//! insert '='                             cost 1   fails at once
//! insert '=' NAME, shift 2, delete then  cost 3   a success, but the `end` is another error
//! pop x, insert "if", delete '<'         cost 3   meets no error, and wins
//! ```
//!
//! Several kinds of repair are not in the paper: popping the token before the error,
//! [`Search::enclose`], [`Search::skip`], the edits of [`earlier`] tokens, and those that the
//! [`words`] of the text point to. Nor does the paper lex anew after an edit, as [`Upcoming`] may.

mod earlier;
mod words;

use super::super::explain::guide::{ABSENT, Guide, Insertions, LAST, role};
use super::super::explain::memo::Memo;
use super::super::explain::stacks::{Stack, Stacks};
use super::super::explain::story::Story;
use super::super::span::Span;
use super::completion::Completer;
use super::oddness::Oddness;
use super::upcoming::{Lexeme, Place, Upcoming};
use alloc::{vec, vec::Vec};

/// A repair works if this many tokens follow it (the paper's N_shifts). An error that comes sooner
/// is part of the same one.
pub const SHIFTS: i32 = 3;

const MOST_EDITS: u32 = 5;

/// The cost of one edit, and of one among the tokens that the parser has taken already.
const EDIT: u32 = 4;
const EARLIER_EDIT: u32 = 5;

/// A repair with more oddness than this counts as clearly the best only if no other repair parses
/// as far at the same cost.
const PLAIN: u32 = 3;

/// The most tokens that are inserted, and symbols popped, to find a place where the input fits.
const MOST_CLOSED: usize = 32;
const MOST_POPPED: u32 = 8;

/// The most tokens that a repair puts in brackets.
const MOST_ENCLOSED: i32 = 32;

/// The reach of a repair that meets no other error within the lookahead.
const CLEAR: i32 = i32::MAX;

/// One step of a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Drops the symbol on top of the stack, and deletes its text.
    Pop,
    /// Drops that symbol, and reads its text again.
    Unread,
    Insert(u32),
    Delete,
    /// Deletes this text, whatever tokens it has.
    Skip(Span),
    /// Shifts a token on the way to an edit.
    Shift,
}

impl Change {
    pub fn is_edit(self) -> bool {
        !matches!(self, Self::Shift | Self::Unread)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Repair {
    /// The stack that it is for.
    pub branch: usize,
    pub changes: Vec<Change>,
    pub story: Story,
    /// Whether the repair is small, and clearly better than any other.
    pub is_clear: bool,
}

impl Repair {
    /// How many of its first changes take a symbol off the stack.
    pub fn pops(&self) -> usize {
        self.changes.iter().take_while(|it| matches!(it, Change::Pop | Change::Unread)).count()
    }

    pub fn reads_again(&self) -> bool {
        self.changes.first() == Some(&Change::Unread)
    }
}

/// A node of the search's tree. Its repair sequence is the path from a root.
#[derive(Clone, Copy)]
struct Configuration {
    stack: Stack,
    place: Place,
    /// How many tokens after the error that place is. It is negative before the error.
    position: i32,
    /// The position of the next error.
    reach: i32,
    /// The sum of the [`Oddness`] of its changes.
    oddness: u32,
    /// The last change, with the node before it. The first nodes are the parser's own stacks.
    last: Option<(Change, u32)>,
    /// The top symbol has been popped, and no token shifted since.
    is_uncovered: bool,
    /// Another repair that is no odder has led here too.
    has_twin: bool,
}

/// The lower the better: the price, then how soon the next error comes, then the oddness.
type Rank = (u32, u32, u32);

pub struct Search<'s, 'a> {
    guide: &'s Guide<'s>,
    insertions: &'s Insertions<'s>,
    stacks: &'s mut Stacks<'a>,
    input: &'s mut dyn Upcoming,
    /// The wrong token.
    found: u32,
    /// It begins a line, which is indented no further than the one before it.
    pub is_between_lines: bool,
    nodes: Vec<Configuration>,
    /// How many nodes at the start of `nodes` are roots, which stand for the parser's own stacks.
    roots: u32,
    /// The stories of some nodes, by the node's index.
    stories: Vec<(u32, Story)>,
    seen: Memo,
    /// For a stack and a place, twice the number of tokens that it goes on to take, plus one if it
    /// then stops at the end of the input. `u32::MAX` means that it meets no error.
    runs: Memo,
    /// For a place and a token that is inserted there, the place after it, or `ABSENT`.
    insertion_places: Memo,
    best: Option<(Rank, u32)>,
    /// The cost of the best success.
    cost: u32,
    successes: Vec<(Rank, u32)>,
    /// Whether the search goes on for repairs that are as good as the best, but odder.
    pub keeps_ties: bool,
    /// Once a repair of one or two edits works, no repair may delete up to this position. It might
    /// run further, but only by hiding the next error at the cost of good text.
    fence: i32,
    /// Scratch space, kept to avoid allocating.
    spare: [Vec<Stack>; 2],
    passed: Vec<([u32; 3], i32)>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        guide: &'s Guide<'s>,
        insertions: &'s Insertions<'s>,
        stacks: &'s mut Stacks<'a>,
        tops: &[Stack],
        input: &'s mut dyn Upcoming,
        found: u32,
    ) -> Self {
        let root = |&stack| Configuration {
            stack,
            place: Place::ERROR,
            position: 0,
            reach: 0,
            oddness: 0,
            last: None,
            is_uncovered: false,
            has_twin: false,
        };
        Self {
            guide,
            insertions,
            stacks,
            input,
            found,
            is_between_lines: false,
            nodes: tops.iter().map(root).collect(),
            roots: tops.len() as u32,
            stories: Vec::new(),
            seen: Memo::default(),
            runs: Memo::default(),
            insertion_places: Memo::default(),
            best: None,
            cost: u32::MAX,
            successes: Vec::new(),
            keeps_ties: false,
            fence: CLEAR,
            spare: Default::default(),
            passed: Vec::new(),
        }
    }

    pub fn is_at_end(&self) -> bool {
        self.found == LAST
    }

    /// Runs `work` with a limit on its steps, and returns how many it took.
    pub fn within(&mut self, steps: usize, work: impl FnOnce(&mut Self)) -> usize {
        self.stacks.steps = steps;
        work(self);
        steps - self.stacks.steps + self.input.take_steps()
    }

    /// Tries every sequence of up to [`MOST_EDITS`] edits. The first edit may pop the top symbol of
    /// a branch, if `top` gives that symbol's span.
    pub fn edit(&mut self, top: &dyn Fn(usize) -> Option<Span>) {
        let mut level = Vec::from_iter(0..self.roots);
        for cost in (1..=MOST_EDITS).map(|edits| edits * EDIT) {
            let first_new = self.nodes.len() as u32;
            for &index in &level {
                let node = self.nodes[index as usize];
                if self.stacks.steps == 0 || !self.could_win(cost, node.oddness) {
                    return;
                }
                // Inserting after a deletion leads where inserting before it does.
                if !matches!(node.last, Some((Change::Delete, _))) {
                    self.try_insertions(index, cost);
                }
                if let Some(deleted) = self.deletion(index) {
                    self.try_edit(deleted, cost);
                }
                let span = node.last.is_none().then(|| top(index as usize)).flatten();
                if let Some(place) = span.and_then(|span| self.input.without(span.start)) {
                    let popped = self.popped(index, Change::Pop);
                    self.try_edit(Configuration { place, ..popped }, cost);
                }
            }
            // A repair that fails within a few tokens may go on after any of them.
            let mut index = first_new;
            while let Some(&node) =
                self.nodes.get(index as usize).filter(|_| self.could_win(cost + EDIT, 0))
            {
                if (1..SHIFTS).contains(&node.reach.saturating_sub(node.position)) {
                    self.shifted(index).into_iter().for_each(|shifted| _ = self.add(shifted));
                }
                index += 1;
            }
            level = Vec::from_iter(first_new..self.nodes.len() as u32);
            level.sort_by_key(|&index| self.nodes[index as usize].oddness);
        }
    }

    /// Tries a pair of brackets that opens at the error, and closes where the parser next stops. So
    /// C's `if a > b {` is one error.
    pub fn enclose(&mut self) {
        const ODDNESS: u32 = 3;
        let fence = core::mem::replace(&mut self.fence, CLEAR);
        let may_insert = |token: &u32| self.insertions.tokens.contains(token);
        for pair in self.guide.brackets.chunks(2).filter(|pair| pair.iter().all(may_insert)) {
            let is_worth_it = self.could_win(2 * EDIT, ODDNESS);
            let mut next = if is_worth_it { self.inserted(0, pair[0]) } else { Vec::new() };
            while let Some(&node) = next.first().filter(|it| it.position <= MOST_ENCLOSED) {
                let index = self.link(node);
                next = self.shifted(index);
                if node.position > 0 && next.first().is_none_or(|it| it.stack == Stack::ACCEPTED) {
                    for node in self.inserted(index, pair[1]) {
                        self.try_story(
                            Configuration { oddness: ODDNESS, ..node },
                            2 * EDIT,
                            Story::None,
                        );
                    }
                    break;
                }
            }
        }
        self.fence = self.fence.min(fence);
    }

    /// Tries to close some of what is open, or to pop it, and to skip tokens until the rest fits. If
    /// nothing works, the repair skips the tokens that were tried. `span` is as for `look_back`.
    pub fn skip(&mut self, span: &dyn Fn(usize) -> Option<Span>) {
        let own = self.nodes[0].stack;
        let closers =
            Completer::new(self.guide, self.insertions).continuation(self.stacks, own, MOST_CLOSED);
        // The nodes from which to start skipping, each with the number of edits that it counts as.
        let (mut starts, mut last) = (vec![(0, 0)], 0);
        for (count, token) in (1..).zip(closers.unwrap_or_default()) {
            let Some(&inserted) = self.inserted(last, token).first() else { break };
            last = self.link(inserted);
            starts.push((last, count));
        }
        last = 0;
        for count in 1..=MOST_POPPED.min(self.stacks.depth(own)) {
            // A symbol may be a long phrase, so this is dearer than an edit.
            let is_worth_it = self.could_win((count + 2) * EDIT, 0);
            let text = is_worth_it.then(|| span(count as usize)).flatten();
            let text = text.filter(|text| text.start != text.end);
            let place = text.and_then(|text| self.input.without(text.start));
            let popped = self.popped(last, Change::Pop);
            last = self.link(Configuration { place: place.unwrap_or(popped.place), ..popped });
            starts.extend(place.map(|_| (last, count + 2)));
        }
        let mut skipping = 0;
        for skipped in 0.. {
            for &(index, edits) in &starts {
                let cost = (edits + skipped) * EDIT;
                if cost > 0 && self.could_win(cost, 0) {
                    self.judge(index, cost, true);
                }
            }
            let goes_on = self.stacks.steps > 0 || skipped == 0;
            if !(goes_on && self.could_win((skipped + 1) * EDIT, 0)) {
                break;
            }
            // When the steps have run out, only plain skipping goes on.
            starts.truncate(if self.stacks.steps == 0 { 1 } else { starts.len() });
            starts.retain_mut(|(index, _)| {
                self.stacks.step();
                self.deletion(*index).map(|deleted| *index = self.link(deleted)).is_some()
            });
            let Some(&(first, edits)) = starts.first() else { break };
            skipping = if edits == 0 { first } else { skipping };
        }
        self.best.get_or_insert(((0, 0, 0), skipping));
    }

    /// Whether the best repair is better than what an `error` rule would do.
    pub fn is_cheap(&self) -> bool {
        let edits = |repair: Repair| repair.changes.iter().filter(|it| it.is_edit()).count();
        self.best.is_some_and(|best| best.0.0 <= price(2 * EDIT, Some(8)))
            && self.best().map(edits) <= Some(3)
    }

    pub fn best(&self) -> Option<Repair> {
        let (best @ (_, _, oddness), last) = self.best?;
        let (repair, has_twin) = self.repair(last);
        let is_rival = |&(rank, other): &(Rank, u32)| {
            let is_as_good =
                (rank.0, rank.1) == (best.0, best.1) && (rank.2 == oddness || oddness > PLAIN);
            let is_other = |other: Repair| match repair.story {
                Story::None => other.changes != repair.changes,
                Story::Misspelt { span, meant, .. } => {
                    !matches!(other.story, Story::Misspelt { span: at, meant: it, .. } if (at, it) == (span, meant))
                }
                story => other.story != story,
            };
            is_as_good && is_other(self.repair(other).0)
        };
        let is_clear = self.cost <= 2 * EDIT && !has_twin && !self.successes.iter().any(is_rival);
        // A message that blames one word must be sure of it.
        let is_guess = matches!(repair.story, Story::Misspelt { .. } | Story::Reserved { .. });
        let story = if is_guess && !is_clear { Story::None } else { repair.story };
        Some(Repair { is_clear, story, ..repair })
    }

    /// The repair that leads to a node, and whether any node on the way has a twin.
    fn repair(&self, mut index: u32) -> (Repair, bool) {
        let story = self.stories.iter().find(|it| it.0 == index).map_or(Story::None, |it| it.1);
        let (mut changes, mut has_twin) = (Vec::new(), false);
        while let Some((change, before)) = self.nodes[index as usize].last {
            has_twin |= self.nodes[index as usize].has_twin;
            changes.push(change);
            index = before;
        }
        changes.reverse();
        (Repair { branch: index as usize, changes, story, is_clear: false }, has_twin)
    }

    /// Whether the best repair so far is of an edit or two, and meets no other error.
    fn is_settled(&self) -> bool {
        self.best.is_some_and(|(rank, _)| rank.0 <= 2 * EDIT)
    }

    /// For each repair that is as good as the best apart from its oddness: the stack after it, and
    /// the number of tokens that it has got past.
    pub fn outcomes(&self) -> Vec<(Stack, usize)> {
        let best = self.best.map(|(rank, _)| (rank.0, rank.1));
        let ties = self.successes.iter().filter(|(rank, _)| Some((rank.0, rank.1)) == best);
        ties.map(|tie| self.nodes[tie.1 as usize])
            .map(|it| (it.stack, it.position as usize))
            .collect()
    }

    /// The token at `place`, as the lexer reads it for a parser with these stacks.
    fn read(&mut self, tops: &[Stack], place: Place, position: i32) -> Option<Lexeme> {
        if i64::from(position) >= self.insertions.lookahead as i64 {
            return None;
        }
        let stacks = &mut *self.stacks;
        let lexeme =
            self.input.read(place, &mut |it| tops.iter().any(|&top| stacks.takes(top, it)));
        stacks.steps = stacks.steps.saturating_sub(self.input.take_steps());
        lexeme
    }

    fn next_of(&mut self, node: Configuration) -> Option<Lexeme> {
        self.read(&[node.stack], node.place, node.position)
    }

    fn oddness_after(&self, from: u32) -> Oddness<'s> {
        let Configuration { stack, last, .. } = self.nodes[from as usize];
        Oddness {
            guide: self.guide,
            on_top: self.guide.symbol(self.stacks.state(stack)),
            last: last.map(|last| last.0),
            is_between_lines: self.is_between_lines && last.is_none(),
        }
    }

    /// A new node for `change` after the node `from`. It still has the stack and the place of
    /// `from`, which the caller updates. `next` is the token that the change applies to.
    fn changed(&self, from: u32, change: Change, next: u32) -> Configuration {
        let before = self.nodes[from as usize];
        let oddness = change.is_edit().then(|| self.oddness_after(from).of(change, next));
        Configuration {
            position: before.position + i32::from(matches!(change, Change::Delete | Change::Shift)),
            oddness: before.oddness + oddness.unwrap_or(0),
            last: Some((change, from)),
            is_uncovered: matches!(change, Change::Pop | Change::Unread)
                || (change == Change::Delete && before.is_uncovered),
            ..before
        }
    }

    /// The nodes after `from` in which `token` has been inserted or shifted, one for each stack.
    /// `place` is asked only if the token fits, since most do not.
    fn fed(
        &mut self,
        from: u32,
        (change, token): (Change, u32),
        place: impl FnOnce(&mut Self) -> Option<Place>,
    ) -> Vec<Configuration> {
        let mut after = core::mem::take(&mut self.spare[0]);
        after.clear();
        self.stacks.feed(self.nodes[from as usize].stack, token, &mut after);
        let place = after.first().and_then(|_| place(self));
        let nodes = place.map_or(Vec::new(), |place| {
            let node = self.changed(from, change, token);
            after.iter().map(|&stack| Configuration { stack, place, ..node }).collect()
        });
        self.spare[0] = after;
        nodes
    }

    fn inserted(&mut self, from: u32, token: u32) -> Vec<Configuration> {
        let (before, texts) = (self.nodes[from as usize].place, self.insertions.texts);
        self.fed(from, (Change::Insert(token), token), |search| {
            let key = [before.0, token, 0];
            let after = search.insertion_places.get(key).unwrap_or_else(|| {
                let after = search.input.insert(before, token, texts[token as usize].len());
                let after = after.map_or(ABSENT, |after| after.0);
                search.insertion_places.add(key, after);
                after
            });
            (after != ABSENT).then_some(Place(after))
        })
    }

    fn shifted(&mut self, from: u32) -> Vec<Configuration> {
        let Some(Lexeme { token, after, .. }) = self.next_of(self.nodes[from as usize]) else {
            return Vec::new();
        };
        self.fed(from, (Change::Shift, token), |_| Some(after))
    }

    /// The node after deleting the next token. Deletions may use up only half of the lookahead, so
    /// that the rest remains to evaluate the repair.
    fn deletion(&mut self, from: u32) -> Option<Configuration> {
        let node = self.nodes[from as usize];
        let is_near = 2 * i64::from(node.position) < self.insertions.lookahead as i64;
        let next = is_near.then(|| self.next_of(node))?.filter(|next| next.token != LAST)?;
        let place = self.input.delete(node.place, next);
        Some(Configuration { place, ..self.changed(from, Change::Delete, next.token) })
    }

    fn popped(&mut self, from: u32, change: Change) -> Configuration {
        let node = self.changed(from, change, self.found);
        Configuration { stack: self.stacks.pop(node.stack, 1), ..node }
    }

    /// Whether `token` may come after the node. If a token has been popped, the reductions below it
    /// were made with that token as the lookahead. Any other valid token would have caused the same
    /// reductions, unless it had a conflict that was resolved the other way.
    fn may_follow(&self, node: Configuration, token: u32) -> bool {
        !(node.is_uncovered && self.guide.is(token, role::CONTESTED))
    }

    fn could_win(&self, cost: u32, oddness: u32) -> bool {
        self.best.is_none_or(|(best, _)| {
            // An odder repair cannot win, but it may show that the best is not clearly so.
            let seeks_rivals = best.2 > PLAIN && self.cost <= 2 * EDIT;
            let oddness = if self.keeps_ties || seeks_rivals { 0 } else { oddness };
            (price(cost, None), 0, oddness) <= best
        })
    }

    /// Tries each token after a node. Most of the search's time is spent here.
    fn try_insertions(&mut self, from: u32, cost: u32) {
        let (node, oddness) = (self.nodes[from as usize], self.oddness_after(from));
        for &token in self.insertions.tokens {
            let oddness = node.oddness + oddness.of(Change::Insert(token), token);
            if self.may_follow(node, token) && self.could_win(cost, oddness) {
                self.inserted(from, token).into_iter().for_each(|node| self.try_edit(node, cost));
            }
        }
    }

    fn try_edit(&mut self, node: Configuration, cost: u32) {
        if let Some(index) = self.add(node) {
            self.judge(index, cost, false);
        }
    }

    /// Adds a node, unless there already is a compatible one. A pop is always added, because it is
    /// tried last and may be less odd. For example, after `[1,` popping the comma leads to the same
    /// configuration as inserting a number.
    fn add(&mut self, node: Configuration) -> Option<u32> {
        let (key, is_pop) =
            (key(node.stack, node.place), matches!(node.last, Some((Change::Pop, _))));
        let first = self.stacks.step().then(|| self.seen.add(key, self.nodes.len() as u32))?;
        let Some(first) = first.filter(|_| !is_pop) else { return Some(self.link(node)) };
        let first = &mut self.nodes[first as usize];
        // Where `;` does the same as `,`, as in Lua's tables, neither is wrong advice.
        let separates = |node: &Configuration| match node.last {
            Some((Change::Insert(token), _)) => self.guide.is(token, role::SEPARATOR),
            _ => false,
        };
        let is_same = node.last == first.last || separates(&node) && separates(first);
        first.has_twin |= node.oddness <= first.oddness && !is_same;
        None
    }

    fn link(&mut self, node: Configuration) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// Runs the parser on from a node, and records the node if it is a success. With `end_will_do`,
    /// coming to the end of the input is one too.
    fn judge(&mut self, index: u32, cost: u32, end_will_do: bool) {
        let node @ Configuration { position, oddness, .. } = self.nodes[index as usize];
        let next = (position < self.fence).then(|| self.next_of(node));
        let may_run = next.is_some_and(|it| it.is_none_or(|it| self.may_follow(node, it.token)));
        let (reach, is_at_end) = if may_run { self.reach(node) } else { (position, false) };
        self.nodes[index as usize].reach = reach;
        let run = reach - position.max(0);
        if run >= SHIFTS || (end_will_do && is_at_end) {
            let price = price(cost, (reach != CLEAR).then_some(run));
            let rank = (price, CLEAR.abs_diff(reach), oddness);
            self.successes.push((rank, index));
            if self.best.is_none_or(|best| rank < best.0) {
                (self.best, self.cost) = (Some((rank, index)), cost);
                self.fence = if cost <= 2 * EDIT { position.max(0) + SHIFTS } else { self.fence };
            }
        }
    }

    /// Parses on from a node. Returns the position of the next error, and whether that is at the
    /// end of the input. The results are memoised, so parses that converge are followed only once.
    fn reach(&mut self, node: Configuration) -> (i32, bool) {
        let Configuration { mut place, mut position, .. } = node;
        let [mut tops, mut spare] = core::mem::take(&mut self.spare);
        tops.clear();
        tops.push(node.stack);
        let (reach, is_at_end) = loop {
            let Some(lexeme) = self.read(&tops, place, position) else { break (CLEAR, false) };
            if lexeme.token == LAST {
                break (if self.stacks.accept(&mut tops) { CLEAR } else { position }, true);
            }
            self.stacks.advance(&mut tops, lexeme.token, &mut spare);
            place = lexeme.after;
            match tops[..] {
                [] => break (position, false),
                [top] if place.0 % 4 == 0 && position > node.position => {
                    match self.runs.get(key(top, place)) {
                        Some(u32::MAX) => break (CLEAR, true),
                        Some(run) => break (position + (run >> 1) as i32, run & 1 == 1),
                        None => self.passed.push((key(top, place), position)),
                    }
                }
                _ => {}
            }
            position += 1;
        };
        for (key, position) in self.passed.drain(..).filter(|_| self.stacks.steps > 0) {
            let run = if reach == CLEAR { u32::MAX } else { reach.abs_diff(position) << 1 };
            self.runs.add(key, run | u32::from(is_at_end));
        }
        self.spare = [tops, spare];
        (reach, is_at_end)
    }
}

fn key(stack: Stack, place: Place) -> [u32; 3] {
    [stack.below, stack.top, place.0]
}

/// The cost of a repair, with a surcharge if another error comes after a `run` of so many tokens.
/// The sooner that is, the likelier it is the repair's fault.
fn price(cost: u32, run: Option<i32>) -> u32 {
    cost + run.map_or(0, |run| 25 - run.max(1).ilog2().min(10) * 3 / 2)
}
