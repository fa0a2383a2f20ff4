//! Garbage collection, which keeps the graph small during a long split.
//!
//! Each time that the forest has doubled, everything that no live stack holds is swept out. So a
//! sweep costs no more than the work before it. The entries that stay keep their order, which the
//! graph relies on. If all stacks have a common bottom, the driver can take that part over while
//! the split goes on.

use super::first::Judge;
use super::forest::{Packing, Phrase};
use super::graph::{Graph, Link, ORIGIN, Vertex};
use super::tables::{GlrTables, NOTHING};
use alloc::{vec, vec::Vec};

/// A forest with fewer entries fits in the processor's cache, so nothing is gained by sweeping it.
pub const LEAST_SWEPT: usize = 1 << 14;

/// For each token, this many swept entries do not count towards the graph's limit. Any more do
/// count, so that the limit bounds the time of a split as well as its memory.
const FREE_PER_TOKEN: usize = 1000;

/// For each entry of a vector, its index after the sweep, or `NOTHING` if it goes.
struct Moves(Vec<u32>);

impl Moves {
    fn new(len: usize) -> Self {
        Self(vec![NOTHING; len])
    }

    /// Marks the entry as staying. Returns whether it was not marked before.
    fn keep(&mut self, index: u32) -> bool {
        self.0.get_mut(index as usize).is_some_and(|it| core::mem::replace(it, 0) == NOTHING)
    }

    /// Moves the entries that stay to the front.
    fn apply<T: Copy>(&mut self, entries: &mut Vec<T>) {
        let mut kept = 0;
        for (index, target) in self.0.iter_mut().enumerate().filter(|it| *it.1 != NOTHING) {
            (entries[kept], *target) = (entries[index], kept as u32);
            kept += 1;
        }
        entries.truncate(kept);
    }

    fn of(&self, index: u32) -> u32 {
        self.0.get(index as usize).copied().unwrap_or(NOTHING)
    }
}

impl Graph {
    /// Whether the forest has doubled since the last sweep, and has at least `least` entries.
    #[inline]
    pub fn needs_sweep(&self, least: usize) -> bool {
        self.forest.size() >= least.max(2 * self.swept_size)
    }

    /// The highest vertex above the base that lies on every stack, has only one path down, and is
    /// not a top. No reduction may have been made since the last shift.
    pub fn common_bottom(&self, tables: &GlrTables) -> Option<u32> {
        const SEVERAL: u32 = NOTHING - 1;
        let mut above = vec![NOTHING; self.vertices.len()];
        for vertex in self.live_vertices() {
            for edge in self.edges(vertex) {
                let above = &mut above[self.below(edge) as usize];
                *above = if *above == NOTHING { vertex } else { SEVERAL };
            }
        }
        let up = |&vertex: &u32| {
            Some(above[vertex as usize]).filter(|&it| it < SEVERAL && self.only_edge(it).is_some())
        };
        let path = core::iter::successors(Some(self.floor), up);
        let earlier = path.take_while(|&vertex| self.vertex(vertex).position < self.position);
        // The driver cannot rest in a state that only reduces.
        let rests = |it: Vertex| !it.is_base && !tables.is_eager(it.state);
        earlier.filter(|&vertex| rests(self.vertex(vertex))).last()
    }

    /// Makes the [common bottom](Self::common_bottom) the top of the base. A sweep must follow.
    pub fn rebase(&mut self, bottom: u32) {
        let distance = self.vertex(bottom).position - ORIGIN;
        for vertex in &mut self.vertices {
            vertex.position -= distance;
        }
        for phrase in &mut self.forest.phrases {
            (phrase.start, phrase.end) = (phrase.start - distance, phrase.end - distance);
        }
        let vertex = &mut self.vertices[bottom as usize];
        (vertex.edges, vertex.is_base, vertex.is_linear) = (NOTHING, true, true);
        (self.floor, self.position) = (bottom, self.position - distance);
        self.swept_at = self.swept_at.wrapping_sub(distance);
    }

    /// Drops everything that no stack holds, and the readings that have lost. No reduction may have
    /// been made since the last shift.
    pub fn sweep(&mut self, judge: &Judge) {
        let (mut vertices, mut pending) = (Moves::new(self.vertices.len()), Vec::new());
        for vertex in self.live_vertices() {
            vertices.keep(vertex);
            pending.extend(self.edges(vertex));
        }
        let forest = &mut self.forest;
        if judge.tables.takes_first() {
            pending.iter().for_each(|&edge| judge.settle(forest, edge));
        }
        let (mut phrases, mut packings) =
            (Moves::new(forest.phrases.len()), Moves::new(forest.packings.len()));
        while let Some(phrase) = pending.pop() {
            let mut index =
                if phrases.keep(phrase) { forest.phrase(phrase).packings } else { NOTHING };
            while packings.keep(index) {
                let Packing { first, rest, older, .. } = forest.packings[index as usize];
                pending.extend([first, rest]);
                index = older;
            }
        }

        let size = forest.size();
        forest.is_settled.resize(forest.phrases.len(), false);
        phrases.apply(&mut forest.is_settled);
        phrases.apply(&mut forest.phrases);
        phrases.apply(&mut self.links);
        packings.apply(&mut forest.packings);
        vertices.apply(&mut self.vertices);
        for Phrase { packings: newest, .. } in &mut forest.phrases {
            *newest = packings.of(*newest);
        }
        for Packing { first, rest, older, .. } in &mut forest.packings {
            (*first, *rest, *older) = (phrases.of(*first), phrases.of(*rest), packings.of(*older));
        }
        for Link { below, older } in &mut self.links {
            (*below, *older) = (vertices.of(*below), phrases.of(*older));
        }
        for Vertex { edges, .. } in &mut self.vertices {
            *edges = phrases.of(*edges);
        }
        self.tops.iter_mut().for_each(|top| top.0 = vertices.of(top.0));
        self.floor = vertices.of(self.floor);

        let tokens = self.position.wrapping_sub(self.swept_at) as usize;
        self.spent = (self.spent + size - forest.size()).saturating_sub(tokens * FREE_PER_TOKEN);
        (self.swept_at, self.swept_size) = (self.position, forest.size());
        self.set_mark();
    }
}
