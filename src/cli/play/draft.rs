//! A grammar as the page has it at one moment, which may differ from what is saved.

use super::Refusal;
use super::files::{Files, MAIN, Name, checked_text};
use crate::cli::workbench::{self, Method};
use crate::diagnostics::{Diagnostic, Sources, WarningPolicy};
use crate::grammar::Spec;
use crate::lsp::embedded;
use crate::options::Options;
use crate::pipeline::{Job, Unsaved};
use clap::ValueEnum;
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// What the command line has asked for.
#[derive(Clone)]
pub struct Flags {
    pub options: Options,
    pub policy: WarningPolicy,
    pub reads_names: bool,
}

#[derive(Clone)]
pub struct Draft {
    /// Each file's name and text, in the order of the [`Files`].
    pub texts: Vec<(Name, Arc<str>)>,
    /// `None` means the algorithm that the grammar declares.
    pub method: Option<Method>,
    pub start: Option<String>,
    pub flags: Flags,
    folder: Option<PathBuf>,
}

impl Draft {
    /// Where the request has no text for a file, the saved text is used.
    pub fn new(request: &Value, files: &Files, mut flags: Flags) -> Result<Self, Refusal> {
        let mut texts = Vec::new();
        for (index, file) in files.list.iter().enumerate() {
            let text = match &request["texts"][index] {
                Value::Null => file.text.clone(),
                text => checked_text(text)?.into(),
            };
            texts.push((file.name.clone(), text));
        }
        let method = request["algorithm"].as_str().map(|name| {
            let method = Method::from_str(name, false).ok().filter(|it| it.algorithm().is_some());
            method.ok_or_else(|| Refusal::Malformed("gen generates no such parser".into()))
        });
        let method = method.transpose()?;
        flags.options.algorithm = method.and_then(Method::algorithm);
        Ok(Self {
            texts,
            method,
            start: request["start"].as_str().map(String::from),
            folder: files.folder.clone(),
            flags,
        })
    }

    pub fn main(&self) -> &Name {
        &self.texts[MAIN].0
    }

    /// All the texts but the input.
    pub fn sources(&self) -> impl Iterator<Item = &(Name, Arc<str>)> {
        self.texts.iter().filter(|(name, _)| name.format.is_some())
    }

    pub fn has_same_parser(&self, other: &Self) -> bool {
        (self.method, &self.start) == (other.method, &other.start)
            && self.sources().eq(other.sources())
    }

    pub fn unsaved(&self) -> Unsaved {
        self.sources().map(|(name, text)| (name.identity.clone(), text.clone())).collect()
    }

    /// A job that reads these texts, and from the disk only what lies in the grammar's folder.
    pub fn job(&self) -> Job {
        let mut job = Job::default();
        job.options = self.flags.options.clone();
        job.diagnostics.policy = self.flags.policy.clone();
        job.editor.unsaved = self.unsaved();
        job.editor.folders = Some(Vec::from_iter(self.folder.clone()));
        job
    }

    /// Reads the grammar. If that fails, `job` has the errors.
    pub fn spec(&self, job: &mut Job) -> Option<Spec> {
        workbench::load(job, &self.main().path).ok().filter(|_| job.diagnostics.check().is_ok())
    }

    /// The page's index of a file, by its resolved path.
    pub fn index_of(&self, identity: &Path) -> Option<usize> {
        self.texts.iter().position(|(name, _)| name.identity == identity)
    }

    pub fn problems(&self, diagnostics: Vec<Diagnostic>, sources: &Sources) -> Value {
        embedded::problems(diagnostics, sources, &self.main().identity, &|path| self.index_of(path))
    }
}
