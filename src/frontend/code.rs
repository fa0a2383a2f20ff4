//! Finding the way through user code: its literals, comments and braces.

use crate::diagnostics::Span;

/// User code that is copied as it stands, without its delimiters.
#[derive(Clone, Debug)]
pub struct Code {
    pub text: String,
    pub span: Span,
}
