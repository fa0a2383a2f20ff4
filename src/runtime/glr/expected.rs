//! Which tokens the GLR driver could take while it waits for one.

use super::super::{TOKEN_KINDS, TokenKind};
use super::graph::Graph;
use super::{Glr, GlrGrammar};
use alloc::vec::Vec;

impl<G: GlrGrammar> Glr<G> {
    pub fn expected(&self) -> Vec<TokenKind> {
        if self.is_finished() {
            return Vec::new();
        }
        let mut graph = if self.split.is_some() { self.graph.clone() } else { Graph::default() };
        let kinds = TOKEN_KINDS.iter().copied();
        kinds.filter(|&kind| self.takes_with(&mut graph, kind)).collect()
    }

    // only: Contextual
    pub fn takes(&mut self, kind: TokenKind) -> bool {
        let mut graph = core::mem::take(&mut self.graph);
        let takes = self.takes_with(&mut graph, kind);
        self.graph = graph;
        takes
    }

    /// Within a split, `graph` is the driver's or a copy of it. Otherwise it is only room.
    fn takes_with(&self, graph: &mut Graph, kind: TokenKind) -> bool {
        let (machine, glue) = (&self.machine, G::glr());
        if self.split.is_none() {
            // The driver's tables lack only what has a conflict, so their yes is sure.
            if machine.takes(kind) {
                return true;
            }
            // Before the first token, or one that recovery will drop, the state may have no row.
            let top = match machine.state < G::tables().reducing {
                true => Some(Self::state(machine, 0)),
                false => {
                    (0..).zip(glue.steps).find(|it| *it.1 as usize == machine.state).map(|it| it.0)
                }
            };
            graph.restart(&glue.tables, top.expect("a step enters a state"), glue.limit);
        }
        let takes = graph.takes(&glue.tables, &|depth| Self::state(machine, depth), kind as u32);
        graph.rewind();
        takes
    }
}
