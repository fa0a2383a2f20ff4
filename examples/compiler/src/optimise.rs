//! Global common-subexpression elimination.
//!
//! An expression is available at a point if every path there computes it, and changes none of its
//! operands afterwards. Its temporary then holds its value, so to compute it again is redundant.

use crate::code::{Expression, Instruction, Operand, Program};
use crate::flow::{self, Block};
use std::collections::BTreeSet;

type Available = BTreeSet<Expression>;

/// A redundant `a + b` still assigns its temporary, which hides that `(a + b) * c` is redundant
/// too. So each round can find more.
pub fn optimise(program: &mut Program) {
    loop {
        let redundant = redundant(&program.code);
        if redundant.is_empty() {
            return;
        }
        let kept = program
            .code
            .iter()
            .enumerate()
            .filter(|(index, _)| redundant.binary_search(index).is_err());
        program.code = kept.map(|(_, &instruction)| instruction).collect();
        for target in program.code.iter_mut().filter_map(Instruction::target_mut) {
            *target -= redundant.partition_point(|&index| index < *target);
        }
    }
}

/// The instructions that compute what is available, in order.
fn redundant(code: &[Instruction]) -> Vec<usize> {
    let blocks = flow::graph(code);
    let mut found = Vec::new();
    for (block, mut available) in blocks.iter().zip(available_on_entry(code, &blocks)) {
        for index in block.range.clone() {
            if computed(code[index]).is_some_and(|expression| available.contains(&expression)) {
                found.push(index);
            }
            transfer(code[index], &mut available);
        }
    }
    found
}

/// The greatest solution of: in(B) = the intersection of out(P) over the predecessors P of B, and
/// out(B) = what the instructions of B make of in(B). Nothing is available at the start.
fn available_on_entry(code: &[Instruction], blocks: &[Block]) -> Vec<Available> {
    let all: Available = code.iter().copied().filter_map(computed).collect();
    let (mut ins, mut outs) = (vec![Available::new(); blocks.len()], vec![all; blocks.len()]);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (number, block) in blocks.iter().enumerate() {
            if number > 0 {
                let before = block.predecessors.iter().map(|&from| outs[from].clone());
                ins[number] = before.reduce(|a, b| &a & &b).unwrap_or_default();
            }
            let mut out = ins[number].clone();
            code[block.range.clone()]
                .iter()
                .for_each(|&instruction| transfer(instruction, &mut out));
            changed |= out != outs[number];
            outs[number] = out;
        }
    }
    ins
}

/// Takes away what the instruction kills, and adds what it generates.
fn transfer(instruction: Instruction, available: &mut Available) {
    match instruction {
        Instruction::Compute(to, _) | Instruction::Copy(to, _) | Instruction::Read(to) => {
            available.retain(|&expression| match expression {
                Expression::Binary(_, a, b) => ![a, b].contains(&Operand::Variable(to)),
                Expression::Element(_, index) => index != Operand::Variable(to),
            });
        }
        // Any two indices may be equal.
        Instruction::Store(to, ..) | Instruction::Clear(to) => {
            available.retain(
                |&expression| !matches!(expression, Expression::Element(array, _) if array == to),
            );
        }
        Instruction::Write(_) | Instruction::If(..) | Instruction::Goto(_) | Instruction::Halt => {}
    }
    available.extend(computed(instruction));
}

fn computed(instruction: Instruction) -> Option<Expression> {
    if let Instruction::Compute(_, expression) = instruction { Some(expression) } else { None }
}
