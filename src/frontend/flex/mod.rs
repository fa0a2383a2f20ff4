//! The `.l` format.

mod syntax;

pub use syntax::*;
