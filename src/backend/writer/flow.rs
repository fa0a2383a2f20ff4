//! Nests an automaton's states in loops and labelled blocks, which is all the `goto` that Rust has
//! (Ramsey, Beyond Relooper, 2022; dominators by Cooper, Harvey and Kennedy, 2001).
//!
//! A state's code lies within that of its immediate dominator. A state that cannot be placed so
//! becomes a root, and is reached through one `match` around them all.

use crate::support::collect::CollectVec;

/// The deepest nesting of labels and arms, which keeps rustc's recursion short.
const MAX_DEPTH: usize = 64;

/// How to get from one state to another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Jump {
    /// Its code goes here, since nothing else leads to it.
    Inline,
    /// To the end of the block that its code follows.
    Break,
    /// To the head of the loop around its code.
    Continue,
    Dispatch,
}

pub struct Flow {
    pub roots: Vec<u32>,
    /// By state: the states that follow blocks around its code, innermost first.
    pub followers: Vec<Vec<u32>>,
    /// By state: whether anything continues at it.
    pub loops: Vec<bool>,
    /// `None` for a root.
    dominators: Vec<Option<u32>>,
    forward_edges: Vec<usize>,
}

impl Flow {
    /// `successors` has an item for each place in a state's code that jumps.
    pub fn new(successors: &[Vec<u32>], entries: &[u32]) -> Self {
        let mut is_root = vec![false; successors.len()];
        entries.iter().for_each(|&entry| is_root[entry as usize] = true);
        loop {
            let (flow, homeless) = Self::place(successors, &is_root);
            if homeless.is_empty() {
                return flow;
            }
            homeless.iter().for_each(|&state| is_root[state as usize] = true);
        }
    }

    /// The followers alone, for a writer that copies what it cannot jump to and so needs one root.
    pub fn followers(successors: &[Vec<u32>], entry: u32) -> Vec<Vec<u32>> {
        let mut is_root = vec![false; successors.len()];
        is_root[entry as usize] = true;
        Self::place(successors, &is_root).0.followers
    }

    pub fn jump(&self, from: u32, to: u32) -> Jump {
        match self.dominators[to as usize] {
            _ if self.dominates(to, from) => Jump::Continue,
            None => Jump::Dispatch,
            Some(_) if self.forward_edges[to as usize] == 1 => Jump::Inline,
            Some(_) => Jump::Break,
        }
    }

    fn dominates(&self, above: u32, below: u32) -> bool {
        std::iter::successors(Some(below), |&state| self.dominators[state as usize])
            .any(|state| state == above)
    }

    /// Also lists the states that must be roots too.
    fn place(successors: &[Vec<u32>], is_root: &[bool]) -> (Self, Vec<u32>) {
        let count = successors.len();
        let roots: Vec<u32> =
            (0..count as u32).filter(|&state| is_root[state as usize]).collect_vec();
        let order = reverse_postorder(successors, &roots, is_root);
        let mut rank = vec![0; count];
        order.iter().enumerate().for_each(|(index, &state)| rank[state as usize] = index);
        let mut flow = Self {
            roots,
            followers: vec![Vec::new(); count],
            loops: vec![false; count],
            dominators: vec![None; count],
            forward_edges: vec![0; count],
        };
        // One pass over the forward edges is enough if each backward edge goes to a dominator.
        let mut backward = Vec::new();
        for &from in &order {
            for &to in &successors[from as usize] {
                let index = to as usize;
                if is_root[index] || rank[index] <= rank[from as usize] {
                    backward.push((from, to));
                    continue;
                }
                flow.forward_edges[index] += 1;
                let mut pair = (
                    if flow.forward_edges[index] == 1 {
                        Some(from)
                    } else {
                        flow.dominators[index]
                    },
                    Some(from),
                );
                while let (Some(a), Some(b)) = pair
                    && a != b
                {
                    let (early, late) =
                        if rank[a as usize] < rank[b as usize] { (a, b) } else { (b, a) };
                    pair = (Some(early), flow.dominators[late as usize]);
                }
                flow.dominators[index] = pair.0.and(pair.1);
            }
        }
        let mut homeless = order.clone();
        homeless
            .retain(|&state| !is_root[state as usize] && flow.dominators[state as usize].is_none());
        for (from, to) in backward {
            if flow.dominates(to, from) {
                flow.loops[to as usize] = true;
            } else if !is_root[to as usize] {
                homeless.push(to);
            }
        }
        for &state in &order {
            if let (Some(above), 2..) =
                (flow.dominators[state as usize], flow.forward_edges[state as usize])
            {
                flow.followers[above as usize].push(state);
            }
        }
        if homeless.is_empty() {
            homeless = flow.too_deep(&order);
        }
        (flow, homeless)
    }

    fn too_deep(&self, order: &[u32]) -> Vec<u32> {
        let mut depths = vec![0; self.dominators.len()];
        let mut found = Vec::new();
        for &state in order {
            let Some(above) = self.dominators[state as usize] else { continue };
            let depth = depths[above as usize] + 1 + self.followers[above as usize].len();
            if depth > MAX_DEPTH {
                found.push(state);
            } else {
                depths[state as usize] = depth;
            }
        }
        found
    }
}

/// No edge into a root is followed.
fn reverse_postorder(successors: &[Vec<u32>], roots: &[u32], is_root: &[bool]) -> Vec<u32> {
    let mut seen = is_root.to_vec();
    let mut order = Vec::new();
    let mut path: Vec<(u32, usize)> = roots.iter().map(|&root| (root, 0)).collect_vec();
    while let Some((state, edge)) = path.pop() {
        let Some(&next) = successors[state as usize].get(edge) else {
            order.push(state);
            continue;
        };
        path.push((state, edge + 1));
        if !std::mem::replace(&mut seen[next as usize], true) {
            path.push((next, 0));
        }
    }
    order.reverse();
    order
}
