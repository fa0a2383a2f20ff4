//! Takes an import out of a text. Every comment stays, and all else keeps its bytes.

use crate::imports::Import;
use crate::python::{LeafKind, Node, NodeKind, ast, yy};
use std::ops::Range;

const BLANKS: [char; 3] = [' ', '\t', '\x0c'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub fn without(import: &Import, text: &str) -> Result<String, yy::RewriteError> {
    let Import { item, statement, .. } = *import;
    let line = statement.parent().unwrap_or(statement);
    let (removed, new) = if !is_alone(item) {
        (with_separator(item, text), "")
    } else if !is_alone(statement) {
        (with_separator(statement, text), "")
    } else if is_whole_block(line) {
        (statement.span().range(), "pass")
    } else {
        let semicolon = statement.next_sibling().filter(|next| next.text(text) == ";");
        (statement.span().start..semicolon.unwrap_or(statement).span().end, "")
    };
    let mut rewriter = yy::Rewriter::new(text);

    // Comments in the midst of what goes get lines of their own, above the statement.
    let is_in_header = ast::LineBlock::cast(line).is_some();
    let first = line.parent().filter(|_| is_in_header).unwrap_or(line).span().start;
    let above = start_of_line(text, first);
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    for leaf in line.leaves().filter(|leaf| leaf.kind() == LeafKind::COMMENT) {
        if removed.contains(&leaf.span().start) {
            rewriter.insert(above, [&text[above..first], leaf.text(text), line_end].concat());
        }
    }
    rewriter.replace(if new.is_empty() { with_blanks(removed, text) } else { removed }, new);
    rewriter.finish()
}

/// Whether no other child of its parent is of its kind.
fn is_alone(node: Node) -> bool {
    let mut siblings = node.parent().into_iter().flat_map(Node::children);
    siblings.all(|other| other == node || other.kind() != node.kind())
}

/// A block cannot be empty, though a file can.
fn is_whole_block(line: Node) -> bool {
    let is_block = |node: Node| node.kind() == NodeKind::block;
    is_block(line) || line.parent().is_some_and(is_block) && is_alone(line)
}

/// An item of a list, with the comma or the semicolon that would be left over.
fn with_separator(item: Node, text: &str) -> Range<usize> {
    let own = item.span().range();
    let is_separator = |node: &Node| matches!(node.text(text), "," | ";");
    if let Some(after) = item.next_sibling().filter(is_separator) {
        return own.start..after.span().end;
    }
    let Some(before) = item.previous_sibling() else { return own };
    let is_in_parentheses = item.next_sibling().is_some_and(|next| next.text(text) == ")");
    // There a comma may trail, so the line before can stay as it is.
    let has_own_line = text[before.span().end..own.start].contains(LINE_ENDS);
    if is_in_parentheses && has_own_line { own } else { before.span().start..own.end }
}

/// Adds the blanks that would be left over, or the whole line if nothing else is on it.
fn with_blanks(removed: Range<usize>, text: &str) -> Range<usize> {
    let (before, after) = (text[..removed.start].trim_end_matches(BLANKS), &text[removed.end..]);
    let is_first = before.len() == start_of_line(text, removed.start);
    let rest = after.trim_start_matches(BLANKS);
    let next_line = ["\r\n", "\n", "\r"].iter().find_map(|end| rest.strip_prefix(end));
    match next_line.or(rest.is_empty().then_some("")) {
        Some(next_line) if is_first => before.len()..text.len() - next_line.len(),
        Some(_) => before.len()..text.len() - rest.len(),
        None if is_first || before.len() < removed.start => removed.start..text.len() - rest.len(),
        None if before.ends_with('(') && !rest.starts_with('#') => {
            removed.start..text.len() - rest.len()
        }
        None => removed,
    }
}

fn start_of_line(text: &str, offset: usize) -> usize {
    let first = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    text[..offset].rfind(LINE_ENDS).map_or(first, |end| end + 1)
}

#[cfg(test)]
mod tests {
    use crate::document::Document;
    use crate::imports::unused;

    /// The text without its unused imports, of which each step must leave valid Python.
    fn cleaned(text: &str) -> String {
        let mut document = Document::new(text.into());
        while let Some(import) = unused(&document).first() {
            let new = super::without(import, &document.text).unwrap();
            let edit = document.edit_to(&new);
            document.change(Some(edit.range), &edit.new_text);
            assert!(document.text == new && document.errors.is_empty(), "{new:?} from {text:?}");
        }
        document.text
    }

    #[test]
    fn an_import_goes_and_the_comments_stay() {
        for (text, expected) in [
            ("import a\nb\n", "b\n"),
            ("\u{feff}import a;\r\nb", "\u{feff}b"),
            ("# one\nimport a.b  # two\n", "# one\n# two\n"),
            ("import a, b, c as d  # e\nb", "import b  # e\nb"),
            ("import a; b; import c\n", "b\n"),
            ("from m import (a, b, c)\nb", "from m import (b)\nb"),
            ("from m import a, \\\n  b\na", "from m import a\na"),
            (
                "from m import (\n  a,\n  b,  # b\n  c  # c\n)\nb",
                "from m import (\n  b,  # b\n  # c\n)\nb",
            ),
            (
                "if x:\n  from m import (  # 1\n    a,  # 2\n  )  # 3\n  y\n",
                "if x:\n  # 1\n  # 2\n  # 3\n  y\n",
            ),
            ("def f():\n  import a  # a\n", "def f():\n  pass  # a\n"),
            ("if x: from m import ( # 1\r\n a)\r\n", "# 1\r\nif x: pass\r\n"),
            ("'''Of a.'''\nimport a\nb.a\n", "'''Of a.'''\nb.a\n"),
        ] {
            assert_eq!(cleaned(text), expected, "{text:?}");
        }
    }

    #[test]
    fn what_may_be_needed_stays() {
        for text in [
            "import a.b\na.c",
            "import a\nf'{a}'",
            "from m import a\n__all__ = ['a']",
            "from __future__ import annotations",
            "import a as a\nfrom m import b as b\nfrom n import *",
            "from m import A\nmatch x:\n  case A(): pass",
            "import a b\n",
        ] {
            assert_eq!(cleaned(text), text);
        }
    }
}
