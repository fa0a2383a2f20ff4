//! A priority queue for small costs (Dial's buckets), quick even when unoptimised.

/// Dearer entries share the last bucket, which only costs them their order.
const LAST_BUCKET: usize = 1 << 16;

pub struct Queue<T> {
    buckets: Vec<Vec<T>>,
    /// No bucket before this one holds anything.
    lowest: usize,
}

impl<T> Queue<T> {
    pub fn new() -> Self {
        Self { buckets: Vec::new(), lowest: 0 }
    }

    pub fn push(&mut self, cost: u32, entry: T) {
        let bucket = LAST_BUCKET.min(cost as usize);
        if bucket >= self.buckets.len() {
            self.buckets.resize_with(bucket + 1, Vec::new);
        }
        self.buckets[bucket].push(entry);
        self.lowest = self.lowest.min(bucket);
    }

    /// The cheapest entry, and of those the latest.
    pub fn pop(&mut self) -> Option<(u32, T)> {
        loop {
            if let Some(entry) = self.buckets.get_mut(self.lowest)?.pop() {
                return Some((self.lowest as u32, entry));
            }
            self.lowest += 1;
        }
    }
}
