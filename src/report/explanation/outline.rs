//! A derivation from top to bottom, for one that is too wide to draw with brackets.
//!
//! ```text
//! expr
//! ├ expr '+'
//! └ expr
//!   ┗ expr • '*' expr
//! ```

use super::prose::{MAX_DRAWING_WIDTH, shorten};
use crate::analysis::conflicts::Derivation;
use crate::grammar::Grammar;

/// A longer or deeper outline would not be read.
const MAX_LINES: usize = 80;
const MAX_DEPTH: usize = 24;

/// What stands under a node.
enum Entry {
    /// One line of leaves.
    Leaves(String),
    Node(usize),
}

/// The focus of the derivation, unless it is too large even for this.
pub fn outline(grammar: &Grammar, derivation: &Derivation) -> Option<String> {
    let mut lines = Vec::new();
    // Each entry has the marks in front of its own line, and those in front of the lines under it.
    let mut pending = vec![(Entry::Node(derivation.focus), String::new(), String::new())];
    while let Some((entry, lead, indent)) = pending.pop() {
        if lines.len() >= MAX_LINES || indent.chars().count() > 2 * MAX_DEPTH {
            return None;
        }
        let room = MAX_DRAWING_WIDTH - lead.chars().count();
        let top = match entry {
            Entry::Leaves(text) => {
                lines.push(lead + &text);
                continue;
            }
            Entry::Node(top) => top,
        };
        let (node, label) = chain(grammar, derivation, top);
        lines.push(lead + &shorten(&label, room));
        let marks =
            if node == derivation.decisive { ["┣", "┃", "┗"] } else { ["├", "│", "└"] };
        let entries = entries(grammar, derivation, node, room - 2);
        for (index, entry) in entries.into_iter().rev().enumerate() {
            let (branch, trunk) = if index == 0 { (marks[2], " ") } else { (marks[0], marks[1]) };
            pending.push((entry, format!("{indent}{branch} "), format!("{indent}{trunk} ")));
        }
    }
    Some(lines.join("\n"))
}

/// The last node of a chain of rules with one symbol each, and one label for the whole chain.
fn chain(grammar: &Grammar, derivation: &Derivation, top: usize) -> (usize, String) {
    let (mut node, mut length) = (top, 0);
    while let [only] = derivation.nodes[node].children[..]
        && node != derivation.decisive
        && derivation.nodes[only].rule.is_some()
    {
        (node, length) = (only, length + 1);
    }
    let [first, last] = [top, node].map(|it| grammar.name(derivation.nodes[it].symbol));
    let label = match length {
        0 => first.into(),
        1 => format!("{first} → {last}"),
        _ => format!("{first} → … → {last}"),
    };
    (node, label)
}

/// The children of a node, with its leaves gathered into lines of at most `room` characters.
fn entries(grammar: &Grammar, derivation: &Derivation, node: usize, room: usize) -> Vec<Entry> {
    // The nodes before `dot` are the leaves on the stack, and the next is the choice: a shifted
    // token, which the dot precedes, or a reduction, which it ends.
    let dot = derivation.dot;
    let mut entries = Vec::new();
    let add = |entries: &mut Vec<Entry>, word: String| match entries.last_mut() {
        Some(Entry::Leaves(line)) if line.chars().count() + word.chars().count() < room => {
            line.extend([" ", &word]);
        }
        _ => entries.push(Entry::Leaves(shorten(&word, room))),
    };
    for &child in &derivation.nodes[node].children {
        let name = grammar.name(derivation.nodes[child].symbol);
        match derivation.nodes[child].rule {
            Some(_) => entries.push(Entry::Node(child)),
            None if child == dot => add(&mut entries, format!("• {name}")),
            None => add(&mut entries, name.into()),
        }
    }
    match (node == dot, entries.is_empty()) {
        (true, true) => add(&mut entries, "• ε".into()),
        (true, false) => add(&mut entries, "•".into()),
        (false, true) => add(&mut entries, "ε".into()),
        (false, false) => {}
    }
    entries
}
