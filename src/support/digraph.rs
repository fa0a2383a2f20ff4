//! The closure of sets over a relation (DeRemer and Pennello, "Efficient Computation of LALR(1)
//! Look-Ahead Sets", 1982).
//!
//! The members of a strongly connected component have one set, so a single pass over the
//! components, successors first, reaches the fixed point. The search keeps its stack on the heap.

use super::bitset::BitSet;
use super::index::Id;

/// A directed graph on the nodes `0..node_count`.
pub struct Relation {
    /// Node `n` has the successors `targets[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    targets: Vec<u32>,
}

impl Relation {
    /// Each edge is `(from, to)`. A node's successors keep the order of its edges.
    pub fn new(node_count: usize, edges: &[(u32, u32)]) -> Self {
        let (mut starts, mut targets) = (vec![0u32; node_count + 2], vec![0; edges.len()]);
        let (cursors, slots) = (starts.as_mut_slice(), targets.as_mut_slice());
        for &(from, _) in edges {
            cursors[from as usize + 2] += 1;
        }
        for node in 2..cursors.len() {
            cursors[node] += cursors[node - 1];
        }
        for &(from, to) in edges {
            slots[cursors[from as usize + 1] as usize] = to;
            cursors[from as usize + 1] += 1;
        }
        starts.pop();
        Self { starts, targets }
    }

    pub fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn successors(&self, node: u32) -> &[u32] {
        let starts = self.starts.as_slice();
        &self.targets[starts[node as usize] as usize..starts[node as usize + 1] as usize]
    }

    /// Adds to each node's set the sets of all the nodes that it reaches.
    pub fn close<I: Id>(&self, sets: &mut [BitSet<I>]) {
        self.components(&mut (0..self.node_count() as u32), &mut |members| {
            let leader = members[0] as usize;
            let mut set = std::mem::replace(&mut sets[leader], BitSet::new(0));
            // In a cycle every member is the successor of one, so its own set is taken in too.
            for &member in members {
                for &next in self.successors(member) {
                    set.union_with(&sets[next as usize]);
                }
            }
            for &member in &members[1..] {
                sets[member as usize] = set.clone();
            }
            sets[leader] = set;
        });
    }

    /// For each node, whether a path of one or more edges leads back to it.
    pub fn on_cycle(&self) -> Vec<bool> {
        let mut on_cycle = vec![false; self.node_count()];
        self.components(&mut (0..self.node_count() as u32), &mut |members| {
            for &member in members {
                on_cycle[member as usize] =
                    members.len() > 1 || self.successors(member).contains(&member);
            }
        });
        on_cycle
    }

    /// Visits each strongly connected component that `roots` reach, after those that it reaches.
    pub fn components(&self, roots: &mut dyn Iterator<Item = u32>, visit: &mut dyn FnMut(&[u32])) {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        let (starts, targets) = (self.starts.as_slice(), self.targets.as_slice());
        // For an open node, the least depth in `open` that it is known to reach.
        let mut lowest = vec![UNSEEN; self.node_count()];
        let lowest = lowest.as_mut_slice();
        let (mut open, mut suspended) = (Vec::new(), Vec::new());
        for root in roots {
            if lowest[root as usize] != UNSEEN {
                continue;
            }
            open.push(root);
            lowest[root as usize] = 1;
            let (mut node, mut depth, mut edge) = (root as usize, 1, starts[root as usize]);
            loop {
                if edge < starts[node + 1] {
                    let next = targets[edge as usize] as usize;
                    if lowest[next] == UNSEEN {
                        // The edge is looked at again when `next` is finished.
                        suspended.push((node, depth, edge));
                        open.push(next as u32);
                        (node, depth, edge) = (next, open.len(), starts[next]);
                        lowest[next] = depth as u32;
                    } else {
                        if lowest[next] < lowest[node] {
                            lowest[node] = lowest[next];
                        }
                        edge += 1;
                    }
                    continue;
                }
                if lowest[node] as usize == depth {
                    let members = &open[depth - 1..];
                    for &member in members {
                        lowest[member as usize] = DONE;
                    }
                    visit(members);
                    open.truncate(depth - 1);
                }
                let Some(caller) = suspended.pop() else { break };
                (node, depth, edge) = caller;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::index::define_id;
    use crate::support::random::Random;

    define_id!(Node);

    #[test]
    fn closing_equals_iterating_to_a_fixed_point() {
        let mut random = Random::new(1);
        for _ in 0..500 {
            let count = 1 + random.below(12);
            let edges: Vec<(u32, u32)> = (0..random.below(2 * count))
                .map(|_| (random.below(count) as u32, random.below(count) as u32))
                .collect();
            let mut sets = vec![BitSet::new(count); count];
            for (node, set) in sets.iter_mut().enumerate() {
                set.insert(Node::new(node));
            }
            let mut expected = sets.clone();
            for &(from, to) in edges.iter().cycle().take(edges.len() * count) {
                let theirs = expected[to as usize].clone();
                expected[from as usize].union_with(&theirs);
            }
            Relation::new(count, &edges).close(&mut sets);
            assert_eq!(sets, expected, "{edges:?}");
        }
    }

    #[test]
    fn a_long_cycle_is_one_component() {
        let edges: Vec<_> = (0..200_000).map(|node| (node, (node + 1) % 200_000)).collect();
        let mut sizes = Vec::new();
        Relation::new(edges.len(), &edges)
            .components(&mut (0..1), &mut |all| sizes.push(all.len()));
        assert_eq!(sizes, [200_000]);
    }
}
