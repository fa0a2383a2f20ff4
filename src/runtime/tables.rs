//! Reading the packed LR tables, whose layout [`encoding`](super::encoding) gives.

use super::TokenKind;
use super::encoding::{ABSENT_AFTER_ACCEPT, CHECK, EMPTY_TEMPLATE, REDUCTION_CELLS, STEP};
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

/// The LR tables of a grammar. In a generated file they are a constant, so rustc removes the parts
/// of the driver that the grammar does not use.
pub struct Tables<'a, C> {
    /// The tokens that an error may list, in the order in which it lists them.
    pub kinds: &'a [TokenKind],
    pub cells: &'a [C],
    /// Empty in dense tables.
    pub templates: &'a [C],
    /// The fields of each [`Reduction`].
    pub reductions: &'a [C],
    /// For each nonterminal, the goto of most states. Only [`Self::transition`] reads this, and
    /// only if there are templates.
    pub usual_gotos: &'a [C],
    pub reducing: usize,
    pub reduce: usize,
    pub accept: usize,
    pub type_column: usize,
    pub max_depth: usize,
    pub has_empty_rules: bool,
    /// Whether the grammar uses `error` or yacc's macros.
    pub recovers: bool,
    pub tracks_spans: bool,
    /// Whether some action can fail, in which case its error needs a span.
    pub actions_fail: bool,
    /// Whether the lexer asks the parser which tokens it can accept, as for `%contextual`.
    pub is_asked: bool,
    /// `%initial-action` is run as if it were the action of the reduction with this number.
    pub initial_action: Option<usize>,
    pub trace: Option<fn(Trace)>,
}

/// What a cell tells the parser to do with its lookahead.
pub enum Step {
    Shift(usize),
    Reduce(usize),
    Accept,
    Error,
}

#[derive(Clone, Copy)]
pub struct Reduction {
    pub len: usize,
    pub lhs: usize,
    /// The default goto in compressed tables: the state that most states go to on `lhs`.
    pub usual_goto: usize,
    /// For an empty rule that needs no lookahead: the state that reduces it.
    pub state: usize,
}

/// How a reduction changes the stack of states. The generated code has it as a constant next to the
/// action. That avoids loading a [`Reduction`] from the tables, and often the goto too.
#[derive(Clone, Copy)]
pub struct Move {
    pub len: usize,
    pub lhs: usize,
    /// For an empty rule, the state that reduces it. `None` means the top state.
    pub from: Option<usize>,
    /// The goto, if it is known.
    pub to: Option<usize>,
}

/// What the generated code of a reduction returns after it has run the action.
pub enum Done {
    Folded(Move),
    /// The reduction's four cells, packed from the lowest bits up, or its number if the cells are
    /// wider than 16 bits. The driver could look the cells up, but each load would have to wait for
    /// the one before. As a constant they are available as soon as the processor has predicted
    /// which action runs, so it can start on the goto at once.
    Key(u64),
}

pub type Reduced = Result<Done, Cause>;

#[inline(always)]
pub fn moves(len: usize, lhs: usize, from: Option<usize>, to: Option<usize>) -> Reduced {
    Ok(Done::Folded(Move { len, lhs, from, to }))
}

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
    /// These three are for GLR. `Split` is when it starts to defer actions, `Tops` gives the number
    /// of stack tops after a shift, and `Join` is when it runs the deferred actions.
    Split,
    Tops(usize),
    Join,
}

/// Marks a value as the unlikely one. The compiler then emits a branch, which the processor can
/// predict, and not a conditional move, which it would have to wait for.
#[cold]
#[inline(always)]
fn seldom(step: usize) -> usize {
    step
}

impl<C: Cell> Tables<'_, C> {
    #[inline(always)]
    pub fn step(&self, state: usize, token: usize) -> Step {
        match self.action(state, token) {
            target if target < self.reduce => Step::Shift(target),
            step if step < self.accept => Step::Reduce(step - self.reduce),
            step if step == self.accept => Step::Accept,
            _ => Step::Error,
        }
    }

    /// The reduction of a state that does nothing else, and so needs no lookahead.
    #[inline(always)]
    pub fn only_reduction(&self, state: usize) -> Option<usize> {
        state.checked_sub(self.reducing)
    }

    /// The cell for a token.
    #[inline(always)]
    pub fn action(&self, state: usize, token: usize) -> usize {
        if !self.templates.is_empty() {
            if let Some(step) = self.own(state, token) {
                return step;
            }
            // Slicing first lets one bounds check cover both loads from the start of the row.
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

    /// The index of a column's check and step in compressed tables. A row's first pair names its
    /// template.
    #[inline(always)]
    fn pair(state: usize, column: usize) -> usize {
        2 * (state + column + 1)
    }

    #[inline(always)]
    pub fn goto(&self, state: usize, reduction: Reduction) -> usize {
        if !self.templates.is_empty() {
            return self.own(state, reduction.lhs).map_or(reduction.usual_goto, seldom);
        }
        self.dense_goto(state, reduction.lhs)
    }

    // only: Recovery | Ascent | Reuse
    /// The row of the state that `step` enters. That state must have a row, or else reduce an empty
    /// rule, since only then can a symbol be pushed on top of it.
    pub fn row(&self, step: usize) -> usize {
        step.checked_sub(self.reducing).map_or(step, |number| self.reduction(number).state)
    }

    // only: Ascent | Reuse
    /// The shift or the goto of `state` on `symbol`, which may be a token or a nonterminal.
    pub fn transition(&self, state: usize, symbol: usize) -> usize {
        let nonterminal = symbol.checked_sub(self.type_column);
        match nonterminal.and_then(|index| self.usual_gotos.get(index)) {
            Some(usual) => self.own(state, symbol).unwrap_or(usual.get()),
            None => self.action(state, symbol),
        }
    }

    #[inline(always)]
    pub fn dense_goto(&self, state: usize, lhs: usize) -> usize {
        self.cells[state + lhs].get()
    }

    /// Decodes a [`Done::Key`] and finds its goto. The parser's states are the first `depth` of
    /// `stack`, and then `top`.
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

    #[inline(always)]
    pub fn trace(&self, step: Trace) {
        if let Some(trace) = self.trace {
            trace(step);
        }
    }
}
