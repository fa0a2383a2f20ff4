//! Values that are numbers; sum.h is the same in C.

pub fn digest(sum: u64) -> u64 {
    sum
}

/// For grammars/ambiguous.y. Sums and products wrap, as the programs are built with `-O`.
pub fn merge(a: u64, b: u64) -> u64 {
    a + b
}
