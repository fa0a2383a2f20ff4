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
        _spec: &Spec,
        _file: FileId,
        _purpose: Purpose,
    ) -> Result<Option<Scanner>, Failed> {
        Ok(None)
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
