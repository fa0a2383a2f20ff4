//! The resolved grammar: plain rules over numbered symbols, and what the backend needs besides.

pub mod cycles;
pub mod inline;
mod interface;
mod model;
mod reduce;
pub mod resolve;
mod spec;
#[cfg(feature = "cli")]
pub mod transform;
mod views;

pub use interface::*;
pub use model::*;
pub use reduce::deriving;
pub use spec::*;
pub use views::*;
