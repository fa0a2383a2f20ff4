//! Syntax errors explained from the parser's stack, with no message written by hand.
//!
//! Nothing here runs before an error, and nothing runs an action. A driver describes its stacks as
//! a [`Scene`], so the LR driver, the GLR driver and `gen parse` all give the same messages.

pub mod broken;
pub mod explanation;
pub mod guide;
pub mod memo;
pub mod source;
pub mod spelling;
pub mod stacks;
pub mod story;
pub mod unfinished;
pub mod wording;

use self::explanation::Explanation;
use self::guide::Guide;
use self::stacks::{Stack, Stacks};
use super::lr::trial::Moves;
use super::span::Span;
use alloc::vec::Vec;

/// A parser's stacks, as they were when the unexpected token was read.
pub struct Scene<'a> {
    pub guide: &'a Guide<'a>,
    pub moves: &'a dyn Moves,
    /// Whether a row can have several moves on one token.
    pub has_choices: bool,
    /// The state of the automaton that a row stands for.
    pub states: &'a dyn Fn(u32) -> u32,
    /// The row in each slot of the driver's stack. Slot 0 holds no symbol.
    pub rows: &'a dyn Fn(usize) -> u32,
    pub spans: &'a dyn Fn(usize) -> Span,
    /// The top slot.
    pub depth: usize,
    /// One for each stack.
    pub branches: &'a [Branch],
}

/// How a stack differs from the driver's own.
#[derive(Default)]
pub struct Branch {
    pub popped: usize,
    pub pushed: Vec<(u32, Span)>,
}

impl Branch {
    pub fn on(&self, stacks: &mut Stacks, own: Stack) -> Stack {
        let mut stack = stacks.pop(own, self.popped as u32);
        for &(row, _) in &self.pushed {
            stacks.step();
            stack = stacks.push(stack, row);
        }
        stack
    }
}

impl<'a> Scene<'a> {
    /// Stacks to try tokens on, and among them the stack of each branch.
    pub fn stacks(&self) -> (Stacks<'a>, Vec<Stack>) {
        let (mut stacks, own) = Stacks::new(self);
        let tops = self.branches.iter().map(|branch| branch.on(&mut stacks, own)).collect();
        (stacks, tops)
    }

    /// The span of the symbol in a slot of one of the stacks.
    pub fn span(&self, branch: usize, slot: usize) -> Span {
        let branch = &self.branches[branch];
        match slot.checked_sub(self.depth - branch.popped + 1) {
            Some(index) => branch.pushed[index].1,
            None => (self.spans)(slot),
        }
    }

    /// The number of symbols on one of the stacks.
    pub fn height(&self, branch: usize) -> usize {
        self.depth - self.branches[branch].popped + self.branches[branch].pushed.len()
    }

    /// The span of the symbol that has `count` others above it.
    pub fn under(&self, branch: usize, count: usize) -> Span {
        self.span(branch, self.height(branch) - count)
    }

    /// Where the last few symbols with text begin, the latest first.
    pub fn starts(&self) -> Vec<usize> {
        self.last_spans().map(|span| span.start).collect()
    }

    /// Where the text on the stack ends.
    pub fn end(&self) -> Option<usize> {
        self.last_spans().next().map(|span| span.end)
    }

    fn last_spans(&self) -> impl Iterator<Item = Span> + '_ {
        let spans = (0..self.height(0).min(8)).map(|count| self.under(0, count));
        spans.filter(|span| span.start != span.end)
    }

    /// `expected` are the tokens that could have come instead of `found`.
    pub fn explain(&self, expected: &[u32], found: u32) -> Explanation {
        let (mut stacks, tops) = self.stacks();
        let mut explanation = explanation::explain(self, &mut stacks, &tops, expected, found);
        explanation.steps = usize::MAX - stacks.steps;
        explanation
    }
}
