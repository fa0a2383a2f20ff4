//! Each construction against its definition, or against another.

use super::*;
use crate::grammar::{ItemId, RuleId};
use crate::support::index::Id;
use crate::testing::{Extras, random_specs, spec};
use std::collections::{BTreeMap, BTreeSet};

const ALL_TYPES: [LrType; 5] =
    [LrType::Lr0, LrType::Slr, LrType::Lalr, LrType::Ielr, LrType::Canonical];
const WITH_ALL: Extras = Extras { precedence: true, error_token: true };

fn settings(lr_type: LrType) -> Settings {
    Settings { lr_type, ..Settings::default() }
}

fn automaton(grammar: &Grammar, lr_type: LrType) -> Automaton {
    build(grammar, &settings(lr_type), usize::MAX).unwrap()
}

/// With no precedence, and with lookaheads on every reduction but the accepting one.
fn unresolved(grammar: &Grammar, lr_type: LrType) -> Automaton {
    let default_reduction = Some(DefaultReduction::Accepting);
    let settings = Settings { default_reduction, ..settings(lr_type) };
    build_without_precedence(grammar, &settings, usize::MAX).unwrap()
}

fn transitions(automaton: &Automaton, state: StateId) -> impl Iterator<Item = &Transition> {
    automaton.shifts(state).iter().chain(&automaton.states[state].gotos)
}

fn target(automaton: &Automaton, state: StateId, symbol: SymbolId) -> Option<StateId> {
    automaton.shift(state, symbol).or(automaton.goto(state, symbol))
}

/// The pairs of states that one prefix reaches in both.
fn pairs(ours: &Automaton, theirs: &Automaton) -> BTreeSet<(StateId, StateId)> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![(StateId(0), StateId(0))]);
    while let Some((a, b)) = pending.pop() {
        if seen.insert((a, b)) {
            let both = |it: &Transition| Some((it.target, target(theirs, b, it.symbol)?));
            pending.extend(transitions(ours, a).filter_map(both));
        }
    }
    seen
}

fn reductions(state: &State) -> BTreeSet<(RuleId, SymbolId)> {
    let sets = state.reductions.iter().filter_map(|it| Some((it.rule, it.lookaheads.as_ref()?)));
    sets.flat_map(|(rule, set)| set.iter().map(move |token| (rule, token))).collect()
}

fn same_action(ours: LrAction, theirs: LrAction) -> bool {
    ours == theirs || matches!((ours, theirs), (LrAction::Shift(_), LrAction::Shift(_)))
}

type ItemSet = BTreeSet<(ItemId, SymbolId)>;

fn knuth_closure(grammar: &Grammar, sets: &Sets, kernel: &ItemSet) -> ItemSet {
    let (mut items, mut pending) = (ItemSet::new(), Vec::from_iter(kernel.clone()));
    while let Some((item, after)) = pending.pop() {
        let (true, Some(symbol)) = (items.insert((item, after)), grammar.next_symbol(item)) else {
            continue;
        };
        let rest = &grammar.rules[grammar.rule_of(item)].rhs[grammar.dot(item) + 1..];
        for &next in rest.iter().chain([&after]) {
            for &rule in grammar.rules_of(symbol) {
                pending
                    .extend(sets.first[next].iter().map(|token| (grammar.first_item(rule), token)));
            }
            if !sets.nullable[next] {
                break;
            }
        }
    }
    items
}

#[test]
fn canonical_states_are_knuths_item_sets() {
    for (text, spec) in random_specs(1, 300, WITH_ALL) {
        let (grammar, sets) = (&spec.grammar, Sets::new(&spec.grammar));
        let canonical = unresolved(grammar, LrType::Canonical);
        let mut known: BTreeMap<ItemSet, StateId> = BTreeMap::new();
        let mut pending = vec![(ItemSet::from([(ItemId(0), SymbolId::END)]), StateId(0))];
        while let Some((kernel, id)) = pending.pop() {
            if let Some(earlier) = known.insert(kernel.clone(), id) {
                assert_eq!(earlier, id, "{text}");
                continue;
            }
            let items = knuth_closure(grammar, &sets, &kernel);
            let (mut moves, mut reduces) = (BTreeMap::<_, ItemSet>::new(), BTreeSet::new());
            for &(item, after) in &items {
                match grammar.next_symbol(item) {
                    Some(symbol) => {
                        moves.entry(symbol).or_default().insert((item.advanced(), after))
                    }
                    None => reduces.insert((grammar.rule_of(item), after)),
                };
            }
            reduces.remove(&(RuleId(0), SymbolId::END));
            let cores = BTreeSet::from_iter(items.iter().map(|item| item.0));
            assert_eq!(canonical.states[id].closure(grammar), Vec::from_iter(cores), "{text}");
            assert_eq!(reductions(&canonical.states[id]), reduces, "{text}");
            assert_eq!(transitions(&canonical, id).count(), moves.len(), "{text}");
            for (symbol, kernel) in moves {
                pending.push((kernel, target(&canonical, id, symbol).unwrap()));
            }
        }
        assert_eq!(known.len(), canonical.states.len(), "{text}");
    }
}

#[test]
fn lalr_is_canonical_with_equal_cores_merged() {
    for (text, spec) in random_specs(2, 500, WITH_ALL) {
        let mut merged: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for state in unresolved(&spec.grammar, LrType::Canonical).states.iter() {
            merged.entry(state.kernel.clone()).or_default().extend(reductions(state));
        }
        let lalr = unresolved(&spec.grammar, LrType::Lalr);
        assert_eq!(lalr.states.len(), merged.len(), "{text}");
        for state in lalr.states.iter() {
            assert_eq!(reductions(state), merged[&state.kernel], "{text}");
        }
    }
}

#[test]
fn ielr_acts_as_canonical_does() {
    let mut split = 0;
    for (text, spec) in random_specs(3, 1500, WITH_ALL) {
        let grammar = &spec.grammar;
        let (ielr, canonical) =
            (automaton(grammar, LrType::Ielr), automaton(grammar, LrType::Canonical));
        for (ours, theirs) in pairs(&ielr, &canonical) {
            for token in grammar.tokens() {
                let (action, expected) =
                    (ielr.action(ours, token), canonical.action(theirs, token));
                // Where canonical has no action at all, a reduction only delays the error.
                let delays = expected == LrAction::Error
                    && !canonical.states[theirs].errors.contains(&token)
                    && matches!(action, LrAction::Reduce(_));
                assert!(delays || same_action(action, expected), "{text}");
            }
        }
        split += usize::from(ielr.states.len() > automaton(grammar, LrType::Lalr).states.len());
    }
    assert!(split > 30, "only {split} grammars needed a split");
}

#[test]
fn ielr_has_conflicts_only_where_canonical_has_and_splits_only_for_conflicts() {
    for (text, spec) in random_specs(4, 500, Extras::default()) {
        let [lalr, ielr, canonical] = [LrType::Lalr, LrType::Ielr, LrType::Canonical]
            .map(|lr_type| automaton(&spec.grammar, lr_type));
        let places = |automaton: &Automaton| -> BTreeSet<_> {
            let kernel = |state: StateId| automaton.states[state].kernel.clone();
            automaton.conflicts.iter().map(|it| (kernel(it.state), it.token)).collect()
        };
        assert_eq!(places(&ielr), places(&canonical), "{text}");
        assert!(!lalr.conflicts.is_empty() || ielr.states.len() == lalr.states.len(), "{text}");
    }
}

#[test]
fn silent_differences_are_those_from_canonical() {
    let mut found = 0;
    for (text, spec) in random_specs(5, 1500, WITH_ALL) {
        let grammar = &spec.grammar;
        let [lalr, ielr, canonical] = [LrType::Lalr, LrType::Ielr, LrType::Canonical]
            .map(|lr_type| automaton(grammar, lr_type));
        let mut expected = BTreeSet::new();
        for (ours, theirs) in pairs(&lalr, &canonical) {
            expected.extend(grammar.tokens().map(|token| (ours, token)).filter(|&(_, token)| {
                let exact = canonical.action(theirs, token);
                (exact != LrAction::Error || canonical.states[theirs].errors.contains(&token))
                    && !same_action(lalr.action(ours, token), exact)
                    && lalr.conflicts_in(ours).iter().all(|conflict| conflict.token != token)
            }));
        }
        let differences = review::silent_differences(&lalr, &ielr);
        let places: Vec<_> = differences.iter().map(|it| (it.state, it.token)).collect();
        assert_eq!(places, Vec::from_iter(expected), "{text}");
        for difference in &differences {
            let after = |automaton| {
                let step = |state, &symbol| target(automaton, state, symbol).unwrap();
                difference.prefix.iter().fold(StateId(0), step)
            };
            assert_eq!(after(&lalr), difference.state, "{text}");
            let exact = canonical.action(after(&canonical), difference.token);
            assert!(same_action(difference.exact, exact), "{text}");
        }
        found += differences.len();
    }
    assert!(found > 10, "only {found} differences were found");
}

#[test]
fn slr_reduces_on_follow_and_lr0_on_every_token() {
    for (text, spec) in random_specs(6, 200, Extras::default()) {
        let (grammar, follow) = (&spec.grammar, Sets::new(&spec.grammar).follow);
        let (lr0, slr) = (unresolved(grammar, LrType::Lr0), unresolved(grammar, LrType::Slr));
        for (id, state) in slr.states.entries() {
            for reduction in state.reductions.iter().filter(|it| it.rule != RuleId(0)) {
                let expected = &follow[grammar.rules[reduction.rule].lhs];
                assert_eq!(reduction.lookaheads.as_ref(), Some(expected), "{text}");
                for token in grammar.tokens().skip(3).chain([SymbolId::END]) {
                    assert!(
                        reductions(&lr0.states[id]).contains(&(reduction.rule, token)),
                        "{text}"
                    );
                }
            }
        }
    }
}

#[test]
fn every_type_lists_its_conflicts_and_shares_equal_shifts() {
    for (text, spec) in random_specs(7, 200, WITH_ALL) {
        for automaton in ALL_TYPES.map(|lr_type| automaton(&spec.grammar, lr_type)) {
            let mut expected = Vec::new();
            for (state, reductions) in
                automaton.states.ids().zip(automaton.states.iter().map(reductions))
            {
                for token in spec.grammar.tokens() {
                    let rules: Vec<_> =
                        reductions.iter().filter(|it| it.1 == token).map(|it| it.0).collect();
                    let shift = automaton.shift(state, token);
                    if rules.len() + usize::from(shift.is_some()) > 1 {
                        expected.push(Conflict { state, token, shift, rules });
                    }
                }
            }
            assert_eq!(automaton.conflicts, expected, "{text}");
            let lists = automaton.states.ids().map(|state| automaton.shifts(state));
            let distinct: std::collections::HashSet<_> = lists.collect();
            assert_eq!(automaton.shift_lists.len(), distinct.len(), "{text}");
        }
    }
}

#[test]
fn textbook_grammars_have_their_state_counts_and_classes() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/textbook");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let expected: serde_json::Value = serde_json::from_str(&read("expected.json")).unwrap();
    assert!(expected.as_object().unwrap().len() >= 17);
    for (name, by_k) in expected.as_object().unwrap() {
        let (grammar, expected) = (spec(&read(name)).grammar, &by_k[0]);
        for (lr_type, class) in ALL_TYPES.into_iter().zip(["lr0", "slr", "lalr", "lr", "lr"]) {
            let automaton = unresolved(&grammar, lr_type);
            assert_eq!(
                expected["classes"][class],
                automaton.conflicts.is_empty(),
                "{name} {class}"
            );
            let count = |key: &str| expected["states"][key].as_u64().unwrap() as usize;
            let range = match lr_type {
                LrType::Canonical => count("lr")..=count("lr"),
                LrType::Ielr => count("lr0")..=count("lr"),
                _ => count("lr0")..=count("lr0"),
            };
            assert!(range.contains(&automaton.states.len()), "{name} {lr_type:?}");
        }
    }
}

/// Whether the automaton accepts `input`, a character to a token.
fn accepts(grammar: &Grammar, automaton: &Automaton, input: &str) -> bool {
    let token =
        |c| grammar.tokens().find(|&token| grammar.name(token) == format!("'{c}'")).unwrap();
    let mut input: Vec<_> = input.chars().map(token).chain([SymbolId::END; 2]).rev().collect();
    let mut stack = vec![StateId(0)];
    loop {
        match automaton.action(stack[stack.len() - 1], input[input.len() - 1]) {
            LrAction::Error => return false,
            LrAction::Reduce(RuleId(0)) => return true,
            LrAction::Shift(state) => {
                stack.push(state);
                input.pop();
            }
            LrAction::Reduce(rule) => {
                let rule = &grammar.rules[rule];
                stack.truncate(stack.len() - rule.rhs.len());
                stack.push(automaton.goto(stack[stack.len() - 1], rule.lhs).unwrap());
            }
        }
    }
}

#[test]
fn precedence_in_one_of_two_merged_contexts_spares_the_other() {
    let grammar = &spec("%left 'a' %% S: 'a' A 'a' | 'b' A 'b'; A: 'a' | 'a' 'a';").grammar;
    let language = |lr_type| {
        let automaton = automaton(grammar, lr_type);
        assert_eq!(automaton.conflicts, []);
        ["aaa", "aaaa", "bab", "baab"].map(|input| accepts(grammar, &automaton, input))
    };
    assert_eq!(language(LrType::Lalr), [true, false, true, false]);
    assert_eq!(language(LrType::Canonical), [true, false, true, true]);
    assert_eq!(language(LrType::Ielr), [true, false, true, true]);
}

#[test]
fn nonassoc_beats_the_default_reduction() {
    let grammar = &spec("%nonassoc '<' %% E: E '<' E | 'n';").grammar;
    for automaton in ALL_TYPES.map(|lr_type| automaton(grammar, lr_type)) {
        assert!(accepts(grammar, &automaton, "n<n"));
        assert!(!accepts(grammar, &automaton, "n<n<n"));
    }
}

#[test]
fn each_setting_allows_its_default_reductions() {
    let grammar = &spec("%% S: 'a' | 'a' 'b';").grammar;
    let defaults = |lr_type, default_reduction| {
        let automaton = build(grammar, &Settings { default_reduction, ..settings(lr_type) }, 9);
        let states = automaton.unwrap().states;
        Vec::from_iter(states.iter().filter_map(|state| Some(state.default_reduction?.index())))
    };
    assert_eq!(defaults(LrType::Lalr, None), [1, 2, 0]);
    assert_eq!(defaults(LrType::Lalr, Some(DefaultReduction::Consistent)), [2, 0]);
    assert_eq!(defaults(LrType::Lalr, Some(DefaultReduction::Accepting)), [0]);
    assert_eq!(defaults(LrType::Canonical, None), [0]);
    assert_eq!(defaults(LrType::Canonical, Some(DefaultReduction::Most)), [1, 2, 0]);
}

#[test]
fn states_behind_a_removed_shift_stay_only_on_request() {
    let grammar = &spec("%left 'a' %% S: A 'a'; A: 'a' | 'a' 'a' 'b';").grammar;
    let count = |keep_unreachable_states| {
        let settings = Settings { keep_unreachable_states, ..Settings::default() };
        build(grammar, &settings, 99).unwrap().states.len()
    };
    assert_eq!((count(false), count(true)), (6, 8));
}

#[test]
fn the_limit_on_states_is_exact() {
    let grammar =
        &spec("%% S: 'a' A 'a' | 'b' A 'b' | 'a' B 'b' | 'b' B 'a'; A: 'c'; B: 'c';").grammar;
    for lr_type in ALL_TYPES {
        let count = automaton(grammar, lr_type).states.len();
        assert!(build(grammar, &settings(lr_type), count).is_ok());
        assert_eq!(build(grammar, &settings(lr_type), count - 1).err(), Some(TooManyStates));
    }
}

#[test]
fn few_huge_states_are_refused_too() {
    let names = |prefix| (0..5000).map(|n| format!("{prefix}{n}")).collect::<Vec<_>>();
    let contexts: String = names("T").iter().map(|token| format!("s: {token} n0;")).collect();
    let chain: String = names("n").windows(2).map(|pair| pair.join(":") + ";").collect();
    let text = format!("%token {} %% {contexts} {chain} n4999: 'x';", names("T").join(" "));
    assert_eq!(
        build(&spec(&text).grammar, &Settings::default(), 200_000).err(),
        Some(TooManyStates)
    );
}

#[test]
fn ielr_stays_quadratic_in_the_number_of_operators() {
    let levels: String = (0..400).map(|n| format!("%left T{n} ")).collect();
    let rules: String = (0..400).map(|n| format!("| e T{n} e")).collect();
    let grammar = &spec(&format!("{levels} %% e: 'n' {rules};")).grammar;
    let automaton = build(grammar, &settings(LrType::Ielr), 1000).unwrap();
    assert_eq!((automaton.states.len(), automaton.conflicts.len()), (804, 0));
}

#[test]
fn a_long_chain_needs_no_deep_stack_and_reports_progress() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static REPORTED: AtomicUsize = AtomicUsize::new(0);
    let rules: String = (0..20_000).map(|n| format!("a{n}: a{};", n + 1)).collect();
    let grammar = &spec(&format!("%% {rules} a20000: %empty | 'x' | 'x' a0;")).grammar;
    for lr_type in [LrType::Slr, LrType::Ielr, LrType::Canonical] {
        REPORTED.store(0, Relaxed);
        let progress = |states| REPORTED.store(states, Relaxed);
        let automaton = build_with_progress(grammar, &settings(lr_type), 30_000, Some(progress));
        assert!(accepts(grammar, &automaton.unwrap(), "xx"));
        assert_eq!(REPORTED.load(Relaxed), 20_000);
    }
}
