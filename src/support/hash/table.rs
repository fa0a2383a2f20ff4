//! A hash table of positions, with linear probing. Its owner keeps the keys and compares them.

use std::hash::{Hash, Hasher};

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Their number is zero or a power of two, and at most half of them are taken.
    slots: Vec<Slot>,
    len: usize,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    position: u32,
}

const VACANT: Slot = Slot { hash: 0, position: u32::MAX };

/// How far the search for one key has come.
pub struct Probe {
    hash: u32,
    next_slot: usize,
}

impl Probe {
    #[inline(always)]
    pub fn new<K: Hash + ?Sized>(key: &K) -> Self {
        let mut hasher = QuickHasher::default();
        key.hash(&mut hasher);
        Self { hash: hasher.0 as u32, next_slot: hasher.0 as u32 as usize }
    }
}

impl Table {
    /// The next position whose key has the probe's hash.
    #[inline]
    pub fn next_candidate(&self, probe: &mut Probe) -> Option<usize> {
        let slots = self.slots.as_slice();
        if self.len == 0 {
            return None;
        }
        loop {
            let slot = slots[probe.next_slot & (slots.len() - 1)];
            if slot.position == VACANT.position {
                return None;
            }
            probe.next_slot = probe.next_slot.wrapping_add(1);
            if slot.hash == probe.hash {
                return Some(slot.position as usize);
            }
        }
    }

    /// Gives the next position to a key that the probe has not found.
    pub fn push(&mut self, probe: &Probe) -> usize {
        if 2 * self.len >= self.slots.len() {
            let larger = vec![VACANT; (2 * self.slots.len()).max(8)];
            for slot in std::mem::replace(&mut self.slots, larger) {
                if slot.position != VACANT.position {
                    self.place(slot);
                }
            }
        }
        self.place(Slot { hash: probe.hash, position: self.len as u32 });
        self.len += 1;
        self.len - 1
    }

    /// Frees `position`, and gives it to the key that has the last one. The probes are those keys'.
    pub fn swap_remove(&mut self, position: usize, removed: &Probe, last: &Probe) {
        let mask = self.slots.len() - 1;
        let mut at = self.slot_of(position, removed);
        self.slots[at] = VACANT;
        // A search ends at a vacant slot, so the slots that follow have to be placed again.
        while self.slots[(at + 1) & mask].position != VACANT.position {
            at = (at + 1) & mask;
            let slot = std::mem::replace(&mut self.slots[at], VACANT);
            self.place(slot);
        }
        self.len -= 1;
        if position != self.len {
            let at = self.slot_of(self.len, last);
            self.slots[at].position = position as u32;
        }
    }

    fn slot_of(&self, position: usize, probe: &Probe) -> usize {
        let mask = self.slots.len() - 1;
        let mut at = probe.hash as usize & mask;
        while self.slots[at].position as usize != position {
            at = (at + 1) & mask;
        }
        at
    }

    fn place(&mut self, slot: Slot) {
        let slots = self.slots.as_mut_slice();
        let mask = slots.len() - 1;
        let mut at = slot.hash as usize & mask;
        while slots[at].position != VACANT.position {
            at = (at + 1) & mask;
        }
        slots[at] = slot;
    }
}

/// A quick hash without a seed.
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
