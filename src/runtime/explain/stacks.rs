//! Trying tokens on a parser's stack without changing it, and without running any action.
//!
//! The simulated stacks share their lower parts, so they form a tree that grows from the parser's
//! own stack. A state of that stack becomes a *frame* of the tree only when a reduction reaches it.
//! No frame is created twice, so stacks with equal contents are equal as [`Stack`]s. For example,
//! `1 + 2` and `1 - 2` reduce to the same stack, which is then explored only once.

use super::super::lr::trial::{Handle, Moves, Trial, TrialStack, try_token};
use super::Scene;
use super::guide::{ABSENT, LAST};
use super::memo::Memo;
use alloc::{vec, vec::Vec};

/// A row on top of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stack {
    pub below: u32,
    pub top: u32,
}

impl Stack {
    pub const ACCEPTED: Self = Self { below: 0, top: ABSENT };
}

#[derive(Clone, Copy)]
struct Frame {
    row: u32,
    /// [`ABSENT`] while that is a slot of the parser's stack that has no frame yet.
    below: u32,
    /// The number of rows up to this one. Frame 0 lies under the first, and has none.
    height: u32,
}

/// The most stacks that are followed at once where the tables have conflicts.
pub const MOST_STACKS: usize = 16;

/// How far empty rules may raise one of those stacks on one token. Some grammars would go on for ever.
const MOST_GROWTH: u32 = 24;

/// A long run of reductions is remembered each time that it has popped this many rows.
const STRIDE: u32 = 16;

pub struct Stacks<'a> {
    /// How many more moves may be made. When none is left, no stack takes any token.
    pub steps: usize,
    moves: &'a dyn Moves,
    has_choices: bool,
    states: &'a dyn Fn(u32) -> u32,
    /// The parser's rows, from the bottom.
    base: &'a dyn Fn(usize) -> u32,
    frames: Vec<Frame>,
    made: Memo,
    /// Stacks from which a token is known to be refused.
    refusals: Memo,
}

impl<'a> Stacks<'a> {
    /// Returns the stacks, and among them the driver's own.
    pub fn new(scene: &Scene<'a>) -> (Self, Stack) {
        let (base, height) = (scene.rows, scene.depth + 1);
        let mut stacks = Self {
            steps: usize::MAX,
            moves: scene.moves,
            has_choices: scene.has_choices,
            states: scene.states,
            base,
            frames: vec![Frame { row: ABSENT, below: 0, height: 0 }],
            made: Memo::default(),
            refusals: Memo::default(),
        };
        let stack = Stack { below: stacks.base_frame(height as u32 - 1), top: base(height - 1) };
        (stacks, stack)
    }

    /// The number of symbols on the stack.
    pub fn depth(&self, stack: Stack) -> u32 {
        self.frames[stack.below as usize].height
    }

    /// The state of the automaton that is on top.
    pub fn state(&self, stack: Stack) -> u32 {
        (self.states)(stack.top)
    }

    pub fn push(&mut self, stack: Stack, row: u32) -> Stack {
        let (new, height) = (self.frames.len() as u32, self.depth(stack) + 1);
        let below = self.made.add([stack.below, stack.top, 0], new).unwrap_or_else(|| {
            self.frames.push(Frame { row: stack.top, below: stack.below, height });
            new
        });
        Stack { below, top: row }
    }

    pub fn pop(&mut self, mut stack: Stack, count: u32) -> Stack {
        for _ in 0..count {
            let Frame { row, mut below, height } = self.frames[stack.below as usize];
            if below == ABSENT {
                below = self.base_frame(height - 1);
                self.frames[stack.below as usize].below = below;
                self.made.add([below, row, 0], stack.below);
            }
            stack = Stack { below, top: row };
        }
        stack
    }

    fn base_frame(&mut self, height: u32) -> u32 {
        if height == 0 {
            return 0;
        }
        self.frames.push(Frame { row: (self.base)(height as usize - 1), below: ABSENT, height });
        self.frames.len() as u32 - 1
    }

    /// Takes one step, unless none is left.
    pub fn step(&mut self) -> bool {
        let has_one = self.steps > 0;
        self.steps -= usize::from(has_one);
        has_one
    }

    pub fn takes(&mut self, stack: Stack, token: u32) -> bool {
        let mut after = Vec::new();
        self.feed(stack, token, &mut after);
        !after.is_empty()
    }

    /// Replaces `stacks` with the stacks that result from parsing `token`. `spare` receives the old
    /// ones.
    pub fn advance(&mut self, stacks: &mut Vec<Stack>, token: u32, spare: &mut Vec<Stack>) {
        core::mem::swap(stacks, spare);
        stacks.clear();
        for &stack in spare.iter() {
            self.feed(stack, token, stacks);
        }
        if stacks.len() > MOST_STACKS {
            stacks.sort_by_key(|&stack| self.depth(stack));
            stacks.truncate(MOST_STACKS);
        }
    }

    /// Adds to `after` each stack that `token` leads to, ready for the next token.
    pub fn feed(&mut self, stack: Stack, token: u32, after: &mut Vec<Stack>) {
        if self.has_choices {
            return self.feed_each_way(stack, token, after);
        }
        let (moves, mark) = (self.moves, self.depth(stack) / STRIDE);
        let mut trial = Feeding { stacks: self, stack, token, mark, passed: Vec::new() };
        let last = trial.stacks.step().then(|| try_token(moves, &mut trial, token)).flatten();
        let Feeding { stack, passed, .. } = trial;
        match last {
            Some(Trial::Shift(row)) => after.extend(self.shift(stack, row)),
            Some(_) => after.push(Stack::ACCEPTED),
            None if self.steps == 0 => {}
            None => {
                passed.iter().for_each(|it| _ = self.refusals.add([it.below, it.top, token], 0))
            }
        }
    }

    fn feed_each_way(&mut self, stack: Stack, token: u32, after: &mut Vec<Stack>) {
        let (ceiling, mut seen) = (self.depth(stack) + MOST_GROWTH, Memo::default());
        let (mut reached, mut done) = (vec![stack], 0);
        while let Some(&stack) = reached.get(done) {
            done += 1;
            for choice in 0.. {
                let trial = self.moves.at(stack.top, Some(token), choice);
                let shifted = match trial.filter(|_| self.step()) {
                    Some(Trial::Reduce(handle)) => {
                        let next = self.reduce(stack, handle);
                        let is_new = seen.add([next.below, next.top, 0], 0).is_none();
                        if is_new
                            && self.depth(next) <= ceiling
                            && done < 64 * MOST_STACKS + ceiling as usize
                        {
                            reached.push(next);
                        }
                        None
                    }
                    Some(Trial::Shift(row)) => self.shift(stack, row),
                    Some(Trial::Accept) => Some(Stack::ACCEPTED),
                    None => break,
                };
                if shifted.is_some_and(|shifted| !after.contains(&shifted)) {
                    after.extend(shifted);
                }
            }
        }
    }

    /// Whether one of `stacks` accepts at the end of the input, which a grammar's rules may read too.
    pub fn accept(&mut self, stacks: &mut Vec<Stack>) -> bool {
        for _ in 0..8 {
            self.advance(stacks, LAST, &mut Vec::new());
            if stacks.contains(&Stack::ACCEPTED) {
                return true;
            }
        }
        false
    }

    fn shift(&mut self, stack: Stack, row: u32) -> Option<Stack> {
        let mut stack = self.push(stack, row);
        let ceiling = if self.has_choices { self.depth(stack) + MOST_GROWTH } else { ABSENT };
        while let Some(Trial::Reduce(handle)) = self.moves.at(stack.top, None, 0) {
            if !self.step() || self.depth(stack) > ceiling {
                return None;
            }
            stack = self.reduce(stack, handle);
        }
        Some(stack)
    }

    fn reduce(&mut self, stack: Stack, Handle { reduction, len, from }: Handle) -> Stack {
        if len == 0 {
            return self.push(Stack { top: from, ..stack }, self.moves.after(from, reduction));
        }
        let below = self.pop(stack, len - 1).below;
        Stack { below, top: self.moves.after(self.frames[below as usize].row, reduction) }
    }
}

/// The trial of one token on one stack.
struct Feeding<'s, 'a> {
    stacks: &'s mut Stacks<'a>,
    stack: Stack,
    token: u32,
    /// The depth at which the stack was last looked up, in units of [`STRIDE`].
    mark: u32,
    passed: Vec<Stack>,
}

impl TrialStack for Feeding<'_, '_> {
    fn top(&self) -> u32 {
        self.stack.top
    }

    fn reduce(&mut self, _: &(impl Moves + ?Sized), handle: Handle) -> bool {
        let stack = self.stacks.reduce(self.stack, handle);
        self.stack = stack;
        // Under right recursion, each wrong token could cost the whole stack again and again.
        if self.stacks.depth(stack) / STRIDE + 1 < self.mark {
            self.mark = self.stacks.depth(stack) / STRIDE + 1;
            if self.stacks.refusals.get([stack.below, stack.top, self.token]).is_some() {
                return false;
            }
            self.passed.push(stack);
        }
        self.stacks.step()
    }
}
