//! The reports on a grammar.

mod output;
mod views;
