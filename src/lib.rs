//! yacc and lex for Rust.
#![allow(dead_code)]

#[cfg(feature = "cli")]
extern crate alloc;

mod analysis;
mod backend;
mod builder;
#[cfg(feature = "cli")]
mod cli;
mod diagnostics;
mod frontend;
mod grammar;
#[cfg(feature = "cli")]
mod interpret;
mod lexer;
mod options;
mod pipeline;
mod report;
#[cfg(feature = "cli")]
mod runtime;
mod support;
mod tables;
#[cfg(test)]
mod testing;

pub use builder::{Builder, Error};
pub use options::Algorithm;

/// The body of the `gen` binary. It is no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command() -> std::process::ExitCode {
    cli::main()
}
