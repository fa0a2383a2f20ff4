//! Trial parses, which tell whether a token would be shifted. Every caller that needs to know uses
//! [`try_token`].
//!
//! The top state alone cannot tell, because of default reductions and because LALR merges states.
//! So the reductions for the token are simulated on a view of the stack, without running actions,
//! until the token is shifted or rejected. This is the exploratory parse of Denny and Malloy's
//! lookahead correction.

use super::super::tables::{Cell, Step, Tables};
use alloc::vec::Vec;

/// A parser's tables. A *row* is a state as the tables encode it, which differs from the state's
/// number in the automaton.
pub trait Moves {
    /// The action of `row` on `token`. Where GLR tables have several, `choice` selects one,
    /// counting from 0. Without a token, the only possible action is a reduction that needs no
    /// lookahead.
    fn at(&self, row: u32, token: Option<u32>, choice: usize) -> Option<Trial>;

    /// The goto from `row` on the left side of a reduction.
    fn after(&self, row: u32, reduction: u32) -> u32;
}

/// What trying a token makes the parser do next.
#[derive(Clone, Copy)]
pub enum Trial {
    Shift(u32),
    Reduce(Handle),
    Accept,
}

/// A reduction, and the number of symbols that it pops.
#[derive(Clone, Copy)]
pub struct Handle {
    pub reduction: u32,
    pub len: u32,
    /// For an empty rule, the row on top of which its left side is pushed.
    pub from: u32,
}

/// A view of a stack, which a trial may change.
pub trait TrialStack {
    fn top(&self) -> u32;

    /// Replaces the handle by its rule's left side. Returning `false` ends the trial and rejects
    /// the token.
    fn reduce(&mut self, moves: &(impl Moves + ?Sized), handle: Handle) -> bool;
}

/// Makes the reductions that `token` causes. Returns the shift or the acceptance that follows them,
/// or `None` if the token is rejected.
#[inline(always)]
pub fn try_token(
    moves: &(impl Moves + ?Sized),
    stack: &mut impl TrialStack,
    token: u32,
) -> Option<Trial> {
    loop {
        match moves.at(stack.top(), Some(token), 0)? {
            Trial::Reduce(handle) => stack.reduce(moves, handle).then_some(())?,
            last => return Some(last),
        }
    }
}

impl<C: Cell> Moves for Tables<'_, C> {
    #[inline(always)]
    fn at(&self, row: u32, token: Option<u32>, _choice: usize) -> Option<Trial> {
        let (reduction, from) = match self.only_reduction(row as usize) {
            Some(reduction) => (reduction, self.reduction(reduction).state as u32),
            None => match self.step(row as usize, token? as usize) {
                Step::Shift(target) => return Some(Trial::Shift(target as u32)),
                Step::Reduce(reduction) => (reduction, row),
                Step::Accept => return Some(Trial::Accept),
                Step::Error => return None,
            },
        };
        let len = self.reduction(reduction).len as u32;
        Some(Trial::Reduce(Handle { reduction: reduction as u32, len, from }))
    }

    #[inline(always)]
    fn after(&self, row: u32, reduction: u32) -> u32 {
        self.goto(row as usize, self.reduction(reduction as usize)) as u32
    }
}

/// A simulated stack that leaves the real one unchanged: the part of the driver's stack that has
/// not been popped, then the rows that the trial has pushed, and then the top row.
pub struct Overlay<'a, C> {
    pub kept: &'a [C],
    pub pushed: &'a mut Vec<u32>,
    pub top: u32,
}

impl<C: Cell> TrialStack for Overlay<'_, C> {
    #[inline(always)]
    fn top(&self) -> u32 {
        self.top
    }

    #[inline(always)]
    fn reduce(&mut self, moves: &(impl Moves + ?Sized), handle: Handle) -> bool {
        // The top row is one of the handle's, and is in neither slice.
        match (handle.len as usize).checked_sub(1) {
            None => self.pushed.push(handle.from),
            // This is the usual case, and the trial of every valid token waits for its result.
            Some(count) if self.pushed.is_empty() => {
                self.kept = &self.kept[..self.kept.len() - count];
            }
            Some(count) => {
                let own = count.min(self.pushed.len());
                self.pushed.truncate(self.pushed.len() - own);
                self.kept = &self.kept[..self.kept.len() - (count - own)];
            }
        }
        let kept = || self.kept[self.kept.len() - 1].get() as u32;
        self.top = moves.after(self.pushed.last().copied().unwrap_or_else(kept), handle.reduction);
        true
    }
}

/// The driver's stack while a token is read: `top`, above the first `depth` of `slots`.
pub struct Probe<'a, C> {
    pub tables: &'a Tables<'a, C>,
    pub slots: &'a [C],
    pub depth: usize,
    pub top: usize,
    pub refusals: &'a mut Refusals,
}

impl<C: Cell> Probe<'_, C> {
    /// Whether the token would be shifted. Unlike `takes`, this does not memoise a rejection.
    // In a debug build, to inline it would only make the driver's frame larger.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn takes_once(&mut self, token: usize) -> bool {
        let (kept, pushed) = (&self.slots[..self.depth], &mut self.refusals.pushed);
        pushed.clear();
        let stack = &mut Overlay { kept, pushed, top: self.top as u32 };
        try_token(self.tables, stack, token as u32).is_some()
    }
}

/// A cache of the stacks from which a token has been rejected.
#[derive(Default)]
pub struct Refusals {
    /// Sorted entries. Each has the number of the driver's slots in that stack, its top row, and
    /// the token.
    pub known: Vec<(usize, u32, u32)>,
    /// The number of slots at the bottom of the stack that have not been written since the last
    /// query. Entries for deeper stacks are out of date.
    pub intact: usize,
    /// The memory of [`Overlay::pushed`], kept from one trial to the next.
    pub pushed: Vec<u32>,
}

impl Refusals {
    #[inline(always)]
    pub fn note_write(&mut self, slot: usize) {
        self.intact = self.intact.min(slot);
    }
}
