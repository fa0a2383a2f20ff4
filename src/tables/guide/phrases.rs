//! The `%inline` symbols that have words. No rule holds them any longer, but messages name them.

use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, ItemId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::collect::PushAll;
use crate::support::hash::IndexMap;
use crate::support::index::{Id, IdVec};

pub struct Phrases {
    /// The symbol that is written out from each item's dot on. Of several it is the outermost.
    /// The items are in ascending order.
    pub at: IndexMap<ItemId, SymbolId>,
    /// FIRST, for the useful symbols and on up to the last of those that are written out.
    pub first: IdVec<SymbolId, BitSet<SymbolId>>,
}

impl Phrases {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Self {
        let mut phrases = Self { at: IndexMap::default(), first: sets.first.clone() };
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            // The reductions are replayed on a stack of the places where its symbols begin.
            let (mut starts, mut shifted) = (Vec::new(), 0);
            for &reduction in &rule.reductions {
                starts.push_all(shifted..reduction.after);
                shifted = reduction.after;
                let part = &grammar.rules[grammar.reduced_by(reduction)];
                let start =
                    *starts.split_off(starts.len() - part.rhs.len()).first().unwrap_or(&shifted);
                starts.push(start);
                let symbol = &grammar.symbols[part.lhs];
                if symbol.is_replaced && symbol.words.is_some() && start < shifted {
                    phrases
                        .at
                        .insert(ItemId::new(grammar.first_item(id).index() + start), part.lhs);
                    phrases.add_first(part.lhs, &rule.rhs[start..shifted], grammar, sets);
                }
            }
        }
        phrases.at = IndexMap::from_iter(std::mem::take(&mut phrases.at).into_sorted());
        phrases
    }

    fn add_first(
        &mut self,
        phrase: SymbolId,
        symbols: &[SymbolId],
        grammar: &Grammar,
        sets: &Sets,
    ) {
        while self.first.len() <= phrase.index() {
            self.first.push(BitSet::new(grammar.token_count()));
        }
        for &symbol in symbols {
            self.first[phrase].union_with(&sets.first[symbol]);
            if !sets.nullable[symbol] {
                break;
            }
        }
    }
}
