//! Classes of characters.

/// The classes of characters that an automaton tells apart.
pub struct Alphabet<'a> {
    /// The classes of the characters that are one byte. Any other byte is part of UTF-8.
    pub narrow: &'a [u16],
    /// The first code point of each run of one class, and that class.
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
        let width = input[at].leading_ones() as usize;
        let mut code = input[at] as u32 & 0x7f >> width;
        for &byte in &input[at + 1..at + width] {
            code = code << 6 | byte as u32 & 0x3f;
        }
        (self.classes[self.starts.partition_point(|&start| start <= code) - 1], at + width)
    }
}
