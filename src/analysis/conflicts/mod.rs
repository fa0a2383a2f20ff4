//! Why each conflict is there, with examples that prove it.
//!
//! This follows Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015). No
//! verdict is a guess. Every search is bounded in steps, and the conflicts of a cause are always
//! searched in one order, so a verdict does not depend on what else a run explains.
//!
//! | Question | Module | In the paper |
//! |---|---|---|
//! | Which two actions compete, and which conflicts are alike? | `pairs` | |
//! | Does a stronger construction lack the conflict? | `stronger` | |
//! | Which stack allows both actions? | `prefix` | the shortest lookahead-sensitive path |
//! | How does such an input end? | `complete` | a nonunifying counterexample |
//! | Does one input have two trees? | `unify` | a unifying counterexample |
//! | Do k tokens settle the conflict? | `lookahead` | |
//! | Would precedence settle it without harm? | `advice` | |
//!
//! `judge` asks these questions in turn, and all of them read the tables of `graph`.

pub mod advice;
mod complete;
mod derivation;
mod graph;
mod judge;
mod lookahead;
#[cfg(test)]
mod lookahead_tests;
mod pairs;
mod prefix;
mod queue;
mod sentences;
mod stronger;
#[cfg(test)]
mod tests;
mod token_sets;
mod unify;
mod verdict;

pub use derivation::Derivation;
pub use pairs::{Choice, ConflictKind, ConflictPair, counts_by_rule};
pub use verdict::{Explanation, Finding, Pumping, Verdict};

use super::lr::Automaton;
use crate::grammar::Spec;
use crate::support::collect::CollectVec;
use graph::StateGraph;
use judge::judge;
use pairs::Cause;
use stronger::Stronger;

/// A run that explains only a few causes searches the first conflict of each. It then searches
/// their other conflicts until it has taken this many steps.
const STEPS_FOR_A_FEW: usize = 40_000;
/// The steps after which no run starts a further search.
const STEPS_FOR_ALL: usize = 8_000_000;

/// What is known of one automaton's conflicts. It grows on demand, so nothing is searched twice.
#[derive(Default)]
pub struct Findings {
    /// Each cause, with the findings for as many of its pairs as have been searched.
    causes: Vec<(Cause, Vec<Finding>)>,
    stronger: Stronger,
    steps: usize,
    /// Those spent on conflicts other than the first of their cause.
    steps_after_first: usize,
}

/// Which conflicts to explain.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    All,
    /// So many causes, of those whose pairs pass the test.
    First(usize, &'a dyn Fn(&ConflictPair) -> bool),
}

impl Findings {
    /// The explanations, in the order of their causes' first states.
    pub fn explain(
        &mut self,
        spec: &Spec,
        automaton: &Automaton,
        max_states: usize,
        scope: Scope<'_>,
    ) -> Vec<Explanation> {
        if automaton.conflicts.is_empty() {
            return Vec::new();
        }
        let graph = StateGraph::new(&spec.grammar, automaton);
        if self.causes.is_empty() {
            self.causes = pairs::find(&graph).into_iter().map(|it| (it, Vec::new())).collect_vec();
        }
        let mut chosen: Vec<usize> = (0..self.causes.len()).collect_vec();
        if let Scope::First(count, wanted) = scope {
            chosen.retain(|&cause| wanted(&self.causes[cause].0.pairs[0]));
            chosen.truncate(count);
        }

        // Causes take turns, so that a hard one cannot use up the steps of the others.
        let mut open = chosen.clone();
        while !open.is_empty() {
            open.retain(|&index| {
                let (cause, findings) = &mut self.causes[index];
                let is_first = findings.is_empty();
                let has_steps = match scope {
                    Scope::First(..) if !is_first => self.steps_after_first < STEPS_FOR_A_FEW,
                    _ => self.steps < STEPS_FOR_ALL,
                };
                let next = cause.pairs.get(findings.len()).filter(|_| has_steps);
                let Some(pair) = next else { return false };
                let mut removed_by =
                    |up_to| self.stronger.removing(spec, automaton, max_states, pair, up_to);
                findings.push(judge(&graph, pair, findings, &mut removed_by));
                let steps = 1 + graph.take_steps();
                self.steps += steps;
                self.steps_after_first += if is_first { 0 } else { steps };
                true
            });
        }
        let explain = |&index: &usize| {
            let (cause, findings) = &self.causes[index];
            by_verdict(&graph, cause, findings)
        };
        chosen.iter().flat_map(explain).collect_vec()
    }
}

fn by_verdict(graph: &StateGraph<'_>, cause: &Cause, findings: &[Finding]) -> Vec<Explanation> {
    let start = |pair: ConflictPair, finding| Explanation {
        pairs: vec![pair],
        not_searched: Vec::new(),
        finding,
        shifting: None,
        advice: None,
    };
    let mut explanations: Vec<Explanation> = Vec::new();
    for (&pair, finding) in cause.pairs.iter().zip(findings) {
        match explanations.iter_mut().find(|it| it.finding.verdict.is_like(finding.verdict)) {
            Some(explanation) => explanation.add(pair, finding),
            None => explanations.push(start(pair, finding.clone())),
        }
    }
    match explanations.first_mut() {
        Some(first) => first.not_searched = cause.pairs[findings.len()..].to_vec(),
        None => {
            let finding = Finding::new(Verdict::NotSearched, [None, None]);
            explanations
                .push(Explanation { pairs: cause.pairs.clone(), ..start(cause.pairs[0], finding) });
        }
    }
    for explanation in &mut explanations {
        explanation.shifting = pairs::shifting_items(graph, &explanation.pairs[0]).first().copied();
    }
    explanations
}
