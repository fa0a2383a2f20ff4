//! The runtime of generated parsers and lexers. It is ordinary Rust, compiled and tested here, and
//! `backend::runtime` copies its text into each generated file.
//!
//! It uses only `core` and `alloc`. It reaches the items that are generated for a grammar through
//! `super`. In this crate, [`stand_ins`] provides those items instead.
//!
//! A *driver* is the loop that runs a parse. `lr` and `descent` are the two basic drivers, and
//! share `input`, `actions` and `tables`. `ascent` and `glr` build on `lr`. `explain` words an
//! error from the stack of any driver. `repair` sits between the lexer and `lr` or `glr`.
//!
//! A module or an item below a comment `// only: A | B` is copied only into files that use one of
//! those features. The body of a function is the same in every file, and constants let rustc remove
//! the parts that a grammar does not use.
#![allow(dead_code)] // Generated code is the only user of much of this.

pub mod actions;
pub mod ascent;
pub mod descent;
pub mod encoding;
pub mod error;
pub mod explain;
pub mod faults;
pub mod glr;
pub mod input;
pub mod items;
#[allow(unused_imports)]
pub mod lexer;
pub mod lines;
pub mod lr;
pub mod own_errors;
pub mod own_tokens;
pub mod placed;
pub mod position;
pub mod repair;
pub mod reports;
pub mod slots;
pub mod span;
pub mod stand_ins;
pub mod symbols;
pub mod tables;
pub mod tail;
pub mod trace;
pub mod tree;

use span::Span;
use stand_ins::*;
