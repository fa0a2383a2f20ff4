//! Diagnostics as text.

use super::view::{View, harmless};
use super::{Diagnostic, Severity, Sources};
use crate::support::collect::CollectVec;
use codespan_reporting::{diagnostic as codespan, term};

/// The most characters on one line of a message, a label or a note.
const MAX_WIDTH: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    #[cfg(feature = "cli")]
    Colored,
    /// One object on one line.
    #[cfg(feature = "cli")]
    Json,
}

/// The text ends in a newline.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, style: Style) -> String {
    let view = View::new(&diagnostic.labels, sources);
    let converted = convert(diagnostic, &view, sources);
    let config = term::Config { end_context_lines: 2, ..Default::default() };
    let text = match style {
        Style::Plain => term::emit_into_string(&config, &view, &converted),
        #[cfg(feature = "cli")]
        Style::Colored => {
            let mut out = term::termcolor::Ansi::new(Vec::new());
            term::emit_to_write_style(&mut out, &config, &view, &converted)
                .map(|()| String::from_utf8_lossy(out.get_ref()).into())
        }
        #[cfg(feature = "cli")]
        Style::Json => return json(diagnostic, sources) + "\n",
    };
    let text = text.unwrap_or(converted.message);
    text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect::<String>() + "\n"
}

fn convert(diagnostic: &Diagnostic, view: &View, sources: &Sources) -> codespan::Diagnostic<usize> {
    let mut message = line(&diagnostic.message);
    if let Some(category) = diagnostic.category {
        let error = if diagnostic.severity == Severity::Error { "error=" } else { "" };
        message += &format!(" [-W{error}{}]", category.name());
    }
    let labels = diagnostic.labels.iter().zip(&view.places).map(|(label, (file, range))| {
        let new = if label.primary { codespan::Label::primary } else { codespan::Label::secondary };
        new(*file, range.clone()).with_message(line(&label.message))
    });
    let home = diagnostic.labels.first().map(|label| label.span.file);
    let fixes = diagnostic.fixes.iter().filter(|fix| !fix.is_in_notes).map(|fix| {
        let preview = fix.preview(sources, home).replace('\n', "\n  ");
        paragraph(&format!("help: {}:\n  {preview}", line(&fix.title)))
    });
    codespan::Diagnostic {
        severity: match diagnostic.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Note => codespan::Severity::Note,
        },
        code: None,
        message,
        labels: labels.collect_vec(),
        notes: diagnostic.notes.iter().map(|note| paragraph(note)).chain(fixes).collect_vec(),
    }
}

fn line(text: &str) -> String {
    let mut chars = text.chars();
    let mut line: String = chars.by_ref().take(MAX_WIDTH).map(harmless).collect();
    line.extend(chars.next().map(|_| '…'));
    line
}

fn paragraph(text: &str) -> String {
    text.lines().map(line).collect_vec().join("\n")
}

#[cfg(feature = "cli")]
fn json(diagnostic: &Diagnostic, sources: &Sources) -> String {
    use crate::support::json::{array, object, string};
    let labels = diagnostic.labels.iter().map(|label| {
        let file = &sources.files[label.span.file];
        let range = label.span.range();
        let (start, end) = (file.position(range.start), file.position(range.end));
        object([
            ("file", string(&file.path.to_string_lossy())),
            ("line", start.0.to_string()),
            ("column", start.1.to_string()),
            ("end_line", end.0.to_string()),
            ("end_column", end.1.to_string()),
            ("start", range.start.to_string()),
            ("end", range.end.to_string()),
            ("primary", label.primary.to_string()),
            ("message", string(&line(&label.message))),
        ])
    });
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    let edit = |edit: &super::fix::Edit| {
        let file = &sources.files[edit.span.file];
        object([
            ("file", string(&file.path.to_string_lossy())),
            ("start", file.saved_offset(edit.span.start as usize).to_string()),
            ("end", file.saved_offset(edit.span.end as usize).to_string()),
            ("text", string(&edit.text.replace('\n', file.saved_line_end()))),
        ])
    };
    let fixes = diagnostic.fixes.iter().map(|fix| {
        object([("title", string(&line(&fix.title))), ("edits", array(fix.edits.iter().map(edit)))])
    });
    let fields = [
        ("severity", string(severity)),
        ("category", diagnostic.category.map_or("null".into(), |category| string(category.name()))),
        ("message", string(&line(&diagnostic.message))),
        ("labels", array(labels)),
        ("notes", array(diagnostic.notes.iter().map(|note| string(&paragraph(note))))),
    ];
    object(fields.into_iter().chain((fixes.len() > 0).then(|| ("fixes", array(fixes)))))
}
