//! How the packed LR tables are laid out. The generator writes them by this file too.
//!
//! A state is the offset of its row. The columns are the symbols, by number; that of `$accept`
//! holds the type of the state's value. A cell is a step:
//!
//! ```text
//! 0 .. reducing          shift, or go, to this state
//! reducing .. reduce     shift, or go, to a state that only reduces, and so has no row
//! reduce .. accept       reduce on this lookahead
//! accept, accept + 1     accept; error
//! ```
//!
//! Small tables are dense. In large ones the rows overlap: each cell comes with its column plus
//! one as a check, and a row's first cell names a template, a dense row for the tokens that the
//! row itself lacks. What the template lacks too gets the row's step for an invalid token.

/// A reduction has its length, its left side, its usual goto, and the state of an empty rule.
pub const REDUCTION_CELLS: usize = 4;

/// What a template holds for a token that it lacks, counted from `accept`. The error is 1.
pub const ABSENT_AFTER_ACCEPT: usize = 2;

/// Where rows overlap, each slot is a pair of cells, at these offsets.
pub const CHECK: usize = 0;
pub const STEP: usize = 1;

/// The template of a row that has none.
pub const EMPTY_TEMPLATE: usize = 0;
