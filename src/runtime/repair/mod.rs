//! Going on after any syntax error, by editing the input.
//!
//! The parser reduces on no token before that is known to fit, so no action runs because of a wrong
//! one. At a wrong token the [`search`] tries edits on the stack's states and on the text ahead, and
//! the [`planner`] chooses a remedy. The [`front`] carries it out, and the parser reads on.
//!
//! A lexer that can [`rewind`] reads what follows an edit as it would in the edited text, both in
//! the search and afterwards. The tokens of any other wait in a queue, as they were first read.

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
