//! Automata and analyses, for people and for tools.

#[cfg(feature = "cli")]
pub mod analysis;
pub mod descent;
pub mod dfa;
pub mod explanation;
pub mod graph;
pub mod html;
pub mod output;
