//! Finds the values that two readings under one `%merge` can share. Their types must be `Clone`.
//!
//! Two readings differ either in their rule, or in where the nonterminals of one rule end. So a
//! symbol is shared if two rival rules both lead to it, or if a rule with several nonterminals
//! does.
//!
//! A walk from each rule would be quadratic on a chain of merges. Instead, the rivals are numbered,
//! and each bit of the numbers divides them into two sides. Any two rivals are on different sides
//! for some bit. One pass down the grammar follows both sides of 64 such divisions at once.

use crate::grammar::{Grammar, RuleId, SymbolId, TypeId};
use crate::support;
use crate::support::collect::PushAll;
use crate::support::digraph::Relation;
use crate::support::hash::IndexMap;

/// The types of the shared symbols, in order.
pub fn shared_types(grammar: &Grammar) -> Vec<TypeId> {
    let partitions = partitions(grammar);
    if partitions.is_empty() {
        return Vec::new();
    }
    let (component, edges) = condense(grammar);
    let mut is_shared = vec![false; component.len()];
    for batch in partitions.chunks(64) {
        let mut reached = vec![[0u64; 2]; component.len()];
        for (bit, sides) in batch.iter().enumerate() {
            for (side, rules) in sides.iter().enumerate() {
                for symbol in rules.iter().flat_map(|&rule| &grammar.rules[rule].rhs) {
                    reached[component[symbol.0 as usize]][side] |= 1 << bit;
                }
            }
        }
        for &(from, to) in &edges {
            reached[to] = [reached[to][0] | reached[from][0], reached[to][1] | reached[from][1]];
        }
        for (is_shared, [one, other]) in is_shared.iter_mut().zip(reached) {
            *is_shared |= one & other != 0;
        }
    }
    let shared = (0..component.len()).filter(|&symbol| is_shared[component[symbol]]);
    support::distinct(shared.map(|it| grammar.symbols[SymbolId(it as u32)].ty))
}

/// Pairs of sets of rules. A symbol is shared if both sets of some pair lead to it.
fn partitions(grammar: &Grammar) -> Vec<[Vec<RuleId>; 2]> {
    let mut rivals: IndexMap<_, Vec<RuleId>> = IndexMap::default();
    let mut own_rivals = Vec::new();
    for (id, rule) in grammar.rule_ids().map(|id| (id, &grammar.rules[id])) {
        if let Some((name, _)) = &rule.merge {
            rivals.entry((rule.lhs, name, rule.dprec)).or_default().push(id);
            let nonterminals = rule.rhs.iter().filter(|&&symbol| !grammar.is_token(symbol));
            own_rivals.push_all((nonterminals.count() > 1).then_some(id));
        }
    }
    let mut partitions = Vec::new();
    for rules in rivals.values() {
        for bit in 0..rules.len().next_power_of_two().trailing_zeros() {
            let mut sides = [Vec::new(), Vec::new()];
            for (number, &rule) in rules.iter().enumerate() {
                sides[number >> bit & 1].push(rule);
            }
            partitions.push(sides);
        }
    }
    partitions.push_all((!own_rivals.is_empty()).then(|| [own_rivals.clone(), own_rivals]));
    partitions
}

/// Each symbol's strongly connected component under "has in a right side", and the edges between
/// components, such that those into one come before those out of it.
fn condense(grammar: &Grammar) -> (Vec<usize>, Vec<(usize, usize)>) {
    let mut uses = Vec::new();
    for rule in grammar.rule_ids().map(|rule| &grammar.rules[rule]) {
        uses.push_all(rule.rhs.iter().map(|symbol| (rule.lhs.0, symbol.0)));
    }
    let relation = Relation::new(grammar.symbol_count(), &uses);
    let (mut component, mut edges) = (vec![0; grammar.symbol_count()], Vec::new());
    // A component comes after all that it leads to.
    relation.components(&mut (0..grammar.symbol_count() as u32), &mut |members| {
        let id = members[0] as usize;
        members.iter().for_each(|&member| component[member as usize] = id);
        for &to in members.iter().flat_map(|&member| relation.successors(member)) {
            edges.push((id, component[to as usize]));
        }
    });
    edges.reverse();
    (component, edges)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::Random;
    use crate::testing::{self, Extras};

    #[test]
    fn shared_symbols_are_those_of_the_definition() {
        let mut random = Random::new(5);
        let (mut some, mut none) = (0, 0);
        for (text, spec) in
            testing::random_specs(5, 300, Extras { precedence: false, error_token: false })
        {
            let mut grammar = spec.grammar;
            for (number, symbol) in (0..).zip(grammar.symbols.iter_mut()) {
                symbol.ty = TypeId(number);
            }
            for rule in grammar.rules.iter_mut().skip(1).filter(|_| random.below(2) == 0) {
                rule.merge = Some(("join".into(), rule.span));
            }
            let below = |rule: RuleId| {
                let mut found = grammar.rules[rule].rhs.clone();
                for at in 0.. {
                    let Some(&symbol) = found.get(at) else { break };
                    for part in
                        grammar.rules_of(symbol).iter().flat_map(|&it| &grammar.rules[it].rhs)
                    {
                        found.extend((!found.contains(part)).then_some(part));
                    }
                }
                found
            };
            let merging = || grammar.rule_ids().filter(|&rule| grammar.rules[rule].merge.is_some());
            let mut expected = Vec::new();
            for (a, b) in merging().flat_map(|a| merging().map(move |b| (a, b))) {
                let splits =
                    grammar.rules[a].rhs.iter().filter(|&&it| !grammar.is_token(it)).count();
                if grammar.rules[a].lhs == grammar.rules[b].lhs && (a != b || splits > 1) {
                    let both = below(a).into_iter().filter(|it| below(b).contains(it));
                    expected.extend(both.map(|symbol| TypeId(symbol.0)));
                }
            }
            expected.sort();
            expected.dedup();
            assert_eq!(shared_types(&grammar), expected, "{text}");
            *(if expected.is_empty() { &mut none } else { &mut some }) += 1;
        }
        assert!(some > 30 && none > 30, "{some} {none}");
    }
}
