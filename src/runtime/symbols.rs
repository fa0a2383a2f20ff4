//! The numbers of the tokens that every grammar has.

pub const END: usize = 0;
pub const ERROR: usize = 1;
pub const INVALID: usize = 2;
