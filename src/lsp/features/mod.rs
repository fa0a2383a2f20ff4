//! The answers to requests. Each takes documents, and touches no state.

pub mod completion;
mod directives;
pub mod edits;
pub mod hover;
pub mod names;
pub mod navigation;
pub mod outline;
pub mod rename;
pub mod semantic;
