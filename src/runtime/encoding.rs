//! The layout of the packed LR tables. The generator uses these same constants to write them.
//!
//! A state is identified by the offset of its row. There is a column for each symbol, by number.
//! The column of `$accept` holds the type of the value of the symbol that leads to the state. Every
//! other cell holds a *step*, which is a parser action or a goto, encoded by its range:
//!
//! ```text
//! 0 .. reducing          shift, or go, to this state
//! reducing .. reduce     shift, or go, to a state that only reduces, and so has no row
//! reduce .. accept       reduce on this lookahead
//! accept, accept + 1     accept; error
//! ```
//!
//! Small tables are dense. Large ones are compressed by row displacement: the rows overlap, and
//! each cell is paired with a check value, its column plus one, which shows whether it belongs to
//! the row. The first cell of a row names a *template*, a dense row that similar rows share. A
//! token that is not in the row is looked up in the template. If it is not there either, it gets
//! the row's default, which is stored as the step for an invalid token.

/// The cells of a reduction are its length, its left side, its default goto, and for an empty rule
/// the state that reduces it.
pub const REDUCTION_CELLS: usize = 4;

/// A template holds `accept` plus this for a token that it has no step for. `accept + 1` already
/// means an error.
pub const ABSENT_AFTER_ACCEPT: usize = 2;

/// Where rows overlap, each slot is a pair of cells, at these offsets.
pub const CHECK: usize = 0;
pub const STEP: usize = 1;

/// The template of a row that has none.
pub const EMPTY_TEMPLATE: usize = 0;
