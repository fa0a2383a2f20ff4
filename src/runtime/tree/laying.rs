//! Lays the leaves of a parsed tree: one merge of its tokens, what was dropped and what was skipped.

use super::super::error::Outcome;
use super::super::{LeafKind, NodeKind, Span};
use super::Tree;
use super::leaves::Piece;
use alloc::vec::Vec;

impl Outcome<Tree> {
    /// After a parse of tokens, where each gap between two of them is one leaf.
    pub fn with_leaves(mut self) -> Self {
        if let Some(tree) = self.value() {
            tree.lay_leaves(&[], 0, |_| LeafKind::Skipped);
        }
        self
    }
}

impl Tree {
    /// `skipped` has the start and the rule of each match that gave no token, and `kind_of` tells
    /// what such a rule skips. The leaves reach at least to `len`.
    pub(super) fn lay_leaves(
        &mut self,
        skipped: &[(usize, u32)],
        len: usize,
        kind_of: impl Fn(u32) -> LeafKind,
    ) {
        let dropped = &core::mem::take(&mut self.dropped)[..];
        let pieces = Vec::with_capacity(self.tokens.len() + skipped.len() + dropped.len());
        let mut row = Row { pieces, end: 0, token: 0, is_own: false, skipped, dropped, kind_of };
        for &token in &self.tokens {
            let node = &self.nodes[token as usize];
            let Span { start, end } = node.span;
            row.drop_to(start);
            if let NodeKind::Token(kind) = node.kind {
                row.skip_to(start);
                row.is_own = true;
                row.add(LeafKind::Token(kind), end);
            } else if let Some(first) = row.dropped.first().filter(|first| first.end <= end) {
                // The span of `error` ends with the token read last, which may yet have been taken.
                row.skip_to(first.start);
                row.is_own = true;
                row.drop_to(end);
            }
            (row.token, row.is_own) = (row.token + 1, false);
        }
        row.drop_to(usize::MAX);
        row.skip_to(len);
        self.pieces = row.pieces;
    }
}

/// The leaves so far, and what is still to come among them.
struct Row<'a, K> {
    pieces: Vec<Piece>,
    end: usize,
    /// As in the next piece.
    token: u32,
    is_own: bool,
    skipped: &'a [(usize, u32)],
    dropped: &'a [Span],
    kind_of: K,
}

impl<K: Fn(u32) -> LeafKind> Row<'_, K> {
    #[inline(always)]
    fn add(&mut self, kind: LeafKind, end: usize) {
        self.end = self.end.max(end);
        self.pieces.push(Piece { kind, end: self.end, token: self.token, is_own: self.is_own });
    }

    /// Adds the gap up to `end`, cut wherever a match starts.
    #[inline(always)]
    fn skip_to(&mut self, end: usize) {
        while self.end < end {
            let mut kind = LeafKind::Skipped;
            while let Some(&(_, rule)) = self.skipped.first().filter(|next| next.0 <= self.end) {
                (kind, self.skipped) = ((self.kind_of)(rule), &self.skipped[1..]);
            }
            self.add(kind, self.skipped.first().map_or(end, |next| next.0.min(end)));
        }
    }

    /// Adds what was dropped and ends by `end`, with the gaps before it.
    #[inline(always)]
    fn drop_to(&mut self, end: usize) {
        while let Some((span, rest)) = self.dropped.split_first().filter(|it| it.0.end <= end) {
            self.skip_to(span.start);
            if self.end < span.end {
                self.add(LeafKind::Dropped, span.end);
            }
            self.dropped = rest;
        }
    }
}
