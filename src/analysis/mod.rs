//! What can be known of a grammar: its sets, its automata, its conflicts and its classes.

#[cfg(feature = "cli")]
pub mod classes;
pub mod conflicts;
pub mod inherited;
pub mod ll;
pub mod lr;
pub mod optionals;
pub mod sets;
pub mod shortest;
