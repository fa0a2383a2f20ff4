//! Between offsets in a text and the protocol's lines and columns.

use lsp_types::Position;
use std::ops::Range;

/// What a column counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
}

/// An index of a text whose lines end in `\n`. Both directions take logarithmic time, however long
/// a line.
pub struct Lines {
    starts: Vec<usize>,
    /// After each character that has fewer units than bytes: its end in bytes, and in units.
    wide: Vec<(usize, usize)>,
    length: usize,
}

impl Lines {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        let ends = text.match_indices('\n').map(|(at, _)| at + 1);
        let mut wide = Vec::new();
        if encoding == Encoding::Utf16 && !text.is_ascii() {
            let mut saved = 0;
            for (at, c) in text.char_indices().filter(|(_, c)| !c.is_ascii()) {
                saved += c.len_utf8() - c.len_utf16();
                wide.push((at + c.len_utf8(), at + c.len_utf8() - saved));
            }
        }
        Self { starts: std::iter::once(0).chain(ends).collect(), wide, length: text.len() }
    }

    /// The units in the text up to `offset`.
    pub fn units(&self, offset: usize) -> usize {
        let before = &self.wide[..self.wide.partition_point(|&(end, _)| end <= offset)];
        before.last().map_or(offset, |&(end, units)| units + offset - end)
    }

    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line without its end. One past the last is empty.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.starts.get(line).map_or(self.length, |&start| start);
        start..self.starts.get(line + 1).map_or(self.length, |next| next - 1)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = offset.min(self.length);
        let line = self.line(offset);
        Position::new(line as u32, (self.units(offset) - self.units(self.starts[line])) as u32)
    }

    pub fn range(&self, range: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }

    /// A position past the end of its line or of the text counts as that end, and one inside a
    /// character counts as that character's start.
    pub fn offset(&self, text: &str, position: Position) -> usize {
        let line = self.line_range(position.line as usize);
        let units = self.units(line.start) + position.character as usize;
        let before = &self.wide[..self.wide.partition_point(|&(_, end)| end <= units)];
        let mut offset = before.last().map_or(units, |&(end, known)| end + units - known);
        offset = offset.min(line.end);
        while !text.is_char_boundary(offset) {
            offset -= 1;
        }
        offset
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_those_of_the_encoded_line() {
        let text = "aé€😀b\n\n😀😀 x\nend";
        for encoding in [Encoding::Utf8, Encoding::Utf16] {
            let lines = Lines::new(text, encoding);
            for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
                let line = text[..offset].rsplit('\n').next().unwrap();
                let column = match encoding {
                    Encoding::Utf8 => line.len(),
                    Encoding::Utf16 => line.encode_utf16().count(),
                };
                let number = text[..offset].matches('\n').count();
                let position = Position::new(number as u32, column as u32);
                assert_eq!(
                    (lines.position(offset), lines.offset(text, position)),
                    (position, offset)
                );
            }
            assert_eq!(lines.offset(text, Position::new(2, 1)), text.find("😀😀").unwrap());
            assert_eq!(lines.offset(text, Position::new(0, u32::MAX)), text.find('\n').unwrap());
            assert_eq!(lines.offset(text, Position::new(u32::MAX, 3)), text.len());
        }
    }
}
