//! The two pieces of JSON that need care: strings and separators.

use super::collect::CollectVec;
use super::visible::steers;
use std::fmt::Write;

/// `text` as a JSON string. `<` is escaped too, so that the result is safe inside an HTML script,
/// and so is all that would steer a terminal.
pub fn string(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '\n' => out.push_str("\\n"),
            _ if c == '<' || c == '\t' || steers(c) => {
                let _ = write!(out, "\\u{:04x}", c as u32);
            }
            _ => out.push(c),
        }
    }
    out + "\""
}

/// An array of items that are JSON already.
pub fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect_vec().join(", "))
}

/// An object whose values are JSON already.
pub fn object<'a>(fields: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let fields = fields.into_iter().map(|(key, value)| format!("{}: {value}", string(key)));
    format!("{{{}}}", fields.collect_vec().join(", "))
}
