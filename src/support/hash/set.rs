//! A set in the order of insertion.

use super::{Probe, Table};
use std::borrow::Borrow;
use std::hash::Hash;

/// It dereferences to the slice of its members.
#[derive(Clone, Debug)]
pub struct IndexSet<K> {
    keys: Vec<K>,
    table: Table,
}

impl<K: Hash + Eq> IndexSet<K> {
    /// Returns whether `key` is new.
    pub fn insert(&mut self, key: K) -> bool {
        self.insert_full(key).1
    }

    /// The position of `key`, and whether it is new.
    pub fn insert_full(&mut self, key: K) -> (usize, bool) {
        let mut probe = Probe::new(&key);
        while let Some(index) = self.table.next_candidate(&mut probe) {
            if self.keys.as_slice()[index] == key {
                return (index, false);
            }
        }
        self.keys.push(key);
        (self.table.push(&probe), true)
    }

    pub fn get_index_of<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let mut probe = Probe::new(key);
        while let Some(index) = self.table.next_candidate(&mut probe) {
            if self.keys.as_slice()[index].borrow() == key {
                return Some(index);
            }
        }
        None
    }

    pub fn contains<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.get_index_of(key).is_some()
    }

    /// Returns the position that `key` had. The last member moves there.
    pub fn swap_remove<Q: Hash + Eq + ?Sized>(&mut self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let index = self.get_index_of(key)?;
        self.table.swap_remove(index, &Probe::new(key), &Probe::new(self.keys.last()?));
        self.keys.swap_remove(index);
        Some(index)
    }
}

impl<K> Default for IndexSet<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), table: Table::default() }
    }
}

impl<K> std::ops::Deref for IndexSet<K> {
    type Target = [K];

    #[inline(always)]
    fn deref(&self) -> &[K] {
        &self.keys
    }
}

impl<K: Hash + Eq> Extend<K> for IndexSet<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        for key in keys {
            self.insert(key);
        }
    }
}

impl<K: Hash + Eq> FromIterator<K> for IndexSet<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::default();
        set.extend(keys);
        set
    }
}

impl<K> IntoIterator for IndexSet<K> {
    type Item = K;
    type IntoIter = std::vec::IntoIter<K>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.into_iter()
    }
}

impl<'a, K> IntoIterator for &'a IndexSet<K> {
    type Item = &'a K;
    type IntoIter = std::slice::Iter<'a, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.iter()
    }
}
