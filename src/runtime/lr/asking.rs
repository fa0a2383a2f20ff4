//! Memoised trial parses, for callers that ask often, such as a lexer with `%contextual` tokens.
//!
//! With right recursion, as in `list: item list`, a trial parse can reduce the whole stack before
//! it rejects the token. Asking once for each item would then take quadratic time, so such
//! rejections are remembered.

use super::super::tables::Cell;
use super::trial::{Handle, Moves, Overlay, Probe, Refusals, TrialStack, try_token};
use alloc::vec::Vec;

/// A rejection is remembered only if its trial has popped more than this many states.
const NEAR: usize = 8;

impl<C: Cell> Probe<'_, C> {
    #[inline]
    pub fn takes(&mut self, token: usize) -> bool {
        self.takes_or(token, || false)
    }

    /// Whether the token would be shifted. If the tables reject it, `otherwise` decides.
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

/// A trial parse that stops as soon as it reaches a stack from which the same token has been
/// rejected before.
struct Remembering<'a, C> {
    stack: Overlay<'a, C>,
    token: u32,
    /// Only stacks with fewer slots than this are looked up in `known`.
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
