//! Maps and sets with a quick, unseeded hash.
//!
//! No output may follow the order of a `HashMap`. An `IndexMap` keeps the order of insertion, but
//! is slower in the unoptimised build that a build script runs, so it is only for where order counts.

use super::index::Id;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::marker::PhantomData;

type Quick = BuildHasherDefault<QuickHasher>;

pub type HashMap<K, V> = std::collections::HashMap<K, V, Quick>;
pub type HashSet<K> = std::collections::HashSet<K, Quick>;
pub type IndexMap<K, V> = indexmap::IndexMap<K, V, Quick>;
pub type IndexSet<K> = indexmap::IndexSet<K, Quick>;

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

#[derive(Clone, Copy, Default)]
pub struct QuickHasher(u64);

impl Hasher for QuickHasher {
    fn write(&mut self, mut bytes: &[u8]) {
        while let [a, b, c, d, e, f, g, h, rest @ ..] = bytes {
            self.write_u64(u64::from_le_bytes([*a, *b, *c, *d, *e, *f, *g, *h]));
            bytes = rest;
        }
        while let [byte, rest @ ..] = bytes {
            self.write_u64(*byte as u64);
            bytes = rest;
        }
    }

    #[inline(always)]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    #[inline(always)]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline(always)]
    fn write_u64(&mut self, word: u64) {
        let product = (self.0 ^ word ^ 0x2545_f491_4f6c_dd1d) as u128 * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}
