//! Lists and line breaks.

use crate::grammar::{Grammar, SymbolId};

const LINE_WIDTH: usize = 88;

pub fn names(grammar: &Grammar, tokens: &[SymbolId], most: usize) -> String {
    list(tokens.iter().map(|&token| grammar.name(token).to_owned()), most)
}

/// `a, b and c`, or `a, b and 7 more`.
pub fn list(words: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let count = words.len();
    let mut words: Vec<String> = words.take(most).collect();
    let mut last = words.pop().unwrap_or_default();
    if count > most {
        last = format!("{} more", count - words.len());
    }
    if words.is_empty() { last } else { format!("{} and {last}", words.join(", ")) }
}

/// Breaks prose at blanks, but not inside backquotes.
pub fn wrap(text: &str) -> String {
    let mut is_quoted = false;
    let words = text.split(|c| {
        is_quoted ^= c == '`';
        c == ' ' && !is_quoted
    });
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

pub fn indent(text: &str) -> String {
    format!("  {}", text.replace('\n', "\n  "))
}
