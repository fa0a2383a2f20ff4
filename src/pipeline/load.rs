//! Reading files, and a grammar from its file.

use super::Job;
use crate::diagnostics::{Diagnostic, Failed, FileId};
use crate::frontend::yacc;
use crate::grammar::Spec;
use crate::grammar::resolve::resolve;
use crate::options::Purpose;
use std::path::Path;

impl Job {
    /// Reads and decodes a `.y` or `.l` file. Its lines end in `\n` alone.
    pub fn read_source(&mut self, path: &Path) -> Result<FileId, Failed> {
        match std::fs::read_to_string(path) {
            Ok(text) => Ok(self.sources.add(path.into(), text)),
            Err(error) => Err(self.diagnostics.fail(Diagnostic::error(error.to_string()))),
        }
    }

    /// Reads the text to scan or parse, from standard input for `None` or `-`. Line ends stay.
    #[cfg(feature = "cli")]
    pub fn read_input(&mut self, path: Option<&Path>) -> Result<FileId, Failed> {
        self.read_source(path.filter(|path| *path != "-").unwrap_or(Path::new("/dev/stdin")))
    }

    pub fn grammar(&mut self, file: FileId, purpose: Purpose) -> Result<Spec, Failed> {
        self.stage("read", |Job { sources, options, diagnostics, .. }| {
            let syntax = yacc::parse(&sources.files[file].text, file, purpose, diagnostics)?;
            resolve(&syntax, options, purpose, diagnostics)
        })
    }
}
