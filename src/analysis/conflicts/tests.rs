//! Every claim of an explanation, checked without the code that made it.

use super::*;
use crate::analysis::lr::{self, ConflictCounts, StateId};
use crate::grammar::{Grammar, LrType, Settings, SymbolId};
use crate::testing::{self, Extras};

const MAX_STATES: usize = 100_000;

fn build(spec: &Spec, lr_type: LrType) -> Automaton {
    lr::build(&spec.grammar, &Settings { lr_type, ..spec.settings.clone() }, MAX_STATES).unwrap()
}

/// Explains all conflicts, and checks the finding for each one, whether it is shown or not.
fn checked(name: &str, spec: &Spec) -> (Vec<Explanation>, Vec<Verdict>) {
    let automaton = build(spec, spec.settings.lr_type);
    let mut findings = Findings::default();
    let explanations = findings.explain(spec, &automaton, MAX_STATES, Scope::All);
    let totals = ConflictCounts::of(&automaton.conflicts);
    let listed = explanations.iter().flat_map(Explanation::all_pairs).count();
    assert_eq!(listed, totals.shift_reduce + totals.reduce_reduce, "{name}");

    let mut verdicts = Vec::new();
    let mut stronger: Vec<(LrType, Automaton)> = Vec::new();
    for (pair, finding) in findings.causes.iter().flat_map(|it| it.0.pairs.iter().zip(&it.1)) {
        let context = format!("{pair:?} in\n{name}");
        for (choice, example) in pair.choices().into_iter().zip(&finding.examples) {
            if let Some(example) = example {
                check_rules(&spec.grammar, example, &context);
                check_passage(&automaton, pair, choice, example, &context);
            }
        }
        match (finding.verdict, &finding.examples) {
            (Verdict::Ambiguous { against_precedence }, [Some(a), Some(b)]) => {
                assert_eq!(a.leaves(), b.leaves(), "{context}");
                assert_ne!(shape(a, a.nodes.len() - 1), shape(b, b.nodes.len() - 1), "{context}");
                assert_ne!(shape(a, a.focus), shape(b, b.focus), "{context}");
                let (ours, theirs) = (&a.nodes[a.focus], &b.nodes[b.focus]);
                assert_eq!((ours.symbol, &ours.leaves), (theirs.symbol, &theirs.leaves));
                let tokens = || spec.grammar.symbols.iter();
                assert!(!against_precedence || tokens().any(|it| it.precedence.is_some()));
            }
            (Verdict::Ambiguous { .. }, _) => panic!("an ambiguity without its proof: {context}"),
            (Verdict::RemovedBy(lr_type), _) => {
                if stronger.iter().all(|it| it.0 != lr_type) {
                    stronger.push((lr_type, build(spec, lr_type)));
                }
                let other = &stronger.iter().find(|it| it.0 == lr_type).unwrap().1;
                assert!(!has_pair(other, &automaton, pair), "{context}");
            }
            (Verdict::Lookahead { needed, .. }, [Some(a), Some(b)]) => {
                let end = a.dot + needed - 1;
                assert_eq!(a.leaves()[..end], b.leaves()[..end], "{context}");
            }
            _ => {}
        }
        verdicts.push(finding.verdict);
    }
    (explanations, verdicts)
}

fn check_rules(grammar: &Grammar, derivation: &Derivation, context: &str) {
    let mut leaves: Vec<SymbolId> = Vec::new();
    let mut pending = vec![derivation.nodes.last().unwrap()];
    assert_eq!(pending[0].symbol, grammar.accept(), "{context}");
    while let Some(node) = pending.pop() {
        let children = node.children.iter().map(|&child| &derivation.nodes[child]);
        let symbols: Vec<SymbolId> = children.clone().map(|child| child.symbol).collect();
        match node.rule.map(|rule| &grammar.rules[rule]) {
            Some(rule) => assert_eq!((rule.lhs, &rule.rhs), (node.symbol, &symbols), "{context}"),
            None => leaves.push(node.symbol),
        }
        pending.extend(children.rev());
    }
    assert_eq!(leaves, derivation.leaves(), "{context}");
}

/// The leaves before the dot lead to the state, the token is next, and the choice is made.
fn check_passage(
    automaton: &Automaton,
    pair: &ConflictPair,
    choice: Choice,
    derivation: &Derivation,
    context: &str,
) {
    let (stack, rest) = derivation.nodes.split_at(derivation.dot);
    let state = stack.iter().try_fold(StateId(0), |state, node| {
        assert_eq!(node.rule, None, "{context}");
        automaton.shift(state, node.symbol).or(automaton.goto(state, node.symbol))
    });
    assert_eq!(state, Some(pair.state), "{context}");
    assert_eq!(derivation.leaves()[derivation.dot], pair.token, "{context}");
    assert_eq!(rest[0].rule.map_or(Choice::Shift, Choice::Reduce), choice, "{context}");
}

fn shape(derivation: &Derivation, node: usize) -> String {
    let node = &derivation.nodes[node];
    let children: String = node.children.iter().map(|&child| shape(derivation, child)).collect();
    format!("({} {:?}{children})", node.symbol, node.rule)
}

/// Whether `other` has this conflict of `automaton`, in any state with the same kernel.
fn has_pair(other: &Automaton, automaton: &Automaton, pair: &ConflictPair) -> bool {
    other.conflicts.iter().any(|conflict| {
        let offers = |choice: &Choice| match choice {
            Choice::Shift => conflict.shift.is_some(),
            Choice::Reduce(rule) => conflict.rules.contains(rule),
        };
        conflict.token == pair.token
            && other.states[conflict.state].kernel == automaton.states[pair.state].kernel
            && pair.choices().iter().all(offers)
    })
}

fn verdicts(text: &str, lr_type: LrType) -> Vec<Verdict> {
    let mut spec = testing::spec(text);
    spec.settings.lr_type = lr_type;
    checked(text, &spec).1
}

fn is_ambiguous(verdict: &&Verdict) -> bool {
    matches!(verdict, Verdict::Ambiguous { .. })
}

const AMBIGUOUS: Verdict = Verdict::Ambiguous { against_precedence: false };

#[test]
fn random_grammars_are_explained_truly() {
    check_random_grammars(25);
}

#[test]
#[ignore = "slow"]
fn many_more_random_grammars_are_explained_truly() {
    check_random_grammars(40);
}

fn check_random_grammars(count: usize) {
    use LrType::*;
    let mut all = Vec::new();
    for (seed, lr_type) in [Lalr, Lr0, Slr, Ielr, Canonical, Lalr].into_iter().enumerate() {
        let extras = Extras { precedence: seed % 2 == 1, error_token: seed > 2 };
        for (text, mut spec) in testing::random_specs(seed as u64, count, extras) {
            spec.settings.lr_type = lr_type;
            all.extend(checked(&text, &spec).1);
        }
    }
    assert!(all.iter().filter(is_ambiguous).count() > count * 15 / 2);
    assert!(all.contains(&Verdict::Undecided) && all.contains(&Verdict::RemovedBy(Slr)));
}

/// Without precedence, canonical LR(1) has a conflict just if one prefix allows both choices.
#[test]
fn examples_share_a_prefix_unless_lr1_lacks_the_conflict() {
    for (text, spec) in testing::random_specs(77, 80, Extras::default()) {
        let (automaton, canonical) = (build(&spec, LrType::Slr), build(&spec, LrType::Canonical));
        let graph = StateGraph::new(&spec.grammar, &automaton);
        for pair in automaton.conflicts.iter().flat_map(ConflictPair::all_of) {
            let path = prefix::find(&graph, &pair, &pair.choices());
            assert_eq!(path.is_some(), has_pair(&canonical, &automaton, &pair), "{text}");
            for (path, choice) in path.iter().flat_map(|it| pair.choices().map(|c| (it, c))) {
                let example = complete::example(&graph, path, choice, pair.token).unwrap();
                check_rules(&spec.grammar, &example, &text);
                check_passage(&automaton, &pair, choice, &example, &text);
            }
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_is_explained_truly() {
    for (name, mut spec) in testing::corpus() {
        let (_, verdicts) = checked(&name, &spec);
        // The other two need a second token of lookahead, or a third.
        if name == "awk.y" {
            assert_eq!((verdicts.len(), verdicts.iter().filter(is_ambiguous).count()), (129, 127));
        }
        spec.grammar.symbols.iter_mut().for_each(|symbol| symbol.precedence = None);
        let (_, verdicts) = checked(&name, &spec);
        let proved = verdicts.iter().filter(is_ambiguous).count();
        assert!(proved * 10 >= verdicts.len() * 8, "{name}: {proved} of {}", verdicts.len());
    }
}

#[test]
fn each_kind_is_told_apart() {
    let merged = "%% S: 'a' A 'c' | 'a' B 'd' | 'b' A 'd' | 'b' B 'c'; A: 'e'; B: 'e';";
    assert_eq!(verdicts(merged, LrType::Lalr), [Verdict::RemovedBy(LrType::Ielr); 2]);
    let assignment = "%% S: L '=' R | R; L: '*' R | 'i'; R: L;";
    assert_eq!(verdicts(assignment, LrType::Slr), [Verdict::RemovedBy(LrType::Lalr)]);
    assert_eq!(verdicts("%% S: 'a' | 'a' 'b';", LrType::Lr0), [Verdict::RemovedBy(LrType::Slr)]);
    let lr2 = "%% S: A 'x' 'a' | B 'x' 'b'; A: 'e'; B: 'e';";
    assert_eq!(verdicts(lr2, LrType::Lalr), [Verdict::Lookahead { needed: 2, enough: 2 }]);
    let palindromes = "%% S: 'a' S 'a' | 'b' S 'b' | 'a' 'a';";
    assert!(verdicts(palindromes, LrType::Lalr).iter().all(|it| !is_ambiguous(&it)));
    assert_eq!(verdicts("%start A B\n%% A: 'x'; B: B B | A;", LrType::Lalr), [AMBIGUOUS]);
}

#[test]
fn an_ambiguity_is_found_far_from_its_conflict() {
    let text = "%% S: 'p' A 'x' L 'y' | 'q' T; T: A 'x' L 'z' 'z' | B 'x' M 'z';
        A: 'e'; B: 'e'; L: '(' L ')' | 'n' 'n' 'n'; M: '(' '(' N ')' ')' 'z'; N: 'n' | N 'n';";
    assert!(verdicts(text, LrType::Lalr).iter().all(|it| *it == AMBIGUOUS));
}

#[test]
fn examples_keep_to_precedence_where_they_can() {
    // The two readings of `e '<' 'r' • '<' e` meet only if `'<'` may follow a comparison.
    let text = "%nonassoc '<'\n%% e: e '<' e | e '<' 'r' | 'r';";
    let found = verdicts(text, LrType::Lalr);
    assert_eq!(found, [AMBIGUOUS, Verdict::Ambiguous { against_precedence: true }]);
}

#[test]
fn nothing_is_searched_twice() {
    let spec = testing::spec("%% e: e '+' e | e '*' e | e '-' e | 'n';");
    let automaton = build(&spec, LrType::Lalr);
    let steps = |scopes: &[Scope<'_>]| {
        let mut findings = Findings::default();
        for &scope in scopes {
            findings.explain(&spec, &automaton, MAX_STATES, scope);
        }
        findings.steps
    };
    let first = Scope::First(1, &|_| true);
    assert!(steps(&[first]) < steps(&[Scope::All]));
    assert_eq!(steps(&[first, Scope::All, Scope::All]), steps(&[Scope::All]));
}

#[test]
fn huge_examples_are_left_out() {
    let doubling: String = (0..80).map(|i| format!("N{i}: N{0} N{0};", i + 1)).collect();
    let text = format!("%% S: A N0 'x' | 'a' 'x' 'y'; A: 'a'; {doubling} N80: %empty;");
    assert_eq!(verdicts(&text, LrType::Lalr).len(), 1);
    let chain: String = (0..3_000).map(|i| format!("N{i}: N{};", i + 1)).collect();
    let text = format!("%% S: N0 | 'a'; {chain} N3000: 'a';");
    assert_eq!(verdicts(&text, LrType::Lalr).len(), 1);
}
