//! The drivers: real Rust, compiled and tested here, which `backend::runtime` embeds as text.
//!
//! They use only `core` and `alloc`. What is generated for a grammar they reach through `super`,
//! where [`stand_ins`] takes its place in this crate.
//!
//! Imports go one way. `explain` and `repair` work on a view of any stack, and know no driver. `error`
//! carries what they find. `input`, `actions` and `tables` serve the drivers: `lr` and `descent`, and
//! on top of `lr`, `ascent` and `glr`.
//!
//! A comment `// only: A | B` stands above an item, field, statement or arm that a generated file
//! needs only with one of those features. Here all of it is compiled, so code must do the right
//! thing both with such a part and, for a grammar without the feature, without it.
#![allow(dead_code)] // Generated code is the only user of much of this.

pub mod actions;
pub mod ascent;
pub mod contextual;
pub mod descent;
pub mod error;
pub mod explain;
pub mod faults;
pub mod glr;
pub mod input;
pub mod lexer;
pub mod lr;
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
use stand_ins::{CLOSING, LeafKind, LexError, NodeKind, TOKEN_KINDS, TokenKind};
