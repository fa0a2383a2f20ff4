//! Switching back and forth between the states as code and the GLR driver.
//!
//! The code runs the automaton without its conflicts. At a conflict it hands over to the driver, as
//! it does at an error. Once only one stack is left, the tables continue until they have added a
//! few elements to lists, by rules such as `statements: statements statement`. Then a generated
//! function takes the list off the stack, and parses its remaining elements. It hands over again at
//! the next conflict, or at the end of the list.

use super::super::ascent::{Ascending, Ascent, Input};
use super::super::input::{IntoToken, Request};
use super::super::lr::Machine;
use super::super::lr::grammar::{Act, Context, Grammar};
use super::super::span::Span;
use super::super::tables::Step;
use super::{Glr, GlrValues};

/// The code does not take back a parse whose stack is deeper than this, since a tree has to record
/// all the stack's states at each switch.
const DEEPEST_TURN: usize = 256;

/// What the function for a list needs to know about the stack that it takes over from.
pub struct Turn<'a, V> {
    /// The state after the list.
    pub state: usize,
    /// The stacks of values. The list's value is on top of the stack for its type.
    pub values: &'a mut V,
    /// How many more symbols the stack may hold.
    pub room: isize,
    /// The span of the symbol under the list.
    pub under: Span,
}

impl<V: GlrValues + Ascending> Glr<V> {
    /// Finishes the parse that `code` has handed over. `resume` calls the function for a list. The
    /// code may run on a stack of up to `room` symbols, or not at all if that is 0.
    #[inline(always)]
    pub fn take_turns<P, I: IntoToken<V::Token>, In: Input, Next>(
        &mut self,
        code: &mut Ascent<V, In, Next>,
        room: usize,
        params: &mut P,
        mut act: impl Act<V, P>,
        mut resume: impl FnMut(&mut Ascent<V, In, Next>, &mut P, Turn<V>),
    ) where
        Next: FnMut(&mut In, &mut P, Request) -> Option<I>,
    {
        code.spill_onto(&mut self.machine);
        let ending = code.ending;
        while !self.is_finished() {
            self.machine.context.yields_after = u32::from(room > 0);
            self.run(params, |params, fits| code.pull(params, fits), ending, &mut act);
            let has_one_stack = !self.is_finished() && self.unread.is_empty();
            let machine = &mut self.machine;
            if has_one_stack && machine.depth <= room.min(DEEPEST_TURN) && machine.list_goes_on() {
                let (state, list) = (machine.state, machine.context.spans.get(0));
                code.take_back(machine);
                let (room, under) = ((room - machine.depth) as isize, machine.context.spans.get(0));
                resume(code, params, Turn { state, values: &mut machine.values, room, under });
                // The code counts no tokens, but recovery must see whether it has shifted any.
                machine.context.control.shifted += usize::from(code.last.end != list.end);
                code.spill_onto(machine);
            }
        }
    }
}

impl Context {
    /// Counts an element of a list for which there is code. Returns whether the driver is to pause.
    #[inline(always)]
    pub fn count_element(&mut self) -> bool {
        let is_due = self.yields_after == 1;
        self.yields_after = self.yields_after.saturating_sub(1);
        is_due
    }
}

impl<V: GlrValues> Machine<V> {
    /// Whether the code may parse the next element of the list on top of the stack. It must not be
    /// given an unexpected token that has already caused reductions, since it could not undo those
    /// to compute the expected tokens.
    #[inline]
    fn list_goes_on(&mut self) -> bool {
        if self.context.control.recovering() || self.recoveries.owes_token {
            return false;
        }
        let Some((token, _)) = self.held else { return true };
        let grammar = self.grammar;
        match grammar.tables().step(self.state, token) {
            Step::Shift(_) => true,
            Step::Reduce(reduction) if grammar.tables().reduction(reduction).len == 0 => {
                self.probe(|probe| probe.takes_once(token))
            }
            _ => false,
        }
    }
}
