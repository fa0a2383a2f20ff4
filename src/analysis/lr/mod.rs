//! The LR family. Every member yields the same [`Automaton`].

mod automaton;

pub use automaton::*;

use crate::grammar::{Grammar, Settings};

/// The construction passed `max_states`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyStates;

/// Builds the automaton of `settings.lr_type`, and applies precedence.
pub fn build(
    _grammar: &Grammar,
    _settings: &Settings,
    _max_states: usize,
) -> Result<Automaton, TooManyStates> {
    todo!()
}
