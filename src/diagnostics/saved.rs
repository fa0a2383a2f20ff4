//! From places in a decoded text back to the bytes of its file.
//!
//! Decoding drops byte-order marks, converts to UTF-8, and may turn every line end into `\n`. A
//! tool that makes a fix knows none of that, so its offsets have to count the file's own bytes.

use super::Edit;
use std::sync::OnceLock;

/// The bytes of text between two checkpoints, which bounds the work of one look-up.
const STRIDE: usize = 256;

/// A file's bytes, where they differ from its decoded text.
#[derive(Debug)]
pub struct Saved {
    bytes: Vec<u8>,
    /// The bytes of a code unit: 1 for UTF-8 and Latin-1, 2 for UTF-16, 4 for UTF-32.
    width: usize,
    big_endian: bool,
    /// Offsets in the text and in `bytes` that agree. A run may ask for thousands of places, so
    /// these and the line end are found once.
    checkpoints: OnceLock<Vec<(usize, usize)>>,
    line_end: OnceLock<&'static str>,
}

impl Saved {
    pub fn new(bytes: Vec<u8>, width: usize, big_endian: bool) -> Self {
        Self { bytes, width, big_endian, checkpoints: OnceLock::new(), line_end: OnceLock::new() }
    }

    /// How many of the file's bytes decode to the first `offset` bytes of its decoded `text`.
    pub fn offset_of(&self, text: &str, offset: usize) -> usize {
        let checkpoints = self.checkpoints.get_or_init(|| {
            let next = |&(done, at): &(usize, usize)| {
                let end = (done + STRIDE..text.len()).find(|&end| text.is_char_boundary(end))?;
                Some((end, self.after(at, &text[done..end])))
            };
            std::iter::successors(Some((0, self.start())), next).collect()
        });
        let (done, at) = checkpoints[checkpoints.partition_point(|&(done, _)| done <= offset) - 1];
        self.after(at, &text[done..offset])
    }

    /// The end of the byte-order marks.
    fn start(&self) -> usize {
        let mut at = 0;
        while let Some(length) = self.encoded_at(at, '\u{feff}') {
            at += length;
        }
        at
    }

    /// The end of the bytes from `at` on that decode to `text`.
    fn after(&self, mut at: usize, text: &str) -> usize {
        for c in text.chars() {
            at += match c {
                '\n' => self.line_end_at(at).len() * self.width,
                // What is not there in its own encoding was one byte of Latin-1.
                _ => self.encoded_at(at, c).unwrap_or(1),
            };
        }
        at
    }

    /// The file's bytes after `edits` to its decoded `text`. What they add is in the file's own
    /// encoding and line ends, or in UTF-8 for Latin-1. The last line gets an end if it had none.
    pub fn edited(&self, text: &str, edits: &[Edit]) -> Vec<u8> {
        let line_end = self.line_end();
        let (mut done, mut at) = (0, self.start());
        let mut bytes = self.bytes[..at].to_vec();
        for Edit { span, text: new } in edits {
            let start = self.after(at, &text[done..span.start as usize]);
            bytes.extend(&self.bytes[at..start]);
            self.encode(&new.replace('\n', line_end), &mut bytes);
            (done, at) = (span.end as usize, self.after(start, &text[span.range()]));
        }
        if let Some(rest) = text[done..].strip_suffix('\n') {
            let end = self.after(at, rest);
            bytes.extend(&self.bytes[at..end]);
            if self.line_end_at(end).is_empty() {
                self.encode(line_end, &mut bytes);
            }
            at = end;
        }
        bytes.extend(&self.bytes[at..]);
        bytes
    }

    fn encode(&self, text: &str, bytes: &mut Vec<u8>) {
        let units: Vec<u32> = match self.width {
            1 => return bytes.extend(text.as_bytes()),
            2 => text.encode_utf16().map(u32::from).collect(),
            _ => text.chars().map(u32::from).collect(),
        };
        for unit in units {
            match self.big_endian {
                true => bytes.extend(&unit.to_be_bytes()[4 - self.width..]),
                false => bytes.extend(&unit.to_le_bytes()[..self.width]),
            }
        }
    }

    /// The first line end of the file, for new lines to look the same.
    pub fn line_end(&self) -> &'static str {
        self.line_end.get_or_init(|| {
            let mut ends = (0..self.bytes.len()).step_by(self.width).map(|at| self.line_end_at(at));
            ends.find(|end| !end.is_empty()).unwrap_or("\n")
        })
    }

    /// Empty where there is none, as where decoding has ended the last line.
    fn line_end_at(&self, at: usize) -> &'static str {
        let is_there = |end: &&str| {
            let mut chars = end.chars().zip((at..).step_by(self.width));
            chars.all(|(c, at)| self.encoded_at(at, c).is_some())
        };
        ["\n", "\r\n", "\r\r\n", "\r"].into_iter().find(is_there).unwrap_or("")
    }

    /// The number of bytes of `c`, if it stands at `at`.
    fn encoded_at(&self, at: usize, c: char) -> Option<usize> {
        let rest = self.bytes.get(at..)?;
        let unit = |index: usize| {
            let bytes = rest.get(index * self.width..(index + 1) * self.width)?.iter();
            let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            Some(if self.big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) })
        };
        let (is_there, units) = match self.width {
            1 => (rest.starts_with(c.encode_utf8(&mut [0; 4]).as_bytes()), c.len_utf8()),
            2 => (unit(0)? == u32::from(c.encode_utf16(&mut [0; 2])[0]), c.len_utf16()),
            _ => (unit(0)? == u32::from(c), 1),
        };
        is_there.then_some(units * self.width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With a walk from the start for each look-up, this would take minutes.
    #[test]
    fn many_places_are_found_in_a_long_file() {
        const COUNT: usize = 100_000;
        let text = "é😀,".repeat(COUNT) + &"a\n".repeat(COUNT / 10);
        let file = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let saved = Saved::new(file.encode_utf16().flat_map(u16::to_le_bytes).collect(), 2, false);
        let mut expected = 2;
        for (index, (offset, c)) in text.char_indices().enumerate() {
            if index % 101 == 0 {
                assert_eq!(saved.offset_of(&text, offset), expected);
                assert_eq!(saved.line_end(), "\r\n");
            }
            expected += if c == '\n' { 4 } else { 2 * c.len_utf16() };
        }
        assert_eq!(saved.offset_of(&text, text.len()), expected);
    }
}
