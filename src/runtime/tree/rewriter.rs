//! Editing a text at the spans that its tree gives.

use super::super::Span;
use alloc::{string::String, vec::Vec};
use core::fmt;

/// Collects edits of a text, in any order. All offsets refer to the original text.
#[derive(Clone, Debug)]
pub struct Rewriter<'text> {
    text: &'text str,
    edits: Vec<(Span, String)>,
}

/// Why a [`Rewriter`] cannot make its edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RewriteError {
    /// These two edits overlap, or the second inserts inside the first.
    Overlap(Span, Span),
    /// This span is not within the text, or starts or ends inside a character.
    OutOfText(Span),
}

impl<'text> Rewriter<'text> {
    /// A rewriter with no edits yet.
    pub fn new(text: &'text str) -> Self {
        Self { text, edits: Vec::new() }
    }

    /// Replaces a span or a range with `text`.
    pub fn replace(&mut self, span: impl Into<Span>, text: impl AsRef<str>) {
        self.edits.push((span.into(), text.as_ref().into()));
    }

    /// Inserts `text` at `offset`. Several insertions at the same offset keep their order, and come
    /// before any replacement that starts there.
    pub fn insert(&mut self, offset: usize, text: impl AsRef<str>) {
        self.replace(offset..offset, text);
    }

    /// Removes a span or a range.
    pub fn remove(&mut self, span: impl Into<Span>) {
        self.replace(span, "");
    }

    /// Returns the text with all the edits applied.
    pub fn finish(mut self) -> Result<String, RewriteError> {
        self.edits.sort_by_key(|edit| edit.0);
        let (mut result, mut last) = (String::with_capacity(self.text.len()), Span::default());
        for (span, new) in self.edits {
            self.text.get(span.range()).ok_or(RewriteError::OutOfText(span))?;
            result +=
                self.text.get(last.end..span.start).ok_or(RewriteError::Overlap(last, span))?;
            result += &new;
            last = span;
        }
        Ok(result + &self.text[last.end..])
    }
}

impl fmt::Display for RewriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Overlap(a, b) => {
                write!(f, "the edits at {:?} and {:?} overlap", a.range(), b.range())
            }
            Self::OutOfText(span) => write!(f, "{:?} is no part of the text", span.range()),
        }
    }
}

impl core::error::Error for RewriteError {}
