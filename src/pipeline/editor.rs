//! How a run differs inside the language server and the playground.

use super::{Job, Request};
use crate::analysis::conflicts::Scope;
use crate::diagnostics::{Diagnostic, Warning};
use crate::grammar::Spec;
use crate::report::{html, within};
use crate::support::files;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The texts of the files that an editor has open, by the one spelling of their paths.
pub type Unsaved = BTreeMap<PathBuf, Arc<str>>;

#[derive(Default)]
pub struct Editor {
    /// Read in place of the disk.
    pub unsaved: Unsaved,
    /// What the editor says of the input, which outranks the extension.
    pub is_scanner: Option<bool>,
    /// It may unwind, to end a run whose text has changed.
    pub before_stage: Option<fn()>,
    /// If given, a file that a grammar names is read from the disk only if it lies in one of these.
    pub folders: Option<Vec<PathBuf>>,
}

impl Editor {
    /// Why the grammar may not name this file, if it may not.
    pub(super) fn refusal(&self, path: &Path) -> Option<Diagnostic> {
        let (folders, identity) = (self.folders.as_ref()?, files::resolve(path));
        if self.unsaved.contains_key(&identity)
            || folders.iter().any(|it| files::lies_in(&identity, it))
        {
            return None;
        }
        let error = |why| {
            Diagnostic::error(format!("the playground cannot read {}: {why}", path.display()))
        };
        Some(match folders.is_empty() {
            true => error("the sample has no folder").help("run `gen play GRAMMAR.y`"),
            false => error("it is not in the grammar's folder")
                .help("a file elsewhere is read if it exists, and the grammar on disk names it"),
        })
    }
}

/// A thread to run a job on. It has a main thread's stack size, which the limits on nesting assume.
pub fn job_thread() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(8 << 20)
}

impl Diagnostic {
    pub fn is_conflict(&self) -> bool {
        matches!(self.category, Some(Warning::ConflictsSr | Warning::ConflictsRr))
    }
}

impl Job {
    /// Collects the diagnostics of `gen check`. The report that `%verbose` asks for is dropped, so
    /// no file is ever written.
    pub fn check_file(&mut self, path: &Path) {
        let request = Request { input: path.into(), report_file: "-".into(), ..Request::default() };
        let _ = self.generate(&request, &mut std::io::sink());
    }

    /// What `--html` writes, unless the automaton or the page is too large.
    pub fn html_report(&mut self, spec: &Spec, title: &str, limit: usize) -> Option<String> {
        let automaton = &self.automaton(spec).ok()?;
        let explanations = &self.explain(spec, automaton, Scope::All);
        within(limit, &html::Page { spec, automaton, explanations, sources: &self.sources, title })
    }
}
