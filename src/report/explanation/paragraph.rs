//! The pieces of an explanation, which a warning, the report and the page each set in their own way.

use super::prose::{indent, wrap};
use crate::analysis::conflicts::Derivation;
use crate::diagnostics::Span;
use crate::grammar::RuleId;

/// Prose, and lines that are set off under it.
pub struct Paragraph {
    pub text: String,
    pub display: String,
}

/// The example for one of the two choices.
pub struct Reading<'a> {
    pub heading: String,
    /// Its own input, unless both share one.
    pub input: Option<String>,
    pub derivation: &'a Derivation,
}

/// One of the two rules in conflict.
pub struct Party {
    pub rule: RuleId,
    /// What it does there.
    pub role: String,
    pub span: Span,
    /// For a rule of a `%rule`: the use of it that the example has.
    pub used_at: Option<Span>,
}

impl Paragraph {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), display: String::new() }
    }

    pub fn plain(&self, lead: &str) -> String {
        let text = wrap(&format!("{lead}{}", self.text));
        match self.display.as_str() {
            "" => text,
            display => format!("{text}\n{}", indent(display)),
        }
    }
}
