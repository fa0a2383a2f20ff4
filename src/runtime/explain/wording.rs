//! An explanation in words.

use super::explanation::Explanation;
use super::guide::{Guide, role};
use alloc::{format, string::String};
use core::fmt;

/// The most characters that are quoted from the input.
const MOST_QUOTED: usize = 24;

/// What stands at the place of an error.
#[derive(Clone)]
pub enum Found {
    /// A token or a piece of text, as a message puts it.
    Words(String),
    /// A character that begins no token.
    Character(char),
    /// A byte that begins no token, and is not UTF-8.
    Byte(u8),
}

impl Default for Found {
    fn default() -> Self {
        Self::Words("an invalid token".into())
    }
}

impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Words(words) => f.write_str(words),
            Self::Character(character) => write!(f, "{character:?}"),
            Self::Byte(byte) => write!(f, "byte {byte:#04x}"),
        }
    }
}

impl Explanation {
    /// `expected ',' or ')'`
    pub fn expectation(&self, guide: &Guide) -> String {
        let mut text = String::new();
        for (index, &symbol) in self.named.iter().enumerate() {
            text += match index {
                0 => "expected ",
                _ if index + 1 == self.named.len() && self.others == 0 => " or ",
                _ => ", ",
            };
            text += guide.words[symbol as usize];
        }
        match self.others {
            0 => text,
            1 => text + " or one other",
            others => format!("{text} or {others} others"),
        }
    }

    /// `opened_at` is the opener's place in words.
    pub fn message(&self, guide: &Guide, opened_at: &str, found: &Found) -> String {
        let expectation = self.expectation(guide);
        match self.opener.map(|opener| bare_words(guide, opener.token)) {
            _ if self.named.is_empty() => format!("unexpected {found}"),
            Some(opener) => {
                format!("{expectation} to close the {opener} at {opened_at}, found {found}")
            }
            None => format!("{expectation}, found {found}"),
        }
    }
}

/// A token's words without their article.
pub fn bare_words<'a>(guide: &Guide<'a>, token: u32) -> &'a str {
    let words = guide.words[token as usize];
    words.strip_prefix("a ").or(words.strip_prefix("an ")).unwrap_or(words)
}

/// `'*'`, or ``name `total` ``: a token's text is quoted where its words do not tell it.
pub fn found_words(guide: &Guide, token: u32, text: &[u8]) -> String {
    let words = bare_words(guide, token);
    let is_told = words.starts_with(['"', '\'']) || words.as_bytes().eq_ignore_ascii_case(text);
    match text.trim_ascii().is_empty() || (is_told && !guide.is(token, role::CLASS)) {
        true => words.into(),
        false => format!("{words} {}", quoted(text)),
    }
}

/// The first character of a text that is no token.
pub fn character(text: &[u8]) -> Found {
    match text[..text.len().min(4)].utf8_chunks().next().map(|chunk| chunk.valid().chars().next()) {
        Some(Some(character)) => Found::Character(character),
        Some(None) => Found::Byte(text[0]),
        None => Found::default(),
    }
}

/// The beginning of `text` in backticks, on one line and safe to print.
pub fn quoted(text: &[u8]) -> String {
    let mut quoted = String::from("`");
    let start = String::from_utf8_lossy(&text[..text.len().min(4 * MOST_QUOTED + 4)]);
    for (index, character) in start.chars().enumerate() {
        if index == MOST_QUOTED || (index > 0 && matches!(character, '\n' | '\r')) {
            quoted.push('…');
            break;
        }
        match is_unsafe_to_show(character) {
            true => quoted.extend(character.escape_default()),
            false => quoted.push(character),
        }
    }
    quoted + "`"
}

/// Whether a terminal would act on the character, or reorder the text around it.
pub fn is_unsafe_to_show(character: char) -> bool {
    let sets_direction = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || sets_direction
}
