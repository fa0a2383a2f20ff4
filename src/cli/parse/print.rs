//! A tree as text. Each format takes time linear in the tree, however deep it is, and is written
//! as it is made.

use super::errors::too_large;
use crate::cli::common::Stop;
use crate::diagnostics::Diagnostics;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::interpret::input_text::InputText;
use crate::interpret::lexemes::Places;
use crate::interpret::parse::derivation::{Derivation, Preorder, TooLarge, TreeNode};
use crate::report::dot::Quoted;
use crate::support::compact::Numbers;
use crate::support::index::Id;
use crate::support::json;
use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::io::{self, Write};

/// Below this depth the indentation stops, and each line gives its depth as a number.
const MAX_INDENT: usize = 50;

/// A sentential form is shown up to this many symbols on each side of the one to rewrite.
const CONTEXT: usize = 100;

/// A token's text is escaped in pieces of this many bytes, since it may be the whole input.
const PIECE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// One symbol a line, indented
    Tree,
    /// On one line, in parentheses
    Sexp,
    /// On one line, with byte offsets
    Json,
    /// For Graphviz
    Dot,
    /// The leftmost derivation
    Leftmost,
    /// The rightmost derivation
    Rightmost,
}

pub struct Printer<'a> {
    pub format: Format,
    pub grammar: &'a Grammar,
    pub places: &'a Places,
    pub input: &'a InputText,
    /// Whether the input is text, and not token names.
    pub is_text: bool,
}

impl Printer<'_> {
    pub fn print(
        &self,
        mut tree: Derivation,
        diagnostics: &mut Diagnostics,
        out: &mut dyn Write,
    ) -> Result<(), Stop> {
        let (grammar, root) = (self.grammar, tree.root);
        let mut preorder = |tree: Derivation| {
            tree.preorder(grammar).map_err(|TooLarge| diagnostics.fail(too_large()))
        };
        Ok(match self.format {
            Format::Tree => self.indented(preorder(tree)?, out),
            Format::Sexp => self.sexp(preorder(tree)?, out),
            Format::Json => self.json(preorder(tree)?, out),
            Format::Dot => self.dot(preorder(tree)?, out),
            Format::Leftmost => {
                let mut rules = preorder(tree)?.filter_map(|node| node.rule);
                let mut next = |_| rules.next().expect("each nonterminal of the tree has a rule");
                self.forms(root, &mut next, out)
            }
            Format::Rightmost => {
                self.forms(root, &mut |symbol| tree.next_rightmost(grammar, symbol), out)
            }
        }?)
    }

    fn indented(&self, tree: Preorder, out: &mut dyn Write) -> io::Result<()> {
        for node in self.flattened(tree) {
            out.write_all(&[b' '; 2 * MAX_INDENT][..2 * node.depth.min(MAX_INDENT)])?;
            if node.depth > MAX_INDENT {
                write!(out, "[{}] ", node.depth)?;
            }
            out.write_all(self.grammar.name(node.symbol).as_bytes())?;
            if node.rule.is_some_and(|rule| self.grammar.rules[rule].rhs.is_empty()) {
                out.write_all(b" %empty")?;
            } else if let Some(text) = self.telling_text(&node) {
                write!(out, " {text}")?;
            }
            out.write_all(b"\n")?;
        }
        Ok(())
    }

    fn sexp(&self, tree: Preorder, out: &mut dyn Write) -> io::Result<()> {
        let mut open = 0;
        for node in self.flattened(tree) {
            repeat(b")", open - node.depth, out)?;
            let gap = if node.depth > 0 { " (" } else { "(" };
            out.write_all(if node.rule.is_some() { gap } else { " " }.as_bytes())?;
            out.write_all(self.grammar.name(node.symbol).as_bytes())?;
            open = node.depth + usize::from(node.rule.is_some());
        }
        repeat(b")", open, out)?;
        writeln!(out)
    }

    fn json(&self, tree: Preorder, out: &mut dyn Write) -> io::Result<()> {
        let names = Vec::from_iter(self.grammar.symbols.iter().map(|it| json::string(&it.name)));
        let (mut open, mut previous_depth) = (0, None);
        for node in self.flattened(tree) {
            repeat(b"]}", open - node.depth, out)?;
            if previous_depth >= Some(node.depth) {
                out.write_all(b", ")?;
            }
            let (symbol, place) = (&names[node.symbol.index()], self.places.of_tokens(node.tokens));
            let [start, end] = [place.start, place.end].map(|at| self.input.offset(at));
            write!(out, r#"{{"symbol": {symbol}, "start": {start}, "end": {end}, "#)?;
            if let Some(rule) = node.rule {
                write!(out, r#""rule": {rule}, "children": ["#)?;
            } else {
                write!(out, r#""text": {}}}"#, Text(&self.input.bytes()[place], json::string))?;
            }
            open = node.depth + usize::from(node.rule.is_some());
            previous_depth = Some(node.depth);
        }
        repeat(b"]}", open, out)?;
        writeln!(out)
    }

    fn dot(&self, tree: Preorder, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph tree {{\n  ordering=out\n  node [shape=plaintext]")?;
        // The path from the root has `open` nodes. It is kept as the index of the lowest, and as the
        // difference between each node's index and its parent's.
        let (mut lowest, mut open, mut distances) = (0, 0, Numbers::default());
        for (index, node) in self.flattened(tree).enumerate() {
            let name = self.grammar.name(node.symbol);
            write!(out, "  n{index} [label=")?;
            match self.telling_text(&node) {
                Some(text) => write!(out, "{}", Quoted(&format_args!("{name}\n{text}"), "\\n"))?,
                None => write!(out, "{}", Quoted(&name, "\\n"))?,
            }
            writeln!(out, "{}]", if node.rule.is_none() { " shape=box" } else { "" })?;
            for _ in node.depth..open {
                lowest -= distances.pop().expect("each open node has a distance");
            }
            if node.depth > 0 {
                writeln!(out, "  n{lowest} -> n{index}")?;
            }
            distances.push(index - lowest);
            (lowest, open) = (index, node.depth + 1);
        }
        writeln!(out, "}}")
    }

    /// Writes one sentential form a line. `rule_for` gives the rule for the next nonterminal.
    fn forms(
        &self,
        root: SymbolId,
        rule_for: &mut dyn FnMut(SymbolId) -> RuleId,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let name = |symbol| self.grammar.name(SymbolId::new(symbol));
        // The nearest tokens behind the point of rewriting, and all the symbols ahead of it.
        let (mut behind, mut ahead) = (VecDeque::new(), Numbers::default());
        let (mut form, mut line) = (Vec::new(), String::new());
        ahead.push(root.index());
        writeln!(out, "   {}", self.grammar.name(root))?;
        while let Some(symbol) = ahead.pop() {
            if self.grammar.is_token(SymbolId::new(symbol)) {
                behind.push_back(name(symbol));
                if behind.len() > CONTEXT {
                    behind.drain(..behind.len() - CONTEXT);
                    behind.push_front("…");
                }
                continue;
            }
            let rhs = self.grammar.rules[rule_for(SymbolId::new(symbol))].rhs.iter();
            match self.format {
                Format::Leftmost => rhs.rev().for_each(|symbol| ahead.push(symbol.index())),
                _ => rhs.for_each(|symbol| ahead.push(symbol.index())),
            }
            form.clear();
            form.extend(&behind);
            let mut rest = ahead.newest_first().map(name);
            form.extend(rest.by_ref().take(CONTEXT));
            form.extend(rest.next().map(|_| "…"));
            if self.format == Format::Rightmost {
                form.reverse();
            }
            line.clear();
            form.iter().for_each(|&word| line.extend([" ", word]));
            writeln!(out, "=>{}", if form.is_empty() { " %empty" } else { &line })?;
        }
        Ok(())
    }

    /// The nodes with each `%flatten` applied. Derivations do not use this, since they need every rule.
    fn flattened(&self, tree: Preorder) -> impl Iterator<Item = TreeNode> {
        // The depths of the nodes above this one that are left out.
        let mut left_out = Vec::new();
        tree.filter_map(move |node| {
            while left_out.pop_if(|depth| *depth >= node.depth).is_some() {}
            let rule = node.rule.map(|rule| &self.grammar.rules[rule]);
            // Mid-rule actions are shown here, so a rule that has one must stay to hold it.
            if rule.is_some_and(|rule| rule.is_passing && rule.rhs.len() == 1) {
                left_out.push(node.depth);
                return None;
            }
            let symbol = self.grammar.node_symbol(node.symbol);
            Some(TreeNode { symbol, depth: node.depth - left_out.len(), ..node })
        })
    }

    /// A token's text, unless that is the literal by which the grammar names it.
    fn telling_text(&self, node: &TreeNode) -> Option<Text<'_>> {
        let literal = self.grammar.symbols[node.symbol].literal.as_deref().map(str::as_bytes);
        let has_text = self.is_text && node.rule.is_none() && node.symbol != SymbolId::END;
        let text = || &self.input.bytes()[self.places.of_token(node.tokens.start)];
        let text = has_text.then(text).filter(|&text| Some(text) != literal)?;
        Some(Text(text, |piece| format!("{piece:?}")))
    }
}

fn repeat(mark: &[u8], count: usize, out: &mut dyn Write) -> io::Result<()> {
    (0..count).try_for_each(|_| out.write_all(mark))
}

/// Shows a token's text between quotes. The function quotes a piece of it, as Rust or JSON does.
/// Bytes that are not UTF-8 are shown as U+FFFD.
struct Text<'a>(&'a [u8], fn(&str) -> String);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("\"")?;
        for chunk in self.0.utf8_chunks() {
            let mut rest = chunk.valid();
            while !rest.is_empty() {
                let end = (0..=PIECE.min(rest.len())).rfind(|&at| rest.is_char_boundary(at));
                let (piece, after) = rest.split_at(end.unwrap_or(rest.len()));
                let quoted = self.1(piece);
                f.write_str(&quoted[1..quoted.len() - 1])?;
                rest = after;
            }
            if !chunk.invalid().is_empty() {
                f.write_str("\u{fffd}")?;
            }
        }
        f.write_str("\"")
    }
}
