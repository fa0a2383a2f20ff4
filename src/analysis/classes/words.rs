//! FIRST and FOLLOW for k tokens (Aho and Ullman, "The Theory of Parsing, Translation, and
//! Compiling", chapter 5). A step is one word made or copied.

use crate::grammar::{Grammar, ItemId, SymbolId};
use crate::support::budget::{Budget, Exhausted};
use crate::support::index::IdVec;
use std::collections::BTreeSet;

/// Up to k tokens, ending at `$end` if it comes sooner. Each token's number plus one is packed from
/// the highest bit down, so words sort as in a dictionary, and cutting them keeps their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word(u128);

/// In ascending order, without repeats.
pub type Words = Vec<Word>;

impl Word {
    pub const EMPTY: Self = Self(0);
}

/// How words of one length and one grammar are packed.
#[derive(Clone, Copy)]
pub struct Packing {
    k: u32,
    bits: u32,
}

impl Packing {
    /// The largest k whose words fit.
    pub fn max_k(grammar: &Grammar) -> usize {
        (u128::BITS / Self::bits(grammar)) as usize
    }

    fn bits(grammar: &Grammar) -> u32 {
        grammar.token_count().ilog2() + 1
    }

    /// The first k of `tokens`.
    pub fn word(self, tokens: impl IntoIterator<Item = SymbolId>) -> Word {
        let mut word = 0;
        for (place, token) in (1..=self.k).zip(tokens) {
            word |= (token.0 as u128 + 1) << (u128::BITS - place * self.bits);
            if token == SymbolId::END {
                break;
            }
        }
        Word(word)
    }

    /// What a parser sees of the input `ahead`, which `$end` follows.
    pub fn lookahead(self, ahead: &[SymbolId]) -> Word {
        self.word(ahead.iter().copied().chain([SymbolId::END]))
    }

    pub fn tokens(self, word: Word) -> Vec<SymbolId> {
        (0..self.len(word)).map(|index| self.token(word, index)).collect()
    }

    /// The word must be longer than `index`.
    pub fn token(self, word: Word, index: u32) -> SymbolId {
        SymbolId((word.0 << (index * self.bits) >> (u128::BITS - self.bits)) as u32 - 1)
    }

    fn len(self, word: Word) -> u32 {
        (u128::BITS - word.0.trailing_zeros()).div_ceil(self.bits)
    }

    /// The number of tokens that the word can still take.
    fn room(self, word: Word) -> u32 {
        let len = self.len(word);
        if len > 0 && self.token(word, len - 1) == SymbolId::END { 0 } else { self.k - len }
    }

    /// Each word of `left` followed by each of `right`, cut to k tokens.
    pub fn concat(
        self,
        left: &[Word],
        right: &[Word],
        budget: &mut Budget,
    ) -> Result<Words, Exhausted> {
        let mut cut: Vec<Option<Words>> = vec![None; self.k as usize + 1];
        let mut words = Vec::new();
        budget.spend(left.len() + 1)?;
        for &word in left {
            let room = self.room(word);
            if room == 0 {
                words.push(word);
                continue;
            }
            if cut[room as usize].is_none() {
                budget.spend(right.len())?;
            }
            let tails = cut[room as usize].get_or_insert_with(|| {
                let mask = u128::MAX << (u128::BITS - room * self.bits);
                let mut tails: Words = right.iter().map(|tail| Word(tail.0 & mask)).collect();
                tails.dedup();
                tails
            });
            budget.spend(tails.len())?;
            let shift = (self.k - room) * self.bits;
            words.extend(tails.iter().map(|tail| Word(word.0 | tail.0 >> shift)));
        }
        words.sort();
        words.dedup();
        Ok(words)
    }
}

/// Adds `more` to `words`, and returns whether any was new.
pub fn absorb(words: &mut Words, more: &[Word], budget: &mut Budget) -> Result<bool, Exhausted> {
    budget.spend(more.len())?;
    let new: Words =
        more.iter().copied().filter(|word| words.binary_search(word).is_err()).collect();
    if !new.is_empty() {
        // Merging two sorted runs is far cheaper by the word than the other steps.
        budget.spend(words.len() / 4)?;
        words.extend(&new);
        words.sort();
    }
    Ok(!new.is_empty())
}

pub struct WordSets {
    pub packing: Packing,
    pub first: IdVec<SymbolId, Words>,
    /// Of the nonterminals. That of `$accept` is the empty word.
    pub follow: IdVec<SymbolId, Words>,
    /// FIRST of what lies after each item's dot.
    pub rest: IdVec<ItemId, Words>,
}

impl WordSets {
    /// `k` is at least 1. One too large to pack counts as too much work.
    pub fn new(grammar: &Grammar, k: usize, budget: &mut Budget) -> Result<Self, Exhausted> {
        if k > Packing::max_k(grammar) {
            return Err(Exhausted);
        }
        let packing = Packing { k: k as u32, bits: Packing::bits(grammar) };
        let first = first(grammar, packing, budget)?;
        let mut rest = Vec::new();
        for rule in grammar.rule_ids().rev() {
            rest.push(vec![Word::EMPTY]);
            for &symbol in grammar.rules[rule].rhs.iter().rev() {
                rest.push(packing.concat(&first[symbol], &rest[rest.len() - 1], budget)?);
            }
        }
        let follow = IdVec::filled(Vec::new(), grammar.symbol_count());
        let mut sets = Self { packing, first, follow, rest: rest.into_iter().rev().collect() };
        sets.follow[grammar.accept()] = vec![Word::EMPTY];
        let mut changed = BTreeSet::from([grammar.accept()]);
        while let Some(lhs) = changed.pop_first() {
            for &rule in grammar.rules_of(lhs) {
                let mut item = grammar.first_item(rule);
                for &symbol in &grammar.rules[rule].rhs {
                    item = item.advanced();
                    if !grammar.is_token(symbol) {
                        let words = sets.ahead(item, &sets.follow[lhs], budget)?;
                        if absorb(&mut sets.follow[symbol], &words, budget)? {
                            changed.insert(symbol);
                        }
                    }
                }
            }
        }
        Ok(sets)
    }

    /// The lookaheads at the item's dot, if `follow` comes after its rule.
    pub fn ahead(
        &self,
        item: ItemId,
        follow: &[Word],
        budget: &mut Budget,
    ) -> Result<Words, Exhausted> {
        self.packing.concat(&self.rest[item], follow, budget)
    }
}

fn first(
    grammar: &Grammar,
    packing: Packing,
    budget: &mut Budget,
) -> Result<IdVec<SymbolId, Words>, Exhausted> {
    let mut first = IdVec::filled(Vec::new(), grammar.symbol_count());
    let mut users = IdVec::filled(Vec::new(), grammar.symbol_count());
    for token in grammar.tokens() {
        first[token] = vec![packing.word([token])];
    }
    for rule in grammar.rule_ids() {
        grammar.rules[rule].rhs.iter().for_each(|&symbol| users[symbol].push(rule));
    }
    // Grammars are mostly written from the top down, so later rules settle first.
    let mut stale: BTreeSet<_> = grammar.rule_ids().collect();
    while let Some(rule) = stale.pop_last() {
        let rule = &grammar.rules[rule];
        let mut words = vec![Word::EMPTY];
        for &symbol in &rule.rhs {
            words = packing.concat(&words, &first[symbol], budget)?;
        }
        if absorb(&mut first[rule.lhs], &words, budget)? {
            budget.spend(users[rule.lhs].len())?;
            stale.extend(&users[rule.lhs]);
        }
    }
    Ok(first)
}
