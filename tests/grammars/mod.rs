//! The grammars in `grammars/`, on real input.

mod lua;
mod toml;
