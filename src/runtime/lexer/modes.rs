//! Start conditions, and the other things that flex's actions can change.

use super::cursor::{Cursor, Progress, Range, Text};
use super::error::Cause;
use super::position::line_ends;
use core::{cell::Cell, fmt};

/// How many actions in a row may run without consuming any input.
const MAX_STALLS: u32 = 100_000;

/// A deeper stack of start conditions would take too long to copy for a repair.
const MOST_COPIED: usize = 256;

/// What flex's actions can change besides the match. `C` is a start condition.
#[derive(Clone)]
pub struct Modes<C> {
    pub condition: C,
    stack: alloc::vec::Vec<C>,
    /// `yymore()`: the next match is added to this one.
    pub more: bool,
    /// Whether the lexer has finished, so that no further `<<EOF>>` rule runs.
    pub done: bool,
    /// The condition and the depth of the stack at the last `<<EOF>>` rule.
    last_end: Option<(C, usize)>,
    furthest: usize,
    stalls: u32,
    /// The last offset whose line number was computed, and that line number.
    counted: (usize, usize),
}

impl<C: Copy + PartialEq> Modes<C> {
    pub fn new(condition: C) -> Self {
        let stack = alloc::vec::Vec::new();
        let (more, done) = (false, false);
        Self {
            condition,
            stack,
            more,
            done,
            last_end: None,
            furthest: 0,
            stalls: 0,
            counted: (0, 1),
        }
    }

    pub fn mark(&self) -> Option<Self> {
        (self.stack.len() <= MOST_COPIED).then(|| self.clone())
    }

    /// Whether a lexer would give the same tokens from the same offset in either state.
    pub fn is_same(&self, other: &Self) -> bool {
        let state = |it: &Self| (it.condition, it.more, it.done, it.last_end);
        state(self) == state(other) && !self.more && self.stack == other.stack
    }

    // only: Reuse
    /// The stack of start conditions, with the current one on top. Returns `None` if that does not
    /// describe the whole state, or is too long to copy.
    pub fn resting(&self) -> Option<alloc::vec::Vec<C>> {
        let is_plain = !self.more && !self.done && self.last_end.is_none();
        let conditions = || self.stack.iter().copied().chain([self.condition]).collect();
        (is_plain && self.stack.len() <= MOST_COPIED).then(conditions)
    }

    // only: Reuse
    pub fn resume(&mut self, mut conditions: alloc::vec::Vec<C>) {
        self.condition = conditions.pop().unwrap_or(self.condition);
        self.stack = conditions;
    }

    /// Swaps the state that belongs to one particular input: how far the lexer has got, and the
    /// lines that it has counted.
    pub fn swap_progress(&mut self, other: &mut Self) {
        core::mem::swap(&mut self.furthest, &mut other.furthest);
        core::mem::swap(&mut self.counted, &mut other.counted);
    }

    pub fn begin(&mut self, condition: C) {
        self.condition = condition;
    }

    pub fn push(&mut self, condition: C) {
        self.stack.push(core::mem::replace(&mut self.condition, condition));
    }

    pub fn pop(&mut self) -> Result<(), Cause> {
        self.condition = self.stack.pop().ok_or("there is no start condition to pop")?;
        Ok(())
    }

    pub fn top(&self) -> C {
        *self.stack.last().unwrap_or(&self.condition)
    }

    /// Whether to run an `<<EOF>>` rule. Unless the rule `repeats`, it runs again only if the start
    /// condition or the depth of their stack has changed.
    pub fn runs_end_rule(&mut self, repeats: bool) -> bool {
        let now = Some((self.condition, self.stack.len()));
        self.done |= !repeats && self.last_end == now;
        self.last_end = now;
        !self.done
    }

    /// Detects endless loops. It is called before an action that may move the lexer back to `at`,
    /// the start of its match.
    pub fn check_progress(&mut self, cursor: &mut impl Progress, at: usize) -> Result<(), Cause> {
        let at = cursor.progress(at);
        self.stalls = if at > self.furthest { 0 } else { self.stalls + 1 };
        self.furthest = self.furthest.max(at);
        if self.stalls < MAX_STALLS {
            return Ok(());
        }
        self.terminate(cursor);
        Err("the lexer goes round in circles without taking any input".into())
    }

    pub fn terminate(&mut self, cursor: &mut impl Progress) {
        cursor.terminate();
        self.done = true;
    }

    /// The line at offset `at`, counted only when it is asked for.
    pub fn line(&mut self, input: &[u8], at: usize) -> usize {
        let (from, line) = self.counted;
        let line = if at < from {
            line - line_ends(input, at..from)
        } else {
            line + line_ends(input, from..at)
        };
        self.counted = (at, line);
        line
    }
}

/// `yylineno`, for an action that moves the end of its match. It is a cell so that it can change
/// while a format string or a closure refers to it.
pub struct Line(Cell<usize>);

impl Line {
    #[inline(always)]
    pub fn new(line: usize) -> Self {
        Self(Cell::new(line))
    }

    #[inline(always)]
    pub fn get(&self) -> usize {
        self.0.get()
    }

    /// Sets the line after an operation that has moved the match, and returns that operation's
    /// `result`.
    #[inline(always)]
    pub fn after<T>(&self, result: T, line: usize) -> T {
        self.0.set(line);
        result
    }
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.get(), f)
    }
}

impl fmt::Debug for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.get(), f)
    }
}

impl<'input, T: Text + ?Sized> Cursor<'input, T> {
    #[inline(always)]
    pub fn at_line_start(&self) -> bool {
        matches!(self.bytes()[..self.end], [] | [.., b'\n'] | [0xef, 0xbb, 0xbf])
    }

    /// `yyless`: keeps the whole characters within `length` bytes, and gives back the rest.
    pub fn less(&mut self, length: usize) -> (&'input T, usize, Range) {
        self.end = self.end.min(self.start.saturating_add(length));
        while !self.input.is_boundary(self.end) {
            self.end -= 1;
        }
        (self.text(), self.end - self.start, self.span())
    }

    /// Ends the match `count` characters after `at`.
    pub fn keep(&mut self, at: usize, count: usize) {
        self.end = at;
        (0..count).for_each(|_| self.advance());
    }

    pub fn give_back(&mut self, count: usize) {
        for _ in 0..count {
            self.end -= 1;
            while !self.input.is_boundary(self.end) {
                self.end -= 1;
            }
        }
    }
}
