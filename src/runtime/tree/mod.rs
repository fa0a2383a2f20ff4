//! The syntax tree of `%tree` and `--tree`. It is flat vectors, so nothing about it recurses.
//!
//! The parser writes a [`log`] of nodes through the [`builder`]. One pass over that, in [`laying`],
//! finds the [`heights`] by which one moves among the nodes, and the gaps that lie between the
//! tokens. Tokens and gaps together are the [`leaves`]. For [`reuse`], a tree keeps some marks.

pub mod builder;
mod heights;
mod laying;
pub mod leaves;
mod log;
// only: Lexer
pub mod matches;
pub mod nodes;
// only: Reuse
pub mod reuse;
pub mod rewriter;
// only: Views
pub mod views;

use self::builder::Leftovers;
use self::laying::Row;
use self::log::Log;
use self::nodes::Node;
use super::Marks;
use alloc::{boxed::Box, vec::Vec};
use core::fmt;

/// A syntax tree. It prints on one line, like `(E (E 'n') '+' (E 'n'))`.
#[derive(Clone)]
pub struct Tree {
    log: Log,
    minima: Vec<Vec<u32>>,
    row: Box<Row>,
    /// The number of its start symbol.
    start: u32,
    marks: Marks,
    /// These are gone once the leaves are laid.
    leftovers: Option<Box<Leftovers>>,
}

impl Tree {
    fn new(log: Log, start: u32, leftovers: Leftovers) -> Self {
        let (minima, row, marks) = Default::default();
        Self { log, minima, row, start, marks, leftovers: Some(leftovers.into()) }
    }

    /// The node of the start symbol.
    pub fn root(&self) -> Node<'_> {
        self.node(self.log.len() - 1)
    }

    #[inline]
    fn node(&self, index: usize) -> Node<'_> {
        Node { tree: self, index }
    }
}

pub fn start_symbol(tree: &Tree) -> u32 {
    tree.start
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
