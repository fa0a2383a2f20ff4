//! Rust source under construction: templates, tables and the user's code.

use crate::diagnostics::{Sources, Span};

/// The lints that say nothing about generated code. Every generated item carries this, since a
/// file under `include!` can have no inner attribute.
pub const ALLOW: &str = "#[allow(warnings, unused, missing_docs, nonstandard_style, bindings_with_variant_name, clippy::all, clippy::pedantic)]";

/// Replaces each `«name»` in `template`, and `«allow»` with [`ALLOW`]. A line that is left blank
/// by its holes goes. What is filled in is not searched again, so users' text stays as it is.
pub fn fill(template: &str, holes: &[(&str, &str)]) -> String {
    let mut out = String::with_capacity(template.len());
    for line in template.split_inclusive('\n') {
        let start = out.len();
        let mut rest = line;
        while let Some((before, after)) = rest.split_once('«') {
            let (name, after) = after.split_once('»').expect("a template closes its holes");
            let mut known = holes.iter().chain(&[("allow", ALLOW)]);
            let (_, text) =
                known.find(|hole| hole.0 == name).unwrap_or_else(|| panic!("no text for «{name}»"));
            out.push_str(before);
            out.push_str(text);
            rest = after;
        }
        out.push_str(rest);
        if rest.len() < line.len() && out[start..].trim_start().is_empty() {
            out.truncate(start);
        }
    }
    out
}

/// The text for a hole that stands alone on its line, `indent` levels in.
pub fn lines(indent: usize, items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(&format!("\n{}", "    ".repeat(indent)))
}

/// `text` made safe for a `//` comment.
pub fn comment(text: &str) -> String {
    let is_plain = |c: char| matches!(c, '\'' | '"' | '\\') || c.escape_debug().len() == 1;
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

/// The comment that leads from generated code back to `span`, such as `// calc.y:12`.
pub fn origin(sources: &Sources, span: Span) -> String {
    if span == Span::NOWHERE {
        return String::new();
    }
    let name = sources.files[span.file].path.file_name().unwrap_or_default();
    format!("// {}:{}", comment(&name.to_string_lossy()), sources.line(span))
}

/// The items of an array literal, without its brackets, in lines of about 100 characters.
pub fn numbers(values: &[u32]) -> String {
    let mut out = Vec::with_capacity(values.len() * 4);
    let mut line_end = 0;
    for &value in values {
        if out.len() >= line_end {
            out.extend_from_slice(b"\n    ");
            line_end = out.len() + 92;
        }
        let (mut digits, mut at, mut rest) = ([b','; 11], 10, value);
        while at == 10 || rest != 0 {
            at -= 1;
            digits[at] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        out.extend_from_slice(&digits[at..]);
    }
    out.push(b'\n');
    String::from_utf8(out).expect("digits are ASCII")
}

/// The smallest unsigned type that holds all of `values`.
pub fn number_type(values: &[u32]) -> &'static str {
    match values.iter().max() {
        None | Some(..=0xff) => "u8",
        Some(..=0xffff) => "u16",
        Some(_) => "u32",
    }
}
