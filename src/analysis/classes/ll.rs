//! LL(k) tables (Aho and Ullman, "The Theory of Parsing, Translation, and Compiling", 5.1).
//!
//! A strong table has one row for each nonterminal, built on its whole FOLLOW set. A full table has
//! a row for each nonterminal and each set of words that follows it in some leftmost derivation.
//! Shorthand lists are loops, as in the LL(1) analysis.

use super::words::{Packing, Word, WordSets, Words, absorb};
use crate::analysis::ll::{Conflict, body, entries, is_list, is_round, rounds};
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::budget::{Budget, Exhausted};
use crate::support::hash::HashMap;
use crate::support::index::{Id, IdVec, define_id};

define_id!(RowId);

/// A lookahead and the rule that it predicts; `None` leaves a list.
pub type Prediction = (Word, Option<RuleId>);

pub struct LlTable {
    pub packing: Packing,
    /// The first is that of `$accept`.
    pub rows: IdVec<RowId, Row>,
    /// The row of the nonterminal after an item's dot.
    pub below: HashMap<(RowId, ItemId), RowId>,
}

pub struct Row {
    pub symbol: SymbolId,
    /// What may follow the symbol; for a list, the whole list.
    pub follow: Words,
    /// The choices on entering the symbol, in ascending order.
    pub enter: Vec<Prediction>,
    /// The choices after each round of a list, in ascending order.
    pub repeat: Vec<Prediction>,
}

/// Two choices that one lookahead predicts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LlConflict {
    pub lookahead: Vec<SymbolId>,
    pub rule: RuleId,
    /// The earlier rule of the same symbol that `rule` conflicts with. It is `None` if `rule`
    /// continues a list, and conflicts with leaving that list.
    pub rival: Option<RuleId>,
}

impl From<&Conflict> for LlConflict {
    fn from(&Conflict { token, rule, rival }: &Conflict) -> Self {
        Self { lookahead: vec![token], rule, rival }
    }
}

impl LlTable {
    pub fn strong(
        grammar: &Grammar,
        sets: &WordSets,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut follows = sets.follow.clone();
        grammar
            .nonterminals()
            .filter(|&symbol| is_list(grammar, symbol))
            .for_each(|list| follows[list].clear());
        let row_of = |symbol: SymbolId| RowId::new(symbol.index() - grammar.token_count());
        let mut table =
            Self { packing: sets.packing, rows: IdVec::new(), below: HashMap::default() };
        for lhs in grammar.nonterminals() {
            for (item, symbol) in calls(grammar, lhs) {
                table.below.insert((row_of(lhs), item), row_of(symbol));
                if is_list(grammar, symbol) {
                    let words = sets.ahead(item.advanced(), &sets.follow[lhs], budget)?;
                    absorb(&mut follows[symbol], &words, budget)?;
                }
            }
        }
        for symbol in grammar.nonterminals() {
            let follow = std::mem::take(&mut follows[symbol]);
            table.rows.push(Row::new(grammar, sets, symbol, follow, &sets.follow[symbol], budget)?);
        }
        Ok(table)
    }

    /// The full table, or the first conflict in it.
    pub fn full(
        grammar: &Grammar,
        sets: &WordSets,
        budget: &mut Budget,
    ) -> Result<Result<Self, LlConflict>, Exhausted> {
        let mut table =
            Self { packing: sets.packing, rows: IdVec::new(), below: HashMap::default() };
        let mut contexts = vec![(grammar.accept(), vec![Word::EMPTY])];
        let mut ids = HashMap::default();
        while let Some((lhs, follow)) = contexts.get_mut(table.rows.len()).map(std::mem::take) {
            let after_rule = after_rules(grammar, sets, lhs, &follow, budget)?;
            let id = table.rows.push(Row::new(grammar, sets, lhs, follow, &after_rule, budget)?);
            if let Some(conflict) = table.rows[id].conflict(sets.packing) {
                return Ok(Err(conflict));
            }
            for (item, symbol) in calls(grammar, lhs) {
                budget.spend(8)?;
                let context = (symbol, sets.ahead(item.advanced(), &after_rule, budget)?);
                let row = *ids.entry(context).or_insert_with_key(|context| {
                    contexts.push(context.clone());
                    RowId::new(contexts.len() - 1)
                });
                table.below.insert((id, item), row);
            }
        }
        Ok(Ok(table))
    }

    pub fn conflict(&self) -> Option<LlConflict> {
        self.rows.iter().find_map(|row| row.conflict(self.packing))
    }
}

impl Row {
    fn new(
        grammar: &Grammar,
        sets: &WordSets,
        symbol: SymbolId,
        follow: Words,
        after_rule: &[Word],
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let (mut enter, mut repeat) = (Vec::new(), Vec::new());
        for rule in entries(grammar, symbol).chain(rounds(grammar, symbol)) {
            let words = sets.ahead(body_item(grammar, rule), after_rule, budget)?;
            budget.spend(words.len())?;
            let choices = if is_round(grammar, rule) { &mut repeat } else { &mut enter };
            choices.extend(words.into_iter().map(|word| (word, Some(rule))));
        }
        if is_list(grammar, symbol) {
            repeat.extend(follow.iter().map(|&word| (word, None)));
        }
        enter.sort();
        repeat.sort();
        Ok(Self { symbol, follow, enter, repeat })
    }

    fn conflict(&self, packing: Packing) -> Option<LlConflict> {
        self.enter.windows(2).chain(self.repeat.windows(2)).find_map(|pair| match *pair {
            [(word, rival), (same, Some(rule))] if word == same => {
                Some(LlConflict { lookahead: packing.tokens(word), rule, rival })
            }
            _ => None,
        })
    }
}

/// The item at which parsing goes on once `rule` is chosen.
pub fn body_item(grammar: &Grammar, rule: RuleId) -> ItemId {
    let first = grammar.first_item(rule);
    if is_round(grammar, rule) { first.advanced() } else { first }
}

/// The nonterminals that the rules of `lhs` descend into, each with the item before it.
fn calls(grammar: &Grammar, lhs: SymbolId) -> impl Iterator<Item = (ItemId, SymbolId)> {
    let places = grammar.rules_of(lhs).iter().flat_map(|&rule| {
        (body_item(grammar, rule).0..).map(ItemId).zip(body(grammar, rule).iter().copied())
    });
    places.filter(|&(_, symbol)| !grammar.is_token(symbol))
}

/// What comes after a rule of `symbol`: any number of rounds, and then `follow`.
fn after_rules(
    grammar: &Grammar,
    sets: &WordSets,
    symbol: SymbolId,
    follow: &[Word],
    budget: &mut Budget,
) -> Result<Words, Exhausted> {
    let mut words = follow.to_vec();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for rule in rounds(grammar, symbol) {
            let more = sets.ahead(body_item(grammar, rule), &words, budget)?;
            grew |= absorb(&mut words, &more, budget)?;
        }
    }
    Ok(words)
}
