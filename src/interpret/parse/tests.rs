//! Every parser against the definitions, and against the others.

use super::backtrack::Search;
use super::derivation::{Derivation, TreeNode};
use super::earley::Earley;
use super::forest::Forest;
use super::glr::Glr;
use super::ll::Predictor;
use super::trace::Trace;
use super::trees::Trees;
use super::{Failure, Outcome, Task, cyk, ll, lr};
use crate::analysis::classes::ll::LlTable;
use crate::analysis::classes::lr::{Kind, LrTable};
use crate::analysis::classes::words::WordSets;
use crate::analysis::ll::Ll1;
use crate::analysis::lr::{build, build_without_precedence};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, LrType, RuleId, Settings, SymbolId};
use crate::interpret::naive::{self, Counter, all_words};
use crate::interpret::sample::Sampler;
use crate::interpret::vocabulary::Vocabulary;
use crate::support::budget::Budget;
use crate::support::random::Random;
use crate::testing::{Extras, random_specs, spec, try_spec};
use std::collections::BTreeSet;

fn ample() -> Budget {
    Budget::new(50_000_000)
}

fn task<'a>(grammar: &'a Grammar, tokens: &'a [SymbolId]) -> Task<'a> {
    Task { grammar, start: RuleId(0), tokens }
}

fn tokens(grammar: &Grammar, names: &str) -> Vec<SymbolId> {
    Vocabulary::new(grammar).read_names(names, usize::MAX).unwrap().tokens
}

fn count(outcome: &Outcome) -> String {
    match outcome {
        Ok(forest) => forest.count(&mut ample()).unwrap().to_string(),
        Err(Failure::Syntax { .. } | Failure::Refused) => "0".into(),
        Err(failure) => panic!("{failure:?}"),
    }
}

fn first_trees(grammar: &Grammar, forest: &Forest, limit: usize) -> Vec<Derivation> {
    let mut trees = Trees::new(grammar, forest);
    std::iter::from_fn(|| trees.next(&mut ample()).unwrap()).take(limit).collect()
}

/// The rules in preorder, after checking that they derive the input.
fn derivation(task: &Task, tree: &Derivation) -> Vec<RuleId> {
    let tree: Vec<TreeNode> = tree.clone().preorder(task.grammar).unwrap().collect();
    let (mut pending, mut leaves) = (vec![(task.start_symbol(), 0)], Vec::new());
    for (index, node) in tree.iter().enumerate() {
        assert_eq!(pending.pop(), Some((node.symbol, node.depth)));
        let below = tree[index + 1..].iter().take_while(|next| next.depth > node.depth);
        let length = below.chain([node]).filter(|node| node.rule.is_none()).count();
        assert_eq!(node.tokens, leaves.len()..leaves.len() + length);
        match node.rule.map(|rule| &task.grammar.rules[rule]) {
            Some(rule) => {
                assert_eq!(rule.lhs, node.symbol);
                pending.extend(rule.rhs.iter().rev().map(|&symbol| (symbol, node.depth + 1)));
            }
            None => leaves.push(node.symbol),
        }
    }
    assert_eq!((pending.len(), leaves.as_slice()), (0, task.tokens));
    tree.iter().filter_map(|node| node.rule).collect()
}

#[test]
fn general_parsers_find_exactly_the_trees_of_the_definition() {
    let (mut ambiguous, mut infinite, mut searched, mut given_up) = (0, 0, 0, 0);
    for (text, spec) in random_specs(1, 110, Extras::default()) {
        let (grammar, trace) = (&spec.grammar, &mut Trace::default());
        let sets = Sets::new(grammar);
        let automaton = build_without_precedence(grammar, &Settings::default(), 1000).unwrap();
        let earleys = [true, false].map(|lookahead| Earley::new(grammar, &sets, lookahead));
        let glr = Glr::new(grammar, &automaton);
        let mut counter = Counter::new(grammar, 4);
        for word in all_words(grammar, if grammar.token_count() > 6 { 3 } else { 4 }) {
            let task = &task(grammar, &word);
            let expected = counter.trees(task.start_symbol(), &word);
            let mut outcomes = Vec::from_iter(
                earleys.iter().map(|earley| earley.parse(task, &mut ample(), trace)),
            );
            outcomes.push(cyk::parse(task, &sets.nullable, &mut ample(), trace));
            outcomes.push(glr.parse(task, &mut ample(), trace));
            let breadth_first = word.len() % 2 == 0;
            let search = Search {
                automaton: &automaton,
                nullable: &sets.nullable,
                breadth_first,
                exhaustive: true,
            };
            match search.parse(task, &mut Budget::new(500), trace) {
                Err(Failure::Exhausted) => given_up += 1,
                outcome => {
                    searched += 1;
                    outcomes.push(outcome);
                }
            }
            for (index, outcome) in outcomes.iter().enumerate() {
                let shown = expected.map_or("infinite".into(), |count| count.to_string());
                assert_eq!(count(outcome), shown, "parser {index} on {word:?}\n{text}");
                let Ok(forest) = outcome else { continue };
                let listed: BTreeSet<_> = first_trees(grammar, forest, 8)
                    .iter()
                    .map(|tree| derivation(task, tree))
                    .collect();
                assert_eq!(listed.len() as u128, expected.unwrap_or(8).min(8), "{word:?}\n{text}");
            }
            ambiguous += usize::from(expected > Some(1));
            infinite += usize::from(expected.is_none());
        }
    }
    assert!(
        ambiguous > 30 && infinite > 30 && searched > 10 * given_up,
        "{ambiguous} {infinite} {searched} {given_up}"
    );
}

/// Leo's shortcut is taken only on chains longer than the words above.
#[test]
fn earley_counts_as_cyk_and_glr_do_on_long_sentences() {
    let chains = [
        "%%\nS: 'a' S | 'a' | 'a' 'a';",
        "%%\nS: 'a' T N | %empty; T: S | 'b' S N N; N: %empty | M; M: %empty;",
        "%%\nS: A S | 'b'; A: 'a' | 'a' 'a' | 'b';",
    ];
    let chains = chains.map(|text| (text.to_owned(), spec(text)));
    for (text, spec) in random_specs(2, 150, Extras::default()).chain(chains) {
        let (grammar, trace) = (&spec.grammar, &mut Trace::default());
        let sets = Sets::new(grammar);
        let glr = Glr::new(grammar, &build(grammar, &spec.settings, 1000).unwrap());
        let mut sampler = Sampler::new(grammar, RuleId(0), None, 1);
        for (index, word) in (0..4).filter_map(|_| sampler.sentence(24)).enumerate() {
            let task = &task(grammar, &word);
            let earley =
                Earley::new(grammar, &sets, index % 2 == 0).parse(task, &mut ample(), trace);
            let cyk = cyk::parse(task, &sets.nullable, &mut ample(), trace);
            assert_eq!(count(&earley), count(&cyk), "{word:?}\n{text}");
            assert_eq!(
                count(&earley),
                count(&glr.parse(task, &mut ample(), trace)),
                "{word:?}\n{text}"
            );
            for tree in first_trees(grammar, &earley.unwrap(), 3) {
                derivation(task, &tree);
            }
        }
    }
}

#[test]
fn earley_is_linear_on_right_recursion() {
    for text in ["%%\nS: 'a' S | 'a';", "%%\nS: 'a' T N | %empty; T: S; N: %empty;"] {
        let grammar = &spec(text).grammar;
        let sets = Sets::new(grammar);
        let word = tokens(grammar, &"a ".repeat(3000));
        // Lookahead alone would make these linear.
        let earley = Earley::new(grammar, &sets, false);
        let outcome = earley.parse(
            &task(grammar, &word),
            &mut Budget::new(60 * word.len()),
            &mut Trace::default(),
        );
        assert_eq!(count(&outcome), "1");
    }
}

#[test]
fn earley_expects_exactly_the_tokens_that_some_sentence_goes_on_with() {
    for (text, spec) in random_specs(3, 100, Extras::default()) {
        let grammar = &spec.grammar;
        let sets = Sets::new(grammar);
        let earley = Earley::new(grammar, &sets, true);
        let beginnings = naive::closure(grammar, &|word| Some(word.into_iter().take(4).collect()));
        let next_after = |prefix: &[SymbolId]| -> BTreeSet<SymbolId> {
            let matching =
                beginnings[grammar.accept()].iter().filter(|word| word.starts_with(prefix));
            matching.map(|word| word[prefix.len()]).collect()
        };
        for word in all_words(grammar, 3) {
            let task = task(grammar, &word);
            let position =
                (0..=word.len()).find(|&at| !next_after(&word[..at]).contains(&task.token(at)));
            let expected = position.map(|at| Failure::syntax(at, next_after(&word[..at])));
            assert_eq!(earley.diagnose(&task, &ample()), expected, "{word:?}\n{text}");
        }
    }
}

/// Random grammars in which some symbols are shorthand lists.
fn with_lists(seed: u64, count: usize) -> impl Iterator<Item = (String, crate::grammar::Spec)> {
    let mut random = Random::new(seed);
    random_specs(seed, count, Extras::default()).filter_map(move |(text, _)| {
        let mut listed = String::new();
        for word in text.split(' ') {
            let mark =
                if word.contains(['\n', ':']) { "" } else { random.pick(&["", "", "*", "+"]) };
            listed += &format!("{word}{mark} ");
        }
        try_spec(&listed).map(|spec| (listed, spec))
    })
}

#[test]
fn deterministic_parsers_without_conflicts_find_the_tree_that_earley_finds() {
    let mut uses = [0; 3];
    for (text, spec) in random_specs(4, 150, Extras::default()).chain(with_lists(5, 150)) {
        let (grammar, trace) = (&spec.grammar, &mut Trace::default());
        let sets = Sets::new(grammar);
        let words = WordSets::new(grammar, 2, &mut ample()).unwrap();
        let automata = [LrType::Lr0, LrType::Slr, LrType::Lalr, LrType::Ielr, LrType::Canonical]
            .map(|lr_type| {
                build(grammar, &Settings { lr_type, ..Settings::default() }, 10_000).unwrap()
            });
        let wide = [Kind::Slr, Kind::Lalr, Kind::Canonical].into_iter().filter_map(|kind| {
            let is_free = LrTable::first_conflict(grammar, &words, kind, 10_000, &mut ample())
                .unwrap()
                .is_none();
            is_free.then(|| LrTable::new(grammar, &words, kind, 10_000, &mut ample()).unwrap())
        });
        let wide = Vec::from_iter(wide);
        let ll1 = Some(Ll1::new(grammar, &sets)).filter(|ll1| ll1.conflicts.is_empty());
        let strong = LlTable::strong(grammar, &words, &mut ample())
            .ok()
            .filter(|table| table.conflict().is_none());
        let full = LlTable::full(grammar, &words, &mut ample()).unwrap().ok();
        let predictors =
            strong.into_iter().chain(full).map(Predictor::Several).chain(ll1.map(Predictor::One));
        let predictors = Vec::from_iter(predictors);
        // Every class above lies within LR(2).
        assert!(!wide.is_empty() || predictors.is_empty(), "{text}");
        if wide.is_empty() {
            continue;
        }
        let earley = Earley::new(grammar, &sets, true);
        let mut sampler = Sampler::new(grammar, RuleId(0), None, 1);
        for word in
            all_words(grammar, 3).into_iter().chain((0..8).filter_map(|_| sampler.sentence(12)))
        {
            let task = &task(grammar, &word);
            let trees = |outcome: Outcome<Derivation>| outcome.map(|tree| vec![tree]);
            let expected = earley.parse(task, &mut ample(), trace);
            let expected = expected.map(|forest| first_trees(grammar, &forest, 2));
            for automaton in automata.iter().filter(|automaton| automaton.conflicts.is_empty()) {
                assert_eq!(
                    trees(lr::parse(automaton, task, &mut ample(), trace)),
                    expected,
                    "{word:?}\n{text}"
                );
                uses[0] += 1;
            }
            let (exact, expected) = (expected.clone(), expected.ok());
            for table in &wide {
                assert_eq!(
                    trees(lr::parse(table, task, &mut ample(), trace)).ok(),
                    expected,
                    "{word:?}\n{text}"
                );
                uses[1] += 1;
            }
            for predictor in &predictors {
                let outcome = trees(ll::parse(predictor, &sets, task, &mut ample(), trace));
                let is_vague = matches!(predictor, Predictor::Several(_)) && exact.is_err();
                let expected = if is_vague { &Err(Failure::Refused) } else { &exact };
                assert_eq!(&outcome, expected, "{word:?}\n{text}");
                uses[2] += 1;
            }
        }
    }
    assert!(uses.iter().all(|&count| count > 2000), "{uses:?}");
}

#[test]
fn lr_parsers_with_conflicts_end_and_give_true_trees() {
    let mut cycles = 0;
    for (text, spec) in random_specs(6, 300, Extras { precedence: true, error_token: false }) {
        let (grammar, trace) = (&spec.grammar, &mut Trace::default());
        let build =
            |lr_type| build(grammar, &Settings { lr_type, ..Settings::default() }, 10_000).unwrap();
        let (lalr, canonical) = (build(LrType::Lalr), build(LrType::Canonical));
        let words = WordSets::new(grammar, 1, &mut ample()).unwrap();
        let wide = LrTable::new(grammar, &words, Kind::Canonical, 10_000, &mut ample()).unwrap();
        for word in all_words(grammar, 3) {
            let task = &task(grammar, &word);
            let [_, narrow, wide] = [&lalr as &dyn lr::Table, &canonical, &wide].map(|table| {
                let outcome = lr::parse(table, task, &mut Budget::new(20_000), trace);
                assert_ne!(outcome.as_ref().err(), Some(&Failure::Exhausted), "{word:?}\n{text}");
                cycles += usize::from(matches!(outcome, Err(Failure::Cycle { .. })));
                outcome.ok().map(|tree| derivation(task, &tree))
            });
            assert_eq!(narrow, wide, "precedence differs on {word:?}\n{text}");
        }
    }
    assert!(cycles > 0);
}
