//! Numbers for slices: equal slices get one number, counted in order of first appearance.

use super::hash::QuickHasher;
use super::index::Id;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

/// Holds each distinct slice once, in one flat array. `interner[id]` gives it back.
pub struct Interner<I, T> {
    items: Vec<T>,
    /// Slice `n` is `items[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    /// An open-addressed table, at most half full.
    slots: Vec<Slot>,
    id: PhantomData<fn(I)>,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    number: u32,
}

const VACANT: Slot = Slot { hash: 0, number: u32::MAX };

impl<I: Id, T: Copy + Eq + Hash> Interner<I, T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), starts: vec![0], slots: vec![VACANT; 16], id: PhantomData }
    }

    /// The slice's number, and whether it is new.
    pub fn intern(&mut self, slice: &[T]) -> (I, bool) {
        let mut hasher = QuickHasher::default();
        T::hash_slice(slice, &mut hasher);
        let hash = hasher.finish() as u32;
        let slots = self.slots.as_slice();
        let mask = slots.len() - 1;
        let mut at = hash as usize & mask;
        while slots[at].number != VACANT.number {
            let id = I::new(slots[at].number as usize);
            if slots[at].hash == hash && self[id] == *slice {
                return (id, false);
            }
            at = (at + 1) & mask;
        }
        let number = self.len();
        self.slots[at] = Slot { hash, number: number as u32 };
        self.items.extend_from_slice(slice);
        self.starts.push(self.items.len());
        if 2 * number >= mask {
            self.slots = doubled(&self.slots);
        }
        (I::new(number), true)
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

fn doubled(old: &[Slot]) -> Vec<Slot> {
    let mut table = vec![VACANT; 2 * old.len()];
    let (slots, mask) = (table.as_mut_slice(), 2 * old.len() - 1);
    for &slot in old {
        if slot.number != VACANT.number {
            let mut at = slot.hash as usize & mask;
            while slots[at].number != VACANT.number {
                at = (at + 1) & mask;
            }
            slots[at] = slot;
        }
    }
    table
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
