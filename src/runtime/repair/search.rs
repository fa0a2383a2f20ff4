//! The search for a repair (after CPCT+, in Diekmann and Tratt, "Don't panic! Better, fewer, syntax
//! errors for LR parsers", 2020).
//!
//! A *configuration* is a stack, a position in the input, and the *repair sequence* that has led
//! there from the error. An insertion or a deletion costs one, and a shift nothing. A configuration
//! is a *success* if the parser then shifts three tokens, or accepts. Two with the same stack and
//! position are *compatible*: they have the same future, so only the first is kept.
//!
//! The invariant: each configuration's stack is what the tables make of the input with its sequence
//! applied, and all of cost n are made before any of cost n + 1. So the first to come to a place is
//! a cheapest, and the search can end when cost alone outweighs the best success.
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
//! Popping the token before the error is not in the paper, and nor is [`Search::skip`].

use super::super::explain::guide::{Guide, LAST, role};
use super::super::explain::memo::Memo;
use super::super::explain::stacks::{Stack, Stacks};
use super::completion::Completer;
use super::insertions::Insertions;
use alloc::{vec, vec::Vec};

/// A repair works if this many tokens follow it (the paper's N_shifts). An error that comes sooner
/// is part of the same one.
pub const SHIFTS: u32 = 3;

const MOST_EDITS: u32 = 5;

/// How far along its continuation the parser goes to find a place where the input fits.
const MOST_CLOSED: usize = 32;

const MOST_POPPED: u32 = 8;

/// The reach of a repair that meets no other error in the tokens at hand.
const CLEAR: u32 = u32::MAX;

/// One step of a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Drops the symbol on top of the stack.
    Pop,
    Insert(u32),
    Delete,
    /// Shifts a token between two edits.
    Shift,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    /// The stack that it is for.
    pub branch: usize,
    pub changes: Vec<Change>,
}

impl Repair {
    /// Its first changes, so many, are pops.
    pub fn pops(&self) -> usize {
        self.changes.iter().take_while(|&&change| change == Change::Pop).count()
    }
}

/// A node of the search's tree. Its repair sequence is the path from a root.
#[derive(Clone, Copy)]
struct Configuration {
    stack: Stack,
    position: u32,
    /// The position of the next error.
    reach: u32,
    /// The sum of [`Search::oddness`].
    oddness: u32,
    /// The last change, with the node before it. The first nodes are the parser's own stacks.
    last: Option<(Change, u32)>,
    /// The top symbol has been popped, and no token shifted since.
    is_uncovered: bool,
}

/// The lower the better: the price, then how soon the next error comes, then the oddness.
type Rank = (u32, u32, u32);

pub struct Search<'s, 'a> {
    guide: &'s Guide<'s>,
    insertions: &'s Insertions<'s>,
    pub stacks: &'s mut Stacks<'a>,
    /// The `len` tokens at hand, from the wrong one on. The last is [`LAST`] if the input ends there.
    token: &'s dyn Fn(u32) -> u32,
    len: u32,
    nodes: Vec<Configuration>,
    seen: Memo,
    reaches: Memo,
    best: Option<(Rank, u32)>,
    /// The end of the tokens that show a repair of one or two edits to work. Deleting all of those
    /// might run further, but only by hiding the next error at the cost of good text.
    fence: u32,
    /// Room for [`Self::reach`].
    room: [Vec<Stack>; 2],
    passed: Vec<[u32; 3]>,
}

impl<'s, 'a> Search<'s, 'a> {
    pub fn new(
        guide: &'s Guide<'s>,
        insertions: &'s Insertions<'s>,
        stacks: &'s mut Stacks<'a>,
        tops: &[Stack],
        token: &'s dyn Fn(u32) -> u32,
        len: u32,
    ) -> Self {
        let root = |&stack| Configuration {
            stack,
            position: 0,
            reach: 0,
            oddness: 0,
            last: None,
            is_uncovered: false,
        };
        Self {
            guide,
            insertions,
            stacks,
            token,
            len,
            nodes: tops.iter().map(root).collect(),
            seen: Memo::default(),
            reaches: Memo::default(),
            best: None,
            fence: CLEAR,
            room: Default::default(),
            passed: Vec::new(),
        }
    }

    /// Tries every few edits. The first may be to pop the top of a branch for which `may_pop` holds.
    pub fn edit(&mut self, may_pop: &dyn Fn(usize) -> bool) {
        let (mut level, mut after) = (Vec::from_iter(0..self.nodes.len() as u32), Vec::new());
        for edits in 1..=MOST_EDITS {
            let first_new = self.nodes.len() as u32;
            for &index in &level {
                let node = self.nodes[index as usize];
                if self.stacks.steps == 0 || !self.could_win(edits, node.oddness) {
                    return;
                }
                // Inserting after a deletion leads where inserting before it does.
                let has_deleted = matches!(node.last, Some((Change::Delete, _)));
                for &token in if has_deleted { &[] } else { self.insertions.tokens } {
                    if self.may_follow(node, token)
                        && self.could_win(edits, self.oddness(node, Change::Insert(token)))
                    {
                        after.clear();
                        self.stacks.feed(node.stack, token, &mut after);
                        for &stack in &after {
                            self.try_edit(index, Change::Insert(token), stack, edits);
                        }
                    }
                }
                if self.may_delete(node.position) {
                    self.try_edit(index, Change::Delete, node.stack, edits);
                }
                if node.last.is_none() && may_pop(index as usize) {
                    let stack = self.stacks.pop(node.stack, 1);
                    self.try_edit(index, Change::Pop, stack, edits);
                }
            }
            // A repair that fails within a few tokens may go on after any of them.
            let mut index = first_new;
            while let Some(&node) =
                self.nodes.get(index as usize).filter(|_| self.could_win(edits + 1, 0))
            {
                if (1..SHIFTS).contains(&(node.reach - node.position)) {
                    after.clear();
                    self.stacks.feed(node.stack, (self.token)(node.position), &mut after);
                    for &stack in &after {
                        self.add(index, Change::Shift, stack);
                    }
                }
                index += 1;
            }
            level = Vec::from_iter(first_new..self.nodes.len() as u32);
            level.sort_by_key(|&index| self.nodes[index as usize].oddness);
        }
    }

    /// Tries to close some of what is open, or to pop it, and to skip tokens until the rest fits. If
    /// nothing works, the repair skips the tokens that were tried. `may_pop` is asked of a count.
    pub fn skip(&mut self, may_pop: &dyn Fn(usize) -> bool) {
        let own = self.nodes[0].stack;
        let closers =
            Completer::new(self.guide, self.insertions).continuation(self.stacks, own, MOST_CLOSED);
        // Each node to skip from, with the edits that it counts for.
        let (mut places, mut after, mut last) = (vec![(0, 0)], Vec::new(), 0);
        for (count, token) in (1..).zip(closers.unwrap_or_default()) {
            after.clear();
            self.stacks.feed(self.nodes[last as usize].stack, token, &mut after);
            let Some(&stack) = after.first() else { break };
            last = self.link(last, Change::Insert(token), stack);
            places.push((last, count));
        }
        last = 0;
        for count in 1..=MOST_POPPED.min(self.stacks.depth(own)) {
            let stack = self.stacks.pop(own, count);
            last = self.link(last, Change::Pop, stack);
            // A symbol may be a long phrase, so this is dearer than an edit.
            places.extend(may_pop(count as usize).then_some((last, count + 2)));
        }
        let mut skipped = 0;
        loop {
            for &(index, edits) in &places {
                if edits + skipped > 0 && self.could_win(edits + skipped, 0) {
                    self.judge(index, edits + skipped, true);
                }
            }
            let goes_on = self.stacks.steps > 0 || skipped == 0;
            if !(goes_on && self.may_delete(skipped) && self.could_win(skipped + 1, 0)) {
                break;
            }
            // Without steps, only the first place is of any use.
            places.truncate(if self.stacks.steps == 0 { 1 } else { places.len() });
            for (index, _) in &mut places {
                self.stacks.step();
                *index = self.link(*index, Change::Delete, self.nodes[*index as usize].stack);
            }
            skipped += 1;
        }
        self.best.get_or_insert(((0, 0, 0), places[0].0));
    }

    /// Whether the best repair is better than what an `error` rule would do.
    pub fn is_cheap(&self) -> bool {
        let edits = |repair: Repair| {
            repair.changes.iter().filter(|&&change| change != Change::Shift).count()
        };
        self.best.is_some_and(|best| best.0.0 <= price(2, Some(8)))
            && self.best().map(edits) <= Some(3)
    }

    pub fn best(&self) -> Option<Repair> {
        let (mut index, mut changes) = (self.best?.1, Vec::new());
        while let Some((change, before)) = self.nodes[index as usize].last {
            changes.push(change);
            index = before;
        }
        changes.reverse();
        Some(Repair { branch: index as usize, changes })
    }

    /// Half of the tokens at hand are left to judge a repair by.
    fn may_delete(&self, position: u32) -> bool {
        match (self.token)(self.len - 1) {
            LAST => position + 1 < self.len,
            _ => 2 * position < self.len,
        }
    }

    /// The reductions under a popped token were made for that token. Another would have led to
    /// the same ones, given that it fits, unless a conflict on it was settled against them.
    fn may_follow(&self, node: Configuration, token: u32) -> bool {
        !(node.is_uncovered && self.guide.is(token, role::CONTESTED))
    }

    fn could_win(&self, edits: u32, oddness: u32) -> bool {
        self.best.is_none_or(|best| (price(edits, None), 0, oddness) < best.0)
    }

    /// Settles ties. People drop and double punctuation most, and a repair should keep what they
    /// wrote and make up as little as it can.
    fn oddness(&self, before: Configuration, change: Change) -> u32 {
        let is = |symbol, role| self.guide.is(symbol, role);
        let on_top = || self.guide.symbol(self.stacks.state(before.stack));
        let is_mark = |symbol| symbol < self.guide.token_count && !is(symbol, role::CLASS);
        let oddness = match change {
            Change::Shift => 0,
            Change::Insert(token)
                if is(token, role::SEPARATOR) || self.guide.partner(token).is_some() =>
            {
                1
            }
            // A name may fill a hole, but should not just stand beside another.
            Change::Insert(token) if is(token, role::CLASS) => match on_top() {
                top if is_mark(top) || is(top, role::NULLABLE) => 3,
                _ => 7,
            },
            Change::Insert(_) => 6,
            Change::Delete => match (before.last, (self.token)(before.position)) {
                // With the insertion before it, this is one replacement.
                (Some((Change::Insert(new), _)), old) => u32::from(!self.look_alike(old, new)),
                // One wrong word is likelier than two spare ones.
                (Some((Change::Delete | Change::Pop, _)), _) => 6,
                (_, token) if is(token, role::CLASS) => 4,
                // In `1 + , 2` the comma is right, and an operand is missing.
                (_, token)
                    if is(token, role::SEPARATOR)
                        && is_mark(on_top())
                        && !is(on_top(), role::SEPARATOR) =>
                {
                    4
                }
                _ => 2,
            },
            // In `[1, 2, ]` it is the comma that is wrong.
            Change::Pop
                if is(on_top(), role::SEPARATOR) && !is((self.token)(0), role::SEPARATOR) =>
            {
                1
            }
            Change::Pop => 4,
        };
        before.oddness + oddness
    }

    /// Whether one is the other doubled, as `==` is `=`.
    fn look_alike(&self, one: u32, other: u32) -> bool {
        let spelling = |token: u32| self.guide.words[token as usize].trim_matches(['"', '\'']);
        let doubles = |long: &str, short| long.strip_prefix(short) == Some(short);
        doubles(spelling(one), spelling(other)) || doubles(spelling(other), spelling(one))
    }

    fn try_edit(&mut self, from: u32, change: Change, stack: Stack, edits: u32) {
        if let Some(index) = self.add(from, change, stack) {
            self.judge(index, edits, false);
        }
    }

    /// A new node, unless there is a compatible one. A pop is tried last, and may be the less odd:
    /// after `[1,`, it leads where inserting a number does.
    fn add(&mut self, from: u32, change: Change, stack: Stack) -> Option<u32> {
        let index = self.link(from, change, stack);
        let key = [stack.below, stack.top, self.nodes[index as usize].position];
        if self.stacks.step() && (self.seen.add(key, index).is_none() || change == Change::Pop) {
            return Some(index);
        }
        self.nodes.pop();
        None
    }

    fn link(&mut self, from: u32, change: Change, stack: Stack) -> u32 {
        let before = self.nodes[from as usize];
        self.nodes.push(Configuration {
            stack,
            position: before.position + u32::from(matches!(change, Change::Delete | Change::Shift)),
            reach: before.reach,
            oddness: self.oddness(before, change),
            last: Some((change, from)),
            is_uncovered: change == Change::Pop
                || (change == Change::Delete && before.is_uncovered),
        });
        self.nodes.len() as u32 - 1
    }

    /// With `end_will_do`, it is enough to come to the end of the input.
    fn judge(&mut self, index: u32, edits: u32, end_will_do: bool) {
        let node @ Configuration { stack, position, oddness, .. } = self.nodes[index as usize];
        let may_run =
            position < self.len.min(self.fence) && self.may_follow(node, (self.token)(position));
        let reach = if may_run { self.reach(stack, position) } else { position };
        self.nodes[index as usize].reach = reach;
        let is_at_end = || reach < self.len && (self.token)(reach) == LAST;
        if reach - position >= SHIFTS || (end_will_do && is_at_end()) {
            let run = (reach != CLEAR).then(|| reach - position);
            let rank = (price(edits, run), CLEAR - reach, oddness);
            if self.best.is_none_or(|best| rank < best.0) {
                self.best = Some((rank, index));
                self.fence = if edits <= 2 { position + SHIFTS } else { self.fence };
            }
        }
    }

    /// The position of the next error. Runs that have come together are followed only once.
    fn reach(&mut self, stack: Stack, start: u32) -> u32 {
        let ([tops, spare], mut position) = (&mut self.room, start);
        tops.clear();
        tops.push(stack);
        let reach = loop {
            match (position < self.len).then(|| (self.token)(position)) {
                None => break CLEAR,
                Some(LAST) => break if self.stacks.accept(tops) { CLEAR } else { position },
                Some(token) => self.stacks.advance(tops, token, spare),
            }
            match tops[..] {
                [] => break position,
                [top] if position % 4 == 0 && position > start => {
                    let key = [top.below, top.top, position];
                    match self.reaches.get(key) {
                        Some(reach) => break reach,
                        None => self.passed.push(key),
                    }
                }
                _ => {}
            }
            position += 1;
        };
        for key in self.passed.drain(..).filter(|_| self.stacks.steps > 0) {
            self.reaches.add(key, reach);
        }
        reach
    }
}

/// In quarters of an edit. The sooner another error comes, the likelier it is the repair's fault.
fn price(edits: u32, run: Option<u32>) -> u32 {
    4 * edits + run.map_or(0, |run| 25 - run.max(1).ilog2().min(10) * 3 / 2)
}
