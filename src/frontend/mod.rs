//! From the text of `.y` and `.l` files to syntax trees with spans.

pub mod code;
pub mod decode;
pub mod flex;
pub mod yacc;
