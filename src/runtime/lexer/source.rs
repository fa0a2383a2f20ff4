//! One reader of a stream. It supplies whole characters to the lexer's *window*, which is the
//! buffered part of the input, and tracks lines and columns.

use super::cursor::{Range, Text};
use super::error::Cause;
use super::position::Position;
use alloc::{borrow::ToOwned, boxed::Box, string::String, vec::Vec};
use core::panic::{RefUnwindSafe, UnwindSafe};
use core::str::Utf8Error;

extern crate std;

pub use std::io::BufRead;
use std::io::ErrorKind;

/// The maximum number of bytes to take from a reader at once, since some offer their whole input.
const CHUNK: usize = 64 << 10;

/// `str` or `[u8]`, with the owned type in which a lexer buffers it.
pub trait Owned: Text + ToOwned<Owned: Clone> {
    fn empty() -> Self::Owned;
    /// Appends `bytes`. If they are not valid text, it appends nothing and fails.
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

/// The reader type of a lexer that accepts any reader from its user.
pub type AnyReader<'input> = Box<dyn BufRead + 'input>;
/// The reader type of a lexer that reads only a text or standard input, and so can be `Send`.
pub type OwnReader<'input> = Box<dyn BufRead + Send + Sync + 'input>;

/// Tells whether a character that begins with these bytes could affect the current match.
pub type Wanted<'a> = &'a dyn Fn(&[u8]) -> bool;

pub struct Source<R> {
    reader: R,
    /// How many bytes of the reader's buffer have been looked at. Consumed bytes cannot be given
    /// back. So they are consumed only once the lexer has used them, or when that is the only way
    /// to get more.
    seen: usize,
    /// The offset of the window's first byte. `unput` can make it negative.
    pub base: isize,
    /// The first bytes of a character whose others have not come yet.
    partial: Vec<u8>,
    pub has_ended: bool,
    /// A read error or invalid UTF-8 that comes right after the window, with its length in bytes.
    pub fault: Option<(Cause, usize)>,
    pub places: Places,
}

/// The error in `fault` is only moved and never modified, so a panic cannot leave it inconsistent.
impl UnwindSafe for Source<OwnReader<'_>> {}
impl RefUnwindSafe for Source<OwnReader<'_>> {}

impl<R: BufRead> Source<R> {
    pub fn new(reader: R) -> Self {
        let (partial, places) = (Vec::new(), Places::new(Position::START));
        Self { reader, seen: 0, base: 0, partial, has_ended: false, fault: None, places }
    }

    /// Ends the reader with an error.
    pub fn fail(&mut self, cause: Cause) {
        if !core::mem::replace(&mut self.has_ended, true) {
            self.fault = Some((cause, 0));
        }
    }

    /// Consumes the bytes that have been looked at, except for the last `unused` bytes of the
    /// window and anything after them.
    pub fn consume_all_but(&mut self, unused: usize) {
        let beyond = self.partial.len() + self.fault.as_ref().map_or(0, |fault| fault.1);
        let used = self.seen.saturating_sub(unused + beyond);
        if used > 0 {
            self.reader.consume(used);
            self.seen -= used;
        }
    }

    /// Stops reading, and leaves the last `unused` bytes of the window unconsumed in the reader.
    pub fn close(&mut self, unused: usize) {
        self.consume_all_but(unused);
        (self.seen, self.has_ended, self.fault) = (0, true, None);
    }

    /// Adds at least one character to `window`, and returns whether it could. It cannot at the end
    /// of the input or at an error. It also stops if the reader's buffer ends inside a character
    /// whose first bytes show that it is not `wanted`.
    pub fn read<T: Owned + ?Sized>(&mut self, window: &mut T::Owned, wanted: Wanted) -> bool {
        while !self.has_ended && self.fault.is_none() {
            let chunk = match self.reader.fill_buf() {
                Ok(buffer) if self.seen == 0 || self.seen < buffer.len() => &buffer[self.seen..],
                Ok(_) if !self.partial.is_empty() && !wanted(&self.partial) => break,
                Ok(_) => {
                    self.reader.consume(core::mem::take(&mut self.seen));
                    continue;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => {
                    self.fail(error.into());
                    break;
                }
            };
            self.has_ended = chunk.is_empty();
            // An incomplete character is completed one byte at a time.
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
                    self.seen += self.partial.len() - begun;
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
            self.seen += length - begun;
            self.partial.clear();
            return is_text;
        }
        false
    }
}

/// Finds lines and columns in the window. It is fast when it is asked about one token after
/// another.
pub struct Places {
    position: Position,
    /// Between `position` and this index the text is ASCII without line ends, so each byte is one
    /// column.
    plain_end: usize,
}

impl Places {
    pub fn new(position: Position) -> Self {
        Self { position, plain_end: position.offset }
    }

    #[inline(always)]
    pub fn line_and_column(&mut self, window: &[u8], at: usize) -> (usize, usize) {
        if at < self.position.offset || at > self.plain_end {
            self.move_to(window, at);
        }
        (self.position.line, self.position.column + (at - self.position.offset))
    }

    fn move_to(&mut self, window: &[u8], at: usize) {
        let Self { position, plain_end } = self;
        // In the common case, the plain ASCII text ends at a line end, and the next line is plain
        // too.
        if at > *plain_end && window[*plain_end] == b'\n' {
            (position.offset, position.line, position.column) =
                (*plain_end + 1, position.line + 1, 1);
            *plain_end += 1 + plain_length(&window[position.offset..]);
        }
        if at < position.offset || at > *plain_end {
            position.move_to(at, window);
            *plain_end = at + plain_length(&window[at..]);
        }
    }

    pub fn position(&self, window: &[u8], at: usize) -> Position {
        let mut position = self.position;
        position.move_to(at, window);
        position
    }

    /// Called just before the first `count` bytes are removed from the window.
    pub fn forget(&mut self, window: &[u8], count: usize) {
        self.position.forget(count, window);
        self.plain_end = 0;
    }
}

/// The length of the prefix of `text` that is ASCII and has no line end. The result may be a few
/// bytes too short.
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
