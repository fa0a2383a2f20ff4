//! LALR(1) lookaheads (DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets",
//! 1982), for the LR(0) automaton or for one with split states.
//!
//! The paper gives a set of tokens to each goto `(p, A)`, which is the transition of state `p` on the
//! nonterminal `A`:
//!
//! | Term | Meaning |
//! |---|---|
//! | DR | The tokens that the goto's target shifts. |
//! | `(p, A)` *reads* `(r, C)` | `r` is that target and `C` is nullable, so what comes after `C` can come next too. |
//! | Read | DR, closed over *reads*: what can follow `A` without finishing the rule around it. |
//! | `(p, A)` *includes* `(q, B)` | A rule `B: β A γ` leads from `q` to `p` by `β`, and `γ` is nullable. |
//! | Follow | Read, closed over *includes*: all that can follow `A` after state `p`. |
//! | *lookback* | From a reduction by `A: ω`, to each goto `(p, A)` whose `p` leads to its state by `ω`. |
//!
//! The lookaheads of a reduction are the union of Follow over its *lookback*.
//!
//! The paper finds *includes* and *lookback* by walking each rule from each goto. Here the kernel
//! items are nodes too, each with an edge to where it was one symbol earlier, so that all those walks
//! share their steps. A path from a goto through items to a goto is then *includes*, and one from a
//! finished item is *lookback*. Invariant: a node's set is the union of the Read sets of all the gotos
//! that it reaches. Only the nodes that a wanted lookahead depends on are solved.
//!
//! ```text
//! s: l '=' r | r;  l: '*' r | 'i';  r: l;
//!
//! the state after l:     s: l • '=' r      r: l •
//! item `r: l •`  →  goto (0, r)  →  goto (0, s)        Read: nothing, nothing, $end
//! ```
//!
//! So that state reduces by `r: l` only on `$end`. SLR would also reduce on `'='`, which follows `r`
//! elsewhere, and would have a conflict.

use super::automaton::position;
use super::pool::{Pool, SetId};
use super::{Automaton, ShiftsId, StateId};
use crate::analysis::sets;
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::digraph::Relation;
use crate::support::index::{Id, IdVec};

/// Gives lookaheads to the reductions of the states that are `wanted`.
pub fn add_lookaheads(grammar: &Grammar, automaton: &mut Automaton, wanted: &IdVec<StateId, bool>) {
    let mut pool = Pool::new(grammar.token_count());
    let graph = LookaheadGraph::new(grammar, automaton);
    // The node of each reduction. Its edges lead to the gotos that the paper has it look back to.
    let mut lookback = Vec::new();
    for (id, state) in automaton.states.entries().filter(|&(id, _)| wanted[id]) {
        lookback.push_all(state.reductions.iter().map(|it| graph.reduction_node(id, it.rule)));
    }
    let sets = graph.solve(&mut pool, wanted, &mut lookback.iter().copied());

    let states = automaton.states.iter_mut().zip(wanted.iter()).filter(|(_, wanted)| **wanted);
    for (reduction, node) in states.flat_map(|(state, _)| &mut state.reductions).zip(lookback) {
        reduction.lookaheads = Some(pool.to_tokens(sets[node as usize], grammar.token_count()));
    }
}

/// Where a kernel item has its lookaheads from, in a state before it.
#[derive(Clone, Copy)]
pub enum Source {
    /// The item was predicted there: the Follow of the goto on its left side.
    Goto(SymbolId),
    /// The kernel item with the dot one symbol earlier.
    Item(ItemId),
}

/// The nodes through which lookaheads flow: for each state in turn, its kernel items, then its gotos.
pub struct LookaheadGraph<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    nullable: IdVec<SymbolId, bool>,
    /// By item: whether all that follows the dot is nullable.
    pub nullable_rest: IdVec<ItemId, bool>,
    /// By item: where it has its lookaheads from, when it is in a kernel.
    pub sources: IdVec<ItemId, Source>,
    /// The node of each state's first kernel item.
    pub first_node: IdVec<StateId, u32>,
    pub node_count: usize,
}

impl<'a> LookaheadGraph<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton) -> Self {
        let nullable = sets::nullable(grammar);
        let mut nullable_rest = IdVec::filled(true, grammar.item_count());
        // Backwards, since an item depends on the next one of its rule.
        for item in nullable_rest.ids().rev() {
            if let Some(symbol) = grammar.next_symbol(item) {
                nullable_rest[item] = nullable[symbol] && nullable_rest[item.advanced()];
            }
        }
        // An item comes from the one before it, unless that one was predicted.
        let mut sources: IdVec<ItemId, Source> = nullable_rest
            .ids()
            .map(|item| Source::Item(ItemId(item.0.saturating_sub(1))))
            .collect();
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            // The rules of `$accept` are not predicted: they are the kernel of state 0.
            if rule.lhs != grammar.accept() {
                let item = grammar.first_item(id);
                sources[if rule.rhs.is_empty() { item } else { item.advanced() }] =
                    Source::Goto(rule.lhs);
            }
        }
        let (mut first_node, mut node_count) = (IdVec::new(), 0);
        for state in automaton.states.iter() {
            first_node.push(node_count as u32);
            node_count += state.kernel.len() + state.gotos.len();
        }
        Self { grammar, automaton, nullable, nullable_rest, sources, first_node, node_count }
    }

    /// The node of `state` that `source` names.
    pub fn node(&self, id: StateId, source: Source) -> u32 {
        let state = &self.automaton.states[id];
        let offset = match source {
            Source::Item(item) => state.kernel.binary_search(&item).expect("a kernel item"),
            Source::Goto(lhs) => state.kernel.len() + position(&state.gotos, lhs).expect("a goto"),
        };
        self.first_node[id] + offset as u32
    }

    /// The node whose set is the lookahead of a reduction.
    pub fn reduction_node(&self, state: StateId, id: RuleId) -> u32 {
        let rule = &self.grammar.rules[id];
        let source = match rule.rhs.len() {
            0 => Source::Goto(rule.lhs),
            length => Source::Item(ItemId(self.grammar.first_item(id).0 + length as u32)),
        };
        self.node(state, source)
    }

    /// The LALR lookaheads by node. They are right for those `roots` that are gotos, items that go
    /// on, or items of the `wanted` states.
    pub fn solve(
        &self,
        pool: &mut Pool,
        wanted: &IdVec<StateId, bool>,
        roots: &mut dyn Iterator<Item = u32>,
    ) -> Vec<SetId> {
        let mut sets = self.read_sets(pool);
        let relation = self.relation(wanted);
        sets.resize(relation.node_count(), SetId::EMPTY);
        pool.close(&relation, roots, &mut sets);
        sets
    }

    /// By node: Read for a goto, and nothing for a kernel item.
    pub fn read_sets(&self, pool: &mut Pool) -> Vec<SetId> {
        let Automaton { states, shift_lists, .. } = self.automaton;
        // DR and `reads` depend only on a goto's target, so they are solved by state.
        let mut shifted: IdVec<ShiftsId, Option<SetId>> = IdVec::filled(None, shift_lists.len());
        let mut read: IdVec<StateId, SetId> = IdVec::filled(SetId::EMPTY, states.len());
        let (mut targets, mut reads) = (Vec::new(), Vec::new());
        for (id, state) in states.entries() {
            if self.grammar.is_token(state.accessing_symbol) {
                continue;
            }
            targets.push(id.0);
            read[id] = *shifted[state.shifts].get_or_insert_with(|| {
                for shift in &shift_lists[state.shifts] {
                    pool.insert(shift.symbol.0);
                }
                pool.finish()
            });
            let nullable = state.gotos.iter().filter(|goto| self.nullable[goto.symbol]);
            reads.push_all(nullable.map(|goto| (id.0, goto.target.0)));
        }
        pool.close(&Relation::new(states.len(), &reads), &mut targets.into_iter(), &mut read);

        let mut sets = Vec::with_capacity(self.node_count);
        for state in states.iter() {
            sets.resize(sets.len() + state.kernel.len(), SetId::EMPTY);
            sets.push_all(state.gotos.iter().map(|goto| read[goto.target]));
        }
        sets
    }

    /// The edges from each node to those whose sets it includes.
    fn relation(&self, wanted: &IdVec<StateId, bool>) -> Relation {
        let states = &self.automaton.states;
        // A state that only reduces, on any token, neither needs lookaheads nor passes them on.
        let matters: IdVec<StateId, bool> = (states.entries())
            .map(|(id, state)| {
                wanted[id]
                    || self.grammar.next_symbol(state.kernel[0]).is_some()
                    || state.kernel.len() > 1
            })
            .collect();
        let mut edges = Vec::new();
        for (id, state) in states.entries() {
            let first_goto = self.first_node[id] + state.kernel.len() as u32;
            for (goto_node, goto) in (first_goto..).zip(&state.gotos) {
                let items = (self.first_node[goto.target]..).zip(&states[goto.target].kernel);
                // A left-recursive symbol leads to many items in a row that have one source.
                let mut last = (u32::MAX, 0);
                for (item_node, &item) in items {
                    let source = self.sources[item];
                    let key = self.key(source);
                    if key != last.0 {
                        last = (key, self.node(id, source));
                    }
                    // The item has the lookaheads that it had before its dot passed the nonterminal.
                    if matters[goto.target] {
                        edges.push((item_node, last.1));
                    }
                    // If the rule can end here, they follow the nonterminal too: this is *includes*.
                    if self.nullable_rest[item] {
                        edges.push((goto_node, last.1));
                    }
                }
            }
        }
        let node_count = self.add_shift_edges(&matters, &mut edges);
        Relation::new(node_count, &edges)
    }

    /// Adds the edges from the items that a shift leads to. Returns the number of nodes.
    ///
    /// If m states share a list of shifts, and one source feeds n items behind those shifts, that
    /// would be m × n edges. An extra node in between, a junction, makes them m + n.
    fn add_shift_edges(
        &self,
        matters: &IdVec<StateId, bool>,
        edges: &mut Vec<(u32, u32)>,
    ) -> usize {
        let Automaton { states, shift_lists, .. } = self.automaton;
        let users = states.entries().map(|(id, state)| (state.shifts.0, id.0)).collect_vec();
        let users = Relation::new(shift_lists.len(), &users);
        let mut junctions = vec![0; self.key_count()];
        let junctions = junctions.as_mut_slice();
        let mut next_junction = self.node_count as u32;
        for (list, shifts) in shift_lists.entries() {
            let first_junction = next_junction;
            for shift in shifts {
                if !matters[shift.target] {
                    continue;
                }
                let items = (self.first_node[shift.target]..).zip(&states[shift.target].kernel);
                for (item_node, &item) in items {
                    let source = self.sources[item];
                    let junction = &mut junctions[self.key(source) as usize];
                    // A lower number is left over from an earlier list.
                    if *junction < first_junction {
                        *junction = next_junction;
                        next_junction += 1;
                        for &user in users.successors(list.0) {
                            edges.push((*junction, self.node(StateId(user), source)));
                        }
                    }
                    edges.push((item_node, *junction));
                }
            }
        }
        next_junction as usize
    }

    pub fn key_count(&self) -> usize {
        self.grammar.item_count() + self.grammar.symbol_count()
    }

    /// A number of its own for each source.
    #[inline(always)]
    pub fn key(&self, source: Source) -> u32 {
        match source {
            Source::Item(item) => item.0,
            Source::Goto(lhs) => (self.nullable_rest.len() + lhs.index()) as u32,
        }
    }
}
