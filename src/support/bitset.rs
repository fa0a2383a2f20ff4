//! Sets of small typed indices.

use super::index::Id;
use std::marker::PhantomData;

/// A set of the indices below a bound fixed at its creation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BitSet<I> {
    words: Box<[u64]>,
    id: PhantomData<fn(I)>,
}

impl<I: Id> BitSet<I> {
    pub fn new(bound: usize) -> Self {
        Self { words: vec![0; bound.div_ceil(64)].into(), id: PhantomData }
    }

    /// An index past the bound is not in the set.
    #[inline(always)]
    pub fn contains(&self, id: I) -> bool {
        let index = id.index();
        index / 64 < self.words.len() && self.words[index / 64] >> (index % 64) & 1 != 0
    }

    /// Returns whether `id` is new.
    #[inline(always)]
    pub fn insert(&mut self, id: I) -> bool {
        let (word, bit) = (&mut self.words[id.index() / 64], 1 << (id.index() % 64));
        let new = *word & bit == 0;
        *word |= bit;
        new
    }

    #[inline(always)]
    pub fn remove(&mut self, id: I) {
        self.words[id.index() / 64] &= !(1 << (id.index() % 64));
    }

    /// Returns whether the set grew.
    pub fn union_with(&mut self, other: &Self) -> bool {
        let (ours, theirs) = (&mut *self.words, &*other.words);
        // Counted loops, here and below, are several times quicker than iterators when unoptimised.
        let (mut at, mut added) = (0, 0);
        while at < ours.len() && at < theirs.len() {
            added |= theirs[at] & !ours[at];
            ours[at] |= theirs[at];
            at += 1;
        }
        added != 0
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let (ours, theirs) = (&*self.words, &*other.words);
        let mut at = 0;
        while at < ours.len() && at < theirs.len() {
            if ours[at] & theirs[at] != 0 {
                return true;
            }
            at += 1;
        }
        false
    }

    /// The members of both, with the smaller bound.
    pub fn intersection(&self, other: &Self) -> Self {
        let words = self.words.iter().zip(&other.words).map(|(a, b)| a & b).collect();
        Self { words, id: PhantomData }
    }

    /// Adds `32 * chunk + n` for each bit `n` of `bits`.
    #[inline(always)]
    pub fn insert_chunk(&mut self, chunk: usize, bits: u32) {
        self.words[chunk / 2] |= (bits as u64) << (chunk % 2 * 32);
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = I> {
        let (mut next, mut word) = (0, 0u64);
        std::iter::from_fn(move || {
            while word == 0 {
                word = *self.words.get(next)?;
                next += 1;
            }
            let bit = word.trailing_zeros() as usize;
            word &= word - 1;
            Some(I::new((next - 1) * 64 + bit))
        })
    }
}
