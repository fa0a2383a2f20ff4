//! Lists, names and line breaks.

use crate::analysis::conflicts::ConflictKind;
use crate::grammar::{Grammar, LrType, SymbolId};
use crate::support::collect::CollectVec;

/// Longer lists end in a count.
pub const MAX_IN_TITLE: usize = 4;
pub const MAX_LISTED: usize = 60;

/// With the margin of a message or the indent of the report, both stay within 100 columns.
const LINE_WIDTH: usize = 88;
pub const MAX_DRAWING_WIDTH: usize = 90;

pub fn names(grammar: &Grammar, tokens: &[SymbolId], most: usize) -> String {
    list(tokens.iter().map(|&token| grammar.name(token).to_owned()), most)
}

/// `a, b and c`, or `a, b and 7 more`.
pub fn list(words: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let count = words.len();
    let mut words: Vec<String> = words.take(most).collect_vec();
    let mut last = words.pop().unwrap_or_default();
    if count > most {
        last = format!("{} more", count - words.len());
    }
    if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
}

/// Breaks prose at blanks, but inside backquotes only where they hold more than a line.
pub fn wrap(text: &str) -> String {
    let mut is_quoted = false;
    let words = text.split(|c| {
        is_quoted ^= c == '`';
        c == ' ' && !is_quoted
    });
    let is_long = |word: &str| word.chars().count() > LINE_WIDTH;
    fill(&mut words.flat_map(|word| word.splitn(if is_long(word) { usize::MAX } else { 1 }, ' ')))
}

/// The words in as few lines as will hold them.
pub fn fill(words: &mut dyn Iterator<Item = &str>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE_WIDTH => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}

/// `text`, or its start and `…` if it has more than `most` characters.
pub fn shorten(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.into(),
    }
}

pub fn indent(text: &str) -> String {
    format!("  {}", text.replace('\n', "\n  "))
}

/// Such as `44 shift/reduce conflicts`.
pub fn counted(count: usize, kind: ConflictKind) -> String {
    crate::diagnostics::counted(count, &format!("{kind} conflict"))
}

pub fn name_of(lr_type: LrType) -> &'static str {
    match lr_type {
        LrType::Lr0 => "LR(0)",
        LrType::Slr => "SLR(1)",
        LrType::Lalr => "LALR(1)",
        LrType::Ielr => "IELR(1)",
        LrType::Canonical => "canonical LR(1)",
    }
}
