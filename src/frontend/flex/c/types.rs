//! Rust's scalar types, literals and operators, in the terms of a script.
//!
//! A script has only `i64`. A narrower integer is wrapped into its range after each operation, and
//! a `u64` is stored as its bits.

use crate::frontend::flex::script::{Expr, Operator};
use crate::frontend::flex::spelling::character_of;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Integer {
        bits: u32,
        is_signed: bool,
    },
    Bool,
    Char,
    Condition,
    Token,
    /// The type could only be found by inference. An integer of such a type is computed exactly
    /// unless it overflows.
    Unknown,
}

impl Type {
    pub const USIZE: Self = Self::Integer { bits: 64, is_signed: false };
    const U8: Self = Self::Integer { bits: 8, is_signed: false };

    /// The type with this name, if gen follows its values.
    pub fn named(name: &str) -> Option<Self> {
        let bits = match name {
            "bool" => return Some(Self::Bool),
            "char" => return Some(Self::Char),
            "StartCondition" => return Some(Self::Condition),
            "Token" => return Some(Self::Token),
            "usize" | "isize" => 64,
            _ => name.strip_prefix(['i', 'u'])?.parse().ok()?,
        };
        matches!(bits, 8 | 16 | 32 | 64)
            .then(|| Self::Integer { bits, is_signed: name.starts_with('i') })
    }

    /// The one that is known, of two types that are the same.
    pub fn or(self, other: Self) -> Self {
        if self == Self::Unknown { other } else { self }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Integer { .. })
    }

    /// What is left of `value` in this type, as after `as`.
    pub fn wrap(self, value: Expr) -> Expr {
        let with = |operator, value, number| Expr::binary(operator, value, Expr::Number(number));
        match self {
            Self::Integer { bits: bits @ ..64, is_signed: false } => {
                with(Operator::BitAnd, value, (1 << bits) - 1)
            }
            Self::Integer { bits: bits @ ..64, is_signed: true } => {
                let spare = i64::from(64 - bits);
                with(Operator::ShiftRight, with(Operator::ShiftLeft, value, spare), spare)
            }
            _ => value,
        }
    }

    /// `MIN` or `MAX`.
    pub fn constant(self, name: &str) -> Option<i64> {
        let Self::Integer { bits, is_signed } = self else { return None };
        let greatest = (u64::MAX >> (64 - bits + u32::from(is_signed))) as i64;
        match name {
            "MAX" => Some(greatest),
            "MIN" => Some(if is_signed { !greatest } else { 0 }),
            _ => None,
        }
    }

    /// `!value`, which for an integer depends on its width.
    pub fn not(self, value: Expr) -> Option<Expr> {
        match self {
            Self::Bool => Some(value.not()),
            Self::Integer { .. } => {
                self.apply(Operator::BitXor, value, self.wrap(Expr::Number(-1)))
            }
            _ => None,
        }
    }

    /// `a operator b`, where `a` has this type. What overflows wraps, as in a release build.
    pub fn apply(self, operator: Operator, a: Expr, b: Expr) -> Option<Expr> {
        use Operator::*;
        let is_small = |value: &Expr| matches!(value, Expr::Number(0..) | Expr::Apply(Length, _));
        let is_unsigned = self == Self::USIZE && !(is_small(&a) && is_small(&b));
        let flipped = |value| Expr::binary(BitXor, value, Expr::Number(i64::MIN));
        Some(match (operator, self) {
            // Tokens have values, which are not followed.
            (_, Self::Token) | (ShiftLeft, Self::Unknown) => return None,
            (ShiftLeft | ShiftRight, Self::Integer { bits, .. }) => {
                let count = Expr::binary(BitAnd, b, Expr::Number(i64::from(bits) - 1));
                let is_logical = operator == ShiftRight && is_unsigned;
                let operator = if is_logical { ShiftRightUnsigned } else { operator };
                self.wrap(Expr::binary(operator, a, count))
            }
            (Less | LessOrEqual | Greater | GreaterOrEqual, _) if is_unsigned => {
                Expr::binary(operator, flipped(a), flipped(b))
            }
            (Divide, _) if is_unsigned => Expr::binary(DivideUnsigned, a, b),
            (Remainder, _) if is_unsigned => Expr::binary(RemainderUnsigned, a, b),
            (Add | Subtract | Multiply, _) => self.wrap(Expr::binary(operator, a, b)),
            _ => Expr::binary(operator, a, b),
        })
    }
}

pub fn is_comparison(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
}

/// The value and the type of a literal that is a scalar. Its place may call for an `expected` type.
pub fn literal(text: &str, expected: Type) -> Option<(i64, Type)> {
    let (digits, radix) = match text.as_bytes() {
        b"true" | b"false" => return Some(((text == "true").into(), Type::Bool)),
        [b'\'', ..] => return Some((character_of(text)? as i64, Type::Char)),
        [b'b', b'\'', ..] => return Some((character_of(&text[1..])? as i64, Type::U8)),
        [b'0', b'x', ..] => (&text[2..], 16),
        [b'0', b'o', ..] => (&text[2..], 8),
        [b'0', b'b', ..] => (&text[2..], 2),
        _ => (text, 10),
    };
    let (digits, ty) = match digits.find(['i', 'u']) {
        Some(at) => (&digits[..at], Type::named(&digits[at..])?),
        None => (digits, if expected.is_integer() { expected } else { Type::Unknown }),
    };
    let value = u64::from_str_radix(&digits.replace('_', ""), radix).ok()? as i64;
    (value >= 0 || ty.is_integer()).then_some((value, ty))
}

/// The text of a string literal that has only the usual escapes, and no NUL.
pub fn string(literal: &str) -> Option<String> {
    let inside = literal.trim_start_matches('b').strip_prefix('"')?.strip_suffix('"')?;
    let (mut characters, mut text) = (inside.chars(), String::new());
    while let Some(c) = characters.next() {
        text.push(match (c, if c == '\\' { characters.next() } else { None }) {
            (_, Some('n')) => '\n',
            (_, Some('r')) => '\r',
            (_, Some('t')) => '\t',
            (_, Some(c @ ('\\' | '"' | '\''))) => c,
            ('\\' | '\0', _) => return None,
            _ => c,
        });
    }
    Some(text)
}
