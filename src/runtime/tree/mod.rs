//! The syntax tree of `%tree` and `--tree`. It is flat vectors, so nothing about it recurses.

pub mod builder;
mod laying;
pub mod leaves;
// only: Lexer
pub mod matches;
// only: Views
pub mod views;

use self::leaves::Piece;
use super::{NodeKind, Span};
use alloc::{vec, vec::Vec};
use core::{fmt, hash, ops::Range};

/// A syntax tree. It prints on one line, like `(E (E 'n') '+' (E 'n'))`.
#[derive(Clone)]
pub struct Tree {
    /// A node comes after its children, so the root is last. Those that recovery has popped are
    /// still among them, where nothing leads to them.
    nodes: Vec<Entry>,
    children: Vec<u32>,
    /// The nodes of the tokens that are in the tree, `error` too, in order.
    tokens: Vec<u32>,
    /// What recovery has dropped, in order.
    dropped: Vec<Span>,
    /// The leaves, in order. They are laid after the parse, when all that was skipped is known.
    pieces: Vec<Piece>,
}

#[derive(Clone)]
struct Entry {
    kind: NodeKind,
    is_missing: bool,
    span: Span,
    children: Range<u32>,
    tokens: Range<u32>,
    parent: u32,
    /// Which symbol of its parent's rules it stands for.
    slot: u32,
    /// Which of its symbol's `%as` names its rule has.
    variant: u32,
}

impl Entry {
    fn children(&self) -> Range<usize> {
        self.children.start as usize..self.children.end as usize
    }
}

const NO_PARENT: u32 = u32::MAX;

/// A token or a rule in a [`Tree`]. It is equal only to itself.
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    tree: &'tree Tree,
    index: u32,
}

impl Tree {
    /// The node of the start symbol.
    pub fn root(&self) -> Node<'_> {
        self.node((self.nodes.len() - 1) as u32)
    }

    fn node(&self, index: u32) -> Node<'_> {
        Node { tree: self, index }
    }
}

impl<'tree> Node<'tree> {
    fn entry(self) -> &'tree Entry {
        &self.tree.nodes[self.index as usize]
    }

    /// The node's symbol.
    pub fn kind(self) -> NodeKind {
        self.entry().kind
    }

    /// The part of the input that it covers.
    pub fn span(self) -> Span {
        self.entry().span
    }

    /// Its text, given the input that was parsed.
    pub fn text(self, input: &str) -> &str {
        &input[self.span().range()]
    }

    /// Whether it is a token that a repair has inserted. Its span is then empty.
    pub fn is_missing(self) -> bool {
        self.entry().is_missing
    }

    /// The node that has it as a child. The root has none.
    pub fn parent(self) -> Option<Node<'tree>> {
        let parent = self.entry().parent;
        (parent != NO_PARENT).then(|| self.tree.node(parent))
    }

    /// Its parent, that node's parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'tree>> + Clone {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// The symbols of its rule, in order. The parts of a list, an option or a group are among them.
    pub fn children(
        self,
    ) -> impl DoubleEndedIterator<Item = Node<'tree>> + ExactSizeIterator + Clone {
        let tree = self.tree;
        tree.children[self.entry().children()].iter().map(move |&index| tree.node(index))
    }

    /// The child at `index`, from 0.
    pub fn child(self, index: usize) -> Option<Node<'tree>> {
        self.tree.children[self.entry().children()].get(index).map(|&index| self.tree.node(index))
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

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl hash::Hash for Node<'_> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        state.write_u32(self.index);
    }
}
