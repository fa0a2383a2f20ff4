//! Diagnostics in the protocol's form, each with its fixes.

use super::client::{Client, Edits};
use super::lines::{Encoding, Lines};
use super::workspace::Workspace;
use crate::diagnostics::{Diagnostic, Severity, Sources, Span};
use crate::support::files;
use crate::support::index::Id;
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Range,
};
use std::path::{Path, PathBuf};

#[derive(Clone, PartialEq)]
pub struct Problem {
    pub place: Place,
    pub severity: DiagnosticSeverity,
    /// `gen` or `rustc`
    pub source: &'static str,
    pub code: Option<String>,
    pub message: String,
    pub related: Vec<(Place, String)>,
    pub fixes: Vec<Fix>,
}

#[derive(Clone, PartialEq)]
pub struct Place {
    pub path: PathBuf,
    pub range: Range,
}

#[derive(Clone, PartialEq)]
pub struct Fix {
    pub title: String,
    /// The lines of the texts end in `\n`.
    pub edits: Vec<(Place, String)>,
}

/// The messages of a run on the file `main`. One without a place stands at that file's `%%`.
pub fn of(
    diagnostics: Vec<Diagnostic>,
    sources: &Sources,
    main: &Path,
    encoding: Encoding,
) -> Vec<Problem> {
    let files = Vec::from_iter(
        sources
            .files
            .iter()
            .map(|file| (files::resolve(&file.path), Lines::new(&file.text, encoding))),
    );
    let place = |span: Span| {
        let (path, lines) = &files[span.file.index()];
        Place { path: path.clone(), range: lines.range(span.range()) }
    };
    let separator = sources.files.entries().next().and_then(|(id, file)| {
        let at = file.text.find("\n%%")? + 1;
        Some(place(Span::new(id, at..at + 2)))
    });
    let home = separator.unwrap_or(Place { path: main.into(), range: Range::default() });
    let convert = |diagnostic: Diagnostic| {
        let Diagnostic { severity, category, mut message, mut labels, notes, fixes, .. } =
            diagnostic;
        let own = labels.iter().position(|label| label.primary).map(|at| labels.remove(at));
        let label = own.iter().map(|label| &label.message).filter(|text| !text.is_empty());
        label.chain(&notes).for_each(|paragraph| message.extend(["\n", paragraph.trim_end()]));
        let fixes = fixes.into_iter().map(|fix| Fix {
            title: fix.title,
            edits: fix.edits.into_iter().map(|edit| (place(edit.span), edit.text)).collect(),
        });
        Problem {
            place: own.map_or_else(|| home.clone(), |label| place(label.span)),
            severity: match severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Note => DiagnosticSeverity::INFORMATION,
            },
            source: "gen",
            code: category.map(|category| category.name().into()),
            message,
            related: labels.into_iter().map(|label| (place(label.span), label.message)).collect(),
            fixes: fixes.collect(),
        }
    };
    diagnostics.into_iter().map(convert).collect()
}

impl Problem {
    pub fn diagnostic(&self, workspace: &Workspace, client: &Client) -> lsp_types::Diagnostic {
        let related = self.related.iter().map(|(place, message)| DiagnosticRelatedInformation {
            location: Location::new(workspace.uri(&place.path), place.range),
            // Editors refuse an empty one.
            message: if message.is_empty() { "also here".into() } else { message.clone() },
        });
        lsp_types::Diagnostic {
            range: self.place.range,
            severity: Some(self.severity),
            code: self.code.clone().map(NumberOrString::String),
            source: Some(self.source.into()),
            message: self.message.clone(),
            related_information: (client.has_related_information && !self.related.is_empty())
                .then(|| related.collect()),
            ..Default::default()
        }
    }
}

impl Fix {
    pub fn edits(&self, workspace: &Workspace) -> Option<Edits> {
        let mut edits = Edits::new();
        for (place, text) in &self.edits {
            let document = workspace.document(&place.path)?;
            // The checker ends the last line, where the editor's text may not.
            let range = document.offset(place.range.start)..document.offset(place.range.end);
            let is_past_end = place.range.start > document.lines.position(usize::MAX);
            let text = if is_past_end { format!("\n{text}") } else { text.clone() };
            workspace.add_edit(&mut edits, &document, document.edit(&range, &text));
        }
        Some(edits)
    }
}
