//! Runs three-address code.

use crate::code::{Array, Expression, Instruction, Operand, Operator, Program, Relation};

/// Returns how many instructions ran, or why the program stopped. `read` has `None` for no number.
pub fn run(
    program: &Program,
    mut read: impl FnMut() -> Option<i64>,
    mut write: impl FnMut(i64),
) -> Result<u64, String> {
    let mut variables = vec![0; program.variables.len()];
    let mut arrays: Vec<Vec<i64>> = program.arrays.iter().map(|array| vec![0; array.1]).collect();
    let (mut next, mut steps) = (0, 0);
    loop {
        let value = |operand| match operand {
            Operand::Constant(number) => number,
            Operand::Variable(variable) => variables[variable.0],
        };
        let slot = |array: Array, index| {
            let ((name, length), index) = (&program.arrays[array.0], value(index));
            let slot = usize::try_from(index).ok().filter(|slot| slot < length);
            slot.ok_or_else(|| format!("`{name}` has no element {index}"))
        };
        let instruction = program.code[next];
        (next, steps) = (next + 1, steps + 1);
        match instruction {
            Instruction::Compute(to, Expression::Binary(operator, a, b)) => {
                variables[to.0] = apply(operator, value(a), value(b))?;
            }
            Instruction::Compute(to, Expression::Element(array, index)) => {
                variables[to.0] = arrays[array.0][slot(array, index)?];
            }
            Instruction::Copy(to, from) => variables[to.0] = value(from),
            Instruction::Store(array, index, from) => {
                arrays[array.0][slot(array, index)?] = value(from)
            }
            Instruction::Clear(array) => arrays[array.0].fill(0),
            Instruction::Read(to) => {
                variables[to.0] = read().ok_or("there is no number to read")?
            }
            Instruction::Write(from) => write(value(from)),
            Instruction::If(relation, a, b, _) if !holds(relation, value(a), value(b)) => {}
            Instruction::If(.., target) | Instruction::Goto(target) => next = target,
            Instruction::Halt => return Ok(steps),
        }
    }
}

fn apply(operator: Operator, a: i64, b: i64) -> Result<i64, &'static str> {
    Ok(match operator {
        Operator::Add => a.wrapping_add(b),
        Operator::Subtract => a.wrapping_sub(b),
        Operator::Multiply => a.wrapping_mul(b),
        Operator::Divide | Operator::Remainder if b == 0 => return Err("division by zero"),
        Operator::Divide => a.wrapping_div(b),
        Operator::Remainder => a.wrapping_rem(b),
    })
}

fn holds(relation: Relation, a: i64, b: i64) -> bool {
    match relation {
        Relation::Equal => a == b,
        Relation::Unequal => a != b,
        Relation::Less => a < b,
        Relation::AtMost => a <= b,
        Relation::Greater => a > b,
        Relation::AtLeast => a >= b,
    }
}
