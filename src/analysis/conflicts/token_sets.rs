//! Numbered sets of tokens, so that one chain of reductions serves every lookahead that allows it.

use crate::analysis::lr::StateId;
use crate::grammar::{RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::hash::IndexMap;

/// Equal sets have equal numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TokenSet(pub usize);

impl TokenSet {
    /// The conflict's token alone.
    pub const CONFLICT: Self = Self(0);
    pub const ANY: Self = Self(usize::MAX);
}

pub struct TokenSets {
    token: SymbolId,
    sets: Vec<BitSet<SymbolId>>,
    numbers: IndexMap<BitSet<SymbolId>, TokenSet>,
    narrowed: IndexMap<(TokenSet, StateId, RuleId), Option<TokenSet>>,
}

impl TokenSets {
    pub fn new(token_count: usize, token: SymbolId) -> Self {
        let mut alone = BitSet::new(token_count);
        alone.insert(token);
        Self {
            token,
            sets: vec![alone],
            numbers: IndexMap::default(),
            narrowed: IndexMap::default(),
        }
    }

    pub fn contains(&self, set: TokenSet, token: SymbolId) -> bool {
        self.sets.get(set.0).is_none_or(|set| set.contains(token))
    }

    pub fn meets(&self, set: TokenSet, tokens: &BitSet<SymbolId>) -> bool {
        self.sets.get(set.0).map_or(!tokens.is_empty(), |set| set.intersects(tokens))
    }

    /// The tokens of `set` that the reduction allows, if there are any.
    pub fn narrow(
        &mut self,
        set: TokenSet,
        (state, rule): (StateId, RuleId),
        allowed: &BitSet<SymbolId>,
    ) -> Option<TokenSet> {
        if set == TokenSet::CONFLICT {
            return allowed.contains(self.token).then_some(set);
        }
        *self.narrowed.entry((set, state, rule)).or_insert_with(|| {
            let both = self.sets.get(set.0).unwrap_or(allowed).intersection(allowed);
            (!both.is_empty()).then(|| {
                *self.numbers.entry(both).or_insert_with_key(|both| {
                    self.sets.push(both.clone());
                    TokenSet(self.sets.len() - 1)
                })
            })
        })
    }
}
