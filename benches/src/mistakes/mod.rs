//! Everyday mistakes in real files, made in the same way for every language.

pub mod cases;
pub mod maker;
pub mod plan;
pub mod tokens;
