//! The syntax tree of grammars/statements.y; tree.h makes the same nodes in C.

use crate::runner::mix;

pub type Name = u32;
pub type Number = f64;
pub type Expression = Box<ExpressionNode>;
pub type Expressions = Vec<Expression>;
pub type Statement = Box<StatementNode>;
pub type Statements = Vec<Statement>;

pub enum ExpressionNode {
    Name(u8, Name),
    Number(Number),
    Prefix(u8, Expression),
    Binary(u8, Expression, Expression),
    Field(Expression, Name),
    Call(Expression, Expressions),
}

pub enum StatementNode {
    Binding(Name, Expression),
    Assignment(Expression, Expression),
    Simple(u8, Expression),
    Repetition(Expression, Statements),
    Function(Name, Expressions, Statements),
    Choice(Expression, Statements, Statements),
}

macro_rules! constructors {
    ($node:ident: $($function:ident = $variant:ident($($field:ident: $ty:ty),*);)*) => {$(
        pub fn $function($($field: $ty),*) -> Box<$node> {
            Box::new($node::$variant($($field),*))
        }
    )*};
}

constructors! { ExpressionNode:
    name = Name(kind: u8, name: Name);
    number = Number(number: Number);
    prefix = Prefix(kind: u8, operand: Expression);
    binary = Binary(kind: u8, left: Expression, right: Expression);
    field = Field(record: Expression, name: Name);
    call = Call(callee: Expression, arguments: Expressions);
}

constructors! { StatementNode:
    binding = Binding(name: Name, value: Expression);
    assignment = Assignment(place: Expression, value: Expression);
    simple = Simple(kind: u8, value: Expression);
    repetition = Repetition(test: Expression, body: Statements);
    function = Function(name: Name, parameters: Expressions, body: Statements);
    choice = Choice(test: Expression, body: Statements, otherwise: Statements);
}

pub use {add as add_expression, add as add_statement};
pub use {empty as no_expressions, empty as no_statements};

pub fn empty<T>() -> Vec<T> {
    Vec::new()
}

pub fn add<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

/// Sums the tree up and frees it, in one walk.
pub fn digest(statements: Statements) -> u64 {
    statements.into_iter().fold(1, |sum, item| mix(sum, statement(item)))
}

fn statement(node: Statement) -> u64 {
    use StatementNode::*;
    match *node {
        Binding(name, value) => mix(name.into(), expression(value)),
        Assignment(place, value) => mix(expression(place), expression(value)),
        Simple(kind, value) => mix(kind.into(), expression(value)),
        Repetition(test, body) => mix(expression(test), digest(body)),
        Function(name, list, body) => mix(mix(name.into(), expressions(list)), digest(body)),
        Choice(test, body, other) => mix(mix(expression(test), digest(body)), digest(other)),
    }
}

fn expressions(list: Expressions) -> u64 {
    list.into_iter().fold(2, |sum, item| mix(sum, expression(item)))
}

fn expression(node: Expression) -> u64 {
    use ExpressionNode::*;
    match *node {
        Name(kind, name) => mix(kind.into(), name.into()),
        Number(number) => number.to_bits(),
        Prefix(kind, operand) => mix(kind.into(), expression(operand)),
        Binary(kind, left, right) => mix(mix(kind.into(), expression(left)), expression(right)),
        Field(record, name) => mix(expression(record), name.into()),
        Call(callee, arguments) => mix(expression(callee), expressions(arguments)),
    }
}
