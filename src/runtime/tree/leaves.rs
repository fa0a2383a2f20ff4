//! The leaves of a tree: its tokens, and all of the input that lies around them.
//!
//! A leaf keeps only its end, and begins where the one before it ends. So the leaves add up to the
//! input by their very form, even if a scanner makes tokens that overlap.

use super::super::{LeafKind, Span};
use super::{Entry, NO_PARENT, Node, Tree};
use core::{fmt, ops::Range};

#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub kind: LeafKind,
    pub end: usize,
    /// Which of the tree's tokens it belongs to, or else comes before.
    pub token: u32,
    /// Whether it is that token, or lies within that `error`.
    pub is_own: bool,
}

/// A token of a [`Tree`], a piece of text that the lexer skipped, or one that recovery dropped.
#[derive(Clone, Copy)]
pub struct Leaf<'tree> {
    tree: &'tree Tree,
    index: usize,
}

impl Tree {
    /// All leaves, in order. Their texts add up to the input.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = Leaf<'_>> + ExactSizeIterator + Clone {
        self.root().leaves()
    }

    /// The leaf that holds the byte at `offset`.
    pub fn leaf_at(&self, offset: usize) -> Option<Leaf<'_>> {
        self.leaf(self.pieces.partition_point(|piece| piece.end <= offset))
    }

    /// The token that holds the byte at `offset`. Skipped and dropped text is in no token.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_>> {
        self.leaf_at(offset)?.token()
    }

    /// Adds the text after the last token as skipped, given the input's length. Only a tree that
    /// was parsed from tokens needs it.
    pub fn extend_to(&mut self, len: usize) {
        if len > self.pieces.last().map_or(0, |piece| piece.end) {
            let token = self.tokens.len() as u32;
            self.pieces.push(Piece { kind: LeafKind::Skipped, end: len, token, is_own: false });
        }
    }

    fn leaf(&self, index: usize) -> Option<Leaf<'_>> {
        (index < self.pieces.len()).then_some(Leaf { tree: self, index })
    }
}

impl<'tree> Node<'tree> {
    /// The leaves from its first token to its last. The root also has those before and after.
    pub fn leaves(
        self,
    ) -> impl DoubleEndedIterator<Item = Leaf<'tree>> + ExactSizeIterator + Clone {
        self.pieces().map(move |index| Leaf { tree: self.tree, index })
    }

    fn pieces(self) -> Range<usize> {
        let (all, Entry { tokens, parent, .. }) = (&self.tree.pieces, self.entry());
        if *parent == NO_PARENT {
            return 0..all.len();
        }
        let mut start = all.partition_point(|it| (it.token, it.is_own) < (tokens.start, true));
        let mut end = all.partition_point(|it| it.token < tokens.end).max(start);
        // An `error` that has passed over nothing has no leaf to mark the node's edge.
        start += all[start..end].iter().take_while(|it| !it.is_own).count();
        end -= all[start..end].iter().rev().take_while(|it| !it.is_own).count();
        start..end
    }
}

impl<'tree> Leaf<'tree> {
    /// What it is.
    pub fn kind(self) -> LeafKind {
        self.tree.pieces[self.index].kind
    }

    /// The part of the input that it covers.
    pub fn span(self) -> Span {
        let start = self.index.checked_sub(1).map_or(0, |before| self.tree.pieces[before].end);
        Span { start, end: self.tree.pieces[self.index].end }
    }

    /// Its text, given the input that was parsed.
    pub fn text(self, input: &str) -> &str {
        &input[self.span().range()]
    }

    /// Its node, if it is a token.
    pub fn token(self) -> Option<Node<'tree>> {
        self.node().filter(|_| matches!(self.kind(), LeafKind::Token(_)))
    }

    /// Whether the lexer skipped it, be that under a name or not.
    pub fn is_skipped(self) -> bool {
        !matches!(self.kind(), LeafKind::Token(_) | LeafKind::Dropped)
    }

    /// Whether it is a token that recovery dropped, or text that the lexer rejected.
    pub fn is_dropped(self) -> bool {
        matches!(self.kind(), LeafKind::Dropped)
    }

    /// Whether it is a token that a repair has inserted.
    pub fn is_missing(self) -> bool {
        self.token().is_some_and(Node::is_missing)
    }

    /// A token's parent. For any other leaf, the lowest node that has it among its leaves.
    pub fn parent(self) -> Node<'tree> {
        let lowest = self.token().and_then(Node::parent).or(self.node());
        let mut upwards = core::iter::successors(lowest, |node| node.parent());
        upwards.find(|node| node.pieces().contains(&self.index)).unwrap_or(self.tree.root())
    }

    /// The leaf before it in the input.
    pub fn previous(self) -> Option<Leaf<'tree>> {
        self.tree.leaf(self.index.checked_sub(1)?)
    }

    /// The leaf after it in the input.
    pub fn next(self) -> Option<Leaf<'tree>> {
        self.tree.leaf(self.index + 1)
    }

    /// The token that it belongs to, or else comes before.
    fn node(self) -> Option<Node<'tree>> {
        let token = self.tree.tokens.get(self.tree.pieces[self.index].token as usize)?;
        Some(self.tree.node(*token))
    }
}

impl PartialEq for Leaf<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Leaf<'_> {}

impl fmt::Debug for Leaf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}", self.kind().name(), self.span().range())
    }
}
