//! Sets and classes against their definitions.

use super::words::WordSets;
use super::{Analysis, Classes, Limits, MAX_STEPS, Verdict};
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::interpret::naive::{self, Language};
use crate::support::budget::Budget;
use crate::support::index::IdVec;
use crate::testing::{Extras, random_specs, spec};
use std::collections::{BTreeMap, BTreeSet};

const LIMITS: Limits = Limits { states: 10_000, steps: MAX_STEPS };

type State = BTreeSet<(ItemId, Vec<SymbolId>)>;

struct Definitions<'a> {
    grammar: &'a Grammar,
    k: usize,
    first: IdVec<SymbolId, Language>,
}

impl<'a> Definitions<'a> {
    fn new(grammar: &'a Grammar, k: usize) -> Self {
        Self {
            grammar,
            k,
            first: naive::closure(grammar, &|word| Some(word.into_iter().take(k).collect())),
        }
    }

    fn ahead(&self, symbols: &[SymbolId], follow: &Language) -> Language {
        let cut = |word: Vec<SymbolId>| Some(word.into_iter().take(self.k).collect());
        symbols
            .iter()
            .rfold(follow.clone(), |rest, &symbol| naive::concat(&self.first[symbol], &rest, &cut))
    }

    fn rest(&self, item: ItemId) -> &[SymbolId] {
        &self.grammar.rules[self.grammar.rule_of(item)].rhs[self.grammar.dot(item)..]
    }

    /// Each nonterminal with each set that follows it in a leftmost derivation.
    fn contexts(&self) -> BTreeSet<(SymbolId, Language)> {
        let grammar = self.grammar;
        reach((grammar.accept(), Language::from([vec![]])), |(lhs, follow)| {
            let sides = grammar.rules_of(*lhs).iter().map(|&rule| &grammar.rules[rule].rhs);
            let places =
                sides.flat_map(|rhs| (0..rhs.len()).map(move |at| (rhs[at], &rhs[at + 1..])));
            places.map(|(symbol, rest)| (symbol, self.ahead(rest, follow))).collect()
        })
    }

    fn follow(&self) -> IdVec<SymbolId, Language> {
        let mut follow = IdVec::filled(Language::new(), self.grammar.symbol_count());
        self.contexts().into_iter().for_each(|(symbol, words)| follow[symbol].extend(words));
        follow
    }

    fn is_predictable(&self, symbol: SymbolId, follow: &Language) -> bool {
        let rules = self.grammar.rules_of(symbol).iter();
        let words = Vec::from_iter(
            rules.flat_map(|&rule| self.ahead(&self.grammar.rules[rule].rhs, follow)),
        );
        BTreeSet::from_iter(&words).len() == words.len()
    }

    fn close(&self, kernel: impl Iterator<Item = (ItemId, Vec<SymbolId>)>) -> State {
        let predicted = |(item, word): &(ItemId, Vec<SymbolId>)| {
            let [symbol, rest @ ..] = self.rest(*item) else { return Vec::new() };
            let words = self.ahead(rest, &[word.clone()].into());
            let items =
                self.grammar.rules_of(*symbol).iter().map(|&rule| self.grammar.first_item(rule));
            items.flat_map(|item| words.iter().map(move |word| (item, word.clone()))).collect()
        };
        reach_all(kernel.collect(), predicted)
    }

    fn states(&self) -> BTreeSet<State> {
        let grammar = self.grammar;
        reach(self.close([(grammar.first_item(RuleId(0)), vec![])].into_iter()), |state| {
            let symbols = BTreeSet::from_iter(
                state.iter().filter_map(|(item, _)| grammar.next_symbol(*item)),
            );
            let goto = |symbol| {
                let moving =
                    state.iter().filter(|(item, _)| grammar.next_symbol(*item) == Some(symbol));
                self.close(moving.map(|(item, word)| (item.advanced(), word.clone())))
            };
            symbols.into_iter().map(goto).collect()
        })
    }

    fn is_consistent(&self, state: &State) -> bool {
        let mut actions = BTreeMap::new();
        state.iter().all(|(item, word)| {
            let next = self.grammar.next_symbol(*item);
            let action = next.is_none().then_some(*item);
            next.is_some_and(|symbol| !self.grammar.is_token(symbol))
                || (self.ahead(self.rest(*item), &[word.clone()].into()).into_iter())
                    .all(|word| *actions.entry(word).or_insert(action) == action)
        })
    }

    /// Strong LL, LL, SLR, LALR and LR.
    fn classes(&self) -> [bool; 5] {
        let (grammar, follow, states) = (self.grammar, self.follow(), self.states());
        let mut merged: BTreeMap<BTreeSet<ItemId>, State> = BTreeMap::new();
        for state in &states {
            merged
                .entry(state.iter().map(|(item, _)| *item).collect())
                .or_default()
                .extend(state.clone());
        }
        let with_follow = |core: &BTreeSet<ItemId>| -> State {
            let words = |item| follow[grammar.lhs_of(item)].iter().cloned();
            core.iter().flat_map(|&item| words(item).map(move |word| (item, word))).collect()
        };
        [
            grammar.nonterminals().all(|symbol| self.is_predictable(symbol, &follow[symbol])),
            self.contexts().iter().all(|(symbol, follow)| self.is_predictable(*symbol, follow)),
            merged.keys().all(|core| self.is_consistent(&with_follow(core))),
            merged.values().all(|state| self.is_consistent(state)),
            states.iter().all(|state| self.is_consistent(state)),
        ]
    }
}

fn reach<T: Ord + Clone>(root: T, next: impl Fn(&T) -> Vec<T>) -> BTreeSet<T> {
    reach_all(vec![root], next)
}

fn reach_all<T: Ord + Clone>(mut pending: Vec<T>, next: impl Fn(&T) -> Vec<T>) -> BTreeSet<T> {
    let mut seen = BTreeSet::new();
    while let Some(one) = pending.pop() {
        if seen.insert(one.clone()) {
            pending.extend(next(&one));
        }
    }
    seen
}

fn answers(mut classes: Classes) -> [Option<bool>; 5] {
    classes
        .with_lookahead()
        .map(|verdict| (*verdict != Verdict::Unknown).then_some(*verdict == Verdict::Yes))
}

#[test]
fn sets_and_classes_are_those_of_the_definitions() {
    let mut kinds = BTreeSet::new();
    let specs = random_specs(1, 120, Extras { precedence: true, error_token: false });
    let small = specs.filter(|(_, spec)| spec.grammar.item_count() < 24);
    let separating = [
        include_str!("../../../tests/textbook/follow-k.y"),
        include_str!("../../../tests/textbook/lalr.y"),
        include_str!("../../../tests/textbook/weak-ll2.y"),
    ];
    for (text, spec) in small.chain(separating.map(|text| (text.into(), spec(text)))) {
        let grammar = &spec.grammar;
        for k in [1, 2] {
            let definitions = Definitions::new(grammar, k);
            let sets = WordSets::new(grammar, k, &mut Budget::new(MAX_STEPS)).unwrap();
            let follow = definitions.follow();
            for symbol in grammar.nonterminals() {
                let [ours, after] = [&sets.first, &sets.follow].map(|words| {
                    Language::from_iter(words[symbol].iter().map(|&word| sets.packing.tokens(word)))
                });
                assert_eq!(
                    (&ours, &after),
                    (&definitions.first[symbol], &follow[symbol]),
                    "{text}"
                );
            }
            let expected = definitions.classes();
            assert_eq!(
                answers(Analysis::new(grammar, k, LIMITS).classes),
                expected.map(Some),
                "k = {k}\n{text}"
            );
            kinds.insert(expected);
        }
        let lr0 = Definitions::new(grammar, 0);
        let lr0 = lr0.states().iter().all(|state| lr0.is_consistent(state));
        assert_eq!(Analysis::new(grammar, 1, LIMITS).classes.lr0 == Verdict::Yes, lr0, "{text}");
    }
    assert!(kinds.len() >= 4, "{kinds:?}");
}

#[test]
fn a_limit_makes_a_class_unknown_and_never_wrong() {
    let mut unknown = 0;
    for (text, spec) in random_specs(2, 60, Extras::default()) {
        let truth = answers(Analysis::new(&spec.grammar, 3, LIMITS).classes);
        for steps in [30, 300, 3000] {
            let limited =
                answers(Analysis::new(&spec.grammar, 3, Limits { steps, ..LIMITS }).classes);
            assert!(
                limited.iter().zip(truth).all(|(&ours, truth)| ours.is_none() || ours == truth),
                "{text}"
            );
            unknown += usize::from(limited.contains(&None));
        }
    }
    assert!(unknown > 10);
}

#[test]
fn lists_are_loops() {
    let least_k = |rules: &str| {
        let grammar = &spec(&format!("%%\n{rules}")).grammar;
        (1..4).find(|&k| Analysis::new(grammar, k, LIMITS).classes.ll == Verdict::Yes)
    };
    assert_eq!(least_k("S: '[' separated_list(',', S) ']' | 'a'+ 'b'*;"), Some(1));
    assert_eq!(least_k("S: separated_nonempty_list(',', 'a') ','?;"), Some(2));
    assert_eq!(least_k("S: 'a'* 'a' 'a' 'b';"), Some(3));
    assert_eq!(least_k("S: 'a'* 'a'*;"), None);
    assert_eq!(least_k("S: ('a'?)*;"), None);
    assert_eq!(least_k("S: S* 'a';"), None);
}
