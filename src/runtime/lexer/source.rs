//! One reader of a stream: its bytes as whole characters, and its lines.

use super::cursor::{Range, Text};
use super::error::Cause;
use alloc::{borrow::ToOwned, boxed::Box, string::String, vec::Vec};
use core::str::Utf8Error;

extern crate std;

pub use std::io::BufRead;
use std::io::ErrorKind;

/// The most that is taken from a reader at once, though it may offer all that it has.
const CHUNK: usize = 64 << 10;

/// Text that a lexer can keep a piece of.
pub trait Owned: Text + ToOwned<Owned: Clone> {
    fn empty() -> Self::Owned;
    /// Appends `bytes`, or nothing.
    fn append(window: &mut Self::Owned, bytes: &[u8]) -> Result<(), Utf8Error>;
    fn replace(window: &mut Self::Owned, range: Range, bytes: &[u8]);
}

impl Owned for str {
    fn empty() -> String {
        String::new()
    }

    fn append(window: &mut String, bytes: &[u8]) -> Result<(), Utf8Error> {
        core::str::from_utf8(bytes).map(|text| window.push_str(text))
    }

    fn replace(window: &mut String, range: Range, bytes: &[u8]) {
        window.replace_range(range, &String::from_utf8_lossy(bytes));
    }
}

impl Owned for [u8] {
    fn empty() -> Vec<u8> {
        Vec::new()
    }

    fn append(window: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Utf8Error> {
        window.extend_from_slice(bytes);
        Ok(())
    }

    fn replace(window: &mut Vec<u8>, range: Range, bytes: &[u8]) {
        window.splice(range, bytes.iter().copied());
    }
}

pub struct Source<'input> {
    reader: Box<dyn BufRead + 'input>,
    /// The offset of the window's first byte. `unput` can make it negative.
    pub base: isize,
    /// The first bytes of a character whose others have not come yet.
    partial: Vec<u8>,
    pub has_ended: bool,
    /// What lies at the window's end in place of a character, and its length.
    pub fault: Option<(Cause, usize)>,
    pub position: Position,
}

impl<'input> Source<'input> {
    pub fn new(reader: Box<dyn BufRead + 'input>) -> Self {
        let position = Position { at: 0, line: 1, column: 1, plain_end: 0 };
        Self { reader, base: 0, partial: Vec::new(), has_ended: false, fault: None, position }
    }

    /// Ends the reader with an error.
    pub fn fail(&mut self, cause: Cause) {
        if !core::mem::replace(&mut self.has_ended, true) {
            self.fault = Some((cause, 0));
        }
    }

    /// Adds at least one character to `window`, unless the end or a fault comes first.
    pub fn read<T: Owned + ?Sized>(&mut self, window: &mut T::Owned) -> bool {
        while !self.has_ended && self.fault.is_none() {
            let chunk = match self.reader.fill_buf() {
                Ok(chunk) => chunk,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => {
                    self.fail(error.into());
                    break;
                }
            };
            self.has_ended = chunk.is_empty();
            // A character that has begun is finished byte by byte.
            let begun = self.partial.len();
            self.partial.extend(chunk.first().filter(|_| begun > 0));
            let bytes = if begun > 0 { &self.partial } else { &chunk[..chunk.len().min(CHUNK)] };
            let (length, is_text) = match T::append(window, bytes) {
                Ok(()) => (bytes.len(), !bytes.is_empty()),
                Err(error) if error.valid_up_to() > 0 => {
                    (error.valid_up_to(), T::append(window, &bytes[..error.valid_up_to()]).is_ok())
                }
                Err(error) if error.error_len().is_none() && !self.has_ended => {
                    self.partial = bytes.to_vec();
                    self.reader.consume(self.partial.len() - begun);
                    continue;
                }
                Err(error) => {
                    let length = error.error_len().unwrap_or(begun);
                    let message =
                        alloc::format!("the input is not UTF-8: it has the byte {:#04x}", bytes[0]);
                    self.fault = Some((message.into(), length));
                    (length, false)
                }
            };
            self.reader.consume(length - begun);
            self.partial.clear();
            return is_text;
        }
        false
    }
}

/// A place in the window, with its line and its column in characters.
pub struct Position {
    pub at: usize,
    pub line: usize,
    pub column: usize,
    /// From `at` up to here each byte is one column.
    pub plain_end: usize,
}

impl Position {
    #[inline(always)]
    pub fn at(&mut self, window: &[u8], at: usize) -> (usize, usize) {
        if at < self.at || at > self.plain_end {
            self.move_to(window, at);
            self.plain_end += plain_length(&window[at..]);
        }
        (self.line, self.column + (at - self.at))
    }

    /// The first `count` bytes are about to leave the window.
    pub fn forget(&mut self, window: &[u8], count: usize) {
        self.move_to(window, self.at.max(count));
        self.at -= count;
        self.plain_end = self.at;
    }

    pub fn move_to(&mut self, window: &[u8], at: usize) {
        let between = &window[at.min(self.at)..at.max(self.at).min(window.len())];
        // Sums of bytes are what a compiler can make wide.
        let sum = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte == b'\n')).sum::<u8>();
        let lines: usize = between.chunks(128).map(|chunk| usize::from(sum(chunk))).sum();
        let width = |text: &[u8]| {
            let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
            text.iter().filter(|byte| !matches!(byte, b'\r' | 0x80..=0xbf)).count()
        };
        let last_line = || window[..at].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
        (self.line, self.column) = match (lines, at < self.at) {
            (0, false) => (self.line, self.column + width(between)),
            (0, true) => (self.line, self.column.saturating_sub(width(between))),
            (_, false) => (self.line + lines, 1 + width(last_line())),
            (_, true) => (self.line.saturating_sub(lines), 1 + width(last_line())),
        };
        (self.at, self.plain_end) = (at, at);
    }
}

/// The length of the start of `text` that has only ASCII and no line end, or a little less.
fn plain_length(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    let mut length = 0;
    while let Some(chunk) = text.get(length..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*chunk);
        let is = |byte: u8| (word ^ (ONES * byte as u64)).wrapping_sub(ONES);
        let marks = (word | is(b'\n') | is(b'\r')) & (ONES * 0x80);
        if marks != 0 {
            return length + marks.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length
}
