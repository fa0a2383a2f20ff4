//! From places in a decoded text back to the bytes of its file.
//!
//! Decoding drops byte-order marks, converts to UTF-8, and may turn every line end into `\n`. A
//! tool that makes a fix knows none of that, so its offsets have to count the file's own bytes.

use super::Edit;

/// A file's bytes, where they differ from its decoded text.
#[derive(Debug)]
pub struct Saved {
    bytes: Vec<u8>,
    /// The bytes of a code unit: 1 for UTF-8 and Latin-1, 2 for UTF-16, 4 for UTF-32.
    width: usize,
    big_endian: bool,
}

impl Saved {
    pub fn new(bytes: Vec<u8>, width: usize, big_endian: bool) -> Self {
        Self { bytes, width, big_endian }
    }

    /// How many of the file's bytes decode to `prefix`, which is a start of the decoded text.
    pub fn length_of(&self, prefix: &str) -> usize {
        let mut at = 0;
        while let Some(length) = self.encoded_at(at, '\u{feff}') {
            at += length;
        }
        self.after(at, prefix)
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
        let (mut done, mut at) = (0, self.length_of(""));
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
        let ends = (0..self.bytes.len()).step_by(self.width).map(|at| self.line_end_at(at));
        ends.into_iter().find(|end| !end.is_empty()).unwrap_or("\n")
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
