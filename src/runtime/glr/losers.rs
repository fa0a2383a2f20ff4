//! Dropping the stacks that cannot win under `%define glr.ambiguity first`.
//!
//! Two stacks with the same states accept the same continuations, whatever text their symbols
//! cover. The two final readings would first differ in the lowest symbol in which the stacks
//! differ, so that symbol can decide at once.
//!
//! Take `text: line+; line: WORD+;`. The current line could have begun at any word, so each word
//! would cost one step for each earlier word. But all of those stacks hold `line+ WORD+`, so only
//! one of them stays.

use super::first::Judge;
use super::graph::Graph;
use super::tables::NOTHING;

/// Two stacks are compared only if they meet within this many edges from their top.
const DEEPEST: usize = 32;

/// An edge is compared with at most so many of the edges that stay.
const MOST_RIVALS: usize = 8;

impl Graph {
    /// Drops the losing edges of the tops. All reductions for the lookahead must have been made.
    #[inline]
    pub fn drop_losers(&mut self, judge: &Judge) {
        // A stack that loses may still have a reading to be merged.
        if !self.has_forked || !judge.tables.takes_first() || judge.merges {
            return;
        }
        let mut has_dropped = false;
        for index in 0..self.tops.len() {
            let top = self.tops[index].0;
            if self.edges(top).nth(1).is_some() {
                has_dropped |= self.drop_edges(judge, top);
            }
        }
        if has_dropped {
            self.find_linear();
        }
    }

    fn drop_edges(&mut self, judge: &Judge, top: u32) -> bool {
        let mut edges = core::mem::take(&mut self.rivals);
        edges.clear();
        edges.extend(self.edges(top));
        edges.reverse();
        let mut kept = 0usize;
        for index in 0..edges.len() {
            let edge = edges[index];
            let mut rivals = kept.saturating_sub(MOST_RIVALS)..kept;
            match rivals.find_map(|at| Some((at, self.winner(judge, edges[at], edge)?))) {
                // The winner takes the loser's place, so the oldest edge still leads to the base.
                Some((at, winner)) => edges[at] = winner,
                None => (edges[kept], kept) = (edge, kept + 1),
            }
        }
        let has_dropped = kept < edges.len();
        self.set_edges(top, &edges[..kept]);
        self.rivals = edges;
        has_dropped
    }

    /// Of two edges of one vertex, the one that wins whatever follows, if that is known.
    fn winner(&mut self, judge: &Judge, one: u32, other: u32) -> Option<u32> {
        let (mut pair, mut above) = ([one, other], NOTHING);
        for _ in 0..DEEPEST {
            let [left, right] = pair.map(|edge| self.below(edge));
            if left == right {
                let wins = judge.always_precedes(&mut self.forest, pair, above)?;
                return Some(if wins { one } else { other });
            }
            if self.vertex(left).state != self.vertex(right).state {
                return None;
            }
            (pair, above) = ([self.only_edge(left)?, self.only_edge(right)?], pair[0]);
        }
        None
    }
}
