//! The text around an error, as far as the lexer still has it.

use super::super::span::Span;
use core::cmp::Ordering;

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

    /// The text of `span`, or nothing if the lexer no longer has it.
    pub fn text(self, span: Span) -> &'a [u8] {
        self.rest(span.start).get(..span.end.saturating_sub(span.start)).unwrap_or_default()
    }

    pub fn rest(self, from: usize) -> &'a [u8] {
        from.checked_sub(self.base).and_then(|at| self.bytes.get(at..)).unwrap_or_default()
    }

    pub fn has_line_end(self, start: usize, end: usize) -> bool {
        self.text(Span { start, end }).iter().any(is_line_end)
    }

    /// The text from `from` to the end of its line, but at most `most` bytes of it.
    pub fn rest_of_line(self, from: usize, most: usize) -> &'a [u8] {
        let rest = self.rest(from);
        rest[..rest.len().min(most)].split(is_line_end).next().unwrap_or_default()
    }

    /// The indentation of the line that holds `offset`, in columns.
    pub fn indentation(self, offset: usize) -> Option<usize> {
        let blanks = self.line_before(offset)?.iter().take_while(|byte| is_blank(byte));
        let widen = |width, &blank| if blank == b'\t' { width / 8 * 8 + 8 } else { width + 1 };
        Some(blanks.fold(0, widen))
    }

    /// Whether only blanks stand before `offset` on its line.
    pub fn begins_line(self, offset: usize) -> bool {
        self.line_before(offset).is_some_and(|line| line.iter().all(is_blank))
    }

    /// If `offset` begins a line, how that is indented compared with the last line that has text.
    pub fn indentation_change(self, offset: usize) -> Option<Ordering> {
        let own = self.indentation(offset).filter(|_| self.begins_line(offset))?;
        let end = self.base + self.bytes[..offset - self.base].trim_ascii_end().len();
        Some(self.indentation(end).map_or(Ordering::Equal, |before| own.cmp(&before)))
    }

    /// The part of its line that lies before `offset`, unless that is very long.
    fn line_before(self, offset: usize) -> Option<&'a [u8]> {
        let before = self.bytes.get(..offset.checked_sub(self.base)?)?;
        let near = &before[before.len().saturating_sub(LONGEST_LINE)..];
        let is_first_line = self.base == 0 && near.len() == before.len();
        let start = near.iter().rposition(is_line_end).map(|end| end + 1);
        Some(&near[start.or(is_first_line.then_some(0))?..])
    }
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

pub fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}
