//! Classes of characters.

/// The classes of characters that an automaton tells apart.
pub struct Alphabet<'a> {
    /// The classes of the one-byte characters, indexed by byte. Any byte beyond this table is part
    /// of a longer UTF-8 sequence.
    pub narrow: &'a [u16],
    /// The first code point of each range of characters that share a class. `classes` has those
    /// classes.
    pub starts: &'a [u32],
    pub classes: &'a [u16],
}

impl Alphabet<'_> {
    /// The class of the character at `at`, and where it ends.
    #[inline(always)]
    pub fn read(&self, input: &[u8], at: usize) -> (u16, usize) {
        match self.narrow.get(input[at] as usize) {
            Some(&class) => (class, at + 1),
            None => self.read_wide(input, at),
        }
    }

    pub fn read_wide(&self, input: &[u8], at: usize) -> (u16, usize) {
        let (code, width) = decode(&input[at..]);
        (self.classes[self.run_of(code)], at + width)
    }

    #[inline(always)]
    fn run_of(&self, code: u32) -> usize {
        self.starts.partition_point(|&start| start <= code) - 1
    }

    // only: Stream
    /// The classes of all characters whose UTF-8 begins with `bytes`, which must be an incomplete
    /// character.
    pub fn classes_beginning(&self, bytes: &[u8]) -> &[u16] {
        let [first, last] = [0x80, 0xbf].map(|padding| {
            let mut padded = [padding; 4];
            padded[..bytes.len()].copy_from_slice(bytes);
            let (code, width) = decode(&padded);
            // UTF-8 forbids overlong forms, so each length has a smallest code point.
            self.run_of(code.max([0x80, 0x800, 0x10000][width - 2]))
        });
        &self.classes[first..=last]
    }
}

/// Decodes the multi-byte character at the start of `input`, and returns its code point and length.
#[inline(always)]
fn decode(input: &[u8]) -> (u32, usize) {
    let width = input[0].leading_ones() as usize;
    let mut code = input[0] as u32 & 0x7f >> width;
    for &byte in &input[1..width] {
        code = code << 6 | byte as u32 & 0x3f;
    }
    (code, width)
}
