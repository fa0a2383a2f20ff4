//! The verdicts on lookahead, against the definition: all short stacks, and all that can follow.

use super::*;
use crate::analysis::lr::{self, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::testing::{self, Extras};
use std::collections::BTreeSet;

type Stacks = BTreeSet<Vec<StateId>>;

/// A parser that takes every action at once, on whole stacks.
struct Naive<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
}

impl Naive<'_> {
    fn reduce(&self, stack: &[StateId], rule: RuleId) -> Option<Vec<StateId>> {
        let rule = &self.grammar.rules[rule];
        let below = &stack[..stack.len() - rule.rhs.len()];
        Some([below, &[self.automaton.goto(below[below.len() - 1], rule.lhs)?]].concat())
    }

    fn shift(&self, stack: &[StateId], token: SymbolId) -> Option<Vec<StateId>> {
        Some([stack, &[self.automaton.shift(stack[stack.len() - 1], token)?]].concat())
    }

    fn feed(&self, stacks: &Stacks, token: SymbolId) -> Stacks {
        let (mut all, mut pending) = (Stacks::new(), Vec::from_iter(stacks.iter().cloned()));
        // Empty rules can pile up without end.
        let limit = stacks.iter().map(Vec::len).max().unwrap_or(0) + 5;
        while let Some(stack) = pending.pop() {
            if stack.len() <= limit && all.insert(stack.clone()) {
                let reductions = self.automaton.states[stack[stack.len() - 1]].reductions.iter();
                let allowed = reductions
                    .filter(|it| it.lookaheads.as_ref().is_none_or(|set| set.contains(token)));
                pending.extend(allowed.filter_map(|it| self.reduce(&stack, it.rule)));
            }
        }
        all.iter().filter_map(|stack| self.shift(stack, token)).collect()
    }

    /// Whether some `count` tokens can follow both choices on this stack.
    fn share(&self, stack: &[StateId], pair: &ConflictPair, count: usize) -> bool {
        let sets = pair.choices().map(|choice| match choice {
            Choice::Shift => self.shift(stack, pair.token).into_iter().collect(),
            Choice::Reduce(rule) => {
                self.feed(&self.reduce(stack, rule).into_iter().collect(), pair.token)
            }
        });
        self.go_on(&sets, count - 1)
    }

    fn go_on(&self, sets: &[Stacks; 2], count: usize) -> bool {
        let after = |token| self.go_on(&sets.each_ref().map(|it| self.feed(it, token)), count - 1);
        sets.iter().all(|set| !set.is_empty()) && (count == 0 || self.grammar.tokens().any(after))
    }

    /// Every stack of at most `height` symbols.
    fn stacks(&self, height: usize) -> Vec<Vec<StateId>> {
        let (mut stacks, mut next) = (vec![vec![StateId(0)]], 0);
        while let Some(stack) = stacks.get(next).filter(|it| it.len() <= height).cloned() {
            let top = stack[stack.len() - 1];
            let moves = self.automaton.shifts(top).iter().chain(&self.automaton.states[top].gotos);
            stacks.extend(moves.map(|it| [&stack[..], &[it.target]].concat()));
            next += 1;
        }
        stacks
    }

    fn stack_of(&self, example: &Derivation) -> Vec<StateId> {
        let mut stack = vec![StateId(0)];
        for &symbol in &example.leaves()[..example.dot] {
            let top = stack[stack.len() - 1];
            stack.extend(self.automaton.shift(top, symbol).or(self.automaton.goto(top, symbol)));
        }
        stack
    }
}

fn checked_verdicts(text: &str, spec: &Spec) -> Vec<Verdict> {
    let automaton = lr::build(&spec.grammar, &spec.settings, 10_000).unwrap();
    let naive = Naive { grammar: &spec.grammar, automaton: &automaton };
    let has_precedence = spec.grammar.symbols.iter().any(|it| it.precedence.is_some());
    let explanations = Findings::default().explain(spec, &automaton, 10_000, Scope::All);
    for Explanation { pairs, finding, .. } in &explanations {
        let shown = || naive.stack_of(finding.examples[0].as_ref().unwrap());
        match finding.verdict {
            Verdict::Lookahead { needed, enough } => {
                assert!(needed == 2 || naive.share(&shown(), &pairs[0], needed - 1), "{text}");
                for stack in naive.stacks(5) {
                    for pair in pairs.iter().filter(|it| stack.last() == Some(&it.state)) {
                        assert!(!naive.share(&stack, pair, enough), "{pair:?} in\n{text}");
                    }
                }
            }
            // The verdict is about the rules. Precedence may forbid the long sentences of a symbol.
            Verdict::UnboundedLookahead if !has_precedence => {
                assert!(naive.share(&shown(), &pairs[0], 7), "{text}");
            }
            _ => {}
        }
    }
    explanations.iter().map(|it| it.finding.verdict).collect()
}

#[test]
fn random_verdicts_agree_with_the_definition() {
    let mut all = Vec::new();
    for precedence in [false, true] {
        let specs = testing::random_specs(3, 500, Extras { precedence, error_token: false });
        // Nearly all grammars with many conflicts are ambiguous.
        let has_few = |spec: &Spec| {
            lr::build(&spec.grammar, &spec.settings, 10_000).unwrap().conflicts.len() <= 2
        };
        for (text, spec) in specs.filter(|(_, spec)| has_few(spec)) {
            all.extend(checked_verdicts(&text, &spec));
        }
    }
    let count = |wanted: fn(&&Verdict) -> bool| all.iter().filter(wanted).count();
    assert!(count(|it| matches!(it, Verdict::Lookahead { .. })) >= 20);
    assert!(count(|it| matches!(it, Verdict::UnboundedLookahead)) >= 10);
}

#[test]
fn the_number_of_tokens_is_exact() {
    for k in 2..=lookahead::MAX_LOOKAHEAD {
        let shared = "x ".repeat(k - 1);
        let text = format!("%% s: a {shared} 'y' | b {shared} 'z'; a: 'e'; b: 'e'; x: 'x';");
        let verdicts = checked_verdicts(&text, &testing::spec(&text));
        assert_eq!(verdicts, [Verdict::Lookahead { needed: k, enough: k }]);
    }
}

#[test]
fn a_list_or_a_nesting_before_the_difference_defeats_any_lookahead() {
    for rules in [
        "s: a l 'y' | b l 'z'; l: 'x' | l 'x';",
        "s: a l 'y' | b m 'z'; l: 'x' | l 'x'; m: 'x' | m 'x';",
        "s: a l | b m; l: '(' l ')' | 'y'; m: '(' m ')' | 'z';",
    ] {
        let text = format!("%% {rules} a: 'e'; b: 'e';");
        let verdicts = checked_verdicts(&text, &testing::spec(&text));
        assert_eq!(verdicts[0], Verdict::UnboundedLookahead, "{text}");
    }
}
