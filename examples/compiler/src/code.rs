//! Three-address code.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Variable(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Array(pub usize);

/// A `bool` is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand {
    Constant(i64),
    Variable(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expression {
    Binary(Operator, Operand, Operand),
    Element(Array, Operand),
}

/// A jump names the index of an instruction.
#[derive(Clone, Copy, Debug)]
pub enum Instruction {
    /// Each expression has one temporary, which nothing else assigns.
    Compute(Variable, Expression),
    Copy(Variable, Operand),
    /// The array, the index and the value.
    Store(Array, Operand, Operand),
    Clear(Array),
    Read(Variable),
    Write(Operand),
    If(Relation, Operand, Operand, usize),
    Goto(usize),
    Halt,
}

impl Instruction {
    pub fn target(mut self) -> Option<usize> {
        self.target_mut().copied()
    }

    pub fn target_mut(&mut self) -> Option<&mut usize> {
        match self {
            Self::If(.., target) | Self::Goto(target) => Some(target),
            _ => None,
        }
    }

    pub fn falls_through(self) -> bool {
        !matches!(self, Self::Goto(_) | Self::Halt)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// It ends in `Halt`.
    pub code: Vec<Instruction>,
    /// Their names.
    pub variables: Vec<String>,
    /// Their names and lengths.
    pub arrays: Vec<(String, usize)>,
}

impl Program {
    pub fn show(&self, instruction: Instruction) -> String {
        let name = |variable: Variable| &self.variables[variable.0];
        let value = |operand| match operand {
            Operand::Constant(number) => number.to_string(),
            Operand::Variable(variable) => name(variable).clone(),
        };
        let element = |array: Array, index| format!("{}[{}]", self.arrays[array.0].0, value(index));
        match instruction {
            Instruction::Compute(to, Expression::Binary(operator, a, b)) => {
                let sign = ["+", "-", "*", "/", "%"][operator as usize];
                format!("{} = {} {sign} {}", name(to), value(a), value(b))
            }
            Instruction::Compute(to, Expression::Element(array, index)) => {
                format!("{} = {}", name(to), element(array, index))
            }
            Instruction::Copy(to, from) => format!("{} = {}", name(to), value(from)),
            Instruction::Store(array, index, from) => {
                format!("{} = {}", element(array, index), value(from))
            }
            Instruction::Clear(array) => format!("clear {}", self.arrays[array.0].0),
            Instruction::Read(to) => format!("read {}", name(to)),
            Instruction::Write(from) => format!("write {}", value(from)),
            Instruction::If(relation, a, b, target) => {
                let sign = ["==", "!=", "<", "<=", ">", ">="][relation as usize];
                format!("if {} {sign} {} goto {target}", value(a), value(b))
            }
            Instruction::Goto(target) => format!("goto {target}"),
            Instruction::Halt => "halt".into(),
        }
    }
}
