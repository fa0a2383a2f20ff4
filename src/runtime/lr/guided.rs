//! The packed tables as [`Moves`], and the shift-reduce driver's stack as a [`Scene`].

use super::super::error::account::Guidance;
use super::super::explain::stacks::{Moves, Trial};
use super::super::explain::{Branch, Scene};
use super::super::tables::{Cell, Tables};
use super::{Grammar, Machine};

struct Packed<'a, C: 'static> {
    tables: &'a Tables<C>,
    guidance: &'a Guidance,
}

impl<C: Cell> Moves for Packed<'_, C> {
    fn at(&self, row: u32, token: Option<u32>, _choice: usize) -> Option<Trial> {
        let tables = self.tables;
        let (reduction, from) = match (row as usize).checked_sub(tables.reducing) {
            Some(reduction) => (reduction, tables.reduction(reduction).state as u32),
            None => match tables.action(row as usize, token? as usize) {
                step if step < tables.reduce => return Some(Trial::Shift(step as u32)),
                step if step < tables.accept => (step - tables.reduce, row),
                step => return (step == tables.accept).then_some(Trial::Accept),
            },
        };
        let len = tables.reduction(reduction).len as u32;
        Some(Trial::Reduce { reduction: reduction as u32, len, from })
    }

    fn after(&self, row: u32, reduction: u32) -> u32 {
        self.tables.goto(row as usize, self.tables.reduction(reduction as usize)) as u32
    }

    fn state(&self, row: u32) -> u32 {
        self.guidance.row_states[self.guidance.rows.partition_point(|&other| other < row)]
    }

    fn has_choices(&self) -> bool {
        false
    }
}

impl<G: Grammar> Machine<G> {
    /// The top state must be one that reads a token.
    pub fn look<T>(&self, guidance: &Guidance, at: impl FnOnce(&Scene) -> T) -> T {
        at(&Scene {
            guide: &guidance.guide,
            moves: &Packed { tables: G::tables(), guidance },
            rows:
                &|slot| if slot == self.depth { self.state } else { self.stack[slot].get() } as u32,
            spans: &|slot| self.context.spans.in_slot(slot),
            depth: self.depth,
            branches: &[Branch::default()],
        })
    }
}
