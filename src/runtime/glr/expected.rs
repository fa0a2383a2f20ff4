//! Which tokens the GLR driver could take while it waits for one.

use super::super::TokenKind;
use super::super::input::kinds_where;
use super::super::lr::trial::Probe;
use super::super::tables::Cell;
use super::graph::Graph;
use super::{Glr, GlrGrammar, GlrValues, Glue};
use alloc::vec::Vec;

impl<V: GlrValues> Glr<V> {
    pub fn expected(&self) -> Vec<TokenKind> {
        let (machine, glue) = (&self.machine, self.machine.grammar.glue());
        if self.is_finished() {
            return Vec::new();
        }
        let mut graph = if self.is_split { self.graph.clone() } else { Graph::default() };
        if !self.is_split {
            graph.restart(
                &glue.tables,
                glue.entered_by(machine.tables().reducing, machine.state),
                glue.limit,
            );
        }
        let base = &|depth| Self::state(machine, depth);
        kinds_where(machine.tables().kinds, &mut |it| graph.takes(&glue.tables, base, it as u32))
    }

    /// Whether some stack would shift `token`.
    pub(super) fn fits(&mut self, token: usize) -> bool {
        let (grammar, Self { machine, graph, is_split, .. }) = (self.machine.grammar, self);
        let glue = grammar.glue();
        match is_split {
            true => {
                !graph.refuses(&glue.tables, &|depth| Self::state(machine, depth), token as u32)
            }
            false => machine.probe(|probe| glue.takes(probe, graph, token)),
        }
    }
}

impl Glue<'_> {
    /// Whether a single stack could take `token`, in one way or another. It overwrites `graph`.
    pub(super) fn takes<C: Cell>(
        &self,
        probe: &mut Probe<C>,
        graph: &mut Graph,
        token: usize,
    ) -> bool {
        let Probe { tables, slots, depth, top, .. } = *probe;
        // The driver's tables lack only the actions that conflict, so if they take the token, that
        // is final.
        probe.takes_or(token, || {
            graph.restart(&self.tables, self.entered_by(tables.reducing, top), self.limit);
            let base = &|count: usize| self.state_of(slots[depth - count].get());
            !graph.refuses(&self.tables, base, token as u32)
        })
    }

    /// The state that `step` enters. The steps from `reducing` on enter states that have no row.
    /// The driver can wait in such a state before the first token, or before one that recovery will
    /// drop.
    fn entered_by(&self, reducing: usize, step: usize) -> u32 {
        if step < reducing {
            return self.state_of(step);
        }
        let state = self.steps.iter().position(|&other| other as usize == step);
        state.expect("a step enters a state") as u32
    }
}
