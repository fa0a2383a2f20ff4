//! A tree as text. Each format takes time and space linear in the tree, however deep it is.

use super::trees::TreeNode;
use crate::grammar::{Grammar, SymbolId};
use crate::interpret::vocabulary::Lexeme;
use crate::support::json;
use std::io::{self, Write};
use std::ops::Range;

/// Below this depth the indentation stops, and each line gives its depth as a number.
const MAX_INDENT: usize = 50;

/// A sentential form is shown up to this many symbols on each side of the one to rewrite.
const CONTEXT: usize = 100;

pub struct Printer<'a> {
    pub grammar: &'a Grammar,
    pub lexemes: &'a [Lexeme],
    pub input: &'a [u8],
    /// Whether the input is text, and not token names.
    pub is_text: bool,
}

impl Printer<'_> {
    pub fn indented(&self, tree: &[TreeNode], out: &mut dyn Write) -> io::Result<()> {
        for node in tree {
            let depth = node.depth as usize;
            write!(out, "{:1$}", "", 2 * depth.min(MAX_INDENT))?;
            if depth > MAX_INDENT {
                write!(out, "[{depth}] ")?;
            }
            write!(out, "{}", self.grammar.name(node.symbol))?;
            match node.rule {
                Some(rule) if self.grammar.rules[rule].rhs.is_empty() => write!(out, " %empty")?,
                _ => self.telling_text(node).map_or(Ok(()), |text| write!(out, " {text:?}"))?,
            }
            writeln!(out)?;
        }
        Ok(())
    }

    pub fn sexp(&self, tree: &[TreeNode], out: &mut dyn Write) -> io::Result<()> {
        for (index, node) in tree.iter().enumerate() {
            let gap = if index > 0 { " " } else { "" };
            let open = if node.rule.is_some() { "(" } else { "" };
            let close = ")".repeat(closed_after(tree, index));
            write!(out, "{gap}{open}{}{close}", self.grammar.name(node.symbol))?;
        }
        writeln!(out)
    }

    pub fn json(&self, tree: &[TreeNode], out: &mut dyn Write) -> io::Result<()> {
        for (index, node) in tree.iter().enumerate() {
            if index > 0 && tree[index - 1].depth >= node.depth {
                write!(out, ", ")?;
            }
            let (symbol, Range { start, end }) =
                (json::string(self.grammar.name(node.symbol)), self.bytes(node));
            write!(out, r#"{{"symbol": {symbol}, "start": {start}, "end": {end}, "#)?;
            match node.rule {
                Some(rule) => write!(out, r#""rule": {rule}, "children": ["#)?,
                None => write!(out, r#""text": {}}}"#, json::string(&self.text(node)))?,
            }
            write!(out, "{}", "]}".repeat(closed_after(tree, index)))?;
        }
        writeln!(out)
    }

    pub fn dot(&self, tree: &[TreeNode], out: &mut dyn Write) -> io::Result<()> {
        let escape =
            |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        writeln!(out, "digraph tree {{\n  ordering=out\n  node [shape=plaintext]")?;
        let mut ancestors = Vec::new();
        for (index, node) in tree.iter().enumerate() {
            let mut label = escape(self.grammar.name(node.symbol));
            if let Some(text) = self.telling_text(node) {
                label = format!("{label}\\n{}", escape(&format!("{text:?}")));
            }
            let shape = if node.rule.is_none() { " shape=box" } else { "" };
            writeln!(out, "  n{index} [label=\"{label}\"{shape}]")?;
            ancestors.truncate(node.depth as usize);
            if let Some(parent) = ancestors.last() {
                writeln!(out, "  n{parent} -> n{index}")?;
            }
            ancestors.push(index);
        }
        writeln!(out, "}}")
    }

    /// One sentential form a line.
    pub fn derivation(
        &self,
        tree: &[TreeNode],
        leftmost: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut children = vec![Vec::new(); tree.len()];
        let mut ancestors: Vec<usize> = Vec::new();
        for (index, node) in tree.iter().enumerate() {
            ancestors.truncate(node.depth as usize);
            if let Some(&parent) = ancestors.last() {
                children[parent].push(index);
            }
            ancestors.push(index);
        }
        // The tokens behind the point of rewriting, and the symbols ahead of it with the next on top.
        let (mut behind, mut ahead) = (Vec::new(), vec![0]);
        writeln!(out, "   {}", self.grammar.name(tree[0].symbol))?;
        while let Some(index) = ahead.pop() {
            if tree[index].rule.is_none() {
                behind.push(index);
                continue;
            }
            if leftmost {
                ahead.extend(children[index].iter().rev());
            } else {
                ahead.extend(&children[index]);
            }
            let near = |side: &[usize]| {
                let hidden = side.len().saturating_sub(CONTEXT);
                let names =
                    side[hidden..].iter().map(|&index| self.grammar.name(tree[index].symbol));
                Vec::from_iter((hidden > 0).then_some("…").into_iter().chain(names))
            };
            let (mut form, right) = if leftmost {
                (near(&behind), near(&ahead))
            } else {
                (near(&ahead), near(&behind))
            };
            form.extend(right.iter().rev());
            writeln!(out, "=> {}", if form.is_empty() { "%empty".into() } else { form.join(" ") })?;
        }
        Ok(())
    }

    /// An empty node lies where the token before it ends.
    fn bytes(&self, node: &TreeNode) -> Range<usize> {
        let last = (node.tokens.end as usize).min(self.lexemes.len()).checked_sub(1);
        let end = last.map_or(0, |last| self.lexemes[last].1.end);
        let first = self.lexemes.get(node.tokens.start as usize);
        first.map_or(end, |(_, range)| range.start.min(end))..end
    }

    fn text(&self, node: &TreeNode) -> String {
        String::from_utf8_lossy(&self.input[self.bytes(node)]).into()
    }

    /// A token's text, unless its name says it all.
    fn telling_text(&self, node: &TreeNode) -> Option<String> {
        let literal = self.grammar.symbols[node.symbol].literal.as_ref();
        let has_text = self.is_text && node.rule.is_none() && node.symbol != SymbolId::END;
        has_text.then(|| self.text(node)).filter(|text| Some(text) != literal)
    }
}

/// The number of nonterminals that end with the node at `index`.
fn closed_after(tree: &[TreeNode], index: usize) -> usize {
    let open = tree[index].depth + u32::from(tree[index].rule.is_some());
    (open - tree.get(index + 1).map_or(0, |next| next.depth)) as usize
}
