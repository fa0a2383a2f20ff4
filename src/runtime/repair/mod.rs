//! Going on after any syntax error, by inserting and deleting tokens.
//!
//! The parser reduces on no token before that is known to fit, so no action runs on behalf of a
//! wrong one. At a wrong token, the next thousand wait in a [`queue`]. The [`search`] tries edits on
//! them and on the stack's states, the queue is edited, and the parser reads on from there.

mod completion;
pub mod insertions;
pub mod ledger;
pub mod queue;
mod search;
