//! What the grammar's actions call: type checks, code emission and backpatching.
//!
//! A check that fails gives its message to the action, which reports it and goes on. What it spoils
//! becomes `Unknown`, which fits everywhere, so that one mistake gives one message.

use crate::code::{Array, Expression, Instruction, Operand, Operator, Program, Relation, Variable};
use crate::symbols::{Symbol, Symbols};
use std::collections::BTreeMap;

const LONGEST_ARRAY: i64 = 1_000_000;

type Checked<T = ()> = Result<T, String>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
}

/// Jumps that have no target yet.
pub type Holes = Vec<usize>;

/// A `bool` is translated to jumps: those taken if it is true, and those if it is false.
#[derive(Default)]
pub struct Condition {
    pub yes: Holes,
    pub no: Holes,
}

/// What an expression has been translated to.
pub enum Value {
    Int(Operand),
    Bool(Condition),
    Unknown,
}

/// What can be assigned.
pub enum Place {
    Scalar(Type, Variable),
    Element(Type, Array, Operand),
    Unknown,
}

#[derive(Default)]
pub struct Translator {
    pub program: Program,
    pub symbols: Symbols,
    temporaries: BTreeMap<Expression, Variable>,
    /// How often each name has been declared, to tell them apart in listings.
    declarations: BTreeMap<String, usize>,
}

impl Translator {
    /// The index of the next instruction.
    pub fn here(&self) -> usize {
        self.program.code.len()
    }

    pub fn emit(&mut self, instruction: Instruction) -> usize {
        self.program.code.push(instruction);
        self.here() - 1
    }

    /// Emits a jump whose target is not known yet.
    pub fn jump(&mut self) -> Holes {
        vec![self.emit(Instruction::Goto(usize::MAX))]
    }

    /// Backpatches: the jumps lead to the next instruction.
    pub fn land(&mut self, holes: Holes) {
        let here = self.here();
        for hole in holes {
            *self.program.code[hole].target_mut().expect("a hole is a jump") = here;
        }
    }

    /// Declares a variable or, with a length, an array. It starts out as 0 or `false`.
    pub fn declare(&mut self, name: &str, ty: Type, length: Option<i64>) -> Checked {
        let count = self.declarations.entry(name.into()).or_default();
        *count += 1;
        let shown = if *count == 1 { name.into() } else { format!("{name}.{count}") };
        let symbol = if let Some(length) = length {
            let array = Array(self.program.arrays.len());
            self.program.arrays.push((shown, length as usize));
            self.emit(Instruction::Clear(array));
            Symbol::Array(ty, array)
        } else {
            let variable = variable(&mut self.program, Some(shown));
            self.emit(Instruction::Copy(variable, Operand::Constant(0)));
            Symbol::Scalar(ty, variable)
        };
        if !self.symbols.declare(name, symbol) {
            return Err(format!("`{name}` is declared twice in this block"));
        }
        match length {
            None | Some(1..=LONGEST_ARRAY) => Ok(()),
            Some(_) => Err(format!("an array has 1 to {LONGEST_ARRAY} elements")),
        }
    }

    pub fn place(&mut self, name: &str, index: Option<Operand>) -> Checked<Place> {
        let fault = match (self.symbols.find(name), index) {
            (Some(Symbol::Scalar(ty, variable)), None) => return Ok(Place::Scalar(ty, variable)),
            (Some(Symbol::Array(ty, array)), Some(index)) => {
                return Ok(Place::Element(ty, array, index));
            }
            (Some(Symbol::Scalar(..)), Some(_)) => "is not an array",
            (Some(Symbol::Array(..)), None) => "is an array, and needs an index",
            (None, _) => "is not declared",
        };
        Err(format!("`{name}` {fault}"))
    }

    pub fn load(&mut self, place: Place) -> Value {
        let (ty, value) = match place {
            Place::Scalar(ty, variable) => (ty, Operand::Variable(variable)),
            Place::Element(ty, array, index) => {
                (ty, self.compute(Expression::Element(array, index)))
            }
            Place::Unknown => return Value::Unknown,
        };
        match ty {
            Type::Int => Value::Int(value),
            Type::Bool => self.compare(Relation::Unequal, value, Operand::Constant(0)),
        }
    }

    pub fn assign(&mut self, place: Place, value: Value) -> Checked {
        match place.ty() {
            Some(Type::Int) => self.store(&place, value.integer()?),
            Some(Type::Bool) => {
                let Condition { yes, no } = value.condition()?;
                self.land(yes);
                self.store(&place, Operand::Constant(1));
                let done = self.jump();
                self.land(no);
                self.store(&place, Operand::Constant(0));
                self.land(done);
            }
            None => {}
        }
        Ok(())
    }

    pub fn read(&mut self, place: Place) -> Checked {
        if place.ty() == Some(Type::Bool) {
            return Err("only an int can be read".into());
        }
        let number = variable(&mut self.program, None);
        self.emit(Instruction::Read(number));
        self.store(&place, Operand::Variable(number));
        Ok(())
    }

    pub fn arithmetic(&mut self, operator: Operator, a: Operand, b: Operand) -> Value {
        Value::Int(self.compute(Expression::Binary(operator, a, b)))
    }

    pub fn compare(&mut self, relation: Relation, a: Operand, b: Operand) -> Value {
        let yes = vec![self.emit(Instruction::If(relation, a, b, usize::MAX))];
        Value::Bool(Condition { yes, no: self.jump() })
    }

    /// Equal expressions share a temporary. That is safe because no expression assigns a variable,
    /// and it lets the optimiser remove a computation without a copy in its place.
    fn compute(&mut self, expression: Expression) -> Operand {
        let entry = self.temporaries.entry(expression);
        let temporary = *entry.or_insert_with(|| variable(&mut self.program, None));
        self.emit(Instruction::Compute(temporary, expression));
        Operand::Variable(temporary)
    }

    fn store(&mut self, place: &Place, value: Operand) {
        self.program.code.extend(match *place {
            Place::Scalar(_, variable) => Some(Instruction::Copy(variable, value)),
            Place::Element(_, array, index) => Some(Instruction::Store(array, index, value)),
            Place::Unknown => None,
        });
    }
}

/// A new variable or, without a name, a temporary.
fn variable(program: &mut Program, name: Option<String>) -> Variable {
    let index = program.variables.len();
    program.variables.push(name.unwrap_or_else(|| format!("%{index}")));
    Variable(index)
}

impl Condition {
    /// `left || self`, given the jumps taken if `left` is true.
    pub fn or(self, mut yes: Holes) -> Self {
        yes.extend(self.yes);
        Self { yes, ..self }
    }

    /// `left && self`, given the jumps taken if `left` is false.
    pub fn and(self, no: Holes) -> Self {
        self.negated().or(no).negated()
    }

    pub fn negated(self) -> Self {
        Self { yes: self.no, no: self.yes }
    }
}

impl Place {
    fn ty(&self) -> Option<Type> {
        match *self {
            Self::Scalar(ty, _) | Self::Element(ty, ..) => Some(ty),
            Self::Unknown => None,
        }
    }
}

impl Value {
    /// Checks that it is an `int`.
    pub fn integer(self) -> Checked<Operand> {
        match self {
            Self::Int(operand) => Ok(operand),
            Self::Bool(_) => Err("expected an int, found a bool".into()),
            Self::Unknown => Ok(Operand::Constant(0)),
        }
    }

    /// Checks that it is a `bool`.
    pub fn condition(self) -> Checked<Condition> {
        match self {
            Self::Bool(condition) => Ok(condition),
            Self::Int(_) => Err("expected a bool, found an int".into()),
            Self::Unknown => Ok(Condition::default()),
        }
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Int(Operand::Constant(number))
    }
}

impl From<Condition> for Value {
    fn from(condition: Condition) -> Self {
        Self::Bool(condition)
    }
}
