//! The one decision that recursive descent makes in a nonterminal.
//!
//! A rule that can be empty is chosen on every token that begins no other rule. So a wrong token is
//! detected only where some token is required, and the expected tokens are those of the FIRST sets
//! that were passed on the way.

use super::{Ll1, body, entries, rounds};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::collect::{CollectVec, PushAll};

/// Which rule to parse or, in a list, whether to go round once more.
pub struct Choice {
    /// The rules that cannot be empty, with the tokens that begin them.
    pub arms: Vec<(RuleId, BitSet<SymbolId>)>,
    /// The rules that can be empty. An LL(1) grammar has at most one, and none in a list.
    pub empty: Vec<RuleId>,
    /// The tokens that begin any of the rules.
    pub first: BitSet<SymbolId>,
    /// Whether a token begins two of them.
    overlaps: bool,
}

impl Choice {
    pub fn of(grammar: &Grammar, sets: &Sets, symbol: SymbolId) -> Self {
        let mut rules: Vec<RuleId> = rounds(grammar, symbol).collect_vec();
        if rules.is_empty() {
            rules.push_all(entries(grammar, symbol));
        }
        let first = BitSet::new(grammar.token_count());
        let mut choice = Self { arms: Vec::new(), empty: Vec::new(), first, overlaps: false };
        for rule in rules {
            let (first, nullable) = first_of(grammar, sets, rule);
            choice.overlaps |= choice.first.intersects(&first);
            choice.first.union_with(&first);
            if nullable {
                choice.empty.push(rule);
            } else {
                choice.arms.push((rule, first));
            }
        }
        choice
    }
}

/// The tokens that begin the rule's body, and whether it can be empty.
pub fn first_of(grammar: &Grammar, sets: &Sets, rule: RuleId) -> (BitSet<SymbolId>, bool) {
    let mut first = BitSet::new(grammar.token_count());
    let nullable = body(grammar, rule).iter().all(|&symbol| {
        first.union_with(&sets.first[symbol]);
        sets.nullable[symbol]
    });
    (first, nullable)
}

/// How often a token can both begin a symbol and follow it, as `else` does, if the grammar has no
/// other conflict. The parser then takes the token, just as an LR parser would shift it.
pub fn dangling_tokens(grammar: &Grammar, sets: &Sets, ll1: &Ll1) -> Option<usize> {
    let mut count = 0;
    for symbol in grammar.nonterminals() {
        let choice = Choice::of(grammar, sets, symbol);
        let is_loop = rounds(grammar, symbol).next().is_some();
        let after = match choice.empty[..] {
            _ if choice.overlaps => return None,
            [] => &ll1.exits[symbol],
            [_] if !is_loop => &sets.follow[symbol],
            _ => return None,
        };
        count += choice.arms.iter().map(|arm| arm.1.intersection(after).len()).sum::<usize>();
    }
    Some(count)
}
