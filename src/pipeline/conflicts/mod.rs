//! Conflicts as diagnostics, and the views that show them.

mod advice;
mod edits;
#[cfg(test)]
mod tests;

use super::Job;
use crate::analysis::conflicts::advice::{Advice, Proposal};
use crate::analysis::conflicts::{
    Choice, ConflictKind, ConflictPair, Explanation, Findings, Scope, Verdict, counts_by_rule,
};
use crate::analysis::lr::{Automaton, ConflictCounts, StateId};
use crate::diagnostics::{Diagnostic, Fix, Warning};
use crate::grammar::{Ambiguity, Expectation, RuleId, Spec};
use crate::options::Algorithm;
use crate::report::explanation::{Account, Party, counted, indent};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;
use crate::support::hash::IndexMap;
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;

/// How many causes are explained unless all are asked for.
const FEW: usize = 3;

/// In the order of every array here that is indexed by a kind.
const KINDS: [ConflictKind; 2] = [ConflictKind::ShiftReduce, ConflictKind::ReduceReduce];

/// What is known of the conflicts of one automaton, for the messages and the reports to share.
#[derive(Default)]
pub struct Known {
    findings: Findings,
    /// The proposals that have been tried on a copy of the grammar, and what came of each.
    trials: Vec<(Proposal, Advice)>,
}

impl Job {
    /// Checks `%expect`, and explains the conflicts that it does not cover.
    pub fn review_conflicts(&mut self, spec: &Spec, automaton: &Automaton) {
        self.conflicts = Known::default();
        let totals = ConflictCounts::of(&automaton.conflicts);
        let expected_in_rule = self.check_rules(spec, automaton);
        let reported = self.check_totals(spec, totals);
        let is_news = |pair: &ConflictPair| {
            let kind = pair.kind() as usize;
            let is_expected = |choice| match choice {
                Choice::Shift => true,
                Choice::Reduce(rule) => expected_in_rule[rule][kind],
            };
            reported[kind] && !pair.choices().into_iter().all(is_expected)
        };
        let explains_all = self.diagnostics.policy.is_on(Warning::Counterexamples);
        let pairs = automaton.conflicts.iter().flat_map(ConflictPair::all_of);
        let count = pairs.filter(|pair| explains_all || is_news(pair)).count();
        if count == 0 {
            return;
        }
        let scope = if explains_all { Scope::All } else { Scope::First(FEW, &is_news) };
        let explanations = self.explain(spec, automaton, scope);
        let mut shown = Vec::new();
        for explanation in &explanations {
            let pair = &explanation.pairs[0];
            // As in Bison, `-Werror=counterexamples` makes any example an error.
            let is_fatal = self.diagnostics.policy.is_error(Warning::Counterexamples)
                && !self.diagnostics.policy.is_error(category(pair.kind()));
            let category = if is_news(pair) && !is_fatal {
                category(pair.kind())
            } else {
                Warning::Counterexamples
            };
            let account = Account::new(spec, automaton, totals, explanation);
            let mut warning = warning(spec, category, &account);
            if let Some(Advice::Offered { fix, .. }) = &explanation.advice {
                // One edit often settles several groups. Each offers it, but only one spells it out.
                let is_in_notes = shown.contains(&fix);
                if is_in_notes {
                    warning.notes.pop();
                    warning = warning.help(format!("{}, as for an earlier conflict", fix.title));
                }
                shown.push(fix);
                warning = warning.fix(Fix { is_in_notes, ..fix.clone() });
            }
            self.diagnostics.push(warning);
        }
        if explains_all || explanations.iter().map(|it| it.pairs.len()).sum::<usize>() < count {
            self.diagnostics.push(summary(&explanations, count, explains_all));
        }
    }

    /// Checks the `%expect`s of single rules. Returns which of them hold.
    fn check_rules(&mut self, spec: &Spec, automaton: &Automaton) -> IdVec<RuleId, [bool; 2]> {
        let grammar = &spec.grammar;
        let counts = counts_by_rule(grammar, automaton);
        let mut holds = IdVec::filled([false; 2], grammar.rules.len());
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            let declared = [rule.expect_sr, rule.expect_rr.filter(|_| is_glr(spec))];
            for kind in KINDS {
                let found = counts[id][kind as usize];
                let Some(expected) = expectation(declared, kind) else { continue };
                holds[id][kind as usize] = found == expected.count;
                if found != expected.count {
                    let what = format!("{kind} conflicts for rule {id}");
                    let error = mismatch(spec, &what, kind, found, declared);
                    self.diagnostics.push(error.also(rule.span, format!("this is rule {id}")));
                }
            }
        }
        holds
    }

    /// Checks the grammar's own `%expect`. Returns which kinds of conflict to explain.
    fn check_totals(&mut self, spec: &Spec, totals: ConflictCounts) -> [bool; 2] {
        let mut declared = [spec.settings.expect_sr, spec.settings.expect_rr];
        if let Some(ignored) = declared[1].take_if(|_| !is_glr(spec)) {
            let warning =
                Diagnostic::warning(Warning::Other, "%expect-rr applies only to GLR parsers");
            self.diagnostics.push(warning.at(ignored.span, "this is ignored"));
        }
        KINDS.map(|kind| {
            let found = [totals.shift_reduce, totals.reduce_reduce][kind as usize];
            self.diagnostics.push(match expectation(declared, kind) {
                Some(expected) if expected.count == found => return false,
                Some(_) => mismatch(spec, &format!("{kind} conflicts"), kind, found, declared),
                // Taking the first reading settles whatever a conflict leaves open.
                None if found == 0 || spec.settings.ambiguity == Ambiguity::First => return false,
                None => Diagnostic::warning(category(kind), counted(found, kind)),
            });
            self.diagnostics.policy.is_on(category(kind))
        })
    }

    pub(super) fn explain(
        &mut self,
        spec: &Spec,
        automaton: &Automaton,
        scope: Scope,
    ) -> Vec<Explanation> {
        self.stage("conflicts", |job| {
            let mut explanations =
                job.conflicts.findings.explain(spec, automaton, job.options.max_states, scope);
            job.advise(spec, automaton, &mut explanations);
            explanations
        })
    }

    /// For `--report=counterexamples`: the text under each state that has a conflict, by state.
    pub fn counterexamples(
        &mut self,
        spec: &Spec,
        automaton: &Automaton,
    ) -> Vec<(StateId, String)> {
        let totals = ConflictCounts::of(&automaton.conflicts);
        let mut texts: IndexMap<StateId, Vec<String>> = IndexMap::default();
        for explanation in self.explain(spec, automaton, Scope::All) {
            let account = Account::new(spec, automaton, totals, &explanation);
            let home = explanation.pairs[0].state;
            let rule = |Party { rule, role, .. }: &Party| {
                format!("{rule} {}\n  {role}", spec.grammar.rule_text(*rule))
            };
            let mut paragraphs: Vec<String> = account.rules.iter().map(rule).collect_vec();
            paragraphs.extend(account.body(&spec.grammar));
            paragraphs.push_all(account.edit.iter().map(|edit| edit.plain("help: ")));
            for &state in &account.states {
                let body = match state == home {
                    true => paragraphs.join("\n"),
                    false => format!("See state {home}."),
                };
                let text = format!("{}\n{}", account.title, indent(&body));
                texts.entry(state).or_default().push(indent(&indent(&text)) + "\n");
            }
        }
        let mut texts = texts.iter().map(|(&state, all)| (state, all.join("\n"))).collect_vec();
        texts.sort_indirectly_by_key(|text| text.0);
        texts
    }
}

fn is_glr(spec: &Spec) -> bool {
    spec.settings.algorithm == Algorithm::Glr
}

fn category(kind: ConflictKind) -> Warning {
    match kind {
        ConflictKind::ShiftReduce => Warning::ConflictsSr,
        ConflictKind::ReduceReduce => Warning::ConflictsRr,
    }
}

/// To declare a count for one kind is to expect none of the other.
fn expectation(declared: [Option<Expectation>; 2], kind: ConflictKind) -> Option<Expectation> {
    let implied = declared[0].or(declared[1]).map(|other| Expectation { count: 0, ..other });
    declared[kind as usize].or(implied)
}

fn mismatch(
    spec: &Spec,
    what: &str,
    kind: ConflictKind,
    found: usize,
    declared: [Option<Expectation>; 2],
) -> Diagnostic {
    let Expectation { count, span } = expectation(declared, kind).expect("a count to miss");
    let label = match declared[kind as usize] {
        Some(_) => "the count is declared here".into(),
        None => format!("this also means that there is no {kind} conflict"),
    };
    let help = match kind {
        ConflictKind::ShiftReduce => format!("if that is as it should be, write `%expect {found}`"),
        ConflictKind::ReduceReduce if is_glr(spec) => {
            format!("if that is as it should be, write `%expect-rr {found}`")
        }
        ConflictKind::ReduceReduce => {
            "only a `%glr-parser` can expect these, by `%expect-rr`".into()
        }
    };
    Diagnostic::error(format!("{what}: {found} found, {count} expected")).at(span, label).help(help)
}

fn warning(spec: &Spec, category: Warning, account: &Account<'_>) -> Diagnostic {
    let mut warning = Diagnostic::warning(category, &account.title);
    for Party { role, span, .. } in account.rules.iter().rev() {
        warning = warning.at(*span, role);
    }
    for span in distinct(account.rules.iter().filter_map(|party| party.used_at)) {
        warning = warning.also(span, "it is used here");
    }
    warning.notes = account.body(&spec.grammar);
    warning
}

fn summary(explanations: &[Explanation], count: usize, explains_all: bool) -> Diagnostic {
    let searched = explanations.iter().filter(|it| it.finding.verdict != Verdict::NotSearched);
    let explained: usize = searched.map(|it| it.pairs.len()).sum();
    let proved: usize = explanations.iter().map(Explanation::proved_ambiguous).sum();
    let all = crate::diagnostics::counted(count, "conflict");
    let text = format!("{explained} of {all} explained, {proved} proved ambiguous");
    match explains_all {
        true => Diagnostic::remark(text),
        false => Diagnostic::remark(text).help("`-Wcounterexamples` or `--html` explains the rest"),
    }
}
