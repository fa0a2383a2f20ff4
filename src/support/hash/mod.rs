//! Maps and sets that keep the order of insertion, so that no output can depend on a hash.
//!
//! The standard `HashMap` is compiled anew for each type of key and value, and every user's build
//! waits for that. Here the keys and the values lie in plain vectors, and one [`Table`] without type
//! parameters finds their positions.

mod map;
mod set;
mod table;
#[cfg(test)]
mod tests;

pub use map::IndexMap;
pub use set::IndexSet;
pub use table::{Probe, QuickHasher, Table};

use super::index::Id;
use std::hash::{BuildHasherDefault, Hash};
use std::marker::PhantomData;

/// For the command's large maps, where it takes less memory. No output may follow its order.
pub type HashMap<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<QuickHasher>>;
#[cfg(feature = "cli")]
pub type HashSet<K> = std::collections::HashSet<K, BuildHasherDefault<QuickHasher>>;

/// Numbers distinct values in the order of their first appearance. `numbering[id]` gives one back.
pub struct Numbering<I, T>(IndexSet<T>, PhantomData<fn(I)>);

impl<I: Id, T: Hash + Eq> Numbering<I, T> {
    pub fn new() -> Self {
        Self(IndexSet::default(), PhantomData)
    }

    pub fn number(&mut self, value: T) -> I {
        I::new(self.0.insert_full(value).0)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl<I: Id, T> std::ops::Index<I> for Numbering<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}
