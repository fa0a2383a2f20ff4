//! What an action's code does to the stream of tokens, in terms that gen can run and can compile.
//!
//! All values are integers, as in C. A pointer is the number of a region of memory, shifted by
//! [`REGION`], plus an offset. Region 1 is `yytext`, and the later ones are [`Memory::constants`].
//! The copies that `strdup` makes have regions far beyond those.

use super::{ActionId, ActionStep};
use crate::diagnostics::Span;
use crate::support::index::{IdVec, define_id};

define_id!(VariableId);
define_id!(Label);
define_id!(MessageId);

pub const REGION: i64 = 1 << 32;
/// `unput` takes a character outside ASCII with this added, to tell it from a byte.
pub const WIDE: i64 = 1 << 21;

/// What the scripts of a scanner share.
#[derive(Default)]
pub struct Memory {
    /// The first value of each variable.
    pub variables: IdVec<VariableId, i64>,
    /// Strings, and the columns of tables.
    pub constants: Vec<Vec<i64>>,
    /// The words of the errors that the scanner reports.
    pub messages: IdVec<MessageId, Vec<MessagePart>>,
    /// The actions that may return a token which gen cannot tell, as after looking up a keyword.
    /// Each has the place of a warning or an error about that.
    pub lookups: Vec<(ActionId, Span)>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum MessagePart {
    Words(String),
    /// `yytext`
    Match,
    FirstCharacter,
}

impl MessagePart {
    /// What stands for a value that gen does not know.
    pub fn unknown() -> Self {
        Self::Words("…".into())
    }
}

pub type Script = Vec<Statement>;

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Step(ActionStep),
    Assign(VariableId, Expr),
    Begin(Expr),
    Push(Expr),
    Less(Expr),
    Unput(Expr),
    /// `variable = input()`
    Input(VariableId),
    /// A token's code or a character. What is not positive ends the input.
    Return(Expr),
    /// A lexical error with the scanner's own words.
    Report(MessageId),
    If(Expr, Script, Script),
    Block(Label, Script),
    /// Only a `Break` or the end of the action leaves it.
    Loop(Script),
    /// Goes on after the `Block` with this label.
    Break(Label),
    /// gen cannot tell what happens here. This is an index in `Lexicon::refusals`.
    Refuse(usize),
    /// A finished script has none.
    Note(Note),
}

/// What the reader of C keeps in mind while it chooses between paths.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Note {
    /// The code prints something that may be a message about an error.
    Message(Option<MessageId>),
    Report(Option<MessageId>),
    /// A `Report` in an action that returns no token, which makes its match a lexical error.
    Complaint(Option<MessageId>),
    /// The code turns to another input.
    Switch(Span),
    /// Something was assumed. This is the index of the warning.
    Doubt(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(i64),
    Variable(VariableId),
    Apply(Operator, Vec<Expr>),
    /// The value of this code cannot be known. A finished script has none.
    Unknown(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    /// These three take their operands for `u64`s.
    DivideUnsigned,
    RemainderUnsigned,
    ShiftRightUnsigned,
    BitAnd,
    BitOr,
    BitXor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    And,
    Or,
    /// `yyleng`
    Length,
    /// `YY_START`
    Condition,
    /// `yy_top_state()`
    Top,
    AtLineStart,
    /// `*pointer`
    Load,
    Strlen,
    Strncmp,
    Strncasecmp,
    Strchr,
    Strstr,
    /// It stands only as the whole value of an assignment.
    Strndup,
    Atoi,
    ToLower,
    ToUpper,
    /// The first part. The second is `Unknown`, and says where the first is written. A finished
    /// script has none.
    Written,
}

impl Operator {
    /// The result, if it is an operator on numbers. A division by zero gives 0.
    pub fn compute(self, a: i64, b: i64) -> Option<i64> {
        Some(match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide => a.checked_div(b).unwrap_or(0),
            Self::Remainder => a.checked_rem(b).unwrap_or(0),
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => a.wrapping_shr(b as u32),
            Self::DivideUnsigned => (a as u64).checked_div(b as u64).unwrap_or(0) as i64,
            Self::RemainderUnsigned => (a as u64).checked_rem(b as u64).unwrap_or(0) as i64,
            Self::ShiftRightUnsigned => (a as u64).wrapping_shr(b as u32) as i64,
            Self::BitAnd => a & b,
            Self::BitOr => a | b,
            Self::BitXor => a ^ b,
            Self::Equal => (a == b).into(),
            Self::NotEqual => (a != b).into(),
            Self::Less => (a < b).into(),
            Self::LessOrEqual => (a <= b).into(),
            Self::Greater => (a > b).into(),
            Self::GreaterOrEqual => (a >= b).into(),
            Self::And => (a != 0 && b != 0).into(),
            Self::Or => (a != 0 || b != 0).into(),
            _ => return None,
        })
    }
}

impl Expr {
    /// Computes what can be computed now.
    pub fn binary(operator: Operator, a: Self, b: Self) -> Self {
        match (operator, &a, &b) {
            (_, &Self::Number(a), &Self::Number(b)) => operator.compute(a, b).map(Self::Number),
            (Operator::And, Self::Number(0), _) => Some(Self::Number(0)),
            (Operator::Add, _, Self::Number(0)) => return a,
            _ => None,
        }
        .unwrap_or_else(|| Self::Apply(operator, vec![a, b]))
    }

    pub fn not(self) -> Self {
        Self::binary(Operator::Equal, self, Self::Number(0))
    }

    /// Whether `test` holds for this or for any part of it.
    pub fn any(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        test(self)
            || matches!(self, Self::Apply(_, parts) if parts.iter().any(|part| part.any(test)))
    }
}

impl Statement {
    /// A lexical error, with words if there are any.
    pub fn failure(message: Option<MessageId>) -> Self {
        message.map_or(Self::Step(ActionStep::Fail), Self::Report)
    }

    /// The expression that it computes first.
    pub fn operand(&self) -> Option<&Expr> {
        use Statement::*;
        match self {
            Assign(_, e) | Begin(e) | Push(e) | Less(e) | Unput(e) | Return(e) | If(e, ..) => {
                Some(e)
            }
            _ => None,
        }
    }

    pub fn operand_mut(&mut self) -> Option<&mut Expr> {
        use Statement::*;
        match self {
            Assign(_, e) | Begin(e) | Push(e) | Less(e) | Unput(e) | Return(e) | If(e, ..) => {
                Some(e)
            }
            _ => None,
        }
    }

    pub fn bodies_mut(&mut self) -> [Option<&mut Script>; 2] {
        match self {
            Self::If(_, then, otherwise) => [Some(then), Some(otherwise)],
            Self::Block(_, body) | Self::Loop(body) => [Some(body), None],
            _ => [None, None],
        }
    }

    /// Whether it returns what may be a token.
    pub fn returns(&self) -> bool {
        matches!(
            self,
            Self::Return(_) | Self::Step(ActionStep::Return(_) | ActionStep::ReturnFirst)
        )
    }

    /// Whether the action ends with it.
    pub fn is_exit(&self) -> bool {
        matches!(self, Self::Return(_) | Self::Report(_) | Self::Refuse(_))
            || matches!(self, Self::Step(step) if step.is_exit())
    }
}

/// Whether `test` holds for any statement of `script`, however deep.
pub fn any(script: &[Statement], test: &mut dyn FnMut(&Statement) -> bool) -> bool {
    script.iter().any(|statement| {
        test(statement)
            || match statement {
                Statement::If(_, then, otherwise) => any(then, test) || any(otherwise, test),
                Statement::Block(_, body) | Statement::Loop(body) => any(body, test),
                _ => false,
            }
    })
}

/// Calls `edit` on each list of statements in `script`, the inner ones first.
pub fn edit_lists(script: &mut Script, edit: &mut dyn FnMut(&mut Script)) {
    for body in script.iter_mut().flat_map(Statement::bodies_mut).flatten() {
        edit_lists(body, edit);
    }
    edit(script);
}
