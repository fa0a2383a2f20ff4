//! Seeded random numbers (SplitMix64).

#[derive(Default)]
pub struct Random(u64);

impl Random {
    /// The numbers of one name stay the same when other names are added.
    pub fn seeded_by(name: &str) -> Self {
        Self(name.bytes().fold(0, |seed, byte| seed.rotate_left(8) ^ u64::from(byte)))
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) % limit as u64) as usize
    }
}
