//! yacc and lex for Rust.
//!
//! lrgen turns a Bison grammar (`.y`) or a flex scanner (`.l`) into one Rust file that has no
//! `unsafe` and needs no other crate. This library does that from a build script; the `gen`
//! command does it from a shell, and has the tools for working on a grammar.
//!
//! ```toml
//! [build-dependencies]
//! lrgen = { path = "../lrgen", default-features = false } # or its `git` URL
//! ```
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), lrgen::Error> {
//!     lrgen::Builder::new("src/calc.y").build()?;
//!     Ok(())
//! }
//! ```
//!
//! The crate then has the parser by `include!(concat!(env!("OUT_DIR"), "/calc.rs"))`. The manual
//! is in the package's `docs` folder.

#[cfg(feature = "cli")]
extern crate alloc;

mod analysis;
mod backend;
mod builder;
#[cfg(feature = "cli")]
mod cli;
mod diagnostics;
#[cfg(feature = "cli")]
mod format;
mod frontend;
#[cfg(all(fuzzing, feature = "cli"))]
#[doc(hidden)]
pub mod fuzzing;
mod grammar;
#[cfg(feature = "cli")]
mod import;
#[cfg(feature = "cli")]
mod interpret;
mod lexer;
#[cfg(feature = "cli")]
mod lsp;
mod options;
mod pipeline;
mod report;
#[cfg(feature = "cli")]
mod runtime;
#[cfg(feature = "cli")]
mod rustc;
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
    cli::main(std::env::args_os().collect())
}
