//! How most languages rank their operators.

use crate::grammar::{Associativity, Symbol};

/// The loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    /// A prefix such as `let x = 1 in`, whose operand reaches as far to the right as it can.
    Open,
    Sequence,
    Assignment,
    Conditional,
    Implication,
    Or,
    Xor,
    And,
    /// The word, which unlike `!` takes a whole comparison.
    Not,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Comparison,
    Shift,
    Sum,
    Product,
    /// An infix operator that is not in the table.
    Unknown,
    Unary,
    Power,
    Postfix,
}

use Rank::*;

/// Each list has operators and the usual names of their tokens, separated by blanks.
const INFIX: [(Rank, &str); 15] = [
    (Sequence, ", ; comma semi semicolon"),
    (Assignment, "= := += -= *= /= %= &= |= ^= <<= >>= assign"),
    (Conditional, "? question qmark"),
    (Implication, "=> implies"),
    (Or, "|| or oror lor logor logicalor"),
    (Xor, "xor"),
    (And, "&& and andand land logand logicaland"),
    (BitOr, "| bitor bor pipe bar"),
    (BitXor, "bitxor bxor"),
    (BitAnd, "& bitand band amp ampersand"),
    (Equality, "== != <> === !== ~= eq eqeq ne neq noteq notequal"),
    (Comparison, "< > <= >= lt gt le ge leq geq lte gte less greater"),
    (Shift, "<< >> >>> shl shr lshift rshift"),
    (Sum, "+ - plus minus add sub"),
    (Product, "* / % // times star mul mult div divide slash mod percent"),
];
const POWER: &str = "^ ** pow power caret";
const UNARY: &str = "- + ! ~ * & # ++ -- ( minus plus bang tilde star amp inc dec lparen sizeof";
const POSTFIX: &str = "( [ . -> ++ -- ! ? ' * + lparen lbracket dot arrow inc dec";

/// A token as the table spells it: its text, or its name without a mark like `TK_` or `_OP`.
pub fn spelling(token: &Symbol) -> String {
    let text = token.literal.as_ref().unwrap_or(&token.name).to_lowercase();
    let is_mark = |word: &&str| ["t", "tk", "tok", "token", "kw", "k", "op"].contains(word);
    text.split('_').filter(|word| !is_mark(word)).collect()
}

fn is_in(list: &str, spelling: &str) -> bool {
    list.split(' ').any(|word| word == spelling)
}

/// A rank, and whether custom leaves no doubt about it.
#[derive(Clone, Copy)]
pub struct Ranked {
    pub rank: Rank,
    pub is_sure: bool,
}

/// `others` are the spellings of all infix operators, which tell what `=` and `^` mean.
pub fn of_infix(spelling: &str, others: &[String]) -> Ranked {
    let has = |list: &str| others.iter().any(|other| is_in(list, other));
    let (rank, is_sure) = match spelling {
        "=" if has("== eq eqeq") => (Assignment, true),
        "=" if has("<> != < <=") => (Equality, false),
        "^" if has("** pow power") || has("&") && has("|") => (BitXor, false),
        "." | "dot" => (Postfix, false),
        _ if is_in(POWER, spelling) => (Power, true),
        _ => match INFIX.iter().find(|(_, list)| is_in(list, spelling)) {
            Some(&(rank, _)) => (rank, true),
            None => (Unknown, false),
        },
    };
    Ranked { rank, is_sure }
}

/// `is_alone` says that nothing stands between the token and the operand.
pub fn of_prefix(spelling: &str, is_alone: bool) -> Ranked {
    let is_cast = is_in("( lparen", spelling);
    match spelling {
        // C's `!` often has a token of that name too.
        "not" => Ranked { rank: Not, is_sure: false },
        _ if is_in(UNARY, spelling) && is_alone != is_cast => Ranked { rank: Unary, is_sure: true },
        _ => Ranked { rank: Open, is_sure: !is_alone },
    }
}

pub fn of_postfix(spelling: &str) -> Ranked {
    Ranked { rank: Postfix, is_sure: is_in(POSTFIX, spelling) }
}

impl Rank {
    /// Of an infix operator.
    pub fn associativity(self) -> Associativity {
        match self {
            Assignment | Conditional | Implication | Power => Associativity::Right,
            _ => Associativity::Left,
        }
    }
}
