//! A grammar from its file and the files that it includes.

use super::Job;
use super::generate::is_scanner;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, FileId, Span};
use crate::frontend::yacc::{self, Part};
use crate::grammar::Spec;
use crate::grammar::resolve::resolve;
use crate::options::Purpose;
use crate::support::collect::CollectVec;
use crate::support::files;
use std::path::{Path, PathBuf};

/// How many files a grammar may have. Reading them recurses at most this deep.
const MAX_PARTS: usize = 200;

/// The files of a grammar, as far as they could be read.
#[derive(Default)]
pub struct Parts {
    /// The main file comes first.
    pub list: Vec<Part>,
    /// The one spelling of each part's path.
    identities: Vec<PathBuf>,
    /// The parts being read, from the main one inwards.
    open: Vec<usize>,
    /// Whether an `%include` failed, so that any name may be defined where it cannot be seen.
    is_incomplete: bool,
}

impl Job {
    pub fn grammar(&mut self, file: FileId, purpose: Purpose) -> Result<Spec, Failed> {
        self.stage("read", |job| {
            let parts = job.grammar_parts(file, purpose);
            job.resolve_parts(&parts, purpose)
        })
    }

    pub fn grammar_parts(&mut self, file: FileId, purpose: Purpose) -> Parts {
        self.root = Some((file, purpose));
        let mut parts = Parts::default();
        self.read_part(file, purpose, &mut parts);
        parts
    }

    pub fn resolve_parts(&mut self, parts: &Parts, purpose: Purpose) -> Result<Spec, Failed> {
        if parts.is_incomplete {
            return Err(Failed);
        }
        let Job { sources, options, diagnostics, .. } = self;
        let syntax = yacc::lower(&parts.list, &|file| &sources.files[file].text, diagnostics)?;
        let mut spec = resolve(&syntax, options, purpose, diagnostics)?;
        self.write_out_optionals(&mut spec);
        Ok(spec)
    }

    fn read_part(&mut self, file: FileId, purpose: Purpose, parts: &mut Parts) {
        let source = &self.sources.files[file];
        let tree = yacc::read(&source.text, file, purpose, &mut self.diagnostics);
        let includes = yacc::paths(&tree, &source.text, yacc::Directive::Include);
        let index = parts.list.len();
        parts.list.push(Part { tree, included: Vec::new() });
        parts.identities.push(files::resolve(&source.path));
        parts.open.push(index);
        for (name, span) in includes {
            match self.include(&name, span, parts) {
                Ok(Some(file)) => {
                    let next = parts.list.len();
                    parts.list[index].included.push((span, next));
                    self.read_part(file, purpose, parts);
                }
                Ok(None) => {}
                Err(Failed) => parts.is_incomplete = true,
            }
        }
        parts.open.pop();
    }

    /// The file that an `%include` names, unless it has been read already.
    fn include(&mut self, name: &str, span: Span, parts: &Parts) -> Result<Option<FileId>, Failed> {
        let path = self.path_beside(span.file, name);
        let identity = files::resolve(&path);
        let error = match parts.identities.iter().position(|known| *known == identity) {
            Some(index) => match parts.open.iter().position(|&open| open == index) {
                Some(first) => self.cycle(&parts.open[first..], parts),
                None => return Ok(None),
            },
            None if is_scanner(&path) => Diagnostic::error("`%include` takes a grammar")
                .help("a scanner is named by `%lexer`"),
            None if parts.list.len() == MAX_PARTS => {
                Diagnostic::error(format!("the grammar has more than {MAX_PARTS} files"))
            }
            // A text that the job was given, such as an edited copy, stands in for the file.
            None => {
                let given = self.sources.files.iter().position(|file| file.path == path);
                let given = given.map(|index| Ok(FileId(index as u32)));
                return given.unwrap_or_else(|| self.read_named(&path, span)).map(Some);
            }
        };
        Err(self.diagnostics.fail(error.at(span, "")))
    }

    fn cycle(&self, cycle: &[usize], parts: &Parts) -> Diagnostic {
        let name = |&index: &usize| {
            self.sources.files[parts.list[index].tree.file].path.display().to_string()
        };
        let mut error = Diagnostic::error(format!("{} includes itself", name(&cycle[0])));
        if cycle.len() > 1 {
            let names = cycle.iter().chain(&cycle[..1]).map(name).collect_vec();
            error = error.note(format!("by way of {}", names.join(" -> ")));
        }
        error.help("remove this line; all files of a grammar see each other's symbols")
    }

    /// What a path that is written in `file` stands for.
    pub fn path_beside(&self, file: FileId, name: &str) -> PathBuf {
        let path = self.sources.files[file].path.with_file_name("").join(name);
        // Only on the command line is `-` standard input.
        if path == Path::new("-") { Path::new(".").join(path) } else { path }
    }

    /// Reads a file that a grammar names at `span`, where a failure is then shown.
    pub fn read_named(&mut self, path: &Path, span: Span) -> Result<FileId, Failed> {
        #[cfg(feature = "cli")]
        if let Some(error) = self.editor.refusal(path) {
            return Err(self.diagnostics.fail(error.at(span, "")));
        }
        // Reading a pipe or a terminal might never end.
        if path.metadata().is_ok_and(|kind| !kind.is_file() && !kind.is_dir()) {
            let message = format!("cannot read {}: it is no plain file", path.display());
            return Err(self.diagnostics.fail(Diagnostic::error(message).at(span, "")));
        }
        let mut own = Diagnostics::default();
        own.policy = self.diagnostics.policy.clone();
        let outer = std::mem::replace(&mut self.diagnostics, own);
        let result = self.read_source(path);
        for mut diagnostic in std::mem::replace(&mut self.diagnostics, outer).take() {
            if diagnostic.labels.is_empty() {
                diagnostic = diagnostic.at(span, "");
                if !path.exists() {
                    diagnostic = diagnostic.help("the path counts from the folder of this file");
                }
            }
            self.diagnostics.push(diagnostic);
        }
        result
    }
}
