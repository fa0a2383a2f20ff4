//! From a grammar's patterns or a `.l` file to a scanner.

use super::Job;
use crate::diagnostics::{Failed, FileId};
use crate::grammar::Spec;
use crate::lexer::Scanner;
use crate::options::Purpose;

impl Job {
    /// The scanner of the grammar in `file`: from `--lexer`, from `%lexer`, or from its patterns.
    pub fn scanner_of(
        &mut self,
        spec: &Spec,
        _file: FileId,
        purpose: Purpose,
    ) -> Result<Option<Scanner>, Failed> {
        if spec.patterns.is_empty() {
            return Ok(None);
        }
        self.stage("lexer", |job| {
            crate::lexer::from_patterns(spec, purpose, job.options.max_states, &mut job.diagnostics)
        })
        .map(Some)
    }

    /// Warns of each action that is taken for its one `return`, since code is not run.
    pub fn warn_of_guesses(&mut self, scanner: &Scanner) {
        crate::lexer::warn_of_guesses(&scanner.lexicon, &mut self.diagnostics);
    }

    /// The scanner of a `.l` file without a grammar.
    pub fn scanner_alone(&mut self, _file: FileId, _purpose: Purpose) -> Result<Scanner, Failed> {
        todo!()
    }

    pub fn scanner_report(&mut self, _scanner: &Scanner) -> String {
        todo!()
    }

    pub fn scanner_graph(&mut self, _scanner: &Scanner) -> String {
        todo!()
    }
}
