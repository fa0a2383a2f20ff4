//! The nodes of a tree, and the ways to go through them.

use super::super::kinds::SHAPES;
use super::super::{NodeKind, Span};
use super::Tree;
use super::log::Entry;
use alloc::{vec, vec::Vec};
use core::{fmt, hash, ops::Range};

/// A token or a rule in a [`Tree`]. It is equal only to itself.
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    pub(super) tree: &'tree Tree,
    pub(super) index: usize,
}

impl<'tree> Node<'tree> {
    #[inline]
    pub(super) fn entry(self) -> &'tree Entry {
        &self.tree.log.entries[self.index]
    }

    /// The range of the log that holds this node's subtree.
    pub(super) fn entries(self) -> Range<usize> {
        let before = self.tree.last_as_low(self.index, self.tree.height(self.index) - 1);
        before.map_or(0, |before| before + 1)..self.index + 1
    }

    /// The node's symbol.
    #[inline]
    pub fn kind(self) -> NodeKind {
        SHAPES[self.entry().shape as usize].0
    }

    /// The part of the input that the node covers.
    #[inline]
    pub fn span(self) -> Span {
        self.tree.log.span(self.index)
    }

    /// The node's text. `input` must be the text that was parsed.
    #[inline]
    pub fn text(self, input: &str) -> &str {
        &input[self.span().range()]
    }

    /// Whether the node is a token that a repair has inserted. Its span is then empty.
    pub fn is_missing(self) -> bool {
        self.entry().is_token() && self.tree.row.faulty.binary_search(&self.index).is_ok()
    }

    /// The node's parent, or `None` for the root.
    pub fn parent(self) -> Option<Node<'tree>> {
        let parent = self.tree.next_as_low(self.index, self.tree.height(self.index))?;
        Some(self.tree.node(parent))
    }

    /// Its parent, that node's parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'tree>> + Clone {
        core::iter::successors(self.parent(), |node| node.parent())
    }

    /// The nodes for the symbols of its rule, in order. Lists, options and groups have no node of
    /// their own, so their items are direct children.
    #[inline]
    pub fn children(
        self,
    ) -> impl DoubleEndedIterator<Item = Node<'tree>> + ExactSizeIterator + Clone {
        Children { tree: self.tree, heights: self.heights_of_children(), end: self.index }
    }

    #[inline]
    fn heights_of_children(self) -> Range<u32> {
        let before = self.index.checked_sub(1).map_or(0, |before| self.tree.height(before));
        self.tree.height(self.index)..before + 1
    }

    /// The child at `index`, from 0.
    pub fn child(self, index: usize) -> Option<Node<'tree>> {
        let height = self.heights_of_children().nth(index)?;
        Some(self.tree.node(self.tree.last_as_low(self.index, height)?))
    }

    /// The next child of the same parent.
    pub fn next_sibling(self) -> Option<Node<'tree>> {
        self.parent()?.child(self.number()? + 1)
    }

    /// The previous child of the same parent.
    pub fn previous_sibling(self) -> Option<Node<'tree>> {
        self.number()?.checked_sub(1)?;
        Some(self.tree.node(self.entries().start - 1))
    }

    /// The node's index among its parent's children.
    fn number(self) -> Option<usize> {
        Some((self.tree.height(self.index) - self.tree.height(self.parent()?.index)) as usize)
    }

    /// The node itself and all nodes below it, in preorder.
    pub fn descendants(self) -> impl Iterator<Item = Node<'tree>> {
        let mut pending = vec![self];
        core::iter::from_fn(move || {
            let node = pending.pop()?;
            node.children().rev().for_each(|child| pending.push(child));
            Some(node)
        })
    }

    /// Traverses the node and all nodes below it, in the order of the input. Each node gives an
    /// `Enter` event and a `Leave` event.
    pub fn walk(self) -> Walk<'tree> {
        Walk { entered: None, pending: vec![Event::Enter(self)] }
    }
}

#[derive(Clone)]
struct Children<'tree> {
    tree: &'tree Tree,
    /// The heights of the children that have not been yielded yet. All of those come before `end`.
    heights: Range<u32>,
    end: usize,
}

impl<'tree> Iterator for Children<'tree> {
    type Item = Node<'tree>;

    #[inline]
    fn next(&mut self) -> Option<Node<'tree>> {
        Some(self.tree.node(self.tree.last_as_low(self.end, self.heights.next()?)?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.heights.size_hint()
    }
}

impl<'tree> DoubleEndedIterator for Children<'tree> {
    #[inline]
    fn next_back(&mut self) -> Option<Node<'tree>> {
        self.end = self.tree.last_as_low(self.end, self.heights.next_back()?)?;
        Some(self.tree.node(self.end))
    }
}

impl ExactSizeIterator for Children<'_> {}

/// A step of a [`Walk`]. Tokens are entered and left too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'tree> {
    /// The walk has reached this node. The events of its children come next.
    Enter(Node<'tree>),
    /// The walk has finished this node and its children.
    Leave(Node<'tree>),
}

/// The iterator that [`Node::walk`] gives.
#[derive(Clone)]
pub struct Walk<'tree> {
    /// The node of the last event, if its children are to come next.
    entered: Option<Node<'tree>>,
    pending: Vec<Event<'tree>>,
}

impl Walk<'_> {
    /// If the last event was an `Enter`, skips that node's children, so that the next event is its
    /// `Leave`. Otherwise this does nothing.
    pub fn skip_children(&mut self) {
        self.entered = None;
    }
}

impl<'tree> Iterator for Walk<'tree> {
    type Item = Event<'tree>;

    fn next(&mut self) -> Option<Event<'tree>> {
        if let Some(node) = self.entered.take() {
            node.children().rev().for_each(|child| self.pending.push(Event::Enter(child)));
        }
        let event = self.pending.pop()?;
        if let Event::Enter(node) = event {
            self.entered = Some(node);
            self.pending.push(Event::Leave(node));
        }
        Some(event)
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut blank = "";
        for event in self.walk() {
            match event {
                Event::Enter(node) => {
                    let opener = if node.entry().is_terminal() { "" } else { "(" };
                    write!(f, "{blank}{opener}{}", node.kind().name())?;
                }
                Event::Leave(node) if node.entry().is_terminal() => {}
                Event::Leave(_) => f.write_str(")")?,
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

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl hash::Hash for Node<'_> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        state.write_usize(self.index);
    }
}
