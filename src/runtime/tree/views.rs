//! How the views of `mod ast` find their parts: by the slots of a node's children.

use super::super::kinds::{SHAPES, Tag};
use super::nodes::Node;
use alloc::vec;

pub fn variant(node: Node<'_>) -> u32 {
    SHAPES[node.entry().shape as usize].1
}

/// `slots` are in rising order.
fn is_in(node: Node<'_>, slots: &[Tag]) -> bool {
    slots.binary_search(&node.entry().slot).is_ok()
}

pub fn part<'tree>(node: Node<'tree>, slots: &'static [Tag]) -> Option<Node<'tree>> {
    parts(node, slots).next()
}

pub fn parts<'tree>(
    node: Node<'tree>,
    slots: &'static [Tag],
) -> impl DoubleEndedIterator<Item = Node<'tree>> + Clone {
    node.children().filter(move |&child| is_in(child, slots))
}

/// The parts of a recursive list, in the order of the input. The children at the slots `rest` are
/// the list's recursive occurrences, which are searched in turn.
pub fn all_parts<'tree>(
    node: Node<'tree>,
    rest: &'static [Tag],
    slots: &'static [Tag],
) -> impl Iterator<Item = Node<'tree>> + Clone {
    let mut pending = vec![node.children()];
    core::iter::from_fn(move || {
        loop {
            match pending.last_mut()?.next() {
                Some(child) if is_in(child, rest) => pending.push(child.children()),
                Some(child) if is_in(child, slots) => return Some(child),
                Some(_) => {}
                None => drop(pending.pop()),
            }
        }
    })
}
