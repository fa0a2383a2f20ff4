//! NULL, FIRST and FOLLOW for one token of lookahead.
//!
//! FIRST and FOLLOW are closures over a relation between symbols, so each takes one pass.

use crate::grammar::{Grammar, Rule, SymbolId, deriving};
use crate::support::bitset::BitSet;
use crate::support::digraph::Relation;
use crate::support::index::IdVec;

/// Indexed by the tokens and the useful nonterminals. A token's FIRST is itself.
pub struct Sets {
    pub nullable: IdVec<SymbolId, bool>,
    pub first: IdVec<SymbolId, BitSet<SymbolId>>,
    pub follow: IdVec<SymbolId, BitSet<SymbolId>>,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Self {
        let nullable = nullable(grammar);
        let first = first(grammar, &nullable);
        let follow = follow(grammar, &nullable, &first);
        Self { nullable, first, follow }
    }
}

/// Whether each symbol derives the empty word.
pub fn nullable(grammar: &Grammar) -> IdVec<SymbolId, bool> {
    nullable_given(grammar, None)
}

/// The same, if the token `blank` counts as the empty word.
pub fn nullable_given(grammar: &Grammar, blank: Option<SymbolId>) -> IdVec<SymbolId, bool> {
    let rules = &mut grammar.useful_rules().iter().map(Rule::sides);
    deriving(grammar.symbol_count(), rules, Vec::from_iter(blank))
}

type TokenSets = IdVec<SymbolId, BitSet<SymbolId>>;

fn empty_sets(grammar: &Grammar) -> TokenSets {
    (0..grammar.symbol_count()).map(|_| BitSet::new(grammar.token_count())).collect()
}

fn first(grammar: &Grammar, nullable: &IdVec<SymbolId, bool>) -> TokenSets {
    let mut first = empty_sets(grammar);
    for token in grammar.tokens() {
        first[token].insert(token);
    }
    let mut starts_with = Vec::new();
    for rule in grammar.useful_rules() {
        for &symbol in &rule.rhs {
            if grammar.is_token(symbol) {
                first[rule.lhs].insert(symbol);
            } else {
                starts_with.push((rule.lhs.0, symbol.0));
            }
            if !nullable[symbol] {
                break;
            }
        }
    }
    Relation::new(first.len(), &starts_with).close(&mut first);
    first
}

fn follow(grammar: &Grammar, nullable: &IdVec<SymbolId, bool>, first: &TokenSets) -> TokenSets {
    let mut follow = empty_sets(grammar);
    let mut ends = Vec::new();
    let mut first_of_rest = BitSet::new(grammar.token_count());
    for rule in grammar.useful_rules() {
        let mut rest_is_nullable = true;
        first_of_rest.clear();
        for &symbol in rule.rhs.iter().rev() {
            follow[symbol].union_with(&first_of_rest);
            if rest_is_nullable {
                ends.push((symbol.0, rule.lhs.0));
            }
            if !nullable[symbol] {
                rest_is_nullable = false;
                first_of_rest.clear();
            }
            first_of_rest.union_with(&first[symbol]);
        }
    }
    Relation::new(follow.len(), &ends).close(&mut follow);
    follow
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Extras, random_specs};

    /// Applies the defining equations until nothing changes.
    fn by_iteration(grammar: &Grammar) -> Sets {
        let mut nullable = IdVec::filled(false, grammar.symbol_count());
        let (mut first, mut follow) = (empty_sets(grammar), empty_sets(grammar));
        for token in grammar.tokens() {
            first[token].insert(token);
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in grammar.useful_rules() {
                let vanishes = |part: &[SymbolId]| part.iter().all(|&symbol| nullable[symbol]);
                for (at, &symbol) in rule.rhs.iter().enumerate() {
                    let (starts, after) = (first[symbol].clone(), follow[rule.lhs].clone());
                    changed |= vanishes(&rule.rhs[..at]) && first[rule.lhs].union_with(&starts);
                    changed |= vanishes(&rule.rhs[at + 1..]) && follow[symbol].union_with(&after);
                    for before in (0..at).filter(|before| vanishes(&rule.rhs[before + 1..at])) {
                        changed |= follow[rule.rhs[before]].union_with(&starts);
                    }
                }
                changed |= vanishes(&rule.rhs) && !std::mem::replace(&mut nullable[rule.lhs], true);
            }
        }
        Sets { nullable, first, follow }
    }

    #[test]
    fn the_sets_are_the_least_solution_of_their_equations() {
        for (text, spec) in random_specs(1, 500, Extras::default()) {
            let (sets, expected) = (Sets::new(&spec.grammar), by_iteration(&spec.grammar));
            assert_eq!(sets.nullable, expected.nullable, "{text}");
            assert_eq!(sets.first, expected.first, "{text}");
            assert_eq!(sets.follow, expected.follow, "{text}");
        }
    }
}
