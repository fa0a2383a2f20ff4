//! From offsets to lines and columns, and back.

use super::position::ends_line;
use alloc::vec::Vec;

/// An index of the lines of a text. Lines and columns count from 1, as those of a `ParseError` do.
///
/// A line ends at LF, at CRLF and at a lone CR. A lookup scans only the one line that it needs.
#[derive(Clone, Debug)]
pub struct Lines<'text> {
    text: &'text [u8],
    starts: Vec<usize>,
}

impl<'text> Lines<'text> {
    /// Builds the index, in one pass over the text.
    pub fn new<T: AsRef<[u8]> + ?Sized>(text: &'text T) -> Self {
        let text = text.as_ref();
        let ends = (0..text.len()).filter(|&at| ends_line(text[at], text.get(at + 1).copied()));
        Self { text, starts: [0].into_iter().chain(ends.map(|at| at + 1)).collect() }
    }

    /// The line and column of a byte offset. Columns count characters, but not a byte-order mark.
    /// An offset past the end counts as the end of the text.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        self.place(offset, false)
    }

    /// The same, with columns in UTF-16 code units, as editors count them. Subtract 1 from both
    /// numbers for the Language Server Protocol.
    pub fn line_and_column_utf16(&self, offset: usize) -> (usize, usize) {
        self.place(offset, true)
    }

    /// The byte offset of a line and column, or `None` if the text has no such position. The
    /// position just after a line's last character is valid.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        self.columns(line, false)?.find(|it| it.1 == column).map(|it| it.0)
    }

    /// The same, for a column in UTF-16 code units.
    pub fn offset_utf16(&self, line: usize, column: usize) -> Option<usize> {
        self.columns(line, true)?.find(|it| it.1 == column).map(|it| it.0)
    }

    fn place(&self, offset: usize, in_utf16: bool) -> (usize, usize) {
        let line = self.starts.partition_point(|&start| start <= offset);
        let (mut columns, mut last) = (self.columns(line, in_utf16).into_iter().flatten(), 1);
        let next = columns.find(|&(at, column)| (last = column, at >= offset).1);
        (line, next.map_or(last, |next| next.1))
    }

    /// The offset and the column of each character of a line, and of its end.
    fn columns(
        &self,
        line: usize,
        in_utf16: bool,
    ) -> Option<impl Iterator<Item = (usize, usize)> + '_> {
        let has_mark = line == 1 && self.text.starts_with("\u{feff}".as_bytes());
        let start = self.starts.get(line.checked_sub(1)?)? + if has_mark { 3 } else { 0 };
        Some(core::iter::successors(Some((start, 1)), move |&(at, column)| {
            let first = self.text.get(at).filter(|byte| !matches!(byte, b'\n' | b'\r'))?;
            let rest = self.text[at + 1..].iter().take_while(|&byte| byte & 0xc0 == 0x80).count();
            Some((at + 1 + rest, column + 1 + usize::from(in_utf16 && *first >= 0xf0)))
        }))
    }
}

// only: Guidance
impl Lines<'_> {
    /// Does what `error.locate(text)` does, without counting the lines before the error.
    pub fn locate(&self, error: super::error::ParseError) -> super::error::ParseError {
        let mut errors = [error];
        super::error::locate_by(&mut errors, self.text, &mut |offset| self.line_and_column(offset));
        let [error] = errors;
        error
    }
}

#[cfg(test)]
mod tests {
    use super::super::span::Span;
    use super::Lines;
    use crate::support::random::Random;

    #[test]
    fn places_are_those_of_errors_and_lead_back_to_their_offsets() {
        let mut random = Random::new(1);
        for _ in 0..200 {
            let pieces = ["a", "é", "😀", "\n", "\r", "\r\n", "\u{feff}"];
            let text = String::from_iter((0..12).map(|_| *random.pick(&pieces)));
            let lines = Lines::new(&text);
            for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
                let (line, column) = lines.line_and_column(at);
                assert_eq!((line, column), Span::from(at..at).line_and_column(&text), "{text:?}");
                let is_in_crlf = text[..at].ends_with('\r') && text[at..].starts_with('\n');
                if !is_in_crlf && (at > 0 || !text.starts_with('\u{feff}')) {
                    let start = lines.offset(line, 1).unwrap();
                    let wide = 1 + text[start..at].encode_utf16().count();
                    assert_eq!(lines.line_and_column_utf16(at), (line, wide));
                    assert_eq!(
                        (lines.offset(line, column), lines.offset_utf16(line, wide)),
                        (Some(at), Some(at))
                    );
                }
            }
            assert_eq!(
                (lines.offset(0, 1), lines.offset(1, 0), lines.offset(1, 99)),
                (None, None, None)
            );
        }
    }
}
