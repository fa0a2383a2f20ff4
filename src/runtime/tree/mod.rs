//! The syntax tree of `%tree` and `--tree`. It is stored in flat vectors, so no operation on it
//! recurses.
//!
//! The parser appends nodes to a [`log`], in postorder, through the [`builder`]. When the parse is
//! over, [`laying`] makes one pass over the log. It computes the [`heights`], which are used to
//! navigate between nodes, and the *gaps*, which are the pieces of text between tokens. Tokens and
//! gaps together are the [`leaves`]. For incremental parsing, in [`reuse`], a tree also keeps
//! snapshots of the parser's state.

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
    /// The number of the start symbol that was parsed.
    start: u32,
    marks: Marks,
    /// What the parse has recorded for computing the leaves. It is `None` once that is done.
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
