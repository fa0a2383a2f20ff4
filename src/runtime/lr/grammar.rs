//! What the shift-reduce driver needs of a grammar. A generated file implements these traits with
//! constants, and `gen parse` with tables that it has just built.

use super::super::actions::Control;
use super::super::error::ParseError;
use super::super::span::Span;
use super::super::tables::{Cell, Reduced, Tables};
use super::spans::Spans;
use super::trial::Probe;
use super::{Failure, Machine};

/// Provides a grammar's tables. The other methods are hooks, which a generated file overrides if it
/// includes the module for that feature.
pub trait Grammar: Copy {
    type Cell: Cell;

    fn tables(&self) -> &Tables<'_, Self::Cell>;

    /// Without `error` rules and yacc's macros, every failure ends the parse.
    fn recover<V: Values<Grammar = Self>>(machine: &mut Machine<V>, failure: Failure) {
        machine.give_up(failure);
    }

    /// Tells the lexer whether the parser can accept a `%contextual` token next.
    #[inline(always)]
    fn takes(probe: &mut Probe<Self::Cell>, token: usize) -> bool {
        probe.takes_once(token)
    }

    /// Called when a reduction has led to this state. Whether the driver is to pause, so that the
    /// states as code can take the parse back.
    #[inline(always)]
    fn yields(_state: usize, _: &mut Context) -> bool {
        false
    }

    /// Adds an explanation to a syntax error, based on the parser's stack.
    fn explain<V: Values<Grammar = Self>>(_: &Machine<V>, _: &mut ParseError) {}
}

/// The values of the symbols on the parser's stack: one vector for each type but `()`.
pub trait Values {
    type Grammar: Grammar;
    type Token;

    /// Whether an action may assign to `@$`.
    const SETS_SPANS: bool = true;

    // only: Repair
    /// Whether reductions can be [undone](Self::undo), since they only add to a tree.
    const UNDOES: bool = false;

    /// The token's symbol number, as in the report.
    fn number(token: &Self::Token) -> usize;

    /// `token` is `None` for `error` and for the end of the input.
    fn shift(&mut self, number: usize, token: Option<Self::Token>, span: Span);

    /// Drops the top symbol's value, whose type has this number. Only recovery does that.
    fn discard(&mut self, _: usize) {}

    /// Called when the parser has read a lookahead, before it makes any reduction on it.
    #[inline(always)]
    fn note_lookahead(&mut self) {}

    /// Called when the token or lexical error at this span is not shifted at once, so that recovery
    /// may yet discard it.
    fn note_read(&mut self, _: Span) {}

    // only: Recovery
    /// Called when the text from this offset on is about to be read again.
    fn note_unread(&mut self, _: usize) {}

    // only: Recovery
    /// Called when a repair has inserted the token with this number at this offset.
    fn note_inserted(&mut self, _: usize, _: usize) {}

    // only: Repair
    /// Undoes the reductions since the last [`Self::note_lookahead`].
    fn undo(&mut self) {}

    // only: Repair
    /// After [`Self::undo`], the span of the symbol at this index of the stack, counted from the
    /// bottom.
    fn span_of(&self, _: usize) -> Span {
        Span::default()
    }

    // only: Reuse
    fn tree(&mut self) -> Option<&mut super::super::tree::builder::TreeBuilder> {
        None
    }
}

/// What an action can reach besides the values.
#[derive(Default)]
pub struct Context {
    pub spans: Spans,
    pub control: Control,
    /// The driver [yields](Grammar::yields) once it has added so many more elements to lists. With 0
    /// it never does.
    pub yields_after: u32,
}

pub type CellOf<V> = <<V as Values>::Grammar as Grammar>::Cell;

/// `yy_reduce`, which runs the action of a reduction by its number. `P` holds the `%parse-param`s.
pub trait Act<V, P>: FnMut(&mut V, usize, &mut Context, &mut P) -> Reduced {}

impl<V, P, F: FnMut(&mut V, usize, &mut Context, &mut P) -> Reduced> Act<V, P> for F {}
