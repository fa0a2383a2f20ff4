//! The whole automaton as [`Moves`], and the stacks of a GLR parser's graph as [`Branch`]es.

use super::super::explain::Branch;
use super::super::explain::stacks::MOST_STACKS;
use super::super::lr::trial::{Handle, Moves, Trial};
use super::super::span::Span;
use super::graph::{Graph, ORIGIN};
use super::tables::{GlrTables, NOTHING};
use alloc::vec::Vec;

impl Moves for GlrTables<'_> {
    fn at(&self, row: u32, token: Option<u32>, choice: usize) -> Option<Trial> {
        if token.is_none() && !self.is_eager(row) {
            return None;
        }
        let actions = self.actions(row, token.unwrap_or(NOTHING));
        let shift = Some(actions.shift).filter(|&state| state != NOTHING);
        match shift {
            Some(state) if choice == 0 && self.accepts(state) => Some(Trial::Accept),
            Some(state) if choice == 0 => Some(Trial::Shift(state)),
            _ => {
                let index = choice - usize::from(shift.is_some());
                let reduction = self.nth_reduction(actions, index)?;
                Some(Trial::Reduce(Handle { reduction, len: self.rule(reduction).len, from: row }))
            }
        }
    }

    fn after(&self, row: u32, reduction: u32) -> u32 {
        self.goto(row, self.rule(reduction).lhs)
    }
}

/// A branch for each of the graph's first few stacks.
pub fn branches(graph: &Graph, leaves: &dyn Fn(isize) -> Span) -> Vec<Branch> {
    graph.stacks(MOST_STACKS).iter().map(|(_, path)| Branch::of(graph, path, leaves)).collect()
}

impl Branch {
    /// `leaves` gives the spans of the graph's tokens from 0 on, and those of its base from -1 down.
    pub fn of(graph: &Graph, path: &[u32], leaves: &dyn Fn(isize) -> Span) -> Self {
        let leaf = |position: u32| leaves(position.wrapping_sub(ORIGIN) as i32 as isize);
        let mut branch = Self::default();
        for phrase in path.iter().map(|&phrase| graph.forest.phrase(phrase)) {
            let end = leaf(phrase.end - 1).end;
            let first = (phrase.start..phrase.end).map(leaf).find(|leaf| leaf.start != leaf.end);
            branch
                .pushed
                .push((phrase.state, Span { start: first.map_or(end, |it| it.start), end }));
            branch.popped = ORIGIN.saturating_sub(phrase.start) as usize;
        }
        branch.pushed.reverse();
        branch
    }
}
