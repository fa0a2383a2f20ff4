//! From places in a decoded text back to the bytes of its file.
//!
//! Decoding drops byte-order marks, converts to UTF-8, and may turn every line end into `\n`. A
//! tool that makes a fix knows none of that, so its offsets have to count the file's own bytes.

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
        for c in prefix.chars() {
            at += match c {
                '\n' => self.line_end_at(at).len() * self.width,
                // What is not there in its own encoding was one byte of Latin-1.
                _ => self.encoded_at(at, c).unwrap_or(1),
            };
        }
        at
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
