//! An input as the text that a scanner reads, with the way back to the input's own bytes.

use crate::frontend::decode::Encoding;

/// The size of the largest input that `gen parse` reads.
pub const MAX_TEXT_MIB: usize = 128;

/// The byte-order mark. It stays in the text, since a pattern may match it.
pub const MARK: &str = "\u{feff}";

pub struct InputText {
    /// UTF-8, unless it is [`Self::raw`].
    bytes: Vec<u8>,
    /// `None` if the input is the text, byte for byte.
    offsets: Option<Offsets>,
    /// The first character that was taken as Latin-1, after its offset in the text.
    pub first_guess: Option<(usize, char)>,
}

impl InputText {
    /// For a scanner of bytes.
    pub fn raw(bytes: Vec<u8>) -> Self {
        Self { bytes, offsets: None, first_guess: None }
    }

    /// Reads any encoding that a grammar may have. The error says what the bytes are instead.
    pub fn decode(bytes: Vec<u8>) -> Result<Self, &'static str> {
        let encoding = Encoding::of(&bytes, true)?;
        let mut offsets = Offsets { unit: encoding.width, ..Offsets::default() };
        let mut first_guess = None;
        let mut text = encoding.text(bytes, &mut |at, part| {
            offsets.push(part.text.len(), part.units);
            if part.is_guess && first_guess.is_none() {
                first_guess = part.text.chars().next().map(|c| (at, c));
            }
        })?;
        text.shrink_to_fit();
        offsets.blocks.shrink_to_fit();
        let offsets = (offsets.length > 0).then_some(offsets);
        Ok(Self { bytes: text.into_bytes(), offsets, first_guess })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The offset in the input of the character that starts at `at` in the text.
    pub fn offset(&self, at: usize) -> usize {
        self.offsets.as_ref().map_or(at, |offsets| offsets.get(at))
    }

    /// The text, with `?` for each byte that is not UTF-8, so that offsets in it stay right.
    pub fn into_showable(self) -> String {
        String::from_utf8(self.bytes).unwrap_or_else(|error| {
            let mut text = String::with_capacity(error.as_bytes().len());
            for chunk in error.as_bytes().utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|_| '?'));
            }
            text
        })
    }
}

/// A bit for each byte of the text. A character has as many of its bits set as it has code units
/// in the input, so the offset in the input follows from the number of set bits before it.
#[derive(Default)]
struct Offsets {
    /// The bytes of a code unit.
    unit: usize,
    /// The number of set bits before each 32 bytes of the text, and the bits of those.
    blocks: Vec<(u32, u32)>,
    length: usize,
    units: usize,
}

impl Offsets {
    fn push(&mut self, bytes: usize, units: usize) {
        for index in 0..bytes {
            if self.length.is_multiple_of(32) {
                self.blocks.push((self.units as u32, 0));
            }
            if index < units {
                self.blocks[self.length / 32].1 |= 1 << (self.length % 32);
                self.units += 1;
            }
            self.length += 1;
        }
    }

    fn get(&self, at: usize) -> usize {
        let within = |&(before, bits): &(u32, u32)| {
            (before + (bits & ((1 << (at % 32)) - 1)).count_ones()) as usize
        };
        self.unit * self.blocks.get(at / 32).map_or(self.units, within)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_are_those_of_the_input_in_every_encoding() {
        let unicode = format!("{MARK}{}", "aé€😀 ".repeat(20));
        let latin = "cat é€ ".repeat(16);
        type Encode = fn(char) -> Vec<u8>;
        let encodings: [(&str, Encode); 4] = [
            (&unicode, |c| c.to_string().into()),
            (&unicode, |c| c.to_string().encode_utf16().flat_map(u16::to_be_bytes).collect()),
            (&unicode, |c| u32::from(c).to_le_bytes().into()),
            (&latin, |c| vec![if c == '€' { 0x80 } else { c as u8 }]),
        ];
        for (text, encode) in encodings {
            let input = InputText::decode(text.chars().flat_map(encode).collect()).unwrap();
            assert_eq!(input.bytes(), text.as_bytes());
            for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
                assert_eq!(input.offset(at), text[..at].chars().flat_map(encode).count());
            }
        }
    }
}
