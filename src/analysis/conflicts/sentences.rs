//! The shortest sentence of each symbol, and whether it has a longest one.

use crate::analysis::shortest::Shortest;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::collect::PushAll;
use crate::support::digraph::Relation;
use crate::support::index::IdVec;

/// The limit on an example's size. A larger one helps nobody, and some grammars have only
/// exponentially large ones.
pub const MAX_STEPS: usize = 2_000;

/// An action of a parser that may shift nonterminals too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DerivationStep {
    Leaf(SymbolId),
    Reduce(RuleId),
}

/// The length that `error` counts for, so that examples avoid it.
const ERROR_LENGTH: u32 = 30;

pub struct Sentences {
    shortest: Shortest,
    is_unbounded: IdVec<SymbolId, bool>,
}

impl Sentences {
    pub fn new(grammar: &Grammar, nullable: &IdVec<SymbolId, bool>) -> Self {
        let length = |token| if token == SymbolId::ERROR { ERROR_LENGTH } else { 1 };
        Self {
            shortest: Shortest::new(grammar, &length),
            is_unbounded: unbounded(grammar, nullable),
        }
    }

    /// Whether the symbol is known to derive sentences longer than any bound.
    pub fn is_unbounded(&self, symbol: SymbolId) -> bool {
        self.is_unbounded[symbol]
    }

    /// What the symbol adds to the length of an example, kept small enough to sum.
    pub fn weight(&self, symbol: SymbolId) -> u32 {
        self.shortest.length(symbol).clamp(1, ERROR_LENGTH)
    }

    /// Appends the derivation of the symbol's shortest sentence, unless that is too large.
    pub fn derive(
        &self,
        grammar: &Grammar,
        symbol: SymbolId,
        steps: &mut Vec<DerivationStep>,
    ) -> Option<()> {
        let start = steps.len();
        if start.saturating_add(self.shortest.nodes(symbol) as usize) > MAX_STEPS {
            return None;
        }
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop() {
            steps.push(
                self.shortest
                    .rule(symbol)
                    .map_or(DerivationStep::Leaf(symbol), DerivationStep::Reduce),
            );
            pending.extend(
                self.shortest.rule(symbol).iter().flat_map(|&rule| &grammar.rules[rule].rhs),
            );
        }
        steps[start..].reverse();
        Some(())
    }
}

/// The symbols that lead to a recursion which takes input in each round.
fn unbounded(grammar: &Grammar, nullable: &IdVec<SymbolId, bool>) -> IdVec<SymbolId, bool> {
    let mut uses = Vec::new();
    for rule in grammar.useful_rules() {
        uses.push_all(rule.rhs.iter().map(|symbol| (rule.lhs.0, symbol.0)));
    }
    let mut unbounded = IdVec::filled(false, grammar.symbol_count());
    let mut leaders = IdVec::filled(None, grammar.symbol_count());
    let roots = &mut grammar.nonterminals().map(|symbol| symbol.0);
    // A component comes after all that it uses, so their answers are known.
    Relation::new(grammar.symbol_count(), &uses).components(roots, &mut |members| {
        let leader = Some(members[0]);
        members.iter().for_each(|&member| leaders[SymbolId(member)] = leader);
        let mut rules = members.iter().flat_map(|&member| grammar.rules_of(SymbolId(member)));
        let grows = rules.any(|&rule| {
            let rhs = &grammar.rules[rule].rhs;
            let required = rhs.iter().filter(|&&symbol| !nullable[symbol]).count();
            rhs.iter().any(|&it| {
                unbounded[it] || leaders[it] == leader && required > usize::from(!nullable[it])
            })
        });
        members.iter().for_each(|&member| unbounded[SymbolId(member)] = grows);
    });
    unbounded
}
