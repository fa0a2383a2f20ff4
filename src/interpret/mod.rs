//! Scanning and parsing without compiling anything.

#[cfg(test)]
pub mod naive;
pub mod parse;
pub mod sample;
pub mod scan;
pub mod vocabulary;
