//! Sorting that costs little to compile.
//!
//! The standard library's sort is some thirty functions, compiled anew for each type and each key.
//! Sixty such sorts would be a twelfth of the code that every user's build waits for. These sort
//! the items' positions with one copy of it, and then move the items. The few sorts that show in a
//! profile still call the standard library.

use std::cmp::Ordering;

/// All of the sorts are stable.
pub trait IndirectSort<T> {
    fn sort_indirectly(&mut self)
    where
        T: Ord;

    fn sort_indirectly_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    fn sort_indirectly_by(&mut self, compare: &dyn Fn(&T, &T) -> Ordering);
}

impl<T> IndirectSort<T> for [T] {
    fn sort_indirectly(&mut self)
    where
        T: Ord,
    {
        self.sort_indirectly_by(&T::cmp);
    }

    fn sort_indirectly_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.sort_indirectly_by(&|a, b| key(a).cmp(&key(b)));
    }

    fn sort_indirectly_by(&mut self, compare: &dyn Fn(&T, &T) -> Ordering) {
        let order = order(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }
}

/// For each position, the position of the item that belongs there.
fn order(len: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..len);
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Follows each cycle of `order` once. The item that began a cycle is carried along to its end.
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut at = start;
        loop {
            let from = std::mem::replace(&mut order[at], at);
            if from == start {
                break;
            }
            swap(at, from);
            at = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;

    #[test]
    fn the_order_is_that_of_the_standard_librarys_stable_sort() {
        let mut random = Random::new(1);
        for len in 0..200 {
            let items = Vec::from_iter((0..len).map(|_| (random.below(9), random.below(9))));
            let [mut ours, mut theirs] = [items.clone(), items];
            ours.sort_indirectly_by_key(|item| item.1);
            theirs.sort_by_key(|item| item.1);
            assert_eq!(ours, theirs);
            ours.sort_indirectly();
            theirs.sort();
            assert_eq!(ours, theirs);
        }
    }
}
