//! Numbers and users' text, as parts of Rust source.

use super::Rust;

/// `text` as a string literal.
pub fn string(text: &str) -> String {
    format!("{text:?}")
}

/// `text` made safe for a `//` comment.
pub fn comment(text: &str) -> String {
    let is_plain = |c: char| c.escape_debug().len() == 1;
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        if c == ' ' || c.is_ascii_graphic() || is_plain(c) {
            out.push(c);
        } else {
            out.extend(c.escape_debug());
        }
    }
    out
}

/// An array literal, in lines of about 100 characters.
pub fn numbers(values: &[u32]) -> Rust {
    let mut out = Vec::with_capacity(values.len() * 4);
    out.push(b'[');
    let mut line_end = 0;
    for &value in values {
        if out.len() >= line_end {
            out.extend_from_slice(b"\n    ");
            line_end = out.len() + 88;
        }
        let (mut digits, mut at, mut rest) = ([b','; 11], 10, value);
        while at == 10 || rest != 0 {
            at -= 1;
            digits[at] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        out.extend_from_slice(&digits[at..]);
    }
    out.extend_from_slice(if values.is_empty() { b"]" } else { b"\n]" });
    Rust { text: String::from_utf8(out).expect("digits are ASCII"), marks: Vec::new() }
}

/// The smallest unsigned type that holds all of `values`.
pub fn number_type(values: &[u32]) -> &'static str {
    match values.iter().max() {
        None | Some(..=0xff) => "u8",
        Some(..=0xffff) => "u16",
        Some(_) => "u32",
    }
}
