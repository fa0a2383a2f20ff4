//! Scanning and parsing without compiling anything.

pub mod input_text;
pub mod lexemes;
#[cfg(test)]
pub mod naive;
pub mod parse;
pub mod sample;
pub mod scan;
pub mod vocabulary;
