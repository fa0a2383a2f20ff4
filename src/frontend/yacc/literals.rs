//! The escapes in a grammar's characters and strings: those of C, and Rust's `\u{…}`.

use std::ops::Range;

/// The text of a string literal that the scanner has accepted.
pub fn string_value(quoted: &str) -> String {
    unescape(&quoted[1..quoted.len() - 1]).unwrap_or_default()
}

/// A character token's name in reports. As in Bison, `'\x41'` is `'A'`.
pub fn character_name(c: char, written: &str) -> String {
    match NAMED.iter().find(|entry| entry.1 == c && !matches!(c, '"' | '?')) {
        Some((letter, _)) => format!("'\\{letter}'"),
        None if matches!(c, ' '..='~') => format!("'{c}'"),
        None if c.is_control() || (c <= '\u{ff}' && written.contains('\\')) => {
            format!("'\\{:03o}'", c as u32)
        }
        None => format!("'{c}'"),
    }
}

#[rustfmt::skip]
const NAMED: [(char, char); 11] = [
    ('a', '\x07'), ('b', '\x08'), ('f', '\x0c'), ('n', '\n'), ('r', '\r'), ('t', '\t'),
    ('v', '\x0b'), ('\\', '\\'), ('\'', '\''), ('"', '"'), ('?', '?'),
];

/// Escaped bytes are UTF-8 if they can be, and else Latin-1. The error is a bad escape.
pub(super) fn unescape(text: &str) -> Result<String, Range<usize>> {
    let (mut bytes, mut latin) = (Vec::new(), String::new());
    let mut at = 0;
    while let Some(mut c) = text[at..].chars().next() {
        let mut length = c.len_utf8();
        let mut is_byte = false;
        if c == '\\' {
            let (value, rest) = escape(&text[at + 1..]);
            length += rest;
            is_byte = text[at + 1..].starts_with(|c: char| c == 'x' || c.is_ascii_digit());
            c = value
                .filter(|&value| value != 0 && !(is_byte && value > 0xff))
                .and_then(char::from_u32)
                .ok_or(at..at + length)?;
        }
        match is_byte {
            true => bytes.push(c as u8),
            false => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
        latin.push(c);
        at += length;
    }
    Ok(String::from_utf8(bytes).unwrap_or(latin))
}

/// The value and the length of what follows a backslash.
fn escape(text: &str) -> (Option<u32>, usize) {
    let number = |from: usize, most: usize, radix: u32| {
        let digits = text[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        (u32::from_str_radix(&text[from..from + digits], radix).ok(), from + digits)
    };
    match text.chars().next() {
        Some('0'..='7') => number(0, 3, 8),
        Some('x') => number(1, usize::MAX, 16),
        Some('u') if text.starts_with("u{") => match number(2, 6, 16) {
            (value, end) if text[end..].starts_with('}') => (value, end + 1),
            (_, end) => (None, end),
        },
        Some('u') => number(1, 4, 16),
        Some('U') => number(1, 8, 16),
        Some(c) => {
            (NAMED.iter().find(|entry| entry.0 == c).map(|entry| entry.1 as u32), c.len_utf8())
        }
        None => (None, 0),
    }
}
