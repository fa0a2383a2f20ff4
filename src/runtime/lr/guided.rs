//! The shift-reduce driver's stack as a [`Scene`].

use super::super::error::ParseError;
use super::super::error::account::explain;
use super::super::explain::guide::Guidance;
use super::super::explain::{Branch, Scene};
use super::super::tables::Cell;
use super::Machine;
use super::grammar::{Grammar, Values};

/// A grammar that has the tables for explaining and repairing errors.
pub trait Guided: Grammar {
    fn guidance(&self) -> &Guidance<'_>;
}

impl<V: Values<Grammar: Guided>> Machine<V> {
    pub fn explain(&self, error: &mut ParseError) {
        self.look(&mut |scene| _ = explain(error, scene));
    }

    /// Calls `at` with a view of the stack. The top state must be one that reads a token.
    pub fn look(&self, at: &mut dyn FnMut(&Scene)) {
        let guidance = self.grammar.guidance();
        let row =
            |slot: usize| if slot == self.depth { self.state } else { self.stack[slot].get() };
        at(&Scene {
            guide: &guidance.guide,
            moves: self.tables(),
            has_choices: false,
            states: &|row| guidance.state_of(row),
            rows: &|slot| row(slot) as u32,
            spans: &|slot| self.context.spans.in_slot(slot),
            depth: self.depth,
            branches: &[Branch::default()],
        });
    }
}
