//! Filling a vector from an iterator, at little cost to the compiler.
//!
//! The standard `collect` and `extend` expand to a dozen functions for each type of iterator, and
//! every closure makes a new type. Every user's build waits for those functions. These two are plain
//! loops. They do not reserve space first, so the standard ones are still right where a profile says so.

pub trait CollectVec: Iterator + Sized {
    /// The same as `collect::<Vec<_>>()`.
    #[expect(
        clippy::while_let_on_iterator,
        reason = "`for` would compile an `into_iter` for each type"
    )]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}

pub trait PushAll<T> {
    /// The same as `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}
