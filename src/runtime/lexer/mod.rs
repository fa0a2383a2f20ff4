//! What a generated lexer needs at run time. The files end up side by side in one module, so
//! they spell out their paths. Each is embedded only where it is needed.
#![allow(dead_code)] // Some of it is called by generated code alone.

extern crate alloc;

include!("error.rs");
include!("cursor.rs");
include!("modes.rs");
include!("alphabet.rs");
include!("tables.rs");
include!("runs.rs");
include!("print.rs");
