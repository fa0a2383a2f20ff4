//! Rests between two tokens, at which a tree's parse leaves its marks or passes over old text.

use super::super::span::Span;
use super::super::tables::Cell;
use super::grammar::{Grammar, Values};
use super::trial::Refusals;
use super::{Machine, Status};
use alloc::vec::Vec;

/// A repair goes back by at most so many tokens.
pub const TOKENS_KEPT: usize = 128;

/// A lexer, which may want the parser to rest now and then. With the provided methods it does not.
pub trait Rests {
    const RESTS: bool = false;

    /// Whether the parser is to rest before it asks for another token.
    #[inline(always)]
    fn is_due(&self) -> bool {
        false
    }

    /// It has no machine while there are several stacks. Returns how many tokens it has passed over.
    fn rest<V: Values>(&mut self, _: Option<&mut Machine<V>>) -> usize {
        0
    }
}

/// In the place of a lexer, for tokens that are given.
impl Rests for () {}

// only: Reuse
impl<V: Values> Machine<V> {
    /// Unlike the GLR driver, it always has just one stack.
    pub fn alone(&mut self) -> Option<&mut Self> {
        Some(self)
    }

    /// Whether its stack is all that it remembers.
    pub fn is_at_rest(&self) -> bool {
        let is_recovering = self.context.control.shifted < self.context.control.quiet_until;
        self.status == Status::Running && self.held.is_none() && !is_recovering
    }

    /// Each symbol's span, and the state that it leads to.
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
