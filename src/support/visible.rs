//! Makes users' text safe to print, so that it can neither control a terminal nor reorder its line.

use std::borrow::Cow;

/// Whether `c` is a control character other than a tab or `\n`, or one of Unicode's marks for the
/// direction of text or for line ends.
#[inline(always)]
pub fn steers(c: char) -> bool {
    matches!(c,
        '\0'..'\t' | '\u{b}'..' ' | '\u{7f}'..='\u{9f}' | '\u{61c}' | '\u{200e}' | '\u{200f}'
        | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each character that [`steers`] written as in Rust: `\u{202e}`.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(steers) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if steers(c) { shown.extend(c.escape_unicode()) } else { shown.push(c) }
    }
    shown.into()
}

/// A writer that makes its text [`visible`]. No write may end inside a character.
#[cfg(feature = "cli")]
pub struct Visible<'a>(pub &'a mut dyn std::io::Write);

#[cfg(feature = "cli")]
impl std::io::Write for Visible<'_> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if bytes.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n')) {
            self.0.write_all(bytes)?;
        } else {
            self.0.write_all(visible(&String::from_utf8_lossy(bytes)).as_bytes())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}
