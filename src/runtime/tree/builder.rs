//! A tree in the making, as the values of a parser's stack.

use super::super::input::ERROR;
use super::super::{NodeKind, Span, TokenKind, number_of};
use super::{Entry, NO_PARENT, Tree};
use alloc::{vec, vec::Vec};
use core::ops::Range;

#[derive(Default)]
pub struct TreeBuilder {
    nodes: Vec<Entry>,
    children: Vec<u32>,
    tokens: Vec<u32>,
    /// The nodes that have no parent yet.
    orphans: Vec<u32>,
    /// For each symbol on the stack, where its nodes begin among the orphans.
    symbols: Vec<usize>,
    /// All that the lexer has given and that is not in the tree, and perhaps some that is. So the
    /// drivers need not tell of each of their ways to drop a token.
    loose: Vec<Span>,
    /// The end of all that the lexer has given.
    read_to: usize,
    /// The offset and the number of each token that a repair has inserted.
    inserted: Vec<(usize, usize)>,
}

impl TreeBuilder {
    /// The drivers may tell of a token again, even after later ones.
    #[inline]
    pub fn note_read(&mut self, span: Span) {
        if self.read_to < span.end {
            self.read_to = span.end;
            self.loose.push(span);
        }
    }

    pub fn note_unread(&mut self, offset: usize) {
        self.loose.retain(|span| span.end <= offset);
        self.read_to = offset;
    }

    pub fn note_inserted(&mut self, number: usize, at: usize) {
        self.inserted.push((at, number));
    }

    /// `kind` is `None` for `error` and for the end of the input.
    #[inline]
    pub fn shift(&mut self, number: usize, kind: Option<TokenKind>, span: Span) {
        let other =
            if number == ERROR { NodeKind::Error } else { NodeKind::Token(TokenKind::EndOfInput) };
        self.loose.pop_if(|last| *last == span && number != ERROR);
        self.symbols.push(self.orphans.len());
        self.tokens.push(self.nodes.len() as u32);
        self.add(kind.map_or(other, NodeKind::Token), span, 0..0, self.tokens.len() as u32 - 1);
    }

    /// A symbol that the user did not name has no `kind`, and leaves its nodes to its parent.
    pub fn reduce(&mut self, kind: Option<NodeKind>, len: usize, span: Span) {
        let below = self.symbols.len() - len;
        let first = self.symbols.get(below).copied().unwrap_or(self.orphans.len());
        self.symbols.truncate(below);
        self.symbols.push(first);
        if let Some(kind) = kind {
            let (start, first_token) = (self.children.len() as u32, self.first_token(first));
            for &child in &self.orphans[first..] {
                self.nodes[child as usize].parent = self.nodes.len() as u32;
                self.children.push(child);
            }
            self.orphans.truncate(first);
            self.add(kind, span, start..self.children.len() as u32, first_token);
        }
    }

    /// Where the tokens of the orphans from `first` on begin.
    #[inline]
    fn first_token(&self, first: usize) -> u32 {
        let node = self.orphans.get(first).map(|&node| &self.nodes[node as usize]);
        node.map_or(self.tokens.len() as u32, |node| node.tokens.start)
    }

    #[inline]
    fn add(&mut self, kind: NodeKind, span: Span, children: Range<u32>, first_token: u32) {
        // So many nodes take 160 GB. There are never more children or tokens than nodes.
        assert!(self.nodes.len() < NO_PARENT as usize, "a tree has too many nodes");
        self.orphans.push(self.nodes.len() as u32);
        self.nodes.push(Entry {
            kind,
            is_missing: false,
            span,
            children,
            tokens: first_token..self.tokens.len() as u32,
            parent: NO_PARENT,
            slot: 0,
            variant: 0,
        });
    }

    // only: Views
    /// Adds to the slots of the top symbols' nodes, before their rule is reduced.
    pub fn place(&mut self, offsets: &[u32]) {
        let below = self.symbols.len() - offsets.len();
        for (at, &offset) in (below..).zip(offsets).filter(|part| *part.1 != 0) {
            let end = self.symbols.get(at + 1).copied().unwrap_or(self.orphans.len());
            for &node in &self.orphans[self.symbols[at]..end] {
                self.nodes[node as usize].slot += offset;
            }
        }
    }

    // only: Views
    /// Gives the node that has just been made its `%as` name.
    pub fn name(&mut self, variant: u32) {
        if let Some(node) = self.nodes.last_mut() {
            node.variant = variant;
        }
    }

    pub fn discard(&mut self) {
        let first = self.symbols.pop().unwrap_or(0);
        let popped = self.tokens.drain(self.first_token(first) as usize..);
        let popped = popped.map(|token| &self.nodes[token as usize]);
        self.loose
            .extend(popped.filter(|it| !matches!(it.kind, NodeKind::Error)).map(|it| it.span));
        self.orphans.truncate(first);
    }

    /// The tree has no leaves yet.
    pub fn finish(&mut self) -> Option<Tree> {
        let Self { mut nodes, children, mut tokens, orphans, loose, inserted, .. } =
            core::mem::take(self);
        nodes.truncate(*orphans.first()? as usize + 1);
        tokens.truncate(nodes.last()?.tokens.end as usize);
        let mut tree = Tree { nodes, children, tokens, dropped: Vec::new(), pieces: Vec::new() };
        tree.find_dropped(loose);
        tree.mark_missing(inserted);
        Some(tree)
    }
}

impl Tree {
    fn find_dropped(&mut self, mut loose: Vec<Span>) {
        loose.sort_unstable();
        let tokens = self.tokens.iter().map(|&token| &self.nodes[token as usize]);
        let tokens = tokens.filter(|node| !matches!(node.kind, NodeKind::Error));
        let mut tokens = tokens.map(|node| node.span).peekable();
        loose.retain(|span| {
            while tokens.next_if(|token| token.end < span.end).is_some() {}
            span.start < span.end && tokens.peek() != Some(span)
        });
        loose.shrink_to_fit();
        self.dropped = loose;
    }

    /// An empty span does not tell: a lexer may give such tokens too, as for a change of indentation.
    fn mark_missing(&mut self, mut inserted: Vec<(usize, usize)>) {
        if inserted.is_empty() {
            return;
        }
        inserted.sort_unstable();
        // At the first of some equal insertions, how many of them have been found.
        let mut found = vec![0; inserted.len() + 1];
        for &token in &self.tokens {
            let node = &mut self.nodes[token as usize];
            if let (NodeKind::Token(kind), true) = (node.kind, node.span.start == node.span.end) {
                let key = (node.span.start, number_of(kind));
                let first = inserted.partition_point(|&other| other < key);
                node.is_missing = inserted.get(first + found[first]) == Some(&key);
                found[first] += usize::from(node.is_missing);
            }
        }
    }
}
