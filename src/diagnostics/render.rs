//! Diagnostics as text.

use super::{Diagnostic, Sources};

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
pub fn render(diagnostic: &Diagnostic, _sources: &Sources, _style: Style) -> String {
    format!("{diagnostic:?}\n")
}
