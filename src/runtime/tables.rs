//! Reading the packed LR tables.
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

use super::error::Cause;
use super::input::INVALID;

/// `u16` or `u32`.
pub trait Cell: Copy + 'static {
    fn new(value: usize) -> Self;
    fn get(self) -> usize;
}

macro_rules! cell {
    ($($ty:ty)*) => {$(
        impl Cell for $ty {
            #[inline(always)]
            fn new(value: usize) -> Self {
                value as $ty
            }

            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )*};
}
cell!(u16 u32);

/// The tables are constants, so the driver is compiled without what a grammar does not use.
pub struct Tables<C: 'static> {
    pub cells: &'static [C],
    /// Empty in dense tables.
    pub templates: &'static [C],
    /// The fields of each [`Reduction`].
    pub reductions: &'static [C],
    pub reducing: usize,
    pub reduce: usize,
    pub accept: usize,
    // only: Recovery
    pub type_column: usize,
    pub max_depth: usize,
    pub has_empty_rules: bool,
    /// The grammar uses `error` or yacc's macros.
    pub recovers: bool,
    pub tracks_spans: bool,
    /// Some action can fail, and its error needs a place.
    pub actions_fail: bool,
    // only: InitialAction
    /// The number under which `%initial-action` is run.
    pub initial_action: Option<usize>,
    // only: Trace
    pub trace: Option<fn(Trace)>,
}

const REDUCTION_CELLS: usize = 4;
// only: Sparse
/// What a template holds for a token that it lacks, counted from `accept`. The error is 1.
const ABSENT_AFTER_ACCEPT: usize = 2;
// only: Sparse
/// Where rows overlap, each slot is a pair of cells, at these offsets.
const CHECK: usize = 0;
// only: Sparse
const STEP: usize = 1;
// only: Sparse
const EMPTY_TEMPLATE: usize = 0;

#[derive(Clone, Copy)]
pub struct Reduction {
    pub len: usize,
    pub lhs: usize,
    /// In overlapping rows: where most states go on `lhs`.
    pub usual_goto: usize,
    /// For an empty rule that needs no lookahead: the state that reduces it.
    pub state: usize,
}

/// What a reduction does to the states. As a constant beside its action, it saves the loads that
/// a [`Reduction`] takes, and often the goto too.
#[derive(Clone, Copy)]
pub struct Move {
    pub len: usize,
    pub lhs: usize,
    /// For an empty rule: the state that reduces it, unless that is on top.
    pub from: Option<usize>,
    /// The goto, if it is known.
    pub to: Option<usize>,
}

/// What the code of a reduction gives back, once its action has run.
pub enum Done {
    Folded(Move),
    // only: Unfolded
    /// The reduction's four cells, from the lowest bits up; or, if they are too wide, its number.
    /// The driver could look them up, but only at the end of a chain of loads. This is a constant:
    /// as soon as the processor has guessed which code runs, it can go on to the next goto.
    Key(u64),
}

pub type Reduced = Result<Done, Cause>;

#[inline(always)]
pub fn moves(len: usize, lhs: usize, from: Option<usize>, to: Option<usize>) -> Reduced {
    Ok(Done::Folded(Move { len, lhs, from, to }))
}

// only: Trace
/// A step of the parser, for `-t`.
#[derive(Clone, Copy)]
pub enum Trace {
    Enter(usize),
    Read(usize),
    Shift(usize),
    Predict(usize),
    Reduce(usize),
    Error,
    Pop(usize),
    Discard(usize),
    Accept,
    /// A GLR parser starts to defer actions, has this many tops after a shift, and catches up.
    Split,
    Tops(usize),
    Join,
}

// only: Sparse
/// Makes a choice a branch, which the processor can guess, where it would wait for a conditional move.
#[cold]
#[inline(always)]
fn seldom(step: usize) -> usize {
    step
}

impl<C: Cell> Tables<C> {
    #[inline(always)]
    pub fn action(&self, state: usize, token: usize) -> usize {
        // only: Sparse
        if !self.templates.is_empty() {
            if let Some(step) = self.own(state, token) {
                return step;
            }
            // One check of the bounds serves both loads from the row's head.
            let default_at = Self::pair(0, INVALID) + STEP;
            let head = &self.cells[2 * state..][..=default_at];
            let (template, default) = (head[STEP].get(), head[default_at].get());
            if template == EMPTY_TEMPLATE {
                return default;
            }
            let shared = self.templates[template + token].get();
            return if shared == self.accept + ABSENT_AFTER_ACCEPT {
                seldom(default)
            } else {
                shared
            };
        }
        self.cells[state + token].get()
    }

    // only: Sparse
    /// The index of a column's pair in a row that overlaps others. The first pair is the template's.
    #[inline(always)]
    fn pair(state: usize, column: usize) -> usize {
        2 * (state + column + 1)
    }

    #[inline(always)]
    pub fn goto(&self, state: usize, reduction: Reduction) -> usize {
        // only: Sparse
        if !self.templates.is_empty() {
            return self.own(state, reduction.lhs).map_or(reduction.usual_goto, seldom);
        }
        self.dense_goto(state, reduction.lhs)
    }

    // only: Recovery | Ascent
    /// The row of the state that `step` enters, which must be one that something can be pushed on.
    pub fn row(&self, step: usize) -> usize {
        step.checked_sub(self.reducing).map_or(step, |number| self.reduction(number).state)
    }

    // only: Ascent
    /// The step by which `state` pushes `symbol`, be it a token or not.
    pub fn transition(&self, state: usize, symbol: usize) -> usize {
        // only: Sparse
        for number in 0..self.reductions.len() / REDUCTION_CELLS {
            if self.reduction(number).lhs == symbol {
                return self.goto(state, self.reduction(number));
            }
        }
        self.action(state, symbol)
    }

    #[inline(always)]
    pub fn dense_goto(&self, state: usize, lhs: usize) -> usize {
        self.cells[state + lhs].get()
    }

    // only: Unfolded
    /// The move of a reduction, with `top` above `depth` states of `stack`.
    #[inline(always)]
    pub fn look_up(&self, key: u64, stack: &[C], depth: usize, top: usize) -> Move {
        let cell = |index: u32| usize::from((key >> (16 * index)) as u16);
        let reduction @ Reduction { len, lhs, .. } = match size_of::<C>() {
            2 => Reduction { len: cell(0), lhs: cell(1), usual_goto: cell(2), state: cell(3) },
            _ => self.reduction(key as usize),
        };
        let from = match len {
            0 if top < self.reducing => top,
            0 => reduction.state,
            _ => stack[depth - len].get(),
        };
        Move { len, lhs, from: Some(from), to: Some(self.goto(from, reduction)) }
    }

    // only: Recovery
    /// The number of the type of the symbol that leads to `state`.
    pub fn value_type(&self, state: usize) -> usize {
        self.own(state, self.type_column).unwrap_or(0)
    }

    #[inline(always)]
    fn own(&self, state: usize, column: usize) -> Option<usize> {
        // only: Sparse
        if !self.templates.is_empty() {
            let at = Self::pair(state, column);
            let is_own = self.cells[at + CHECK].get() == column + 1;
            return is_own.then(|| self.cells[at + STEP].get());
        }
        Some(self.cells[state + column].get())
    }

    #[inline(always)]
    pub fn reduction(&self, number: usize) -> Reduction {
        let fields = &self.reductions[REDUCTION_CELLS * number..][..REDUCTION_CELLS];
        let &[len, lhs, usual_goto, state] = fields else { unreachable!() };
        Reduction {
            len: len.get(),
            lhs: lhs.get(),
            usual_goto: usual_goto.get(),
            state: state.get(),
        }
    }

    // only: Trace
    #[inline(always)]
    pub fn trace(&self, step: Trace) {
        if let Some(trace) = self.trace {
            trace(step);
        }
    }
}
