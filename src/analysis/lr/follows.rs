//! The lookaheads of every item in a state, as a function of those of its kernel.
//!
//! These are `always_follows` and `follow_kernel_items` of Denny and Malloy (2010). With them a step
//! of LR(1) is a few unions of sets, and no state is closed a second time. Invariant: in every LR(1)
//! state with this core, a node has its `always` tokens and the lookaheads of its `kernel_items`.
//!
//! ```text
//! kernel 0     s: 'a' • x 'c'
//! kernel 1     t: 'a' • x          the goto on x: always {'c'}, and kernel items {1}
//! ```

use super::StateId;
use super::lalr::{LookaheadGraph, Source};
use super::pool::{Pool, SetId};
use crate::grammar::SymbolId;
use crate::support::collect::CollectVec;
use crate::support::digraph::Relation;
use crate::support::index::IdVec;

pub struct Follows {
    /// Holds sets of tokens, and sets of positions in a kernel.
    pub pool: Pool,
    /// By node of the [`LookaheadGraph`]: the tokens that it has whatever the kernel's lookaheads are.
    pub always: Vec<SetId>,
    /// By node: the positions of the kernel items whose lookaheads it has too.
    pub kernel_items: Vec<SetId>,
    positions: Vec<u32>,
}

impl Follows {
    pub fn new(graph: &LookaheadGraph) -> Self {
        let states = &graph.automaton.states;
        let widest = states.iter().map(|state| state.kernel.len()).max().unwrap_or(0);
        let mut pool = Pool::new(widest.max(graph.grammar.token_count()));
        let mut always = graph.read_sets(&mut pool);
        let mut kernel_items = Vec::with_capacity(graph.node_count);
        // The part of `includes` that stays within a state.
        let mut internal = Vec::new();
        for (id, state) in states.entries() {
            for position in 0..state.kernel.len() {
                pool.insert(position as u32);
                kernel_items.push(pool.finish());
            }
            for goto in &state.gotos {
                let node = kernel_items.len() as u32;
                kernel_items.push(SetId::EMPTY);
                for &item in &states[goto.target].kernel {
                    if graph.nullable_rest[item] {
                        internal.push((node, graph.node(id, graph.sources[item])));
                    }
                }
            }
        }
        let internal = Relation::new(graph.node_count, &internal);
        for sets in [&mut always, &mut kernel_items] {
            pool.close(&internal, &mut (0..graph.node_count as u32), sets);
        }
        Self { pool, always, kernel_items, positions: Vec::new() }
    }

    /// Adds to `always` the tokens that follow a kernel item's left side in every context, such as
    /// the operators after an expression. The paper finds that out anew for each conflict, by going
    /// back to each goto, which is cubic in the number of operators.
    pub fn add_universal_follows(&mut self, graph: &LookaheadGraph) {
        let (grammar, states) = (graph.grammar, &graph.automaton.states);
        let mut universal: IdVec<SymbolId, Option<SetId>> =
            IdVec::filled(None, grammar.symbol_count());
        for (id, state) in states.entries() {
            let always = &self.always[graph.first_node[id] as usize + state.kernel.len()..];
            for (goto, &tokens) in state.gotos.iter().zip(always) {
                let so_far = universal[goto.symbol].unwrap_or(tokens);
                universal[goto.symbol] = Some(self.pool.intersection(so_far, tokens));
            }
        }
        for (id, state) in states.entries() {
            let of_item = |&item| universal[grammar.lhs_of(item)].unwrap_or(SetId::EMPTY);
            let kernel: Vec<SetId> = state.kernel.iter().map(of_item).collect_vec();
            let first = graph.first_node[id] as usize;
            for node in first..first + kernel.len() + state.gotos.len() {
                self.always[node] = self.evaluate_node(node, &kernel);
            }
        }
    }

    /// The lookaheads of `source` in a state with the LR(0) state `core` and these of its kernel.
    pub fn evaluate(
        &mut self,
        graph: &LookaheadGraph,
        core: StateId,
        kernel: &[SetId],
        source: Source,
    ) -> SetId {
        self.evaluate_node(graph.node(core, source) as usize, kernel)
    }

    fn evaluate_node(&mut self, node: usize, kernel: &[SetId]) -> SetId {
        self.positions.clear();
        self.pool.for_each(self.kernel_items[node], |position| self.positions.push(position));
        self.pool.add(self.always[node]);
        for &position in &self.positions {
            self.pool.add(kernel[position as usize]);
        }
        self.pool.finish()
    }
}
