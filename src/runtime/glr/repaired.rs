//! The GLR driver under repair.

use super::super::TokenKind;
use super::super::explain::Scene;
use super::super::explain::stacks::MOST_STACKS;
use super::super::input::{Ending, IntoToken, Oracle};
use super::super::lr::grammar::Act;
use super::super::lr::guided::Guided;
use super::super::lr::{Detection, Lookahead, Machine};
use super::super::repair::driver::Driver;
use super::super::repair::front::Waiting;
use super::super::repair::planner::Cut;
use super::super::span::Span;
use super::{Bound, Glr, GlrGrammar, GlrValues, Split};
use alloc::vec::Vec;

impl<V: GlrValues<Grammar: Guided>> Driver for Glr<V> {
    type Values = V;

    #[inline(always)]
    fn machine(&self) -> &Machine<V> {
        &self.machine
    }

    #[inline(always)]
    fn machine_mut(&mut self) -> &mut Machine<V> {
        &mut self.machine
    }

    #[inline(always)]
    fn run_alone<P, I: IntoToken<V::Token>>(
        &mut self,
        params: &mut P,
        next: impl FnMut(&mut P, Oracle) -> Option<I>,
        ending: Ending,
        act: &mut impl Act<V, P>,
    ) -> bool {
        self.run_machine(params, next, ending, act, Detection::Immediate)
    }

    fn give<P>(
        &mut self,
        params: &mut P,
        mut token: Option<Waiting<V::Token>>,
        ending: Ending,
        act: &mut dyn Act<V, P>,
    ) {
        self.run(params, |_, _| token.take(), ending, act);
    }

    fn fits(&mut self, token: usize) -> bool {
        Glr::fits(self, token)
    }

    fn expected(&self) -> Vec<TokenKind> {
        Glr::expected(self)
    }

    fn has_one_stack(&self) -> bool {
        !self.is_split && self.unread.is_empty()
    }

    fn at_rest(&mut self) -> Option<&mut Machine<V>> {
        self.alone()
    }

    fn take_unread(&mut self) -> Vec<(Lookahead<V>, Span)> {
        core::mem::take(&mut self.unread)
    }

    fn look(&self, at: &mut dyn FnMut(&Scene)) {
        Split { machine: &self.machine, graph: &self.graph, deferred: &self.deferred }.look(at);
    }

    fn cut(&mut self, Cut { branch, mut count }: Cut, act: Bound<V>) {
        if self.is_split {
            self.graph.rewind();
            let (top, path) = self.graph.stacks(MOST_STACKS).swap_remove(branch);
            self.graph.keep_only(top, &path);
            let ty = self.machine.grammar.glue().type_of(self.graph.vertex(top).state);
            if !(self.prepare(top) && self.replay(act)) {
                return;
            }
            // The top state may be one that only reduces, and so has no row to tell its type.
            if count > 0 {
                self.machine.context.spans.pop(1);
                self.machine.pop_states(1);
                self.machine.values.discard(ty);
                count -= 1;
            }
        }
        self.machine.cut(Cut { branch, count }, act);
    }
}
