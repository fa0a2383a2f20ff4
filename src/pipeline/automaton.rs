//! From a grammar to its automaton and its report.

use super::Job;
use crate::analysis::lr::Automaton;
use crate::diagnostics::Failed;
use crate::grammar::Spec;
use crate::options::ReportParts;

impl Job {
    /// Builds the automaton, and gives the warnings about it other than conflicts.
    pub fn automaton(&mut self, _spec: &Spec) -> Result<Automaton, Failed> {
        todo!()
    }

    /// The text of the `.output` file.
    pub fn report(&mut self, _spec: &Spec, _automaton: &Automaton, _parts: ReportParts) -> String {
        todo!()
    }
}
