//! The parts of a `/regex/` that are lrgen's own, and not the `regex` crate's.

use std::ops::Range;

/// The offset of each `{` and `(` that has a meaning: one that is not escaped, not in a class, and
/// no part of an escape such as `\p{L}`.
pub fn regex_marks(regex: &str) -> Vec<usize> {
    let (mut marks, mut at, mut classes) = (Vec::new(), 0, 0usize);
    while at < regex.len() {
        let rest = &regex.as_bytes()[at..];
        match rest[0] {
            b'[' => classes += 1,
            b']' => classes = classes.saturating_sub(1),
            b'{' | b'(' if classes == 0 => marks.push(at),
            _ => {}
        }
        at += match rest {
            [b'\\', b'p' | b'P' | b'x' | b'u' | b'U' | b'b', b'{', ..] => 3,
            // A `]` that comes first in a class stands for itself.
            [b'[', b'^', b']', ..] => 3,
            [b'\\', ..] | [b'[', b']', ..] => 2,
            _ => 1,
        };
    }
    marks
}

/// The name of a `%pattern`, if `{NAME}` stands at the mark `at`.
pub fn definition_at(regex: &str, at: usize) -> Option<&str> {
    let rest = regex[at..].strip_prefix('{')?;
    let end = rest.find(|c: char| !c.is_ascii_alphanumeric() && !"_.-".contains(c))?;
    let is_name = rest.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    (is_name && rest[end..].starts_with('}')).then(|| &rest[..end])
}

/// The place of the name in each `{NAME}`.
pub fn definition_uses(regex: &str) -> impl Iterator<Item = Range<usize>> {
    let marks = regex_marks(regex).into_iter();
    marks.filter_map(|at| Some(at + 1..at + 1 + definition_at(regex, at)?.len()))
}
