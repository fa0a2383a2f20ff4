//! Scanning and parsing without compiling anything.

pub mod parse;
pub mod sample;
pub mod scan;
pub mod vocabulary;
