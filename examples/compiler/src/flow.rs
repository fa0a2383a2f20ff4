//! Basic blocks and the flow graph.

use crate::code::{Instruction, Program};
use std::ops::Range;

/// Instructions that are entered only at the first and left only after the last.
pub struct Block {
    pub range: Range<usize>,
    pub successors: Vec<usize>,
    pub predecessors: Vec<usize>,
}

/// The blocks in the order of the code. The first is the entry.
pub fn graph(code: &[Instruction]) -> Vec<Block> {
    // A block begins at the start, at the target of a jump, and after a jump.
    let mut leaders = vec![0, code.len()];
    for (index, instruction) in code.iter().enumerate() {
        if let Some(target) = instruction.target() {
            leaders.extend([target, index + 1]);
        }
    }
    leaders.sort();
    leaders.dedup();

    let block = |pair: &[usize]| Block {
        range: pair[0]..pair[1],
        successors: Vec::new(),
        predecessors: Vec::new(),
    };
    let mut blocks: Vec<Block> = leaders.windows(2).map(block).collect();
    for from in 0..blocks.len() {
        let last = code[blocks[from].range.end - 1];
        let jump = last.target().map(|target| leaders.partition_point(|&leader| leader < target));
        for to in last.falls_through().then_some(from + 1).into_iter().chain(jump) {
            blocks[from].successors.push(to);
            blocks[to].predecessors.push(from);
        }
    }
    blocks
}

/// The code, block by block, with the edges out of each.
pub fn listing(program: &Program) -> String {
    let mut text = String::new();
    for (number, block) in graph(&program.code).into_iter().enumerate() {
        let edges: String = block.successors.iter().map(|to| format!(" B{to}")).collect();
        text += &format!("B{number} ->{}\n", if edges.is_empty() { " exit" } else { &edges });
        for index in block.range {
            text += &format!("{index:5}  {}\n", program.show(program.code[index]));
        }
    }
    text
}
