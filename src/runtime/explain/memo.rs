//! A hash table from three numbers to one, since `alloc` has none.

use super::guide::ABSENT;
use alloc::{vec, vec::Vec};

#[derive(Default)]
pub struct Memo {
    /// Open addressing. A free slot has [`ABSENT`] first in its key.
    slots: Vec<([u32; 3], u32)>,
    len: usize,
}

impl Memo {
    pub fn get(&self, key: [u32; 3]) -> Option<u32> {
        let &(found, value) = self.slots.get(self.place(key))?;
        (found == key).then_some(value)
    }

    /// Gives the value that the key had already, and keeps that.
    pub fn add(&mut self, key: [u32; 3], value: u32) -> Option<u32> {
        if 2 * self.len >= self.slots.len() {
            let larger = vec![([ABSENT; 3], 0); (8 * self.len).max(64)];
            for slot in core::mem::replace(&mut self.slots, larger) {
                if slot.0[0] != ABSENT {
                    let place = self.place(slot.0);
                    self.slots[place] = slot;
                }
            }
        }
        let place = self.place(key);
        if self.slots[place].0 == key {
            return Some(self.slots[place].1);
        }
        self.slots[place] = (key, value);
        self.len += 1;
        None
    }

    fn place(&self, key: [u32; 3]) -> usize {
        let mix = |hash: u64, part| (hash ^ u64::from(part)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = mix(mix(mix(0, key[0]), key[1]), key[2]);
        let mask = self.slots.len().saturating_sub(1);
        let mut place = (hash >> 32) as usize & mask;
        while self.slots.get(place).is_some_and(|slot| slot.0 != key && slot.0[0] != ABSENT) {
            place = (place + 1) & mask;
        }
        place
    }
}
