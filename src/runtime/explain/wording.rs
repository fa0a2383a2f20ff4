//! An explanation in words.

use super::explanation::Explanation;
use super::guide::{Guide, role};
use alloc::{format, string::String};

/// The most characters that are quoted from the input.
const MOST_QUOTED: usize = 24;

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

    /// `opened_at` is the opener's place, and `found` is from [`found_words`].
    pub fn message(&self, guide: &Guide, opened_at: &str, found: &str) -> String {
        let expectation = self.expectation(guide);
        match self.opener.map(|opener| bare_words(guide, opener.token)) {
            _ if self.named.is_empty() => format!("unexpected {found}"),
            Some(opener) => {
                format!("{expectation} to close the {opener} at {opened_at}, found {found}")
            }
            None => format!("{expectation}, found {found}"),
        }
    }

    /// What to write under the opener.
    pub fn opener_label(&self, guide: &Guide) -> Option<String> {
        Some(format!("this {} is still open", bare_words(guide, self.opener?.token)))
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
pub fn character(text: &[u8]) -> String {
    match text[..text.len().min(4)].utf8_chunks().next().map(|chunk| chunk.valid().chars().next()) {
        Some(Some(character)) => format!("{character:?}"),
        Some(None) => format!("byte {:#04x}", text[0]),
        None => "an invalid token".into(),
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
