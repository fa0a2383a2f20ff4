//! Going on after any syntax error, by editing the input.
//!
//! No reduction on a token takes effect until that token is known to be valid, so no action runs
//! because of an unexpected one. At an unexpected token, the [`search`] tries edits on the stack's
//! states and on the text ahead, and the [`planner`] chooses a remedy. The [`front`] applies it,
//! and the parser continues.
//!
//! If the lexer can [`rewind`], it reads the text after an edit as it would read the edited text,
//! both during the search and afterwards. The tokens of any other lexer wait in a queue, as they
//! were first read.

mod completion;
pub mod driver;
mod forecast;
pub mod front;
pub mod ledger;
mod oddness;
pub mod planner;
mod rescan;
pub mod rewind;
mod search;
pub mod text;
mod upcoming;
mod verdict;
