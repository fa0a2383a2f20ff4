//! The GLR driver's stacks, for explaining and repairing its errors.

// only: Repair
use super::super::actions::Context;
use super::super::error::account::Guidance;
use super::branches::branches;
// only: Repair
use super::super::explain::stacks::MOST_STACKS;
use super::super::explain::{Branch, Scene};
// only: Repair
use super::super::input::{Ending, IntoToken};
use super::super::lr::{Lookahead, Machine};
// only: Repair
use super::super::lr::repairing::Driver;
// only: Repair
use super::super::repair::queue::Cut;
use super::super::span::Span;
// only: Repair
use super::super::lr::failure::takes;
// only: Repair
use super::super::tables::Reduced;
// only: Repair
use super::Act;
use super::graph::Graph;
use super::{Glr, GlrGrammar};
use alloc::{vec, vec::Vec};

impl<G: GlrGrammar> Glr<G> {
    /// The graph counts only if it has shifted the `deferred` tokens.
    pub(super) fn look<T>(
        machine: &Machine<G>,
        graph: &mut Graph,
        deferred: &[(Lookahead<G>, Span)],
        guidance: &Guidance,
        at: impl FnOnce(&Scene) -> T,
    ) -> T {
        let mut all = vec![Branch::default()];
        if !deferred.is_empty() {
            graph.rewind();
            all = branches(graph, &|index| match usize::try_from(index) {
                Ok(index) => deferred[index].1,
                Err(_) => machine.context.spans.get(index.unsigned_abs() - 1),
            });
        }
        at(&Scene {
            guide: &guidance.guide,
            moves: &G::glr().tables,
            rows: &|slot| Self::state(machine, machine.depth - slot),
            spans: &|slot| machine.context.spans.in_slot(slot),
            depth: machine.depth,
            branches: &all,
        })
    }
}

// only: Repair
impl<G: GlrGrammar> Driver for Glr<G> {
    type Grammar = G;

    #[inline(always)]
    fn machine(&mut self) -> &mut Machine<G> {
        &mut self.machine
    }

    #[inline(always)]
    fn is_over(&self) -> bool {
        self.is_finished()
    }

    fn next_tokens(&self) -> Vec<super::super::TokenKind> {
        self.expected()
    }

    #[inline(always)]
    fn go<P, I: IntoToken<G::Token>>(
        &mut self,
        params: &mut P,
        next: impl FnMut(&mut P) -> Option<I>,
        ending: Ending,
        act: impl FnMut(&mut G, usize, &mut Context, &mut P) -> Reduced,
    ) {
        self.run(params, next, ending, act);
    }

    fn has_one_stack(&self) -> bool {
        self.split.is_none() && self.unread.is_empty()
    }

    #[inline]
    fn fits(&mut self, token: usize, room: &mut Vec<G::Cell>) -> bool {
        let (machine, glue) = (&self.machine, G::glr());
        if self.split.is_none() {
            if takes(G::tables(), &machine.stack[..machine.depth], machine.state, token, room) {
                return true;
            }
            self.graph.restart(&glue.tables, Self::state(machine, 0), glue.limit);
        }
        !self.graph.refuses(&glue.tables, &|depth| Self::state(machine, depth), token as u32)
    }

    fn show(&mut self, guidance: &Guidance, to: &mut dyn FnMut(&Scene)) {
        Self::look(&self.machine, &mut self.graph, &self.deferred, guidance, to);
    }

    fn cut(&mut self, Cut { branch, mut count }: Cut, act: Act<G>) {
        if self.split.is_some() {
            let (top, path) = self.graph.stacks(MOST_STACKS).swap_remove(branch);
            self.graph.keep_only(top, &path);
            let state = self.graph.vertex(top).state;
            if !(self.prepare(top) && self.replay(act)) {
                return;
            }
            // The top state may be one that only reduces, and so has no row to tell its type.
            if count > 0 {
                self.machine.context.spans.pop(1);
                self.machine.pop_states(1);
                self.machine.values.discard(super::replay::type_of::<G>(state));
                count -= 1;
            }
        }
        self.machine.cut(Cut { branch, count }, act);
    }
}
