//! SLR(k), LALR(k) and canonical LR(k) tables, straight from Knuth's item sets.
//!
//! The three differ only in when two kernels are one state, and in where lookaheads come from.
//! Lookaheads only ever grow, so a conflict in a table that is half built is in the whole one too.

use super::words::{Packing, Word, WordSets, Words, absorb};
use crate::analysis::lr::{LrAction, StateId, Transition};
use crate::grammar::{Associativity, Grammar, ItemId, RuleId, SymbolId};
use crate::support::budget::{Budget, Exhausted};
use crate::support::hash::HashMap;
use crate::support::index::IdVec;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Slr,
    Lalr,
    Canonical,
}

/// Two items of one state that ask for different actions. The second is a reduction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LrConflict {
    /// Empty for LR(0).
    pub lookahead: Vec<SymbolId>,
    pub items: [ItemId; 2],
}

/// Items in ascending order, each with the words that may follow its rule.
type Items = Vec<(ItemId, Words)>;

#[derive(Default)]
pub struct WideState {
    /// In the order of their symbols.
    pub transitions: Vec<Transition>,
    /// Each lookahead with each item that shifts or reduces on it, in ascending order.
    moves: Vec<(Word, ItemId)>,
    kernel: Items,
}

pub struct LrTable<'a> {
    pub packing: Packing,
    pub states: IdVec<StateId, WideState>,
    grammar: &'a Grammar,
}

impl<'a> LrTable<'a> {
    pub fn new(
        grammar: &'a Grammar,
        sets: &WordSets,
        kind: Kind,
        max_states: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        Self::build(grammar, sets, kind, max_states, false, budget)
    }

    /// Builds the table only until it finds a conflict. Precedence is ignored.
    pub fn first_conflict(
        grammar: &'a Grammar,
        sets: &WordSets,
        kind: Kind,
        max_states: usize,
        budget: &mut Budget,
    ) -> Result<Option<LrConflict>, Exhausted> {
        let table = Self::build(grammar, sets, kind, max_states, true, budget)?;
        Ok(table.states.ids().find_map(|state| table.conflict(state)))
    }

    fn build(
        grammar: &'a Grammar,
        sets: &WordSets,
        kind: Kind,
        max_states: usize,
        stop_at_conflict: bool,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        let mut table = Self { packing: sets.packing, states: IdVec::new(), grammar };
        let starts = grammar.rules_of(grammar.accept()).iter();
        let kernel = starts.map(|&rule| (grammar.first_item(rule), vec![Word::EMPTY])).collect();
        let mut stale =
            BTreeSet::from([table.states.push(WideState { kernel, ..Default::default() })]);
        let mut ids: HashMap<Items, StateId> = HashMap::default();
        while let Some(id) = stale.pop_first() {
            let mut successors: BTreeMap<SymbolId, Items> = BTreeMap::new();
            let (mut moves, mut transitions) = (Vec::new(), Vec::new());
            for (item, follow) in closure(grammar, sets, kind, &table.states[id].kernel, budget)? {
                let next = grammar.next_symbol(item);
                if next.is_none_or(|symbol| grammar.is_token(symbol)) {
                    let words = sets.ahead(item, &follow, budget)?;
                    moves.extend(words.into_iter().map(|word| (word, item)));
                }
                if let Some(symbol) = next {
                    successors.entry(symbol).or_default().push((item.advanced(), follow));
                }
            }
            for (symbol, kernel) in successors {
                let key = match kind {
                    Kind::Canonical => kernel.clone(),
                    _ => kernel.iter().map(|&(item, _)| (item, Vec::new())).collect(),
                };
                let target = *ids.entry(key).or_insert_with(|| {
                    let kernel = kernel.iter().map(|&(item, _)| (item, Vec::new())).collect();
                    table.states.push(WideState { kernel, ..Default::default() })
                });
                for ((_, known), (_, words)) in table.states[target].kernel.iter_mut().zip(&kernel)
                {
                    if absorb(known, words, budget)? {
                        stale.insert(target);
                    }
                }
                transitions.push(Transition { symbol, target });
            }
            budget.spend(moves.len())?;
            moves.sort();
            (table.states[id].moves, table.states[id].transitions) = (moves, transitions);
            if stop_at_conflict && table.conflict(id).is_some() {
                break;
            }
            if table.states.len() > max_states {
                return Err(Exhausted);
            }
        }
        Ok(table)
    }

    fn conflict(&self, state: StateId) -> Option<LrConflict> {
        self.states[state].moves.chunk_by(|a, b| a.0 == b.0).find_map(|moves| {
            let items = moves.iter().map(|&(_, item)| item);
            let reduction =
                items.clone().rfind(|&item| self.grammar.next_symbol(item).is_none())?;
            let other = items.clone().find(|&item| item != reduction)?;
            Some(LrConflict {
                lookahead: self.packing.tokens(moves[0].0),
                items: [other, reduction],
            })
        })
    }

    pub fn target(&self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        let transitions = &self.states[state].transitions;
        let index = transitions.binary_search_by_key(&symbol, |transition| transition.symbol);
        Some(transitions[index.ok()?].target)
    }

    /// The lookaheads that some item of the state has, in ascending order.
    pub fn lookaheads(&self, state: StateId) -> impl Iterator<Item = Word> {
        self.states[state].moves.chunk_by(|a, b| a.0 == b.0).map(|moves| moves[0].0)
    }

    /// The actions that precedence leaves, judged by the lookahead's first token. Yacc's choice
    /// comes first.
    pub fn actions(&self, state: StateId, word: Word) -> Vec<LrAction> {
        let grammar = self.grammar;
        let moves = &self.states[state].moves;
        let moves = moves[moves.partition_point(|&(other, _)| other < word)..].iter();
        let items = moves.take_while(|&&(other, _)| other == word).map(|&(_, item)| item);
        let mut shifted = items.clone().find_map(|item| grammar.next_symbol(item));
        let mut rules: Vec<RuleId> = Vec::new();
        for item in items.filter(|&item| grammar.next_symbol(item).is_none()) {
            let rule = grammar.rule_of(item);
            let ours = shifted.and_then(|token| grammar.symbols[token].precedence);
            if let (Some(token), Some(theirs)) = (ours, grammar.rule_precedence(rule)) {
                match (token.level.cmp(&theirs.level), token.associativity) {
                    (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => shifted = None,
                    (Ordering::Greater, _) | (_, Associativity::Right) => continue,
                    (_, Associativity::NonAssoc) => return Vec::new(),
                    (_, Associativity::Unspecified) => {}
                }
            }
            rules.push(rule);
        }
        let shift = shifted.and_then(|token| self.target(state, token)).map(LrAction::Shift);
        shift.into_iter().chain(rules.into_iter().map(LrAction::Reduce)).collect()
    }

    /// The actions of the first cell that precedence leaves with more than one.
    pub fn open_conflict(&self) -> Option<Vec<LrAction>> {
        let cells = |state| self.lookaheads(state).map(move |word| self.actions(state, word));
        self.states.ids().flat_map(cells).find(|actions| actions.len() > 1)
    }
}

fn closure(
    grammar: &Grammar,
    sets: &WordSets,
    kind: Kind,
    kernel: &Items,
    budget: &mut Budget,
) -> Result<Items, Exhausted> {
    let mut follows: BTreeMap<SymbolId, Words> = BTreeMap::new();
    let mut grown = BTreeSet::new();
    let mut items = kernel.clone();
    let rules_of = |symbol, follow: &Words, budget: &mut Budget| {
        let rules = grammar.rules_of(symbol);
        budget.spend(rules.len() * (follow.len() + 4))?;
        Ok(rules.iter().map(|&rule| (grammar.first_item(rule), follow.clone())).collect())
    };
    loop {
        for (item, follow) in &items {
            if let Some(symbol) = grammar.next_symbol(*item).filter(|&next| !grammar.is_token(next))
            {
                let words = match kind {
                    Kind::Slr => &sets.follow[symbol],
                    _ => &sets.ahead(item.advanced(), follow, budget)?,
                };
                if absorb(follows.entry(symbol).or_default(), words, budget)? {
                    grown.insert(symbol);
                }
            }
        }
        let Some(symbol) = grown.pop_first() else { break };
        items = rules_of(symbol, &follows[&symbol], budget)?;
    }
    items.clone_from(kernel);
    for (&symbol, follow) in &follows {
        items.append(&mut rules_of(symbol, follow, budget)?);
    }
    items.sort_by_key(|&(item, _)| item);
    Ok(items)
}
