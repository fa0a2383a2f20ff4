//! An input in any encoding that a grammar may have, turned into UTF-8 as it comes.

use crate::frontend::decode::Encoding;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

/// This many bytes at the start of the text are kept, for messages to quote.
const KEPT: usize = 4 << 20;

/// What the scanner's listener needs to know of the decoding.
#[derive(Default)]
pub struct Log {
    /// Offsets in the text and in the input, after each character that differs in length.
    shifts: VecDeque<(usize, usize)>,
    /// The start of the text.
    pub head: Vec<u8>,
    /// The first character that was taken as Latin-1, after its offset in the text.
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

pub struct Decoder<'a> {
    reader: &'a mut dyn Read,
    /// It is called before each read, which may wait.
    before_read: &'a dyn Fn(),
    log: &'a RefCell<Log>,
    /// Whether the scanner reads bytes, which it then gets as they are.
    bytes: bool,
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
    pub fn new(
        reader: &'a mut dyn Read,
        bytes: bool,
        log: &'a RefCell<Log>,
        before_read: &'a dyn Fn(),
    ) -> Self {
        let (encoding, raw, text, consumed, offsets, has_ended) = Default::default();
        Self { reader, before_read, log, bytes, encoding, raw, text, consumed, offsets, has_ended }
    }

    fn read_more(&mut self) -> io::Result<()> {
        (self.before_read)();
        let mut chunk = [0; 32 << 10];
        let length = self.reader.read(&mut chunk)?;
        self.raw.extend_from_slice(&chunk[..length]);
        self.has_ended = length == 0;
        match self.bytes {
            true => self.text.append(&mut self.raw),
            false => self.decode().map_err(io::Error::other)?,
        }
        let head = &mut self.log.borrow_mut().head;
        head.extend_from_slice(&self.text[..self.text.len().min(KEPT - head.len())]);
        Ok(())
    }

    /// Moves the characters that have arrived in full from `raw` to `text`.
    fn decode(&mut self) -> Result<(), &'static str> {
        let may_be_marked = matches!(self.raw[..], [0xff | 0xfe | 0, ..]) && self.raw.len() < 4;
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None if may_be_marked && !self.has_ended => return Ok(()),
            None => *self.encoding.insert(Encoding::of(&self.raw, false)?),
        };
        let waiting = if self.has_ended { 0 } else { unfinished(&self.raw, encoding) };
        let mut log = self.log.borrow_mut();
        encoding.decode(self.raw.drain(..self.raw.len() - waiting).as_slice(), &mut |part| {
            let (start, length) = (self.offsets.0 + self.text.len(), part.units * encoding.width);
            if part.is_guess && log.first_guess.is_none() {
                log.first_guess = part.text.chars().next().map(|c| (start, c));
            }
            self.text.extend_from_slice(part.text.as_bytes());
            self.offsets.1 += length;
            if length != part.text.len() {
                log.shifts.push_back((start + part.text.len(), self.offsets.1));
            }
        })
    }
}

/// The number of bytes at the end of `raw` that begin a character whose rest has not arrived.
fn unfinished(raw: &[u8], Encoding { width, big_endian }: Encoding) -> usize {
    if width == 1 {
        let tail = raw[raw.len().saturating_sub(3)..].utf8_chunks().last();
        let tail = tail.map_or(&[][..], |chunk| chunk.invalid());
        let may_go_on = str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
        return if may_go_on { tail.len() } else { 0 };
    }
    let is_high_surrogate =
        |unit: &[u8]| width == 2 && unit[usize::from(!big_endian)] & 0xfc == 0xd8;
    raw.len() % width
        + if raw.chunks_exact(width).last().is_some_and(is_high_surrogate) { 2 } else { 0 }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::interpret::input_text::InputText;

    /// Gives one byte at a time, so that every character is cut.
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    #[test]
    fn an_input_that_trickles_in_is_decoded_as_a_whole_one_is() {
        let text = "\u{feff}aé€😀 b😀";
        let inputs: [Vec<u8>; 5] = [
            text.into(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            [b"caf\xe9 \xe2\x82 ", text.as_bytes(), b"\xf0\x9f"].concat(),
        ];
        for input in inputs {
            let (log, mut streamed) = (RefCell::default(), String::new());
            Decoder::new(&mut Trickle(&input), false, &log, &|| ())
                .read_to_string(&mut streamed)
                .unwrap();
            let (log, whole) = (log.take(), InputText::decode(input).unwrap());
            assert_eq!((streamed.as_bytes(), log.first_guess), (whole.bytes(), whole.first_guess));
            for at in (0..=streamed.len()).filter(|&at| streamed.is_char_boundary(at)) {
                assert_eq!(log.offset(at), whole.offset(at), "{at} in {streamed:?}");
            }
        }
    }
}
