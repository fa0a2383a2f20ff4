//! The drivers: real Rust, compiled and tested here, which `backend::runtime` embeds as text.
//!
//! They use only `core` and `alloc`. What is generated for a grammar they reach through `super`,
//! where [`stand_ins`] takes its place in this crate.
//!
//! `input`, `actions` and `tables` serve the drivers: `lr` and `descent`, and on top of `lr`, `ascent`
//! and `glr`. `explain` works on a view of any stack. `repair` stands in front of `lr` or `glr`.
//!
//! A comment `// only: A | B` stands above a module or an item that a generated file has only with one
//! of those features. A function is always the same, and constants compile away what is not used.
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
