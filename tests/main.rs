//! The integration tests, in folders that follow `src/`. They are one binary, so that they are
//! linked once and all run in parallel. To run some, name their module: `cargo test lexer::layout`.

mod analysis;
mod backend;
mod builder;
mod cli;
mod frontend;
mod grammar;
mod grammars;
mod import;
mod lexer;
mod lsp;
mod manual;
mod report;
mod runtime;
mod support;
