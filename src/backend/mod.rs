//! From tables and actions to Rust source.

pub mod lexer;
mod names;
mod params;
mod source;
