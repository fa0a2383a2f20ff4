//! From a grammar to its automaton and its report.

use super::Job;
use crate::analysis::lr::{self, Automaton, TooManyStates};
use crate::diagnostics::{Diagnostic, Failed};
use crate::grammar::Spec;
use crate::options::ReportParts;

impl Job {
    /// Builds the automaton, and gives the warnings about it other than conflicts.
    pub fn automaton(&mut self, spec: &Spec) -> Result<Automaton, Failed> {
        let (limit, progress) = (self.options.max_states, self.progress);
        self.stage("automaton", |_| {
            lr::build_with_progress(&spec.grammar, &spec.settings, limit, progress)
        })
        .map_err(|TooManyStates| {
            self.diagnostics.fail(Diagnostic::error(format!(
                "the automaton outgrows the limit of {limit} states"
            )))
        })
    }

    /// The text of the `.output` file.
    pub fn report(&mut self, _spec: &Spec, _automaton: &Automaton, _parts: ReportParts) -> String {
        todo!()
    }
}
