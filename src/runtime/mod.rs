//! The drivers. Each file is compiled here, and its text is embedded in the generated code.

pub mod lexer;
