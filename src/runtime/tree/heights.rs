//! Navigation from a node to its parent and its children, without storing pointers between them.
//!
//! The *height* of an entry is the number of nodes that still have no parent just after that entry
//! has been added:
//!
//! ```text
//! entry    n  E  +  n  E  E
//! height   1  1  2  3  3  1
//! ```
//!
//! A node's parent is the next entry that is no higher than the node. Its child number `i`, counted
//! from 0, is the last entry before it whose height exceeds its own by at most `i`. A tree of range
//! minima finds either in logarithmic time, as in Navarro and Sadakane, "Fully functional static
//! and dynamic succinct trees" (2014).

use super::Tree;
use super::log::Entry;
use alloc::vec::Vec;
use core::ops::Range;

/// How many values of one level each minimum on the next level covers.
const FAN_OUT: usize = 16;

/// Replaces the subtree sizes of the entries `sized` with their heights. The entries `copied`
/// follow those directly. They already hold their heights from an old tree, so they are only
/// shifted by a constant.
pub fn from_sizes(entries: &mut [Entry], sized: Range<usize>, copied: Range<usize>) {
    let above = |entries: &[Entry], first: usize| {
        entries.get(first.wrapping_sub(1)).map_or(0, |before| before.extent) + 1
    };
    for index in sized {
        entries[index].extent = above(entries, index + 1 - entries[index].extent as usize);
    }
    let Some(first) = entries[copied.clone()].first() else { return };
    let rise = above(entries, copied.start).wrapping_sub(first.extent);
    if rise != 0 {
        entries[copied].iter_mut().for_each(|it| it.extent = it.extent.wrapping_add(rise));
    }
}

/// The levels of minima above these entries, the lowest first.
pub fn minima(entries: &[Entry]) -> Vec<Vec<u32>> {
    let least = |group: &[Entry]| group.iter().fold(u32::MAX, |least, it| least.min(it.extent));
    // A group of a known length needs no loop.
    let groups = entries.chunks_exact(FAN_OUT);
    let rest = Some(groups.remainder()).filter(|rest| !rest.is_empty());
    let (mut levels, mut level) = (Vec::new(), Vec::with_capacity(entries.len().div_ceil(FAN_OUT)));
    level.extend(groups.map(least));
    level.extend(rest.map(least));
    while level.len() > 1 {
        let above =
            level.chunks(FAN_OUT).map(|group| group.iter().fold(u32::MAX, |a, &b| a.min(b)));
        let above = above.collect();
        levels.push(core::mem::replace(&mut level, above));
    }
    levels
}

impl Tree {
    #[inline]
    pub(super) fn height(&self, index: usize) -> u32 {
        self.log.entries[index].extent
    }

    /// The first entry after `index` that is no higher than `height`.
    pub(super) fn next_as_low(&self, index: usize, height: u32) -> Option<usize> {
        let (mut level, mut from) = (0, index + 1);
        let mut found = loop {
            let end = (from / FAN_OUT + 1) * FAN_OUT;
            if let Some(found) = self.find(level, from..end, height, false) {
                break found;
            }
            self.minima.get(level)?;
            (level, from) = (level + 1, end / FAN_OUT);
        };
        for level in (0..level).rev() {
            found = self.find(level, found * FAN_OUT..(found + 1) * FAN_OUT, height, false)?;
        }
        Some(found)
    }

    /// The last entry before `end` that is no higher than `height`.
    #[inline]
    pub(super) fn last_as_low(&self, mut end: usize, height: u32) -> Option<usize> {
        let mut level = 0;
        let mut found = loop {
            let from = end.checked_sub(1)? / FAN_OUT * FAN_OUT;
            if let Some(found) = self.find(level, from..end, height, true) {
                break found;
            }
            (level, end) = (level + 1, from / FAN_OUT);
        };
        for level in (0..level).rev() {
            found = self.find(level, found * FAN_OUT..(found + 1) * FAN_OUT, height, true)?;
        }
        Some(found)
    }

    /// The first index in `range`, or the `last`, whose value on this level is at most `height`.
    /// Level 0 is the log itself.
    #[inline(always)]
    fn find(&self, level: usize, range: Range<usize>, height: u32, last: bool) -> Option<usize> {
        #[inline(always)]
        fn among<T>(
            all: &[T],
            range: Range<usize>,
            last: bool,
            is_it: impl Fn(&T) -> bool,
        ) -> Option<usize> {
            let mut some = all.get(range.start..range.end.min(all.len()))?.iter();
            Some(range.start + if last { some.rposition(is_it) } else { some.position(is_it) }?)
        }
        match level.checked_sub(1) {
            None => among(&self.log.entries, range, last, |entry| entry.extent <= height),
            Some(above) => among(&self.minima[above], range, last, |&least| least <= height),
        }
    }
}
