//! Data structures and plumbing that know nothing of grammars.

pub mod bitset;
#[cfg(feature = "cli")]
pub mod budget;
pub mod collect;
#[cfg(feature = "cli")]
pub mod compact;
#[cfg(test)]
pub mod corpus;
pub mod digraph;
pub mod files;
pub mod hash;
pub mod index;
pub mod interner;
pub mod json;
pub mod random;
pub mod sort;
pub mod visible;

use collect::CollectVec;
use sort::IndirectSort;

/// The items in ascending order, each once.
pub fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect_vec();
    items.sort_indirectly();
    items.dedup();
    items
}
