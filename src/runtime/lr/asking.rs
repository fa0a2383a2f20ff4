//! Trials for those who ask again and again, such as a lexer with `%contextual` tokens.
//!
//! Under right recursion, as in `list: item list`, a trial can reduce the whole stack before it
//! fails. To ask in each item would take quadratic time, so such refusals are remembered.

use super::super::tables::Cell;
use super::trial::{Handle, Moves, Overlay, Probe, Refusals, TrialStack, try_token};
use alloc::vec::Vec;

/// A refusal is remembered once its trial has popped so many states.
const NEAR: usize = 8;

impl<C: Cell> Probe<'_, C> {
    #[inline]
    pub fn takes(&mut self, token: usize) -> bool {
        self.takes_or(token, || false)
    }

    /// Where the tables refuse the token, `otherwise` has the last word.
    #[inline]
    pub fn takes_or(&mut self, token: usize, otherwise: impl FnOnce() -> bool) -> bool {
        if !self.tables.is_asked {
            return self.takes_once(token) || otherwise();
        }
        let Refusals { known, intact, pushed } = self.refusals;
        let intact = core::mem::replace(intact, usize::MAX);
        while known.pop_if(|refusal| refusal.0 > intact).is_some() {}
        pushed.clear();
        let stack = Overlay { kept: &self.slots[..self.depth], pushed, top: self.top as u32 };
        let (token, far, passed) = (token as u32, self.depth.saturating_sub(NEAR), Vec::new());
        let mut trial = Remembering { stack, token, far, known, passed, is_known: false };
        if try_token(self.tables, &mut trial, token).is_some() || !trial.is_known && otherwise() {
            return true;
        }
        let passed = trial.passed;
        if let Some(lowest) = passed.last() {
            let unchanged = known.partition_point(|refusal| refusal.0 < lowest.0);
            known.extend(passed);
            known[unchanged..].sort_unstable();
        }
        false
    }
}

/// A trial that ends where it meets one that has failed before.
struct Remembering<'a, C> {
    stack: Overlay<'a, C>,
    token: u32,
    /// Only stacks that are lower than this are looked up.
    far: usize,
    known: &'a [(usize, u32, u32)],
    passed: Vec<(usize, u32, u32)>,
    is_known: bool,
}

impl<C: Cell> TrialStack for Remembering<'_, C> {
    fn top(&self) -> u32 {
        self.stack.top
    }

    fn reduce(&mut self, moves: &(impl Moves + ?Sized), handle: Handle) -> bool {
        self.stack.reduce(moves, handle);
        let here = (self.stack.kept.len(), self.stack.top, self.token);
        if here.0 < self.far && self.stack.pushed.is_empty() {
            self.is_known = self.known.binary_search(&here).is_ok();
            self.passed.extend((!self.is_known).then_some(here));
        }
        !self.is_known
    }
}
