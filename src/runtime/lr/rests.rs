//! A *rest* is a pause between two tokens. Incremental parsing uses it to record a mark in the
//! tree, or to skip over text whose old parse can be reused.

use super::super::span::Span;
use super::super::tables::Cell;
use super::grammar::{Grammar, Values};
use super::trial::Refusals;
use super::{Machine, Status};
use alloc::vec::Vec;

/// The maximum number of tokens that a repair goes back.
pub const TOKENS_KEPT: usize = 128;

/// A lexer that can ask the parser to rest from time to time. The default methods never ask.
pub trait Rests {
    const RESTS: bool = false;

    /// Whether the parser is to rest before it asks for another token.
    #[inline(always)]
    fn is_due(&self) -> bool {
        false
    }

    /// Called at a rest. The machine is `None` while a GLR parser has several stacks. Returns the
    /// number of tokens that were skipped.
    fn rest<V: Values>(&mut self, _: Option<&mut Machine<V>>) -> usize {
        0
    }
}

/// Used in place of a lexer when the caller supplies the tokens.
impl Rests for () {}

// only: Reuse
impl<V: Values> Machine<V> {
    /// The machine, if it has a single stack. Unlike the GLR driver, this one always has.
    pub fn alone(&mut self) -> Option<&mut Self> {
        Some(self)
    }

    /// Whether the stack is the parser's entire state: it is running, holds no lookahead, and is
    /// not recovering from an error.
    pub fn is_at_rest(&self) -> bool {
        let is_recovering = self.context.control.shifted < self.context.control.quiet_until;
        self.status == Status::Running && self.held.is_none() && !is_recovering
    }

    /// For each symbol on the stack, the state that it leads to and its span.
    pub fn symbols(&self) -> Vec<(usize, Span)> {
        let state =
            |slot: usize| if slot == self.depth { self.state } else { self.stack[slot].get() };
        (1..=self.depth).map(|slot| (state(slot), self.context.spans.in_slot(slot))).collect()
    }

    pub fn set_symbols(&mut self, symbols: &mut dyn Iterator<Item = (usize, Span)>) {
        self.context.spans.pop(self.depth);
        if self.depth > 0 {
            (self.depth, self.state) = (0, self.stack[0].get());
        }
        for (state, span) in symbols {
            self.stack[self.depth] = Cell::new(self.grammar.tables().row(self.state));
            (self.depth, self.state) = (self.depth + 1, state);
            self.make_room(span);
            self.context.spans.push(span);
            (self.cursor.span, self.last_shifted) = (span, span);
        }
        self.refusals = Refusals::default();
    }
}
