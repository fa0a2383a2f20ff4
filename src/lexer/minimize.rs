//! Hopcroft's partition refinement, on the transitions that exist (Valmari and Lehtinen, Efficient
//! minimization of DFAs with partial transition functions, 2008).
//!
//! Every block serves once as a splitter, and a split makes the smaller part the new block.

use super::dfa::{DEAD, Dfa};
use crate::support::collect::CollectVec;
use crate::support::sort::IndirectSort;

/// States are numbered breadth first from the entries, so equal languages give equal tables.
pub fn minimize(dfa: Dfa) -> Dfa {
    let mut partition = Partition::by_rule(&dfa.accepts);
    let mut incoming: Vec<Vec<(u32, u32)>> = vec![Vec::new(); dfa.state_count()];
    for state in 1..dfa.state_count() as u32 {
        for (&next, class) in dfa.row(state).iter().zip(0..) {
            if next != DEAD {
                incoming[next as usize].push((class, state));
            }
        }
    }
    let mut sources: Vec<Vec<u32>> = vec![Vec::new(); dfa.alphabet.count];
    let mut classes = Vec::new();
    let mut splitter = 0;
    while let Some(&Block { start, end, .. }) = partition.blocks.get(splitter) {
        for &state in &partition.states[start..end] {
            for &(class, source) in &incoming[state as usize] {
                if sources[class as usize].is_empty() {
                    classes.push(class as usize);
                }
                sources[class as usize].push(source);
            }
        }
        for class in classes.drain(..) {
            partition.split(&sources[class]);
            sources[class].clear();
        }
        splitter += 1;
    }
    quotient(dfa, &partition.block_of)
}

fn quotient(dfa: Dfa, block_of: &[usize]) -> Dfa {
    let mut numbers = vec![u32::MAX; dfa.state_count()];
    let mut originals = Vec::new();
    let mut number = |state: u32, originals: &mut Vec<u32>| {
        let number = &mut numbers[block_of[state as usize]];
        if *number == u32::MAX {
            *number = originals.len() as u32;
            originals.push(state);
        }
        *number
    };
    number(DEAD, &mut originals);
    let entries = dfa.entries.iter().map(|&state| number(state, &mut originals)).collect_vec();
    let (mut next, mut accepts) = (Vec::new(), Vec::new());
    while let Some(&state) = originals.get(accepts.len()) {
        accepts.push(dfa.accepts[state as usize]);
        for &target in dfa.row(state) {
            next.push(number(target, &mut originals));
        }
    }
    Dfa { alphabet: dfa.alphabet, next, accepts, entries }
}

/// A range of [`Partition::states`], whose first `marked` are about to be split off.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    end: usize,
    marked: usize,
}

struct Partition {
    states: Vec<u32>,
    position: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
    touched: Vec<usize>,
}

impl Partition {
    fn by_rule(accepts: &[u32]) -> Self {
        let key = |state: u32| (state != DEAD, accepts[state as usize]);
        let mut states: Vec<u32> = (0..accepts.len() as u32).collect_vec();
        states.sort_indirectly_by_key(|&state| key(state));
        let (mut position, mut block_of) = (vec![0; states.len()], vec![0; states.len()]);
        let (mut blocks, mut start) = (Vec::new(), 0);
        for members in states.chunk_by(|&a, &b| key(a) == key(b)) {
            for (&state, at) in members.iter().zip(start..) {
                position[state as usize] = at;
                block_of[state as usize] = blocks.len();
            }
            blocks.push(Block { start, end: start + members.len(), marked: 0 });
            start += members.len();
        }
        Self { states, position, block_of, blocks, touched: Vec::new() }
    }

    /// Separates `chosen`, which are distinct, from the other states of their blocks.
    fn split(&mut self, chosen: &[u32]) {
        let (states, position) = (&mut self.states[..], &mut self.position[..]);
        let (block_of, blocks) = (&mut self.block_of[..], &mut self.blocks[..]);
        for &state in chosen {
            let block = &mut blocks[block_of[state as usize]];
            if block.marked == 0 {
                self.touched.push(block_of[state as usize]);
            }
            let (from, to) = (position[state as usize], block.start + block.marked);
            let other = states[to];
            (states[from], states[to]) = (other, state);
            (position[other as usize], position[state as usize]) = (from, to);
            block.marked += 1;
        }
        while let Some(index) = self.touched.pop() {
            let Block { start, end, marked } = self.blocks[index];
            let front = Block { start, end: start + marked, marked: 0 };
            let back = Block { start: start + marked, end, marked: 0 };
            let (small, large) =
                if 2 * marked <= end - start { (front, back) } else { (back, front) };
            self.blocks[index] = large;
            if small.start < small.end {
                for &state in &states[small.start..small.end] {
                    block_of[state as usize] = self.blocks.len();
                }
                self.blocks.push(small);
            }
        }
    }
}
