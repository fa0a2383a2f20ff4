//! Errors and warnings, with their places in the source files.

mod fix;
mod render;
#[cfg(feature = "cli")]
mod saved;
mod source;
mod view;
mod warnings;
mod words;

#[cfg(feature = "cli")]
pub use fix::Edit;
pub use fix::Fix;
pub use render::{Style, render};
#[cfg(feature = "cli")]
pub use saved::Saved;
#[cfg(feature = "cli")]
pub use source::SourceFile;
pub use source::{FileId, Sources, Span};
pub use warnings::{Warning, WarningPolicy};
pub use words::{counted, excerpt, nearest};

use crate::support::sort::IndirectSort;

/// A run shows no more than these.
const MAX_ERRORS: usize = 100;
const MAX_WARNINGS: usize = 1000;

/// A stage gave up. The reason is among the [`Diagnostics`] already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Failed;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub message: String,
    pub primary: bool,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The `-W` category that turns it off or into an error.
    pub category: Option<Warning>,
    pub message: String,
    pub labels: Vec<Label>,
    /// Paragraphs below the source lines; they may span lines.
    pub notes: Vec<String>,
    /// Ways to mend it, the likeliest first. Each stands alone.
    pub fixes: Vec<Fix>,
}

impl Diagnostic {
    fn new(severity: Severity, category: Option<Warning>, message: String) -> Self {
        Self {
            severity,
            category,
            message,
            labels: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, None, message.into())
    }

    pub fn warning(category: Warning, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, Some(category), message.into())
    }

    pub fn remark(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, None, message.into())
    }

    pub fn into_warning(self, category: Warning) -> Self {
        Self { severity: Severity::Warning, category: Some(category), ..self }
    }

    /// Points at the fault itself. [`Span::NOWHERE`] adds nothing.
    pub fn at(self, span: Span, message: impl Into<String>) -> Self {
        self.label(span, message.into(), true)
    }

    /// Points at something related.
    pub fn also(self, span: Span, message: impl Into<String>) -> Self {
        self.label(span, message.into(), false)
    }

    fn label(mut self, span: Span, message: String, primary: bool) -> Self {
        if span != Span::NOWHERE {
            self.labels.push(Label { span, message, primary });
        }
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        self.note(format!("help: {}", text.into()))
    }

    /// Says that the word at `span` may be a slip for `meant`, and offers to replace it.
    pub fn did_you_mean(self, span: Span, meant: &str) -> Self {
        let fix = Fix::new(format!("write `{meant}`")).replace(span, meant);
        self.help(format!("did you mean `{meant}`?")).fix(Fix { is_in_notes: true, ..fix })
    }

    /// Offers edits, which are shown as a last `help`. Those that no file could take are dropped.
    pub fn fix(mut self, fix: Fix) -> Self {
        if fix.edits.iter().all(|edit| edit.span.file != Span::NOWHERE.file) {
            self.fixes.push(fix);
        }
        self
    }
}

/// Collects the diagnostics of one run, applying the `-W` flags.
#[derive(Debug, Default)]
pub struct Diagnostics {
    pub policy: WarningPolicy,
    list: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
    is_cut_short: bool,
    /// How many errors are shown, if not the usual number.
    pub most_errors: Option<usize>,
}

impl Diagnostics {
    pub fn push(&mut self, mut diagnostic: Diagnostic) {
        if let (Severity::Warning, Some(category)) = (diagnostic.severity, diagnostic.category) {
            if !self.policy.is_on(category) {
                return;
            }
            if self.policy.is_error(category) {
                diagnostic.severity = Severity::Error;
            }
        }
        let (count, limit) = match diagnostic.severity {
            Severity::Error => (&mut self.errors, self.most_errors.unwrap_or(MAX_ERRORS)),
            Severity::Warning => (&mut self.warnings, MAX_WARNINGS),
            Severity::Note => return self.list.push(diagnostic),
        };
        *count += 1;
        if *count <= limit { self.list.push(diagnostic) } else { self.is_cut_short = true }
    }

    /// Whether further errors go unseen, so that finding hints for them is wasted.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.errors > self.most_errors.unwrap_or(MAX_ERRORS)
    }

    /// Takes over what `other` has collected, in the order of the places.
    pub fn absorb(&mut self, other: &mut Self) {
        other
            .list
            .sort_indirectly_by_key(|diagnostic| diagnostic.labels.first().map(|label| label.span));
        for diagnostic in other.list.drain(..) {
            self.push(diagnostic);
        }
        self.is_cut_short |= other.is_cut_short;
    }

    /// Records an error after which the stage cannot go on.
    pub fn fail(&mut self, diagnostic: Diagnostic) -> Failed {
        self.push(diagnostic);
        Failed
    }

    /// Fails if any error has been recorded, warnings turned into errors included.
    pub fn check(&self) -> Result<(), Failed> {
        if self.errors == 0 { Ok(()) } else { Err(Failed) }
    }

    /// Hands over what has not been shown yet. Errors stay counted.
    pub fn take(&mut self) -> Vec<Diagnostic> {
        if std::mem::take(&mut self.is_cut_short) {
            self.list.push(Diagnostic::remark(format!(
                "there is more: a run shows at most {} errors and {MAX_WARNINGS} warnings",
                self.most_errors.unwrap_or(MAX_ERRORS)
            )));
        }
        std::mem::take(&mut self.list)
    }
}
