//! Immutable sets of numbers, each stored once, so that a set is copied and compared as one word.
//!
//! Lookaheads repeat: thousands of items have the same few hundred sets. A set is the ascending
//! list of its non-empty chunks of 32 bits, so a small set stays small among many tokens.

use crate::grammar::SymbolId;
use crate::support::bitset::BitSet;
use crate::support::digraph::Relation;
use crate::support::index::define_id;
use crate::support::interner::Interner;

define_id!(SetId);

impl SetId {
    pub const EMPTY: Self = Self(0);
}

/// The sets, and one under construction: `insert` and `add` grow it, and `finish` hands it over.
pub struct Pool {
    /// A chunk has its index in the high half and its bits in the low half.
    sets: Interner<SetId, u64>,
    /// The set under construction is the union of `deferred` and `bits`. While it equals one known
    /// set, which is the common case, no bit is touched.
    deferred: SetId,
    bits: Box<[u32]>,
    /// The indices of the non-zero `bits`.
    touched: Vec<u64>,
    /// For each set, the last `round` in which it was added.
    added_in: Vec<u64>,
    round: u64,
}

impl Pool {
    /// For sets of the numbers below `bound`.
    pub fn new(bound: usize) -> Self {
        let mut sets = Interner::new();
        sets.intern(&[]);
        let bits = vec![0; bound.div_ceil(32)].into();
        Self {
            sets,
            deferred: SetId::EMPTY,
            bits,
            touched: Vec::new(),
            added_in: vec![0],
            round: 1,
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, number: u32) {
        let chunk = &mut self.bits[number as usize / 32];
        if *chunk == 0 {
            self.touched.push(number as u64 / 32);
        }
        *chunk |= 1 << (number % 32);
    }

    #[inline(always)]
    pub fn add(&mut self, set: SetId) {
        let added_in = &mut self.added_in.as_mut_slice()[set.0 as usize];
        if *added_in != self.round {
            *added_in = self.round;
            match self.deferred {
                SetId::EMPTY => self.deferred = set,
                _ => self.spill(set),
            }
        }
    }

    fn spill(&mut self, set: SetId) {
        let mut chunks = &self.sets[set];
        while let [chunk, rest @ ..] = chunks {
            let bits = &mut self.bits[(*chunk >> 32) as usize];
            if *bits == 0 {
                self.touched.push(*chunk >> 32);
            }
            *bits |= *chunk as u32;
            chunks = rest;
        }
    }

    pub fn finish(&mut self) -> SetId {
        self.round += 1;
        let deferred = std::mem::replace(&mut self.deferred, SetId::EMPTY);
        if self.touched.is_empty() {
            return deferred;
        }
        self.spill(deferred);
        self.sort_touched();
        for chunk in &mut self.touched {
            let bits = &mut self.bits[*chunk as usize];
            *chunk = *chunk << 32 | *bits as u64;
            *bits = 0;
        }
        let (set, is_new) = self.sets.intern(&self.touched);
        if is_new {
            self.added_in.push(0);
        }
        self.touched.clear();
        set
    }

    fn sort_touched(&mut self) {
        if self.touched.len() * 8 < self.bits.len() {
            return self.touched.sort_unstable();
        }
        let (touched, mut filled, mut index) = (self.touched.as_mut_slice(), 0, 0);
        while filled < touched.len() {
            touched[filled] = index as u64;
            filled += (self.bits[index] != 0) as usize;
            index += 1;
        }
    }

    /// Adds to the set of each node that `roots` reach the sets of the nodes that it reaches.
    pub fn close(
        &mut self,
        relation: &Relation,
        roots: &mut dyn Iterator<Item = u32>,
        sets: &mut [SetId],
    ) {
        relation.components(roots, &mut |members| {
            for &member in members {
                self.add(sets[member as usize]);
                for &next in relation.successors(member) {
                    self.add(sets[next as usize]);
                }
            }
            let set = self.finish();
            for &member in members {
                sets[member as usize] = set;
            }
        });
    }

    pub fn intersection(&mut self, ours: SetId, theirs: SetId) -> SetId {
        if ours == theirs {
            return ours;
        }
        for &chunk in &self.sets[ours] {
            let common = chunk as u32 & self.chunk(theirs, chunk >> 32);
            if common != 0 {
                self.bits[(chunk >> 32) as usize] = common;
                self.touched.push(chunk >> 32);
            }
        }
        self.finish()
    }

    pub fn contains(&self, set: SetId, number: u32) -> bool {
        self.chunk(set, number as u64 / 32) >> (number % 32) & 1 != 0
    }

    fn chunk(&self, set: SetId, index: u64) -> u32 {
        let chunks = &self.sets[set];
        chunks.binary_search_by_key(&index, |chunk| chunk >> 32).map_or(0, |at| chunks[at] as u32)
    }

    /// The words that the sets take.
    pub fn size(&self) -> usize {
        self.sets.total_len()
    }

    /// Calls `visit` with each member, in ascending order.
    #[inline(always)]
    pub fn for_each(&self, set: SetId, mut visit: impl FnMut(u32)) {
        for &chunk in &self.sets[set] {
            let mut bits = chunk as u32;
            while bits != 0 {
                visit((chunk >> 32) as u32 * 32 + bits.trailing_zeros());
                bits &= bits - 1;
            }
        }
    }

    pub fn to_tokens(&self, set: SetId, token_count: usize) -> BitSet<SymbolId> {
        let mut tokens = BitSet::new(token_count);
        for &chunk in &self.sets[set] {
            tokens.insert_chunk((chunk >> 32) as usize, chunk as u32);
        }
        tokens
    }
}
