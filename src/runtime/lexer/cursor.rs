//! The lexer's place in its input.

use super::error::{Cause, LexError, Unexpected};

pub type Range = core::ops::Range<usize>;
pub type Next<T> = Option<(Result<T, LexError>, Range)>;
/// How an action ends: with a token, with none, or with an error.
pub type Outcome<T> = Result<Option<T>, Cause>;

/// Runs an action. This function exists because a closure can be given an `#[inline]` attribute
/// only where it is an argument.
#[inline(always)]
pub fn attempt<T>(action: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    action()
}

/// `str` or `[u8]`.
pub trait Text: AsRef<[u8]> + core::ops::Index<Range, Output = Self> {
    const IS_STR: bool;
    /// What `input()` gives and `unput` takes.
    type Unit: Into<char>;
    fn unit(c: char) -> Self::Unit;
    /// Whether a character starts at `at`, or the text ends there.
    fn is_boundary(&self, at: usize) -> bool;
    fn character(&self, at: usize) -> Option<char>;
}

impl Text for str {
    const IS_STR: bool = true;
    type Unit = char;

    fn unit(c: char) -> char {
        c
    }

    fn is_boundary(&self, at: usize) -> bool {
        self.is_char_boundary(at)
    }

    #[inline(always)]
    fn character(&self, at: usize) -> Option<char> {
        match self.as_bytes().get(at) {
            Some(&byte) if byte.is_ascii() => Some(byte as char),
            _ => self[at..].chars().next(),
        }
    }
}

impl Text for [u8] {
    const IS_STR: bool = false;
    type Unit = u8;

    fn unit(c: char) -> u8 {
        c as u8
    }

    fn is_boundary(&self, _: usize) -> bool {
        true
    }

    #[inline(always)]
    fn character(&self, at: usize) -> Option<char> {
        self.get(at).map(|&byte| byte as char)
    }
}

/// The offsets of the latest match, saved so that a repair can rewind to it.
#[derive(Clone, Copy)]
pub struct Spot {
    pub start: usize,
    pub end: usize,
    /// How many times a stream had switched readers or changed its text. It cannot be rewound
    /// across such a change.
    pub changes: u32,
}

/// The input, and the latest match in it.
pub struct Cursor<'input, T: ?Sized> {
    pub input: &'input T,
    pub start: usize,
    pub end: usize,
}

impl<'input, T: Text + ?Sized> Cursor<'input, T> {
    #[inline(always)]
    pub fn bytes(&self) -> &'input [u8] {
        self.input.as_ref()
    }

    #[inline(always)]
    pub fn text(&self) -> &'input T {
        &self.input[self.start..self.end]
    }

    #[inline(always)]
    pub fn span(&self) -> Range {
        self.start..self.end
    }

    /// The character at which the match starts.
    #[inline(always)]
    pub fn first(&self) -> Option<char> {
        self.input.character(self.start)
    }

    /// Adds one character to the match. There must be one.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.end += 1;
        while !self.input.is_boundary(self.end) {
            self.end += 1;
        }
    }

    /// Skips a byte-order mark, if the lexer is at the start of the input and there is one.
    #[inline(always)]
    pub fn skip_byte_order_mark(&mut self) -> bool {
        let is_mark = self.end == 0 && self.bytes().starts_with("\u{feff}".as_bytes());
        self.end += if is_mark { 3 } else { 0 };
        is_mark
    }

    /// The error for a match that is no token.
    #[inline(always)]
    pub fn unexpected(&self) -> Cause {
        unexpected(self.first(), T::IS_STR)
    }

    #[inline(always)]
    pub fn failed<Token>(&self, cause: Cause) -> Next<Token> {
        Some((Err(LexError::new(cause)), self.span()))
    }

    /// Skips the rest of the input.
    pub fn terminate(&mut self) {
        self.end = self.bytes().len();
    }

    /// `input()`: adds the next character to the match.
    pub fn input(&mut self) -> Option<T::Unit> {
        let c = self.input.character(self.end)?;
        self.advance();
        Some(T::unit(c))
    }

    /// `unput` for a borrowed input. That cannot be changed, so only the end of the current match
    /// can be put back.
    pub fn unput_bytes(&mut self, bytes: &[u8]) -> Result<(), Cause> {
        let end = self.text().as_ref().strip_suffix(bytes).map(|kept| self.start + kept.len());
        let end = end.filter(|&end| self.input.is_boundary(end));
        self.end =
            end.ok_or("in a tree, `unput` can give back only the text that was just read")?;
        Ok(())
    }
}

/// What `Modes` needs from the lexer's position, whether that is in a text or in a stream.
pub trait Progress {
    /// A measure of how much input has been consumed before the byte at `at`.
    fn progress(&self, at: usize) -> usize;
    fn terminate(&mut self);
}

impl<T: Text + ?Sized> Progress for Cursor<'_, T> {
    #[inline(always)]
    fn progress(&self, at: usize) -> usize {
        at
    }

    fn terminate(&mut self) {
        Cursor::terminate(self);
    }
}

#[cold]
fn unexpected(first: Option<char>, is_str: bool) -> Cause {
    alloc::boxed::Box::new(match first {
        Some(c) if is_str || c.is_ascii() => Unexpected::Character(c),
        Some(c) => Unexpected::Byte(c as u8),
        None => Unexpected::End,
    })
}
