//! The limits that end a blow-up, and the progress reports on the way there.

/// The construction has more than `max_states` states, or has used more memory or work than that
/// many states are allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyStates;

/// What things cost, in cells. A cell is about a word of memory or a few steps of work; an item, a
/// shift and a word of lookaheads cost one each.
pub mod cost {
    /// It is also a node with edges when lookaheads are computed.
    pub const GOTO: usize = 4;
    pub const REDUCTION: usize = 4;
    pub const RESOLUTION: usize = 1;
    pub const CONFLICT: usize = 6;
    pub const ANNOTATION: usize = 16;
    /// Finding an item in the state before it.
    pub const LOOKUP: usize = 2;
}

/// Few states can still be huge, so their size is limited too.
const CELLS_PER_STATE: usize = 250;
/// A low limit on states does not lower that on cells.
const LEAST_CELL_LIMIT: usize = 50_000_000;
const STATES_PER_REPORT: usize = 10_000;

pub struct Budget {
    max_states: usize,
    cells_left: usize,
    progress: Option<fn(usize)>,
}

impl Budget {
    pub fn new(max_states: usize, progress: Option<fn(usize)>) -> Self {
        let cells_left = max_states.saturating_mul(CELLS_PER_STATE).max(LEAST_CELL_LIMIT);
        Self { max_states, cells_left, progress }
    }

    /// To be called for each new state, with the number of states so far.
    pub fn admit(&self, states: usize) -> Result<(), TooManyStates> {
        if let Some(progress) = self.progress
            && states.is_multiple_of(STATES_PER_REPORT)
        {
            progress(states);
        }
        if states <= self.max_states { Ok(()) } else { Err(TooManyStates) }
    }

    /// Accounts for `cells` steps of work or words of memory.
    pub fn spend(&mut self, cells: usize) -> Result<(), TooManyStates> {
        self.cells_left = self.cells_left.checked_sub(cells).ok_or(TooManyStates)?;
        Ok(())
    }
}
