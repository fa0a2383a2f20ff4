//! Conflicts as diagnostics, and the views that show them.

use super::Job;
use crate::analysis::lr::Automaton;
use crate::grammar::Spec;

impl Job {
    /// Checks `%expect`, and explains the conflicts that it does not cover.
    pub fn review_conflicts(&mut self, _spec: &Spec, _automaton: &Automaton) {}

    /// For `--report=counterexamples`: the text under each state that has a conflict, by state.
    pub fn counterexamples(
        &mut self,
        _spec: &Spec,
        _automaton: &Automaton,
    ) -> Vec<(crate::analysis::lr::StateId, String)> {
        Vec::new()
    }

    pub fn graph(&mut self, _spec: &Spec, _automaton: &Automaton) -> String {
        todo!()
    }

    pub fn html(&mut self, _spec: &Spec, _automaton: &Automaton, _title: &str) -> String {
        todo!()
    }
}
