//! A dangling ending that is written as an option, as in `s: IF s (ELSE s)?`.
//!
//! The option's empty rule has no place for a `%prec`. So the edit ranks the rule that holds it.
//! Precedence then confirms the shift in the copy `s: IF s`, and gen writes the option out. That
//! gives the edited grammar other rules than the old one, so it is compared with itself, under the
//! old precedences.

use super::compare::{Comparison, Effect, Harm};
use super::proposal::Shape;
use super::shapes::Shapes;
use crate::analysis::conflicts::pairs::ConflictPair;
use crate::analysis::lr::{Automaton, Conflict, ConflictCounts};
use crate::grammar::{Grammar, RuleId};
use crate::support::collect::CollectVec;
use crate::support::distinct;
use crate::support::hash::IndexMap;

/// Whether `rule` is the empty one of built-in shorthand.
pub fn is_left_out_by(grammar: &Grammar, rule: RuleId) -> bool {
    let rule = &grammar.rules[rule];
    rule.rhs.is_empty() && grammar.symbols[rule.lhs].is_built_in
}

/// The rules that end in the option, where it has these conflicts.
pub fn holders(shapes: &Shapes<'_>, pairs: &[ConflictPair]) -> Vec<RuleId> {
    let grammar = shapes.grammar;
    let option = grammar.rules[pairs[0].rule].lhs;
    let items = pairs.iter().flat_map(|pair| &shapes.automaton.states[pair.state].kernel);
    let items = items.filter(|&&item| grammar.next_symbol(item) == Some(option));
    distinct(items.map(|&item| grammar.rule_of(item)))
}

/// What the edit does for the option whose empty rule is `empty`. `automaton` is that of `edited`.
pub fn check(
    old: &Shapes<'_>,
    empty: RuleId,
    edited: &Grammar,
    automaton: &Automaton,
    build: &dyn Fn(&Grammar) -> Result<Automaton, Harm>,
) -> Result<Effect, Harm> {
    let named = old.grammar.tokens().map(|it| (old.grammar.name(it), &old.grammar.symbols[it]));
    let old_tokens: IndexMap<_, _> = named.collect();
    let mut unranked = edited.clone();
    for token in edited.tokens() {
        unranked.symbols[token].precedence =
            old_tokens.get(edited.name(token)).and_then(|old| old.precedence);
    }
    let unranked_automaton = build(&unranked)?;
    let shapes = Shapes::new(&unranked, &unranked_automaton, old.is_glr);
    // No action may change, so the only rule that is allowed to lose is one without conflicts.
    let accept = edited.rules_of(edited.accept())[0];
    Comparison::new(&shapes, edited, automaton)?.effect(Shape::Dangling(accept))?;

    let is_settled = |conflict: &&Conflict| conflict.rules == [empty] && old.is_dangling(conflict);
    let (settled, remaining): (Vec<_>, Vec<_>) =
        old.automaton.conflicts.iter().partition(is_settled);
    let [before, after] = [old.automaton, automaton].map(|it| ConflictCounts::of(&it.conflicts));
    if after.shift_reduce + settled.len() > before.shift_reduce
        || after.reduce_reduce > before.reduce_reduce
    {
        return Err(Harm::Useless);
    }
    Ok(Effect {
        settled: before.shift_reduce - after.shift_reduce,
        reduced: 0,
        left: after.shift_reduce,
        remaining: remaining.iter().map(|conflict| (conflict.state, conflict.token)).collect_vec(),
    })
}
