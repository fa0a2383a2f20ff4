//! The lossless syntax tree of a `.y` file, in the manner of rust-analyzer's.
//!
//! The invariant: the tokens tile the text, and a node's children lie in order within its tokens.
//! That holds for any text, since what the parser cannot place goes into an `Error` node. In
//! `e: e '+'? ;` the nodes are these, and the spaces are tokens between them:
//!
//! ```text
//! Rule(e Alternative(: Symbol(e) Repeat(Symbol('+') ?)) ;)
//! ```
//!
//! The tree holds offsets and no text, so it may outlive a borrow of the sources.

use super::directives::Directive;
use super::tokens::{Kind, Token};
use crate::diagnostics::{FileId, Span};
use crate::frontend::code::{Evidence, Language};
use std::ops::Range;

pub struct Tree {
    pub file: FileId,
    /// White space and comments too. The last is [`Kind::End`].
    pub tokens: Vec<Token>,
    /// In preorder, from the root.
    pub(super) nodes: Vec<NodeData>,
    /// The bytes that a syntax error leaves in doubt.
    pub(super) damaged: Vec<Range<usize>>,
    pub has_errors: bool,
    /// How its code was scanned.
    pub language: Language,
    /// Whether its code shows signs of Rust, or of C, C++, D or Java.
    pub evidence: Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Root,
    Declaration(Directive),
    /// A symbol in a declaration, with its number, alias and patterns.
    Declared,
    /// `lhs: a | b ;`
    Rule,
    /// `%rule name(X): a | b ;`
    Template,
    /// Items, each followed by its label. It begins with the `:`, `|`, `(` or `,` in front.
    Alternative,
    Symbol,
    Action,
    Group,
    Call,
    /// The alternatives of one argument of a call.
    Argument,
    /// An item with `?`, `*` or `+`.
    Repeat,
    /// `%prec X` and the other directives in a rule.
    Annotation(Directive),
    /// What was skipped after a syntax error.
    Error,
}

pub(super) struct NodeData {
    pub kind: NodeKind,
    /// Never empty. Except in the root, the first and the last are no trivia.
    pub tokens: Range<usize>,
    pub descendants: usize,
}

#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    index: usize,
}

/// What a node holds directly.
#[derive(Clone, Copy)]
pub enum Element<'t> {
    Node(Node<'t>),
    Token(Token),
}

impl Tree {
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }

    /// Any part of a text that no file holds is nowhere.
    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, 0..0).part(range)
    }
}

impl<'t> Node<'t> {
    #[inline(always)]
    fn data(self) -> &'t NodeData {
        &self.tree.nodes.as_slice()[self.index]
    }

    #[inline(always)]
    pub fn kind(self) -> NodeKind {
        self.data().kind
    }

    /// All of its tokens, with those of its descendants and the trivia between them.
    pub fn all_tokens(self) -> &'t [Token] {
        &self.tree.tokens[self.data().tokens.clone()]
    }

    #[inline(always)]
    pub fn first_token(self) -> Token {
        self.tree.tokens.as_slice()[self.data().tokens.start]
    }

    pub fn range(self) -> Range<usize> {
        self.first_token().start..self.tree.tokens.as_slice()[self.data().tokens.end - 1].end
    }

    /// Its children and its own tokens in order, trivia included.
    pub fn elements(self) -> Elements<'t> {
        let NodeData { tokens, descendants, .. } = self.data();
        let nodes = self.index + 1..self.index + 1 + descendants;
        Elements { tree: self.tree, tokens: tokens.clone(), nodes }
    }

    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        self.elements().filter_map(|element| match element {
            Element::Node(node) => Some(node),
            Element::Token(_) => None,
        })
    }

    /// Its own tokens, without trivia.
    pub fn tokens(self) -> impl Iterator<Item = Token> {
        self.elements().filter_map(|element| match element {
            Element::Token(token) if !token.kind.is_trivia() => Some(token),
            _ => None,
        })
    }

    /// The first of its own tokens of this kind.
    pub fn token(self, kind: Kind) -> Option<Token> {
        self.tokens().find(|token| token.kind == kind)
    }
}

pub struct Elements<'t> {
    tree: &'t Tree,
    tokens: Range<usize>,
    nodes: Range<usize>,
}

impl<'t> Iterator for Elements<'t> {
    type Item = Element<'t>;

    fn next(&mut self) -> Option<Element<'t>> {
        if self.nodes.start < self.nodes.end {
            let child = Node { tree: self.tree, index: self.nodes.start };
            let data = child.data();
            if data.tokens.start == self.tokens.start {
                self.nodes.start += 1 + data.descendants;
                self.tokens.start = data.tokens.end;
                return Some(Element::Node(child));
            }
        }
        if self.tokens.start == self.tokens.end {
            return None;
        }
        self.tokens.start += 1;
        Some(Element::Token(self.tree.tokens.as_slice()[self.tokens.start - 1]))
    }
}
