//! Storage for a stack that starts inline, so that a short parse allocates nothing for it.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

/// `Vec::push`, with the growing moved into a cold function so that it uses none of the inner
/// loop's registers.
#[inline(always)]
pub fn push<T>(values: &mut Vec<T>, value: T) {
    #[cold]
    #[inline(never)]
    fn grow<T>(values: &mut Vec<T>, value: T) {
        if values.capacity() == 0 {
            *values = Vec::with_capacity((512 / size_of::<T>().max(1)).clamp(1, 32));
        }
        values.push(value);
    }
    if values.len() == values.capacity() { grow(values, value) } else { values.push(value) }
}

/// `N` inline slots, which move to the heap once more are needed. The caller keeps track of how
/// many are in use.
pub struct Slots<T, const N: usize> {
    near: [T; N],
    far: Vec<T>,
}

impl<T: Copy, const N: usize> Slots<T, N> {
    #[inline]
    pub fn new(filler: T) -> Self {
        Self { near: [filler; N], far: Vec::new() }
    }

    /// All the slots, but no more than `limit`.
    #[inline(always)]
    pub fn within(&mut self, limit: usize) -> &mut [T] {
        let len = self.len().min(limit);
        &mut self[..len]
    }

    /// Doubles the slots, unless they have reached `limit`.
    #[cold]
    #[inline(never)]
    pub fn grow(&mut self, limit: usize) -> Option<&mut [T]> {
        let len = self.len();
        if len >= limit {
            return None;
        }
        if self.far.is_empty() {
            self.far.extend_from_slice(&self.near);
        }
        self.far.resize(limit.min(len * 2), self.near[0]);
        Some(&mut self.far)
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, value: T) {
        match self.near.get_mut(index) {
            Some(slot) if self.far.is_empty() => *slot = value,
            _ => self.set_far(index, value),
        }
    }

    #[cold]
    #[inline(never)]
    fn set_far(&mut self, index: usize, value: T) {
        while index >= self.len() && self.grow(usize::MAX).is_some() {}
        self[index] = value;
    }
}

impl<T, const N: usize> Deref for Slots<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        if self.far.is_empty() { &self.near } else { &self.far }
    }
}

impl<T, const N: usize> DerefMut for Slots<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        if self.far.is_empty() { &mut self.near } else { &mut self.far }
    }
}
