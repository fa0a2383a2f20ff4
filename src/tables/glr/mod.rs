//! The two sets of tables of a GLR parser. The LR driver gets the automaton without its conflicts.
//! The graph of stacks gets the whole automaton, in the layout that `runtime::glr::tables`
//! describes.

#[cfg(test)]
mod first_tests;
// A build script does not compile the runtime, so this one file of it is included here.
#[path = "../../runtime/glr/order.rs"]
#[allow(clippy::duplicate_mod, dead_code)]
mod order;
mod orders;
mod sharing;
#[cfg(test)]
pub(super) mod tests;

pub use orders::Orders;
pub use sharing::shared_types;

use super::{Packed, find_loop};
use crate::analysis::lr::{Automaton, State, StateId, Transition};
use crate::analysis::sets;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;

/// What the graph of stacks needs besides the shift-reduce driver's tables.
pub struct GraphTables {
    pub whole: Whole,
    /// For each rule, the driver's reduction that runs its action.
    pub reductions: Vec<u32>,
    /// For each reduction, its rule plus one if that is tracked. It is empty if no rule is.
    pub tracked: Vec<u32>,
}

impl GraphTables {
    /// `packed` must have been made with the effects that [`Orders::set_apart`] returns.
    pub fn new(
        grammar: &Grammar,
        automaton: &Automaton,
        packed: &mut Packed,
        orders: Orders,
    ) -> Self {
        let reductions = number_reductions(grammar, packed);
        let mut tracked = vec![0; if orders.tracked.is_empty() { 0 } else { packed.rules.len() }];
        for (number, &rule) in packed.rules.iter().enumerate() {
            if orders.tracked.binary_search(&rule).is_ok() {
                tracked[number] = rule.0 + 1;
            }
        }
        let whole = Whole { orders: orders.cells, ..Whole::new(grammar, automaton) };
        Self { whole, reductions, tracked }
    }
}

/// Whether a plain shift-reduce parser would miss a parse, or go on for ever. A conflict on
/// `error` does not count, since recovery never reduces on it.
pub fn has_choices(grammar: &Grammar, automaton: &Automaton) -> bool {
    automaton.conflicts.iter().any(|conflict| conflict.token != SymbolId::ERROR)
        || find_loop(grammar, automaton).is_some()
}

/// The automaton with no action wherever the graph of stacks has to take over.
///
/// That is at each conflict, and at each reduction to a symbol that derives itself, because the
/// readings of such a symbol can be compared only if the graph has made all of them.
pub fn deterministic_part(grammar: &Grammar, automaton: &Automaton) -> Automaton {
    let mut part = Automaton { conflicts: Vec::new(), ..automaton.clone() };
    for (id, state) in part.states.ids().zip(part.states.iter_mut()) {
        let tokens = automaton.conflicts_in(id).iter().map(|conflict| conflict.token);
        let contested: Vec<SymbolId> =
            tokens.filter(|&token| token != SymbolId::ERROR).collect_vec();
        if contested.is_empty() {
            continue;
        }
        let shifts = automaton.shifts(id).iter().copied();
        let shifts = shifts.filter(|shift| contested.binary_search(&shift.symbol).is_err());
        state.shifts = part.shift_lists.push(shifts.collect());
        state.errors.extend(contested);
        state.errors.sort_indirectly();
        state.errors.dedup();
        // The default could be the empty rule in front of a recursion, which would loop on a wrong
        // token.
        state.default_reduction = None;
    }
    let cyclic = grammar.self_deriving(&sets::nullable(grammar));
    remove_reductions(&mut part, |rule| cyclic[grammar.rules[rule].lhs]);
    // Only precedence can have left a loop, and each round of such a loop reduces an empty rule.
    if find_loop(grammar, &part).is_some() {
        remove_reductions(&mut part, |rule| grammar.rules[rule].rhs.is_empty());
    }
    part
}

fn remove_reductions(automaton: &mut Automaton, is_removed: impl Fn(RuleId) -> bool) {
    for state in automaton.states.iter_mut() {
        if state.reductions.iter().any(|reduction| is_removed(reduction.rule)) {
            state.reductions.retain(|reduction| !is_removed(reduction.rule));
            state.default_reduction = None;
        }
    }
}

/// For each rule, the number of the reduction that runs its action. Rules that only the graph
/// reduces are added to `packed.rules`, from which the dispatch on actions is generated.
pub fn number_reductions(grammar: &Grammar, packed: &mut Packed) -> Vec<u32> {
    let mut numbers = IdVec::filled(None, grammar.rule_count());
    for (number, &rule) in (0..).zip(&packed.rules) {
        numbers[rule] = Some(number);
    }
    let number = |(rule, number): (RuleId, &Option<u32>)| {
        number.unwrap_or_else(|| {
            packed.rules.push(rule);
            packed.rules.len() as u32 - 1
        })
    };
    numbers.entries().map(number).collect_vec()
}

/// Every action of the automaton.
#[derive(Default)]
pub struct Whole {
    pub states: Vec<u32>,
    pub keys: Vec<u32>,
    pub values: Vec<u32>,
    pub rules: Vec<u32>,
    pub orders: Vec<u32>,
    /// For each `%merge` function, the first rule that names it. The functions are numbered from 1,
    /// and a name that is used with several types counts once for each.
    pub merges: Vec<RuleId>,
}

impl Whole {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut whole = Self::default();
        let pair = |transition: &Transition| (transition.symbol, transition.target.0);
        let mut shifts = IdVec::filled(None, automaton.shift_lists.len());
        let (cyclic, mut lists) =
            (grammar.self_deriving(&sets::nullable(grammar)), Lists::default());
        for (id, state) in automaton.states.entries() {
            let [shifts_start, shifts_end] = *shifts[state.shifts]
                .get_or_insert_with(|| whole.add_run(automaton.shifts(id).iter().map(pair)));
            let [gotos_start, gotos_end] = whole.add_run(state.gotos.iter().map(pair));
            let [_, end] =
                whole.add_run(lists.ranges(&reductions(automaton, id, state)).into_iter());
            let default =
                state.default_reduction.filter(|&rule| grammar.rules[rule].lhs != grammar.accept());
            let is_eager = default.is_some_and(|rule| !cyclic[grammar.rules[rule].lhs])
                && (shifts_start, gotos_end) == (shifts_end, end);
            let default = default.map_or(0, |rule| rule.0 + 1);
            whole.states.push_all([state.accessing_symbol.0, default, is_eager.into()]);
            whole.states.push_all([shifts_start, shifts_end, gotos_start, gotos_end, end]);
        }
        whole.values.append(&mut lists.cells);

        let mut functions = IndexMap::default();
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            let merge = rule.merge.as_ref().map_or(0, |(name, _)| {
                *functions.entry((name, grammar.symbols[rule.lhs].ty)).or_insert_with(|| {
                    whole.merges.push(id);
                    whole.merges.len() as u32
                })
            });
            whole.rules.push_all([
                rule.lhs.0,
                rule.rhs.len() as u32,
                rule.dprec.unwrap_or(0),
                merge,
            ]);
        }
        whole
    }

    #[cfg(feature = "cli")]
    pub fn lend(&self) -> crate::runtime::glr::tables::GlrTables<'_> {
        let Self { states, keys, values, rules, orders, .. } = self;
        crate::runtime::glr::tables::GlrTables { states, keys, values, rules, orders }
    }

    /// Appends a run of keys and values, and returns its start and end.
    fn add_run(&mut self, entries: impl Iterator<Item = (SymbolId, u32)>) -> [u32; 2] {
        let start = self.keys.len() as u32;
        for (symbol, value) in entries {
            self.keys.push(symbol.0);
            self.values.push(value);
        }
        [start, self.keys.len() as u32]
    }
}

/// The lists of the rules that are reduced on one token.
#[derive(Default)]
struct Lists {
    cells: Vec<u32>,
    places: IndexMap<Vec<u32>, u32>,
}

impl Lists {
    /// Groups the tokens into ranges that reduce the same rules. Returns the first token of each
    /// range, with the offset of its list of rules. This saves much where hundreds of keywords can
    /// be names.
    fn ranges(&mut self, entries: &[(SymbolId, u32)]) -> Vec<(SymbolId, u32)> {
        let mut ranges: Vec<(SymbolId, u32)> = Vec::new();
        for entries in entries.chunk_by(|a, b| a.0 == b.0) {
            let (token, rules) = (entries[0].0, entries.iter().map(|it| it.1).collect_vec());
            let place = *self.places.entry(rules).or_insert_with_key(|rules| {
                self.cells.push(rules.len() as u32);
                self.cells.extend(rules);
                (self.cells.len() - rules.len()) as u32
            });
            ranges.pop_if(|end| end.0 == token);
            if ranges.last().is_none_or(|last| last.1 != place) {
                ranges.push((token, place));
            }
            ranges.push((SymbolId(token.0 + 1), 0));
        }
        ranges
    }
}

/// What the state reduces on each token, where that is not just its default.
fn reductions(automaton: &Automaton, id: StateId, state: &State) -> Vec<(SymbolId, u32)> {
    let conflicts = automaton.conflicts_in(id);
    let is_contested =
        |token: SymbolId| conflicts.binary_search_by_key(&token, |conflict| conflict.token).is_ok();
    let mut entries: Vec<(SymbolId, u32)> =
        state.errors.iter().map(|&token| (token, 0)).collect_vec();
    for reduction in &state.reductions {
        let is_default = Some(reduction.rule) == state.default_reduction;
        if is_default && conflicts.is_empty() {
            continue;
        }
        for token in reduction.lookaheads.iter().flat_map(|tokens| tokens.iter()) {
            if (!is_default || is_contested(token)) && state.errors.binary_search(&token).is_err() {
                entries.push((token, reduction.rule.0 + 1));
            }
        }
    }
    entries.sort_indirectly();
    entries
}
