//! The text around an error, as far as the lexer still has it.

use super::super::span::Span;

/// The start of a line is looked for only so far back, so a long line costs no more than a short one.
const LONGEST_LINE: usize = 400;

/// A part of the input. Tokens that are given to a parser have none.
#[derive(Clone, Copy, Default)]
pub struct Source<'a> {
    pub bytes: &'a [u8],
    /// The offset of the first byte.
    pub base: usize,
}

impl<'a> Source<'a> {
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self { bytes, base: 0 }
    }

    /// Empty if it is not at hand.
    pub fn text(self, span: Span) -> &'a [u8] {
        self.rest(span.start).get(..span.end.saturating_sub(span.start)).unwrap_or_default()
    }

    pub fn rest(self, from: usize) -> &'a [u8] {
        from.checked_sub(self.base).and_then(|at| self.bytes.get(at..)).unwrap_or_default()
    }

    pub fn has_line_end(self, start: usize, end: usize) -> bool {
        self.text(Span { start, end }).iter().any(is_line_end)
    }

    /// The width of the blanks that begin the line of `offset`, and whether they reach up to it.
    pub fn indentation(self, offset: usize) -> Option<(usize, bool)> {
        let before = self.bytes.get(..offset.checked_sub(self.base)?)?;
        let near = &before[before.len().saturating_sub(LONGEST_LINE)..];
        let is_first_line = self.base == 0 && near.len() == before.len();
        let start = near.iter().rposition(is_line_end).map(|end| end + 1);
        let line = &near[start.or(is_first_line.then_some(0))?..];
        let blanks = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
        let widen = |width, &blank| if blank == b'\t' { width / 8 * 8 + 8 } else { width + 1 };
        Some((blanks.clone().fold(0, widen), blanks.count() == line.len()))
    }
}

pub fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
