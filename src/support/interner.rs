//! Numbers for slices: equal slices get one number, counted in order of first appearance.

use super::hash::{Probe, Table};
use super::index::Id;
use std::hash::Hash;
use std::marker::PhantomData;

/// Holds each distinct slice once, in one flat array. `interner[id]` gives it back.
pub struct Interner<I, T> {
    items: Vec<T>,
    /// Slice `n` is `items[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    table: Table,
    id: PhantomData<fn(I)>,
}

impl<I: Id, T: Copy + Eq + Hash> Interner<I, T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), starts: vec![0], table: Table::default(), id: PhantomData }
    }

    /// The slice's number, and whether it is new.
    pub fn intern(&mut self, slice: &[T]) -> (I, bool) {
        let mut probe = Probe::new(slice);
        while let Some(number) = self.table.next_candidate(&mut probe) {
            if self[I::new(number)] == *slice {
                return (I::new(number), false);
            }
        }
        self.items.extend_from_slice(slice);
        self.starts.push(self.items.len());
        (I::new(self.table.push(&probe)), true)
    }

    /// The number of distinct slices.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The length of all of them together.
    pub fn total_len(&self) -> usize {
        self.items.len()
    }
}

impl<I: Id, T> std::ops::Index<I> for Interner<I, T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, id: I) -> &[T] {
        let starts = self.starts.as_slice();
        &self.items.as_slice()[starts[id.index()]..starts[id.index() + 1]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::index::define_id;
    use crate::support::random::Random;

    define_id!(Number);

    #[test]
    fn slices_are_numbered_by_first_appearance() {
        let (mut random, mut interner) = (Random::new(1), Interner::<Number, u8>::new());
        let mut known: Vec<Vec<u8>> = Vec::new();
        for _ in 0..2000 {
            let slice: Vec<u8> = (0..random.below(6)).map(|_| random.below(3) as u8).collect();
            let position = known.iter().position(|other| *other == slice);
            let id = Number::new(position.unwrap_or(known.len()));
            assert_eq!(interner.intern(&slice), (id, position.is_none()));
            assert_eq!(interner[id], *slice);
            known.extend(position.is_none().then_some(slice));
        }
        assert_eq!(interner.len(), known.len());
    }
}
