//! Languages and tree counts straight from their definitions, for tests to compare with.

use crate::grammar::{Grammar, SymbolId};
use crate::support::index::IdVec;
use std::collections::{BTreeMap, BTreeSet};

pub type Language = BTreeSet<Vec<SymbolId>>;

/// For each symbol, the least set of words closed under the rules, where `keep` may shorten or
/// drop each word as it grows.
pub fn closure(
    grammar: &Grammar,
    keep: &dyn Fn(Vec<SymbolId>) -> Option<Vec<SymbolId>>,
) -> IdVec<SymbolId, Language> {
    let mut words = IdVec::filled(Language::new(), grammar.symbol_count());
    grammar.tokens().for_each(|token| words[token] = [vec![token]].into());
    loop {
        let before = words.clone();
        for rule in grammar.rule_ids().rev().map(|rule| &grammar.rules[rule]) {
            let made = rule.rhs.iter().fold(Language::from([vec![]]), |left, &symbol| {
                concat(&left, &words[symbol], keep)
            });
            words[rule.lhs].extend(made);
        }
        if words == before {
            return words;
        }
    }
}

pub fn concat(
    left: &Language,
    right: &Language,
    keep: &dyn Fn(Vec<SymbolId>) -> Option<Vec<SymbolId>>,
) -> Language {
    left.iter().flat_map(|a| right.iter().filter_map(move |b| keep([&a[..], b].concat()))).collect()
}

/// The sentences of each start symbol up to a length, as token names.
pub fn sentences(grammar: &Grammar, max: usize) -> Vec<BTreeSet<Vec<&str>>> {
    let words = closure(grammar, &|word| (word.len() <= max).then_some(word));
    let spell = |word: &Vec<SymbolId>| word.iter().map(|&token| grammar.name(token)).collect();
    grammar.starts().map(|start| words[start].iter().map(spell).collect()).collect()
}

/// Counts trees by trying every rule and every split.
pub struct Counter<'a> {
    grammar: &'a Grammar,
    words: IdVec<SymbolId, Language>,
    /// `None` is infinite, which is also what a count in progress is to itself.
    known: BTreeMap<(SymbolId, Vec<SymbolId>), Option<u128>>,
}

impl<'a> Counter<'a> {
    /// For words of up to `max` tokens.
    pub fn new(grammar: &'a Grammar, max: usize) -> Self {
        let words = closure(grammar, &|word| (word.len() <= max).then_some(word));
        Self { grammar, words, known: BTreeMap::new() }
    }

    pub fn trees(&mut self, symbol: SymbolId, word: &[SymbolId]) -> Option<u128> {
        if self.grammar.is_token(symbol) || !self.words[symbol].contains(word) {
            return Some((word == [symbol]).into());
        }
        let key = (symbol, word.to_vec());
        if let Some(&count) = self.known.get(&key) {
            return count;
        }
        self.known.insert(key.clone(), None);
        let grammar = self.grammar;
        let count = grammar
            .rules_of(symbol)
            .iter()
            .map(|&rule| self.splits(&grammar.rules[rule].rhs, word))
            .sum();
        self.known.insert(key, count);
        count
    }

    fn splits(&mut self, symbols: &[SymbolId], word: &[SymbolId]) -> Option<u128> {
        let [first, rest @ ..] = symbols else { return Some(word.is_empty().into()) };
        let mut sum = 0;
        for (head, tail) in (0..=word.len()).map(|at| word.split_at(at)) {
            if self.words[*first].contains(head) && self.derives(rest, tail) {
                sum += self.trees(*first, head)? * self.splits(rest, tail)?;
            }
        }
        Some(sum)
    }

    fn derives(&self, symbols: &[SymbolId], word: &[SymbolId]) -> bool {
        let [first, rest @ ..] = symbols else { return word.is_empty() };
        (0..=word.len())
            .any(|at| self.words[*first].contains(&word[..at]) && self.derives(rest, &word[at..]))
    }
}

/// Every word of up to `max` of the grammar's own tokens.
pub fn all_words(grammar: &Grammar, max: usize) -> Vec<Vec<SymbolId>> {
    let mut words = vec![Vec::new()];
    let mut next = 0;
    while let Some(word) = words.get(next).filter(|word| word.len() < max).cloned() {
        words.extend(grammar.tokens().skip(3).map(|token| [&word[..], &[token]].concat()));
        next += 1;
    }
    words
}
