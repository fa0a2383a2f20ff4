//! Samples are sentences, of the grammar and of its parser.

use super::Sampler;
use crate::analysis::lr::{Automaton, build};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::interpret::parse::earley::Earley;
use crate::interpret::parse::trace::Trace;
use crate::interpret::parse::{Task, lr};
use crate::support::budget::Budget;
use crate::testing::{Extras, corpus, random_specs, spec};
use std::collections::BTreeSet;

/// The rules that the parser reduces on a sentence that it must accept.
fn reduced(grammar: &Grammar, automaton: &Automaton, tokens: &[SymbolId]) -> Vec<RuleId> {
    let (task, budget) = (Task { grammar, start: RuleId(0), tokens }, &mut Budget::new(usize::MAX));
    let tree = task
        .run(|task| lr::parse(automaton, task, budget, &mut Trace::default()))
        .expect("a sentence");
    tree.preorder(grammar).unwrap().filter_map(|node| node.rule).collect()
}

struct Cover {
    sentences: Vec<Vec<SymbolId>>,
    missed: Vec<RuleId>,
}

fn cover(sampler: &mut Sampler, max_size: usize) -> Cover {
    let mut sentences = Vec::new();
    let mut take = |sentence| {
        sentences.push(sentence);
        Ok(())
    };
    let missed = sampler.cover(max_size, &mut take).unwrap();
    Cover { sentences, missed }
}

#[test]
fn samples_are_sentences_within_the_bound() {
    for (text, spec) in random_specs(1, 300, Extras { precedence: false, error_token: true }) {
        let grammar = &spec.grammar;
        let sets = Sets::new(grammar);
        let earley = Earley::new(grammar, &sets, true);
        let mut sampler = Sampler::new(grammar, RuleId(0), None, 7);
        let Some(shortest) = sampler.shortest() else { continue };
        let mut sentences = Vec::from_iter(
            (0..8).map(|extra| sampler.sentence(shortest + 2 * extra).expect(&text)),
        );
        assert!(
            sentences.iter().zip(0..).all(|(tokens, extra)| tokens.len() <= shortest + 2 * extra),
            "{text}"
        );
        let cover = cover(&mut sampler, 8);
        assert_eq!(cover.missed, [], "{text}");
        sentences.extend(cover.sentences);
        for tokens in &sentences {
            let task = Task { grammar, start: RuleId(0), tokens };
            assert_eq!(
                earley.diagnose(&task, &Budget::new(usize::MAX)),
                None,
                "{tokens:?}\n{text}"
            );
            assert!(!tokens.contains(&SymbolId::ERROR), "{text}");
        }
    }
}

#[test]
fn the_parser_accepts_the_samples_and_reduces_the_covered_rules() {
    let mut accepted = 0;
    for (text, spec) in random_specs(2, 120, Extras { precedence: true, error_token: false }) {
        let grammar = &spec.grammar;
        let automaton = build(grammar, &spec.settings, 1000).unwrap();
        let mut sampler = Sampler::new(grammar, RuleId(0), Some(&automaton), 7);
        for tokens in (0..5).map_while(|_| sampler.sentence(15)) {
            reduced(grammar, &automaton, &tokens);
            accepted += 1;
        }
        let cover = cover(&mut sampler, 8);
        let used = cover.sentences.iter().flat_map(|tokens| reduced(grammar, &automaton, tokens));
        let used = BTreeSet::from_iter(used);
        let unused = Vec::from_iter(grammar.rule_ids().skip(1).filter(|rule| !used.contains(rule)));
        assert_eq!(cover.missed, unused, "{text}");
        if automaton.conflicts.is_empty()
            && automaton.states.iter().all(|state| state.resolutions.is_empty())
        {
            assert_eq!(unused, [], "{text}");
        }
    }
    assert!(accepted > 500, "{accepted}");
}

#[test]
fn long_samples_get_past_nonassociative_operators() {
    let spec = spec("%nonassoc '<'\n%left '+'\n%%\nE: E '<' E | E '+' E | '(' E ')' | 'n';");
    let automaton = build(&spec.grammar, &spec.settings, 1000).unwrap();
    let mut sampler = Sampler::new(&spec.grammar, RuleId(0), Some(&automaton), 1);
    let sentences = Vec::from_iter((0..10).map(|_| sampler.sentence(1000).unwrap()));
    for tokens in &sentences {
        reduced(&spec.grammar, &automaton, tokens);
    }
    assert!(sentences.iter().any(|tokens| tokens.len() > 500));
}

#[test]
#[ignore = "needs the corpus"]
fn the_parsers_of_the_corpus_accept_their_samples() {
    for (name, spec) in corpus() {
        let grammar = &spec.grammar;
        let automaton = build(grammar, &spec.settings, 100_000).unwrap();
        let mut sampler = Sampler::new(grammar, RuleId(0), Some(&automaton), 1);
        let mut sentences = Vec::from_iter((0..50).map(|_| sampler.sentence(300).expect(&name)));
        let cover = cover(&mut sampler, 30);
        assert!(cover.missed.len() * 20 < grammar.rule_count(), "{name}");
        sentences.extend(cover.sentences);
        for tokens in &sentences {
            reduced(grammar, &automaton, tokens);
        }
    }
}
