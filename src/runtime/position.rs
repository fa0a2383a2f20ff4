//! Lines and columns, as every lexer and parser counts them.
//!
//! A line ends at LF, at CRLF and at a lone CR. Columns count characters, and a byte-order mark at
//! the start of the input is not counted.

use core::ops::Range;

/// Whether `byte` is the last of a line, given the byte after it.
#[inline(always)]
pub fn ends_line(byte: u8, next: Option<u8>) -> bool {
    byte == b'\n' || byte == b'\r' && next != Some(b'\n')
}

#[inline(always)]
fn is_line_end(text: &[u8], at: usize) -> bool {
    text[at] <= b'\r' && ends_line(text[at], text.get(at + 1).copied())
}

/// How many lines end within `range` of `text`.
#[inline]
pub fn line_ends(text: &[u8], range: Range<usize>) -> usize {
    if range.len() >= 32 && !text[range.clone()].contains(&b'\r') {
        // The count of 128 bytes fits in a `u8`, which lets the compiler vectorise the sum.
        let count = |part: &[u8]| part.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
        return text[range].chunks(128).map(|part| usize::from(count(part))).sum();
    }
    range.filter(|&at| is_line_end(text, at)).count()
}

/// An offset in a text, with its line and column. Moving it takes time proportional to the distance
/// moved, plus the length of one line.
#[derive(Clone, Copy)]
pub struct Position {
    pub offset: usize,
    pub line: usize,
    pub column: usize,
    /// The column at which the text begins, if it is only the later part of an input.
    first_column: Option<usize>,
}

impl Position {
    pub const START: Self = Self { offset: 0, line: 1, column: 1, first_column: None };

    pub fn move_to(&mut self, offset: usize, text: &[u8]) {
        let (from, to) = (self.offset.min(text.len()), offset.min(text.len()));
        let lines = line_ends(text, from.min(to)..from.max(to));
        self.line = if from <= to { self.line + lines } else { self.line.saturating_sub(lines) };
        self.column = match lines {
            0 if from <= to => self.column + self.width(text, from..to),
            0 => self.column.saturating_sub(self.width(text, to..from)),
            _ => match (0..to).rfind(|&at| is_line_end(text, at)) {
                Some(end) => 1 + self.width(text, end + 1..to),
                None => self.first_column.unwrap_or(1) + self.width(text, 0..to),
            },
        };
        self.offset = to;
    }

    // only: Stream
    /// Prepares for the first `count` bytes of `text` to be discarded: moves to the byte after
    /// them, which becomes offset 0.
    pub fn forget(&mut self, count: usize, text: &[u8]) {
        self.move_to(count, text);
        (self.offset, self.first_column) = (0, Some(self.column));
    }

    /// The number of columns in `range`, which must not contain a line end. A CR in it is therefore
    /// the first half of a CRLF, and is not counted.
    fn width(&self, text: &[u8], range: Range<usize>) -> usize {
        let has_mark = range.contains(&0)
            && self.first_column.is_none()
            && text.starts_with("\u{feff}".as_bytes());
        let characters = text[range].iter().filter(|byte| !matches!(byte, b'\r' | 0x80..=0xbf));
        characters.count() - usize::from(has_mark)
    }
}

#[cfg(test)]
mod tests {
    use super::Position;
    use crate::support::random::Random;

    #[test]
    fn any_way_to_a_place_gives_its_line_and_column() {
        let mut random = Random::new(1);
        for _ in 0..200 {
            let pieces = ["a", "é", "\n", "\r", "\r\n", "\u{feff}", &"b".repeat(100)];
            let text = String::from_iter((0..20).map(|_| *random.pick(&pieces)));
            let places = Vec::from_iter((0..=text.len()).filter(|&at| text.is_char_boundary(at)));
            let (mut position, mut gone) = (Position::START, 0);
            for step in 0..30 {
                let at = gone.max(*random.pick(&places));
                position.move_to(at - gone, &text.as_bytes()[gone..]);
                let end =
                    at - usize::from(text[..at].ends_with('\r') && text[at..].starts_with('\n'));
                let before = text[..end].replace("\r\n", "\n");
                let before = before.strip_prefix('\u{feff}').unwrap_or(&before);
                let lines = Vec::from_iter(before.split(['\n', '\r']));
                let expected = (lines.len(), lines[lines.len() - 1].chars().count() + 1);
                assert_eq!((position.line, position.column), expected, "{text:?} {at}");
                if step == 15 && at > 0 {
                    position.forget(at, text.as_bytes());
                    gone = at;
                }
            }
        }
    }
}
