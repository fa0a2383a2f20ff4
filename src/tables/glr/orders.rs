//! The order of the alternatives, for `%define glr.ambiguity first`, as `runtime::glr::order`
//! describes and reads it.
//!
//! The order is that of the rules as they were written. With `%inline op`, the rule `e: e '+' e`
//! stands for two choices: one for `e: e op e` before its first symbol, and one for `op: '+'` before
//! its second. The choices inside the first symbol come between them.

use super::order::Order;
use crate::analysis::lr::Automaton;
use crate::analysis::lr::operators::{self, Binding};
use crate::analysis::sets;
use crate::grammar::cycles::derived_alone;
use crate::grammar::{Ambiguity, Grammar, Origin, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::digraph::Relation;
use crate::support::index::{Id, IdVec};
use crate::support::sort::IndirectSort;
use crate::tables::Effect;

#[derive(Default)]
pub struct Orders {
    pub cells: Vec<u32>,
    /// The rules whose reductions the driver has to note, as it does in `runtime::glr::first`.
    pub tracked: Vec<RuleId>,
}

/// The choices that a rule stands for before each of its symbols, and after the last one.
type Choices = Vec<Vec<u32>>;

impl Orders {
    /// The result is empty except under `glr.ambiguity first`.
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        if automaton.ambiguity != Ambiguity::First {
            return Self::default();
        }
        let bindings = match automaton.has_operators {
            true => operators::bindings(grammar),
            false => IdVec::filled(Binding::default(), grammar.rule_count()),
        };
        let extends_list = |id: RuleId| {
            let rule = &grammar.rules[id];
            let is_built_in = grammar.symbols[rule.lhs].origin == Origin::Repetition;
            bindings[id].looseness.is_some() || is_built_in && rule.rhs.first() == Some(&rule.lhs)
        };
        let symbols = || (0..grammar.symbol_count()).map(SymbolId::new);
        let is_list = IdVec::<SymbolId, bool>::from_iter(
            symbols().map(|it| grammar.rules_of(it).iter().any(|&id| extends_list(id))),
        );
        let mut ranks = IdVec::filled(Vec::new(), grammar.rule_count());
        for symbol in grammar.nonterminals() {
            let rules = grammar.rules_of(symbol);
            // The copies of one written rule come in a row.
            let alternatives =
                rules.chunk_by(|&a, &b| grammar.as_written(a) == grammar.as_written(b));
            let mut all = Vec::new();
            for (alternative, copies) in (0..).zip(alternatives) {
                // ANTLR tries the binary operators before the suffix operators.
                let is_suffix =
                    matches!(bindings[copies[0]], Binding { looseness: Some(_), limit: None });
                let place = alternative + if is_suffix { rules.len() as u32 } else { 0 };
                all.push_all(copies.iter().map(|&rule| choices(grammar, rule, place)));
            }
            for at in 0..all.iter().map(Vec::len).max().unwrap_or(0) {
                let mut sorted = all.iter().filter_map(|choices| choices.get(at)).collect_vec();
                sorted.sort_indirectly();
                sorted.dedup();
                for (&rule, choices) in rules.iter().zip(&all) {
                    let rank = |here| sorted.partition_point(|&other| other < here) as u32;
                    ranks[rule].push_all(choices.get(at).map(rank));
                }
            }
        }

        let recursions = families(grammar, &|rhs| &rhs[..rhs.len().min(1)]);
        let is_recursive = |rule: RuleId| {
            let rule = &grammar.rules[rule];
            rule.rhs.first().is_some_and(|&first| recursions[first] == recursions[rule.lhs])
        };
        let is_tracked = IdVec::<SymbolId, bool>::from_iter(symbols().map(|it| {
            needs_spine(grammar, it, is_list[it], &is_recursive, &|rule| ranks[rule][0])
        }));
        let nullable = sets::nullable(grammar);
        let cyclic = grammar.self_deriving(&nullable);
        let cycles = families(grammar, &|rhs| derived_alone(rhs, &nullable));
        let begins_item = item_beginnings(grammar, &extends_list);
        let mut orders = Self { cells: vec![0; grammar.rule_count()], tracked: Vec::new() };
        let limits =
            automaton.states.iter().map(|state| operators::limit_in(grammar, &bindings, state));
        orders.cells.push_all(limits.map(|limit| limit.unwrap_or(Order::NO_LIMIT)));
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            let is_tracked = is_tracked[rule.lhs] && !extends_list(id);
            let flags = (u32::from(is_list[rule.lhs]) * Order::LIST)
                | (u32::from(extends_list(id)) * Order::EXTENDS_LIST)
                | (u32::from(is_recursive(id)) * Order::RECURSIVE)
                | (u32::from(is_tracked) * Order::TRACKED)
                | (u32::from(begins_item[rule.lhs]) * Order::BEGINS_ITEM);
            orders.cells[id.index()] = orders.cells.len() as u32;
            let Binding { looseness, limit } = bindings[id];
            orders.cells.push_all([
                flags,
                looseness.unwrap_or(0),
                limit.unwrap_or(Order::NO_LIMIT),
            ]);
            orders.cells.push(if cyclic[rule.lhs] { cycles[rule.lhs] } else { 0 });
            orders.cells.extend(&ranks[id]);
            orders.tracked.push_all(is_tracked.then_some(id));
        }
        orders
    }

    /// Gives each tracked rule an effect of its own, so that the tables neither skip its reduction
    /// nor share that with another rule.
    pub fn set_apart(&self, effects: &IdVec<RuleId, Effect>) -> IdVec<RuleId, Effect> {
        let unused = effects.iter().map(|effect| effect.0 + 1).max().unwrap_or(1);
        let mut effects = effects.clone();
        for (effect, &rule) in (unused..).zip(&self.tracked) {
            effects[rule] = Effect(effect);
        }
        effects
    }
}

/// The choices of a rule, which is a copy of the given `alternative` of its left side. Of two
/// choices at one place, the lesser wins. The rules of an `%inline` symbol are ordered by their
/// numbers.
fn choices(grammar: &Grammar, id: RuleId, alternative: u32) -> Choices {
    let rule = &grammar.rules[id];
    let written = match &rule.reductions[..] {
        [] => vec![(id, rule.rhs.len())],
        all => all.iter().map(|&it| (grammar.reduced_by(it), it.after)).collect_vec(),
    };
    // The inlined reductions are simulated on a stack that holds the choices of each symbol. The
    // choices at the end of one entry and at the start of the next belong to the same place.
    let join = |left: &mut Choices, mut right: Choices| {
        left.last_mut().expect("a place after the symbols").append(&mut right[0]);
        left.extend(right.drain(1..));
    };
    let (mut stack, mut shifted) = (Vec::<Choices>::new(), 0);
    let outermost = grammar.as_written(id);
    for (id, after) in written {
        stack.resize(stack.len() + after - shifted, vec![Vec::new(); 2]);
        shifted = after;
        let rule = &grammar.rules[id];
        let (symbol, len) = (&grammar.symbols[rule.lhs], rule.rhs.len());
        // Built-in shorthand prefers an item to none, and `trailing_list` prefers a last separator
        // to none.
        let mut whole = vec![vec![match symbol.is_built_in {
            true => u32::from(len == 0),
            false if id == outermost => alternative,
            false => id.0,
        }]];
        for (index, part) in stack.split_off(stack.len() - len).into_iter().enumerate() {
            join(&mut whole, part);
            if index == 0 && symbol.is_built_in {
                join(&mut whole, vec![vec![u32::from(len == 1)]]);
            }
        }
        stack.push(whole);
    }
    stack.pop().expect("the rule's own reduction is the last")
}

/// Groups the symbols that lead to each other, and gives one number for each group. A rule leads from
/// its left side to those of its symbols that `parts` selects.
fn families(grammar: &Grammar, parts: &dyn Fn(&[SymbolId]) -> &[SymbolId]) -> IdVec<SymbolId, u32> {
    let mut edges = Vec::new();
    for rule in grammar.rule_ids().map(|id| &grammar.rules[id]) {
        for part in parts(&rule.rhs) {
            edges.push((rule.lhs.0, part.0));
        }
    }
    let mut families = IdVec::filled(0, grammar.symbol_count());
    let roots = &mut (0..grammar.symbol_count() as u32);
    Relation::new(grammar.symbol_count(), &edges).components(roots, &mut |members| {
        members.iter().for_each(|&member| families[SymbolId(member)] = members[0]);
    });
    families
}

/// For each symbol, whether the next item of some list can begin with it.
fn item_beginnings(
    grammar: &Grammar,
    extends_list: &dyn Fn(RuleId) -> bool,
) -> IdVec<SymbolId, bool> {
    let extensions = grammar.rule_ids().filter(|&id| extends_list(id));
    let mut pending = extensions.filter_map(|id| grammar.rules[id].rhs.get(1)).collect_vec();
    let mut begins = IdVec::filled(false, grammar.symbol_count());
    while let Some(&symbol) = pending.pop() {
        if !std::mem::replace(&mut begins[symbol], true) {
            let rules = grammar.rules_of(symbol).iter();
            pending.push_all(rules.filter_map(|&id| grammar.rules[id].rhs.first()));
        }
    }
    begins
}

/// Whether the rules along a phrase's left edge are needed to compare it with a longer phrase of
/// `symbol` that begins with it.
fn needs_spine(
    grammar: &Grammar,
    symbol: SymbolId,
    is_list: bool,
    is_recursive: &dyn Fn(RuleId) -> bool,
    rank: &dyn Fn(RuleId) -> u32,
) -> bool {
    let rules = grammar.rules_of(symbol).iter().copied();
    let mut recursive = rules.clone().filter(|&rule| is_recursive(rule));
    if recursive.clone().any(|rule| grammar.rules[rule].rhs[0] != symbol) {
        return true;
    }
    let Some(one) = recursive.next().map(rank) else { return false };
    let is_at_an_end = one == 0 || Some(one) == rules.map(rank).max();
    !is_list && (!is_at_an_end || recursive.any(|other| rank(other) != one))
}
