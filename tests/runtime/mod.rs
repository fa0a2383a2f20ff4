//! What the drivers do in a generated parser: errors, repairs, GLR and trees.

mod expected;
mod explained_errors;
mod glr;
mod glr_bison;
mod parse_errors;
mod repair;
mod trees;
mod trees_random;
