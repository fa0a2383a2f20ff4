//! Errors and warnings, with their places in the source files.

mod render;
mod source;
mod warnings;

pub use render::{Style, render};
pub use source::{FileId, Sources, Span};
pub use warnings::{Warning, WarningPolicy};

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
}

impl Diagnostic {
    fn new(severity: Severity, category: Option<Warning>, message: String) -> Self {
        Self { severity, category, message, labels: Vec::new(), notes: Vec::new() }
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
}

/// Collects the diagnostics of one run, applying the `-W` flags.
#[derive(Debug, Default)]
pub struct Diagnostics {
    pub policy: WarningPolicy,
    list: Vec<Diagnostic>,
    errors: usize,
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
        self.errors += usize::from(diagnostic.severity == Severity::Error);
        self.list.push(diagnostic);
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
        std::mem::take(&mut self.list)
    }
}
