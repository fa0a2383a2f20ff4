//! The syntax tree of `--tree`. It is two flat vectors, so nothing about it recurses.

use super::input::ERROR;
use super::{NodeKind, Span, TokenKind};
use alloc::{vec, vec::Vec};
use core::{fmt, ops::Range};

/// A syntax tree. It prints on one line, like `(E (E 'n') '+' (E 'n'))`.
#[derive(Clone)]
pub struct Tree {
    /// A node comes after its children, so the root is last.
    nodes: Vec<Entry>,
    children: Vec<usize>,
}

#[derive(Clone)]
struct Entry {
    kind: NodeKind,
    span: Span,
    children: Range<usize>,
}

/// A token or a rule in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    tree: &'tree Tree,
    entry: &'tree Entry,
}

impl Tree {
    /// The node of the start symbol.
    pub fn root(&self) -> Node<'_> {
        self.node(self.nodes.len() - 1)
    }

    fn node(&self, index: usize) -> Node<'_> {
        Node { tree: self, entry: &self.nodes[index] }
    }
}

impl<'tree> Node<'tree> {
    /// The node's symbol.
    pub fn kind(self) -> NodeKind {
        self.entry.kind
    }

    /// The part of the input that it covers.
    pub fn span(self) -> Span {
        self.entry.span
    }

    /// Its text, given the input that was parsed.
    pub fn text(self, input: &str) -> &str {
        &input[self.entry.span.range()]
    }

    /// The symbols of its rule, in order. The parts of a list, an option or a group are among them.
    pub fn children(
        self,
    ) -> impl DoubleEndedIterator<Item = Node<'tree>> + ExactSizeIterator + Clone {
        let tree = self.tree;
        tree.children[self.entry.children.clone()].iter().map(move |&index| tree.node(index))
    }

    /// The child at `index`, from 0.
    pub fn child(self, index: usize) -> Option<Node<'tree>> {
        self.tree.children[self.entry.children.clone()]
            .get(index)
            .map(|&index| self.tree.node(index))
    }

    /// The node and all below it, each before its children.
    pub fn descendants(self) -> impl Iterator<Item = Node<'tree>> {
        let mut pending = vec![self];
        core::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.children().rev());
            Some(node)
        })
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `None` closes a rule.
        let (mut pending, mut blank) = (vec![Some(*self)], "");
        while let Some(next) = pending.pop() {
            match next.map(|node| (node, node.kind())) {
                None => f.write_str(")")?,
                Some((_, kind @ (NodeKind::Token(_) | NodeKind::Error))) => {
                    write!(f, "{blank}{}", kind.name())?
                }
                Some((node, kind)) => {
                    write!(f, "{blank}({}", kind.name())?;
                    pending.push(None);
                    pending.extend(node.children().rev().map(Some));
                }
            }
            blank = " ";
        }
        Ok(())
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.root())
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

/// A tree in the making, as the values of a parser's stack.
#[derive(Default)]
pub struct TreeBuilder {
    nodes: Vec<Entry>,
    children: Vec<usize>,
    /// The nodes that have no parent yet.
    orphans: Vec<usize>,
    /// For each symbol on the stack, where its nodes begin among the orphans.
    symbols: Vec<usize>,
}

impl TreeBuilder {
    /// `kind` is `None` for `error` and for the end of the input.
    #[inline]
    pub fn shift(&mut self, number: usize, kind: Option<TokenKind>, span: Span) {
        let other =
            if number == ERROR { NodeKind::Error } else { NodeKind::Token(TokenKind::EndOfInput) };
        self.reduce(Some(kind.map_or(other, NodeKind::Token)), 0, span);
    }

    /// A symbol that the user did not name has no `kind`, and leaves its nodes to its parent.
    pub fn reduce(&mut self, kind: Option<NodeKind>, len: usize, span: Span) {
        let below = self.symbols.len() - len;
        let first = self.symbols.get(below).copied().unwrap_or(self.orphans.len());
        self.symbols.truncate(below);
        self.symbols.push(first);
        if let Some(kind) = kind {
            let start = self.children.len();
            self.children.extend_from_slice(&self.orphans[first..]);
            self.orphans.truncate(first);
            self.orphans.push(self.nodes.len());
            self.nodes.push(Entry { kind, span, children: start..self.children.len() });
        }
    }

    pub fn discard(&mut self) {
        self.orphans.truncate(self.symbols.pop().unwrap_or(0));
    }

    pub fn finish(&mut self) -> Option<Tree> {
        let Self { mut nodes, children, orphans, .. } = core::mem::take(self);
        nodes.truncate(orphans.first()? + 1);
        Some(Tree { nodes, children })
    }
}
