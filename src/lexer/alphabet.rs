//! The coarsest partition of the characters in which every set is a union of classes.

use super::nfa::CharSet;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::{self, sort::IndirectSort};

const MAX_CLASSES: usize = 10_000;
const MAX_STEPS: usize = 20_000_000;

/// Classes are numbered in the order of their first characters.
#[derive(Clone)]
pub struct Alphabet {
    /// The first code point of each run of one class. The first is 0.
    pub starts: Vec<u32>,
    /// The class of each run.
    pub classes: Vec<u16>,
    pub count: usize,
    /// One past the last code point.
    pub end: u32,
}

impl Alphabet {
    /// Also returns the classes of each set. The error is the set at which they became too many.
    pub(super) fn new(sets: &[CharSet], bytes: bool) -> Result<(Self, Vec<Vec<u16>>), usize> {
        let end = if bytes { 0x100 } else { char::MAX as u32 + 1 };
        let mut starts = vec![0];
        for &(first, last) in sets.iter().flatten() {
            starts.push_all([first, last + 1]);
        }
        starts.sort_indirectly();
        starts.dedup();
        starts.retain(|&start| start < end);

        // Each set moves its runs out of their classes, into one new class for each.
        let mut class_of = vec![0; starts.len()];
        let mut sizes = vec![starts.len()];
        let mut moved_to = vec![0];
        let (mut count, mut steps) = (1, 0);
        for (index, set) in sets.iter().enumerate() {
            let first_new = sizes.len();
            for run in runs(&starts, set) {
                let old = class_of[run];
                if moved_to[old] < first_new {
                    moved_to[old] = sizes.len();
                    sizes.push(0);
                    moved_to.push(0);
                    count += 1;
                }
                class_of[run] = moved_to[old];
                sizes[moved_to[old]] += 1;
                sizes[old] -= 1;
                count -= usize::from(sizes[old] == 0);
                steps += 1;
            }
            if count > MAX_CLASSES || steps > MAX_STEPS {
                return Err(index);
            }
        }

        let mut numbers = vec![None; sizes.len()];
        let mut fresh = 0..;
        let number =
            |&class: &usize| *numbers[class].get_or_insert_with(|| fresh.next().unwrap_or(0));
        let classes: Vec<u16> = class_of.iter().map(number).collect_vec();
        let members =
            sets.iter().map(|set| support::distinct(runs(&starts, set).map(|run| classes[run])));
        let members = members.collect_vec();
        Ok((Self { starts, classes, count, end }, members))
    }

    pub fn class_of(&self, code: u32) -> u16 {
        self.classes[self.starts.partition_point(|&start| start <= code) - 1]
    }

    /// The class of each character that is one byte: ASCII, or all where the input is bytes.
    pub fn narrow(&self) -> Vec<u16> {
        let count = if self.end == 0x100 { 0x100 } else { 0x80 };
        (0..count).map(|code| self.class_of(code)).collect_vec()
    }

    /// Each run as its first and last code point and its class.
    pub fn runs(&self) -> impl Iterator<Item = (u32, u32, u16)> {
        let last = |run: usize| self.starts.get(run + 1).unwrap_or(&self.end) - 1;
        (0..self.starts.len()).map(move |run| (self.starts[run], last(run), self.classes[run]))
    }
}

fn runs(starts: &[u32], set: &CharSet) -> impl Iterator<Item = usize> {
    let index = |code| starts.partition_point(|&start| start < code);
    set.iter().flat_map(move |&(first, last)| index(first)..index(last + 1))
}
