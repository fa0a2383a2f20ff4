//! Finding the way through user code: its literals, comments and braces.
//!
//! Nothing here parses the code. Offsets are bytes in the text given, on character boundaries.

mod ending;
mod evidence;
mod items;
mod macros;
#[cfg(test)]
mod tests;
mod trees;

pub use ending::{Ending, ending};
pub use evidence::{Evidence, is_c_number};
pub use items::{Item, ItemKind, item_starts, items};
pub use macros::{add_value_macros, last_macro};
pub use trees::macro_bodies;

use crate::diagnostics::{Diagnostic, FileId, Span};
use std::ops::Range;

/// User code that is copied as it stands, without its delimiters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    pub text: String,
    pub span: Span,
}

impl Code {
    /// Code that no file holds.
    pub fn generated(text: impl Into<String>) -> Self {
        Self { text: text.into(), span: Span::NOWHERE }
    }
}

/// The two ways to write literals and comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Rust,
    /// C, C++, D and Java.
    C,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// A name, a keyword or a number.
    Word,
    /// A string or a character.
    Literal,
    Comment,
    /// A lifetime or a loop label.
    Lifetime,
    /// Any other byte but white space.
    Mark(u8),
}

/// Something that starts at `at` and has no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unclosed {
    pub what: &'static str,
    pub at: usize,
    closer: &'static str,
}

impl Unclosed {
    /// The error, for offsets that count from the start of `file`.
    pub fn diagnostic(self, file: FileId) -> Diagnostic {
        Diagnostic::error(format!("unclosed {}", self.what))
            .at(Span::new(file, self.at..self.at + 1), "it starts here")
            .help(format!("end it with `{}`", self.closer))
    }
}

/// The offset of the `}` that matches the `{` at `open`.
pub fn closing_brace(text: &str, open: usize, language: Language) -> Result<usize, Unclosed> {
    let bytes = text.as_bytes();
    let mut pieces = Pieces::new(text, open + 1, language);
    let mut depth = 0usize;
    while let Some((piece, Range { start, .. })) = pieces.try_next()? {
        let is_digraph = |first| {
            language == Language::C && bytes[start - 1] == first && !text[..start].ends_with("<<")
        };
        match piece {
            Piece::Mark(b'{') => depth += 1,
            Piece::Mark(b'}') if depth == 0 => return Ok(start),
            Piece::Mark(b'}') => depth -= 1,
            Piece::Mark(b'%') if is_digraph(b'<') => depth += 1,
            Piece::Mark(b'>') if is_digraph(b'%') => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Err(Unclosed { what: "block of code", at: open, closer: "}" })
}

/// The offset of the `%}` that ends the `%{` at `open`.
pub fn closing_percent(text: &str, open: usize, language: Language) -> Result<usize, Unclosed> {
    let mut pieces = Pieces::new(text, open + 2, language);
    while let Some((piece, range)) = pieces.try_next()? {
        if piece == Piece::Mark(b'%') && text[range.end..].starts_with('}') {
            return Ok(range.start);
        }
    }
    Err(Unclosed { what: "`%{` block", at: open, closer: "%}" })
}

/// The offset of the `>` that matches the `<` at `open`, around a type.
pub fn closing_angle(text: &str, open: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let (mut angles, mut brackets) = (0usize, 0usize);
    for at in open + 1..bytes.len() {
        match bytes[at] {
            b'[' | b'{' => brackets += 1,
            b']' | b'}' => brackets = brackets.saturating_sub(1),
            b'%' if bytes[at - 1] == b'\n' => break,
            _ if brackets > 0 => {}
            b'<' => angles += 1,
            b'>' if bytes[at - 1] == b'-' => {}
            b'>' if angles == 0 => return Some(at),
            b'>' => angles -= 1,
            _ => {}
        }
    }
    None
}

/// An iterator over the pieces of some code, without the white space. It ends at an unclosed
/// literal or comment.
#[derive(Clone)]
pub struct Pieces<'a> {
    text: &'a str,
    /// Where the next piece is looked for.
    pub at: usize,
    language: Language,
}

impl Iterator for Pieces<'_> {
    type Item = (Piece, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next().unwrap_or(None)
    }
}

impl<'a> Pieces<'a> {
    pub fn new(text: &'a str, at: usize, language: Language) -> Self {
        Self { text, at, language }
    }

    pub fn try_next(&mut self) -> Result<Option<(Piece, Range<usize>)>, Unclosed> {
        let bytes = self.text.as_bytes();
        let mut start = self.at;
        while start < bytes.len() && bytes[start] <= b' ' {
            start += 1;
        }
        if start >= bytes.len() {
            return Ok(None);
        }
        let (piece, end) = match bytes[start] {
            b'/' => match self.byte(self.after(start)) {
                b'/' => (Piece::Comment, self.line_comment(start)),
                b'*' => (Piece::Comment, self.block_comment(start)?),
                _ => (Piece::Mark(b'/'), start + 1),
            },
            b'"' => (Piece::Literal, self.quoted(start)?),
            b'\'' if self.language == Language::C => (Piece::Literal, self.quoted(start)?),
            b'\'' => self.apostrophe(start),
            byte if is_word_byte(byte) => self.word(start)?,
            byte => (Piece::Mark(byte), start + 1),
        };
        self.at = end;
        Ok(Some((piece, start..end)))
    }

    #[inline(always)]
    fn byte(&self, at: usize) -> u8 {
        let bytes = self.text.as_bytes();
        if at < bytes.len() { bytes[at] } else { 0 }
    }

    /// The offset that follows `at`. In C, a backslash at the end of a line joins it to the next.
    fn after(&self, mut at: usize) -> usize {
        at += 1;
        while self.byte(at) == b'\\' && self.byte(at + 1) == b'\n' && self.language == Language::C {
            at += 2;
        }
        at
    }

    fn line_comment(&self, mut at: usize) -> usize {
        while let Some(length) = self.text[at..].find('\n') {
            at += length;
            if self.language == Language::Rust || self.byte(at - 1) != b'\\' {
                return at;
            }
            at += 1;
        }
        self.text.len()
    }

    fn block_comment(&self, start: usize) -> Result<usize, Unclosed> {
        let (mut at, mut depth) = (self.after(start) + 1, 1);
        while at < self.text.len() {
            match self.byte(at) {
                b'*' if self.byte(self.after(at)) == b'/' => {
                    (at, depth) = (self.after(at) + 1, depth - 1);
                    if depth == 0 {
                        return Ok(at);
                    }
                }
                b'/' if self.byte(at + 1) == b'*' && self.language == Language::Rust => {
                    (at, depth) = (at + 2, depth + 1)
                }
                _ => at += 1,
            }
        }
        Err(Unclosed { what: "comment", at: start, closer: "*/" })
    }

    fn quoted(&self, start: usize) -> Result<usize, Unclosed> {
        let quote = self.byte(start);
        let mut at = start + 1;
        while at < self.text.len() {
            match self.byte(at) {
                b'\\' if self.byte(at + 1) == b'\n' => at += 2,
                b'\\' => at = self.after(at) + 1,
                b'\n' if self.language == Language::C => break,
                byte if byte == quote => return Ok(at + 1),
                _ => at += 1,
            }
        }
        let (what, closer) = if quote == b'"' { ("string", "\"") } else { ("character", "'") };
        Err(Unclosed { what, at: start, closer })
    }

    /// In Rust, a character or a lifetime.
    fn apostrophe(&self, start: usize) -> (Piece, usize) {
        const LONGEST_ESCAPE: usize = r"'\u{00_00_00}'".len();
        let close = match self.text[start + 1..].chars().next() {
            Some('\\') => (start + 3..start + LONGEST_ESCAPE).find(|&at| self.byte(at) == b'\''),
            Some(c) => Some(start + 1 + c.len_utf8()).filter(|&at| self.byte(at) == b'\''),
            None => None,
        };
        match close {
            Some(close) => (Piece::Literal, close + 1),
            None => (Piece::Lifetime, self.word_end(start + 1)),
        }
    }

    fn word_end(&self, mut at: usize) -> usize {
        while is_word_byte(self.byte(at)) {
            at += 1;
        }
        at
    }

    /// A word, or the raw string that it introduces.
    fn word(&self, start: usize) -> Result<(Piece, usize), Unclosed> {
        let mut end = self.word_end(start);
        if !matches!(self.byte(end), b'"' | b'#' | b'\'') {
            return Ok((Piece::Word, end));
        }
        let rest = &self.text[end..];
        let raw = match (self.language, &self.text[start..end]) {
            (Language::Rust, "r" | "br" | "cr") => {
                let hashes = rest.len() - rest.trim_start_matches('#').len();
                (self.byte(end + hashes) == b'"')
                    .then(|| (hashes + 1, format!("\"{}", &rest[..hashes])))
            }
            (Language::C, "R" | "LR" | "uR" | "UR" | "u8R") if rest.starts_with('"') => {
                let stop = rest.bytes().skip(1).take(17).position(|byte| b"(\" \n".contains(&byte));
                stop.filter(|&length| self.byte(end + 1 + length) == b'(')
                    .map(|length| (length + 2, format!("){}\"", &rest[1..=length])))
            }
            (Language::C, _) if self.byte(start).is_ascii_digit() => {
                // C++ separates digits as in 1'000.
                while self.byte(end) == b'\'' && self.byte(end + 1).is_ascii_hexdigit() {
                    end = self.word_end(end + 1);
                }
                None
            }
            _ => None,
        };
        let Some((opener, closer)) = raw else { return Ok((Piece::Word, end)) };
        match rest[opener..].find(&closer) {
            Some(length) => Ok((Piece::Literal, end + opener + length + closer.len())),
            None => Err(Unclosed { what: "raw string", at: start, closer: "\"" }),
        }
    }
}

#[inline(always)]
pub fn is_word_byte(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | 0x80..)
}
