//! The text of a `.tree` file, which docs/testing.md defines.
//!
//! Users keep these files for years, and they are compared as text. So nothing here may depend on
//! the numbers of rules or states, on how shorthand is expanded, or on the version of Unicode.

use crate::cli::parse::{Parse, Reading, Recovering, shown_as};
use crate::diagnostics::{Diagnostic, FileId, Severity, Sources};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::interpret::parse::derivation::Preorder;
use std::fmt::Write;
use std::ops::Range;

/// Below this depth the indentation stops, and each line gives its depth as a number.
const MAX_INDENT: usize = 50;

/// The last of the `sources` is the input. `on_rule` is called with each rule in any of its trees.
pub fn write(
    parser: &Recovering,
    sources: &Sources,
    mut parse: Parse,
    on_rule: &mut dyn FnMut(RuleId),
) -> String {
    let mut record = String::new();
    for error in parse.diagnostics.iter().filter(|it| it.severity == Severity::Error) {
        write_error(error, sources, &mut record);
    }
    if let Some(count) = &parse.ambiguity {
        let _ = writeln!(record, "ambiguous: the first of {count} trees");
    }
    parse.rules_of_forest.iter().for_each(|&rule| on_rule(rule));
    let Some(tree) = parse.tree.take() else { return record };
    if !record.is_empty() {
        record.push('\n');
    }
    let grammar = &parser.spec.grammar;
    let nodes = nodes(grammar, tree, on_rule);
    // For each node above this one, the indentation of its children, and whether it has only one.
    let mut above: Vec<(usize, bool)> = Vec::new();
    for node in &nodes {
        above.truncate(node.depth);
        let (indent, continues_line) = above.last().copied().unwrap_or((0, false));
        if continues_line {
            record.push_str(" > ");
        } else {
            record.extend(std::iter::repeat_n("  ", indent.min(MAX_INDENT)));
            if indent > MAX_INDENT {
                let _ = write!(record, "[{indent}] ");
            }
        }
        match node.token {
            Some(position) => write_token(node.symbol, position, parser, &parse, &mut record),
            None => escape(node.symbol.name.as_bytes(), &[], &mut record),
        }
        if node.children != 1 {
            record.push('\n');
        }
        above.push((indent + usize::from(node.children > 1), node.children == 1));
    }
    record
}

struct Node<'a> {
    symbol: &'a Symbol,
    /// Its position in the input, if it is a token.
    token: Option<usize>,
    depth: usize,
    children: usize,
}

/// The nodes that a generated tree would have, in preorder.
fn nodes<'a>(
    grammar: &'a Grammar,
    tree: Preorder,
    on_rule: &mut dyn FnMut(RuleId),
) -> Vec<Node<'a>> {
    let mut nodes: Vec<Node> = Vec::new();
    // For each level of the parser's tree, the node that takes the children there.
    let mut holders: Vec<Option<usize>> = Vec::new();
    for node in tree {
        holders.truncate(node.depth);
        let mut holder = holders.last().copied().flatten();
        node.rule.inspect(|&rule| on_rule(rule));
        if let Some(symbol) = node.rule.map_or(Some(node.symbol), |rule| shown_as(grammar, rule)) {
            let depth = holder.map_or(0, |parent| {
                nodes[parent].children += 1;
                nodes[parent].depth + 1
            });
            let token = node.rule.is_none().then_some(node.tokens.start);
            holder = Some(nodes.len());
            nodes.push(Node { symbol: &grammar.symbols[symbol], token, depth, children: 0 });
        }
        holders.push(holder);
    }
    nodes
}

fn write_error(error: &Diagnostic, sources: &Sources, record: &mut String) {
    record.push_str("error");
    let is_in_input = |file: FileId| file.0 + 1 == sources.next_id().0;
    if let Some(label) = error.labels.first().filter(|label| is_in_input(label.span.file)) {
        let (line, column) = sources.files[label.span.file].position(label.span.start as usize);
        let _ = write!(record, " {line}:{column}");
    }
    record.push_str(": ");
    escape(error.message.trim_end().as_bytes(), &[], record);
    record.push('\n');
}

/// A token goes by its declared name, since an alias is a wording for messages.
fn write_token(
    symbol: &Symbol,
    position: usize,
    parser: &Recovering,
    parse: &Parse,
    record: &mut String,
) {
    let is_missing = parse.missing.binary_search(&position).is_ok();
    let has_text = !is_missing && !matches!(parser.reading, Reading::Names);
    let text = text_at(&parse.text, parse.lexemes.places.of_token(position));
    let literal = symbol.literal.as_deref().unwrap_or_default().as_bytes();
    if is_missing {
        record.push_str("(missing) ");
    }
    match &symbol.identifier {
        Some(name) => record.push_str(name),
        None => quote(literal, record),
    }
    if has_text && (symbol.identifier.is_some() || text != literal) {
        record.push(' ');
        quote(&text, record);
    }
}

/// A token's text without the `\r` of any CRLF, so that a checkout may convert the inputs too.
fn text_at(input: &[u8], place: Range<usize>) -> Vec<u8> {
    place.filter(|&at| !input[at..].starts_with(b"\r\n")).map(|at| input[at]).collect()
}

fn quote(text: &[u8], record: &mut String) {
    record.push('"');
    escape(text, &['"', '\\'], record);
    record.push('"');
}

/// Writes `text` so that it stays on its line, and can neither steer a terminal nor reorder a
/// review. The list of characters is part of the format, so it is not the one that messages use.
fn escape(text: &[u8], specials: &[char], record: &mut String) {
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' | '\r' | '\t' => record.extend(c.escape_default()),
                _ if specials.contains(&c) => record.extend(['\\', c]),
                '\0'..' '
                | '\u{7f}'..='\u{9f}'
                | '\u{61c}'
                | '\u{200e}'..='\u{200f}'
                | '\u{2028}'..='\u{202e}'
                | '\u{2066}'..='\u{2069}'
                | '\u{feff}' => record.extend(c.escape_unicode()),
                _ => record.push(c),
            }
        }
        chunk.invalid().iter().for_each(|byte| _ = write!(record, "\\x{byte:02x}"));
    }
}

/// A saved record without what an editor or a checkout may have added.
pub fn normalized(saved: &str) -> String {
    let lines = saved.trim_start_matches('\u{feff}').trim_end().lines();
    lines.flat_map(|line| [line.trim_end(), "\n"]).collect()
}

/// Whether both records begin with an error on the same line.
pub fn agree_loosely(old: &str, new: &str) -> bool {
    fn line_of_first_error(record: &str) -> Option<&str> {
        Some(record.strip_prefix("error ")?.split_once(':')?.0)
    }
    line_of_first_error(old).is_some_and(|line| Some(line) == line_of_first_error(new))
}
