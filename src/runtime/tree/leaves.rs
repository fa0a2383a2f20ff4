//! The leaves of a tree: its tokens, and all of the input that lies around them.
//!
//! Each leaf begins where the previous one ends. So by construction the leaves cover the input
//! exactly, even if a scanner makes tokens that overlap. There is no list of all leaves. A position
//! among them is a pair of the next token in the log and the next gap, and the gap's key tells
//! which of the two comes first.

use super::super::kinds::{LEAF_KINDS, LeafKind};
use super::super::{NodeKind, Span};
use super::Tree;
use super::laying::{BLOCK, Gap, SKIPPED};
use super::nodes::Node;
use core::{fmt, ops::Range};

/// A token of a [`Tree`], a piece of text that the lexer skipped, or one that recovery dropped.
#[derive(Clone, Copy)]
pub struct Leaf<'tree> {
    tree: &'tree Tree,
    /// The entry of the first token from here on, or the length of the log.
    token: usize,
    /// The index of the first gap from here on.
    gap: usize,
}

impl Tree {
    /// All leaves, in order. Their texts joined together are exactly the input.
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = Leaf<'_>> + ExactSizeIterator + Clone {
        self.root().leaves()
    }

    /// The leaf that contains the byte at `offset`.
    pub fn leaf_at(&self, offset: usize) -> Option<Leaf<'_>> {
        let gap = self.row.gaps.partition_point(|gap| gap.offset() <= offset);
        Leaf { tree: self, token: self.token_past(offset), gap }.unless_at_end()
    }

    /// The token that contains the byte at `offset`, or `None` in skipped or dropped text.
    pub fn token_at(&self, offset: usize) -> Option<Node<'_>> {
        self.leaf_at(offset)?.token()
    }

    /// The last token that ends at or before `offset`. Tokens without text do not count.
    pub fn token_before(&self, offset: usize) -> Option<Node<'_>> {
        let last = self.previous_token(self.token_past(offset));
        let tokens = core::iter::successors(last, |&token| self.previous_token(token));
        tokens.map(|token| self.node(token)).find(|token| token.span().start != token.span().end)
    }

    /// Adds the text after the last token as a skipped leaf. `len` is the length of the input. You
    /// need this only for a tree that was parsed from tokens.
    pub fn extend_to(&mut self, len: usize) {
        if len > self.row.end {
            self.row.gaps.push(Gap::new(len, SKIPPED, 2 * self.log.len()));
            self.row.end = len;
        }
    }

    fn tokens_in(&self, entries: Range<usize>) -> impl DoubleEndedIterator<Item = usize> + '_ {
        let entries = entries.start..entries.end.min(self.log.len());
        entries.filter(|&index| self.log.entries[index].is_token())
    }

    /// The number of tokens before an entry.
    pub(super) fn rank(&self, index: usize) -> usize {
        self.row.blocks[index / BLOCK].tokens + self.tokens_in(index / BLOCK * BLOCK..index).count()
    }

    /// The entry of the token that has `rank` tokens before it.
    fn select(&self, rank: usize) -> Option<usize> {
        let block = self.row.blocks.partition_point(|block| block.tokens <= rank) - 1;
        self.tokens_in(block * BLOCK..(block + 1) * BLOCK).nth(rank - self.row.blocks[block].tokens)
    }

    #[inline]
    fn next_token(&self, from: usize) -> usize {
        let near = self.tokens_in(from..from + BLOCK).next();
        near.or_else(|| self.select(self.rank(from))).unwrap_or(self.log.len())
    }

    #[inline]
    fn previous_token(&self, before: usize) -> Option<usize> {
        let near = self.tokens_in(before.saturating_sub(BLOCK)..before).next_back();
        near.or_else(|| self.select(self.rank(before).checked_sub(1)?))
    }

    /// The first token whose leaf ends after `offset`.
    fn token_past(&self, offset: usize) -> usize {
        let block = self.row.blocks.partition_point(|block| block.end <= offset) - 1;
        let (start, end) = (block * BLOCK, self.log.len().min((block + 1) * BLOCK));
        let near = self.tokens_in(start..end).find(|&token| self.span_of_leaf(token).end > offset);
        near.unwrap_or_else(|| self.next_token(end))
    }

    #[inline]
    pub(super) fn span_of_leaf(&self, token: usize) -> Span {
        let moved = self.row.moved.binary_search_by_key(&token, |moved| moved.0);
        moved.map_or_else(|_| self.log.span(token), |at| self.row.moved[at].1)
    }

    /// The position just before an entry's own leaves, or just after them if `is_after`.
    fn edge(&self, index: usize, is_after: bool) -> Leaf<'_> {
        let step = usize::from(is_after);
        let gap = self.row.gaps.partition_point(|gap| gap.key as usize <= 2 * index + step);
        Leaf { tree: self, token: self.next_token(index + step), gap }
    }
}

impl<'tree> Node<'tree> {
    /// The leaves from the node's first token to its last. The root's leaves also include the text
    /// before the first token and after the last.
    pub fn leaves(
        self,
    ) -> impl DoubleEndedIterator<Item = Leaf<'tree>> + ExactSizeIterator + Clone {
        let Range { start, end } = self.edges();
        let len = self.tree.rank(end.token) - self.tree.rank(start.token) + end.gap - start.gap;
        Leaves { start, end, len }
    }

    /// Whether the node is or contains a missing token, an `error` node or a dropped leaf.
    pub fn has_error(self) -> bool {
        let has_any = |all: &[usize], range: &dyn Fn() -> Range<usize>| {
            !all.is_empty() && !within(all, range()).is_empty()
        };
        let gaps = || self.edges().start.gap..self.edges().end.gap;
        has_any(&self.tree.row.faulty, &|| self.entries()) || has_any(&self.tree.row.dropped, &gaps)
    }

    fn edges(self) -> Range<Leaf<'tree>> {
        let (tree, entries) = (self.tree, self.entries());
        if self == tree.root() {
            let end = Leaf { tree, token: tree.log.len(), gap: tree.row.gaps.len() };
            return Leaf { tree, token: tree.next_token(0), gap: 0 }..end;
        }
        let passing = within(&tree.row.passing, entries.clone());
        let first = tree.next_token(entries.start).min(*passing.first().unwrap_or(&usize::MAX));
        match tree.previous_token(entries.end).max(passing.last().copied()) {
            Some(last) if first <= last => tree.edge(first, false)..tree.edge(last, true),
            _ => tree.edge(self.index, true)..tree.edge(self.index, true),
        }
    }
}

fn within(sorted: &[usize], range: Range<usize>) -> &[usize] {
    let below = |bound: usize| sorted.partition_point(|&it| it < bound);
    &sorted[below(range.start)..below(range.end)]
}

#[derive(Clone)]
struct Leaves<'tree> {
    start: Leaf<'tree>,
    end: Leaf<'tree>,
    len: usize,
}

impl<'tree> Iterator for Leaves<'tree> {
    type Item = Leaf<'tree>;

    #[inline]
    fn next(&mut self) -> Option<Leaf<'tree>> {
        self.len = self.len.checked_sub(1)?;
        let after = self.start.after();
        Some(core::mem::replace(&mut self.start, after))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl<'tree> DoubleEndedIterator for Leaves<'tree> {
    fn next_back(&mut self) -> Option<Leaf<'tree>> {
        self.len = self.len.checked_sub(1)?;
        self.end = self.end.previous()?;
        Some(self.end)
    }
}

impl ExactSizeIterator for Leaves<'_> {}

impl<'tree> Leaf<'tree> {
    /// The kind of token or of other text that this leaf is.
    #[inline]
    pub fn kind(self) -> LeafKind {
        match self.token().map(Node::kind) {
            Some(NodeKind::Token(kind)) => LeafKind::Token(kind),
            _ => LEAF_KINDS[self.tree.row.gaps[self.gap].kind() as usize],
        }
    }

    /// The part of the input that the leaf covers.
    #[inline]
    pub fn span(self) -> Span {
        let Some(gap) = self.as_gap() else { return self.tree.span_of_leaf(self.token) };
        let start = self.previous().map_or(0, |before| {
            before.as_gap().map_or_else(|| self.tree.span_of_leaf(before.token).end, Gap::offset)
        });
        Span { start, end: gap.offset() }
    }

    /// The leaf's text. `input` must be the text that was parsed.
    pub fn text(self, input: &str) -> &str {
        &input[self.span().range()]
    }

    /// Its node, if it is a token.
    #[inline]
    pub fn token(self) -> Option<Node<'tree>> {
        self.as_gap().is_none().then(|| self.tree.node(self.token))
    }

    /// Whether the lexer skipped this text, with a named `%skip` or an unnamed one.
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

    /// For a token, its node's parent. For any other leaf, the lowest node whose leaves include it.
    pub fn parent(self) -> Node<'tree> {
        let (tree, root) = (self.tree, self.tree.root());
        let Some(gap) = self.as_gap() else {
            return tree.node(self.token).parent().unwrap_or(root);
        };
        let next = tree.node(root.index.min(gap.key as usize / 2));
        let mut upwards = core::iter::successors(Some(next), |node| node.parent());
        let has_it = |Range { start, end }: Range<Leaf>| (start.gap..end.gap).contains(&self.gap);
        upwards.find(|node| has_it(node.edges())).unwrap_or(root)
    }

    /// The leaf before it in the input.
    #[inline]
    pub fn previous(self) -> Option<Leaf<'tree>> {
        let (token, gap) = (self.tree.previous_token(self.token), self.gap.checked_sub(1));
        let is_later = |&gap: &usize| Some(self.tree.row.gaps[gap].key as usize / 2) > token;
        match gap.filter(is_later) {
            Some(gap) => Some(Self { gap, ..self }),
            None => Some(Self { token: token?, ..self }),
        }
    }

    /// The leaf after it in the input.
    pub fn next(self) -> Option<Leaf<'tree>> {
        self.after().unless_at_end()
    }

    #[inline]
    fn after(self) -> Self {
        match self.as_gap() {
            Some(_) => Self { gap: self.gap + 1, ..self },
            None => Self { token: self.tree.next_token(self.token + 1), ..self },
        }
    }

    fn unless_at_end(self) -> Option<Self> {
        (self.token < self.tree.log.len() || self.gap < self.tree.row.gaps.len()).then_some(self)
    }

    #[inline]
    fn as_gap(self) -> Option<Gap> {
        self.tree.row.gaps.get(self.gap).copied().filter(|gap| gap.key as usize <= 2 * self.token)
    }
}

impl PartialEq for Leaf<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && (self.token, self.gap) == (other.token, other.gap)
    }
}

impl Eq for Leaf<'_> {}

impl fmt::Debug for Leaf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}", self.kind().name(), self.span().range())
    }
}
