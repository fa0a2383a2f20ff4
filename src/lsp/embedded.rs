//! The server's answers for `gen play`, whose page is an editor that does not speak the protocol.
//! Columns and offsets count UTF-16 units.

use super::document::Document;
use super::facts::Facts;
use super::features::{hover, names::Project, semantic};
use super::problems::{self, Place, Problem};
use super::uri;
use crate::diagnostics::{Diagnostic, Sources};
use crate::pipeline::Unsaved;
use crate::support::visible::visible;
use lsp_types::{HoverContents, Position};
use serde_json::{Value, json};
use std::cell::LazyCell;
use std::path::Path;
use std::rc::Rc;

pub use super::lines::{Encoding, Lines};
pub use super::syntax::{Format, Syntax};

/// The files of one grammar, the main one first.
pub struct Documents {
    files: Vec<Rc<Document>>,
    facts: LazyCell<Option<Facts>, FindFacts>,
}

type FindFacts = Box<dyn FnOnce() -> Option<Facts>>;

impl Documents {
    /// Takes each file's path, text and format. A hover tells of types and FIRST sets only if the
    /// grammar may be read again, from `unsaved` and the disk.
    pub fn new<'a>(
        texts: impl Iterator<Item = (&'a Path, &'a str, Format)>,
        unsaved: Option<Unsaved>,
    ) -> Self {
        let files = Vec::from_iter(texts.map(|(path, text, format)| {
            Rc::new(Document::new(path.into(), uri::from_path(path), text, format, Encoding::Utf16))
        }));
        let main = files[0].path.clone();
        Self { files, facts: LazyCell::new(Box::new(move || Facts::of(&main, unsaved?, 0))) }
    }

    fn project(&self, path: &Path) -> Option<Project> {
        let document = self.files.iter().find(|file| file.path == path)?;
        Some(Project::new(self.files.clone(), document.clone()))
    }

    /// The names of the kinds of [`Self::highlights`].
    pub fn legend() -> Value {
        json!(semantic::legend().token_types)
    }

    /// The file's semantic tokens, in the protocol's five numbers each.
    pub fn highlights(&self, path: &Path) -> Option<Value> {
        Some(json!(semantic::tokens(&self.project(path)?))["data"].take())
    }

    pub fn hover(&self, path: &Path, line: usize, column: usize) -> Option<String> {
        let project = self.project(path)?;
        let at = project.document.offset(Position::new(line as u32, column as u32));
        let facts = self.facts.as_ref().map(|facts| (facts, true));
        match hover::hover(&project, facts, at, false)?.contents {
            HoverContents::Markup(content) => Some(visible(&content.value).into()),
            _ => None,
        }
    }
}

/// The messages of a run on the file `main`. A place names its file by `index_of`, if that knows it.
pub fn problems(
    diagnostics: Vec<Diagnostic>,
    sources: &Sources,
    main: &Path,
    index_of: &dyn Fn(&Path) -> Option<usize>,
) -> Value {
    if diagnostics.is_empty() {
        return json!([]);
    }
    let place = |Place { path, range }: &Place| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        json!({ "file": index_of(path), "name": name, "start": range.start, "end": range.end })
    };
    let describe = |problem: &Problem| {
        let fixes = problem.fixes.iter().map(|fix| {
            let edits =
                fix.edits.iter().map(|(at, text)| json!({ "place": place(at), "text": text }));
            json!({ "title": visible(&fix.title), "edits": Vec::from_iter(edits) })
        });
        json!({
            "place": place(&problem.place),
            "severity": problem.severity,
            "code": problem.code,
            "message": visible(&problem.message),
            "related": Vec::from_iter(problem.related.iter().map(|(at, _)| place(at))),
            "fixes": Vec::from_iter(fixes),
        })
    };
    problems::of(diagnostics, sources, main, Encoding::Utf16).iter().map(describe).collect()
}
