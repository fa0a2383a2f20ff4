//! Data structures and plumbing that know nothing of grammars.

pub mod bitset;
#[cfg(feature = "cli")]
pub mod budget;
pub mod digraph;
pub mod files;
pub mod hash;
pub mod index;
pub mod interner;
pub mod json;
#[cfg(any(test, feature = "cli"))]
pub mod random;
