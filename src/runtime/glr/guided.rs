//! The GLR driver's stacks as a [`Scene`].

use super::super::error::ParseError;
use super::super::error::account::explain;
use super::super::explain::{Branch, Scene};
use super::super::lr::guided::Guided;
use super::branches::branches;
use super::{Glr, GlrGrammar, GlrValues, Split};
use alloc::vec;

impl<V: GlrValues<Grammar: Guided>> Split<'_, V> {
    pub fn explain(&self, error: &mut ParseError) {
        self.look(&mut |scene| _ = explain(error, scene));
    }

    pub(super) fn look(&self, at: &mut dyn FnMut(&Scene)) {
        let Self { machine, graph, deferred } = *self;
        let mut all = vec![Branch::default()];
        if !deferred.is_empty() {
            all = branches(&graph.rewound(), &|index| match usize::try_from(index) {
                Ok(index) => deferred[index].1,
                Err(_) => machine.context.spans.get(index.unsigned_abs() - 1),
            });
        }
        at(&Scene {
            guide: &machine.grammar.guidance().guide,
            moves: &machine.grammar.glue().tables,
            has_choices: true,
            states: &|state| state,
            rows: &|slot| Glr::state(machine, machine.depth - slot),
            spans: &|slot| machine.context.spans.in_slot(slot),
            depth: machine.depth,
            branches: &all,
        });
    }
}
