//! An input in any encoding that a grammar may have, turned into UTF-8 as it comes.

use crate::frontend::decode::{self, latin_character};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

/// So much of the text is kept, for messages to quote.
const KEPT: usize = 4 << 20;

/// What the scanner's listener needs to know of the decoding.
#[derive(Default)]
pub struct Log {
    /// Offsets in the text and in the input, after each character that differs in length.
    shifts: VecDeque<(usize, usize)>,
    /// The start of the text.
    pub head: Vec<u8>,
    /// The offset in the text of the first character that was taken as Latin-1, and that character.
    pub first_guess: Option<(usize, char)>,
    /// What ended the input early.
    pub error: Option<io::Error>,
}

impl Log {
    /// The offset in the input of the character that starts at `at` in the text.
    pub fn offset(&self, at: usize) -> usize {
        let last = self.shifts.partition_point(|shift| shift.0 <= at).checked_sub(1);
        last.map_or(at, |last| self.shifts[last].1 + (at - self.shifts[last].0))
    }

    /// No offset far before `at` will be asked for again.
    pub fn forget(&mut self, at: usize) {
        while self.shifts.get(1).is_some_and(|next| next.0 + KEPT / 16 <= at) {
            self.shifts.pop_front();
        }
    }
}

#[derive(Clone, Copy)]
enum Encoding {
    Raw,
    /// With Latin-1 for the bytes that are not.
    Utf8,
    /// The bytes of a unit, and whether the highest comes first.
    Wide(usize, bool),
}

pub struct Decoder<'a> {
    reader: &'a mut dyn Read,
    /// It is called before each read, which may wait.
    before_read: &'a dyn Fn(),
    log: &'a RefCell<Log>,
    /// `None` until the first bytes have come.
    encoding: Option<Encoding>,
    /// What has been read and is not yet decoded.
    raw: Vec<u8>,
    text: Vec<u8>,
    consumed: usize,
    /// The offsets of `text` in the whole text, and of `raw` in the input.
    offsets: (usize, usize),
    has_ended: bool,
}

impl<'a> Decoder<'a> {
    /// A scanner of `bytes` gets them as they are.
    pub fn new(
        reader: &'a mut dyn Read,
        bytes: bool,
        log: &'a RefCell<Log>,
        before_read: &'a dyn Fn(),
    ) -> Self {
        let (encoding, raw, text) = (bytes.then_some(Encoding::Raw), Vec::new(), Vec::new());
        Self {
            reader,
            before_read,
            log,
            encoding,
            raw,
            text,
            consumed: 0,
            offsets: (0, 0),
            has_ended: false,
        }
    }

    fn read_more(&mut self) -> io::Result<()> {
        (self.before_read)();
        let mut chunk = [0; 32 << 10];
        let length = self.reader.read(&mut chunk)?;
        self.raw.extend_from_slice(&chunk[..length]);
        self.has_ended = length == 0;
        let may_be_marked = matches!(self.raw[..], [0xff | 0xfe | 0, ..]) && self.raw.len() < 4;
        if self.encoding.is_none() && (self.has_ended || !may_be_marked) {
            let is_broken =
                str::from_utf8(&self.raw).is_err_and(|error| error.error_len().is_some());
            self.encoding = Some(match decode::wide_units(&self.raw) {
                Some((width, big_endian)) => Encoding::Wide(width, big_endian),
                None if is_broken && decode::is_binary(&self.raw) => {
                    return Err(io::Error::other(decode::BINARY));
                }
                None => Encoding::Utf8,
            });
        }
        let raw = std::mem::take(&mut self.raw);
        let mut rest = &raw[..];
        while let Some(length) = self.decode(rest)? {
            self.offsets.1 += length;
            rest = &rest[length..];
        }
        self.raw = rest.to_vec();
        let head = &mut self.log.borrow_mut().head;
        head.extend_from_slice(&self.text[..self.text.len().min(KEPT - head.len())]);
        Ok(())
    }

    /// Decodes the start of `raw` and tells its length, unless more must come first.
    fn decode(&mut self, raw: &[u8]) -> io::Result<Option<usize>> {
        let Some(encoding) = self.encoding.filter(|_| !raw.is_empty()) else { return Ok(None) };
        let (c, length) = match encoding {
            Encoding::Wide(width, big_endian) => {
                let is_pair = width == 2
                    && raw.get(usize::from(!big_endian)).is_some_and(|high| high & 0xfc == 0xd8);
                let length = if is_pair { 4 } else { width };
                if raw.len() < length && !self.has_ended {
                    return Ok(None);
                }
                let text =
                    raw.get(..length).and_then(|unit| decode::wide_text(unit, width, big_endian));
                (
                    text.and_then(|text| text.chars().next())
                        .ok_or_else(|| io::Error::other(decode::DAMAGED))?,
                    length,
                )
            }
            _ => match str::from_utf8(raw).err().filter(|_| matches!(encoding, Encoding::Utf8)) {
                Some(error) if error.valid_up_to() == 0 => {
                    if error.error_len().is_none() && !self.has_ended {
                        return Ok(None);
                    }
                    let c = latin_character(raw[0]);
                    self.log
                        .borrow_mut()
                        .first_guess
                        .get_or_insert((self.offsets.0 + self.text.len(), c));
                    (c, 1)
                }
                error => {
                    let length = error.map_or(raw.len(), |error| error.valid_up_to());
                    self.text.extend_from_slice(&raw[..length]);
                    return Ok(Some(length));
                }
            },
        };
        self.text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
        let shift = (self.offsets.0 + self.text.len(), self.offsets.1 + length);
        self.log.borrow_mut().shifts.push_back(shift);
        Ok(Some(length))
    }
}

impl BufRead for Decoder<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.text.len() && !self.has_ended {
            self.offsets.0 += std::mem::take(&mut self.consumed);
            self.text.clear();
            if let Err(error) = self.read_more()
                && error.kind() != io::ErrorKind::Interrupted
            {
                (self.log.borrow_mut().error, self.has_ended) = (Some(error), true);
            }
        }
        Ok(&self.text[self.consumed..])
    }

    fn consume(&mut self, length: usize) {
        self.consumed += length;
    }
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}
