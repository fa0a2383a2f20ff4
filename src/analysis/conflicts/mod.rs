//! Why each conflict is there, with examples that prove it.
//!
//! After Isradisaikul and Myers, "Finding Counterexamples from Parsing Conflicts" (2015). No
//! verdict is a guess: an ambiguity comes with two derivations of one sentence, and an algorithm is
//! said to remove a conflict only after its automaton has been built. Every search is bounded in
//! steps, and a conflict's verdict does not depend on which others were searched before it.

mod advice;
mod complete;
mod derivation;
mod graph;
mod pairs;
mod prefix;
mod queue;
mod shortest;
mod stronger;
#[cfg(test)]
mod tests;
mod token_sets;
mod unify;

pub use advice::{Advice, Place};
pub use derivation::Derivation;
pub use pairs::{Choice, ConflictKind, ConflictPair, counts_by_rule};

use super::lr::Automaton;
use crate::grammar::{ItemId, LrType, Spec};
use graph::StateGraph;
use pairs::Cause;
use stronger::Stronger;
use unify::Lookaheads;

/// The steps of the search for one ambiguity.
const STEPS_PER_SEARCH: usize = 20_000;
/// The steps after which a run that explains a few causes starts no further search.
const STEPS_FOR_A_FEW: usize = 40_000;
/// The same for a run that explains all.
const STEPS_FOR_ALL: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// One sentence has two derivations, which part at the conflict.
    Ambiguous {
        /// One of them takes, elsewhere, an action that precedence has removed.
        against_precedence: bool,
    },
    /// This is the weakest construction whose automaton lacks the conflict.
    RemovedBy(LrType),
    /// Nothing more is known than that the automaton has it.
    Undecided,
    /// The run had used up its steps.
    NotSearched,
}

/// A verdict, and an example for each of the pair's two choices where there is one.
#[derive(Clone, Debug)]
pub struct Finding {
    pub verdict: Verdict,
    pub examples: [Option<Derivation>; 2],
}

/// The conflicts that have one cause and one verdict.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The examples are those of the first.
    pub pairs: Vec<ConflictPair>,
    /// Further conflicts of this cause, for which the run had no steps left.
    pub not_searched: Vec<ConflictPair>,
    pub finding: Finding,
    /// For a shift: the kernel item that leads to it.
    pub shifting: Option<ItemId>,
    pub advice: Option<Advice>,
}

/// What is known of one automaton's conflicts. It grows on demand, so nothing is searched twice.
#[derive(Default)]
pub struct Findings {
    /// Each cause, with the findings for as many of its pairs as have been searched.
    causes: Vec<(Cause, Vec<Finding>)>,
    stronger: Stronger,
    steps: usize,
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
            self.causes = pairs::find(&graph).into_iter().map(|it| (it, Vec::new())).collect();
        }
        let mut chosen: Vec<usize> = (0..self.causes.len()).collect();
        if let Scope::First(count, wanted) = scope {
            chosen.retain(|&cause| wanted(&self.causes[cause].0.pairs[0]));
            chosen.truncate(count);
        }

        // Causes take turns, so that a hard one cannot use up the steps of the others.
        let mut open = chosen.clone();
        while !open.is_empty() {
            open.retain(|&index| {
                let (cause, findings) = &mut self.causes[index];
                let limit = match scope {
                    Scope::First(..) if !findings.is_empty() => STEPS_FOR_A_FEW,
                    _ => STEPS_FOR_ALL,
                };
                let next = cause.pairs.get(findings.len()).filter(|_| self.steps < limit);
                let Some(pair) = next else { return false };
                let mut removed_by =
                    |up_to| self.stronger.removing(spec, automaton, max_states, pair, up_to);
                findings.push(judge(&graph, pair, findings, &mut removed_by));
                self.steps += 1 + graph.take_steps();
                true
            });
        }
        let explain = |&index: &usize| {
            let (cause, findings) = &self.causes[index];
            by_verdict(&graph, cause, findings)
        };
        chosen.iter().flat_map(explain).collect()
    }
}

/// Tries the cheap explanations first. `earlier` are the findings for the same cause.
fn judge(
    graph: &StateGraph<'_>,
    pair: &ConflictPair,
    earlier: &[Finding],
    removed_by: &mut dyn FnMut(LrType) -> Option<LrType>,
) -> Finding {
    let example = |path: &[_], choice| complete::example(graph, path, choice, pair.token);
    let apart = |verdict| {
        let alone = |choice| example(&prefix::find(graph, pair, &[choice])?, choice);
        // Only the first of a verdict is ever shown, and LR(0) has these by the thousand.
        let is_shown = earlier.iter().all(|finding| finding.verdict != verdict);
        let examples = if is_shown { pair.choices().map(alone) } else { [None, None] };
        Finding { verdict, examples }
    };
    if let Some(lr_type) = removed_by(LrType::Lalr) {
        return apart(Verdict::RemovedBy(lr_type));
    }
    // If one prefix allows both choices, every LR(1) automaton has the conflict too.
    let Some(path) = prefix::find(graph, pair, &pair.choices()) else {
        return apart(removed_by(LrType::Canonical).map_or(Verdict::Undecided, Verdict::RemovedBy));
    };
    let ambiguity = |lookaheads, steps| {
        let examples = unify::search(graph, pair, &path, lookaheads, steps)?.map(Some);
        let against_precedence = lookaheads == Lookaheads::Follow;
        Some(Finding { verdict: Verdict::Ambiguous { against_precedence }, examples })
    };
    let grammar = graph.grammar;
    let has_precedence = || grammar.tokens().any(|it| grammar.symbols[it].precedence.is_some());
    ambiguity(Lookaheads::Automaton, STEPS_PER_SEARCH)
        .or_else(|| {
            has_precedence().then(|| ambiguity(Lookaheads::Follow, STEPS_PER_SEARCH / 3))?
        })
        .unwrap_or_else(|| {
            let mut examples = pair.choices().map(|choice| example(&path, choice));
            if let [Some(first), Some(second)] = &mut examples {
                derivation::focus_on_shared_prefix(first, second);
            }
            Finding { verdict: Verdict::Undecided, examples }
        })
}

fn by_verdict(graph: &StateGraph<'_>, cause: &Cause, findings: &[Finding]) -> Vec<Explanation> {
    let start = |pair: &ConflictPair, finding| Explanation {
        pairs: Vec::new(),
        not_searched: Vec::new(),
        finding,
        shifting: pairs::shifting_items(graph, pair).first().copied(),
        advice: None,
    };
    if findings.is_empty() {
        let finding = Finding { verdict: Verdict::NotSearched, examples: [None, None] };
        let pairs = cause.pairs.clone();
        return vec![Explanation { pairs, ..start(&cause.pairs[0], finding) }];
    }
    let mut explanations: Vec<Explanation> = Vec::new();
    for (pair, finding) in cause.pairs.iter().zip(findings) {
        let known = explanations.iter().position(|it| it.finding.verdict == finding.verdict);
        let index = known.unwrap_or_else(|| {
            explanations.push(start(pair, finding.clone()));
            explanations.len() - 1
        });
        explanations[index].pairs.push(*pair);
    }
    explanations[0].not_searched = cause.pairs[findings.len()..].to_vec();
    for explanation in &mut explanations {
        if let Verdict::Ambiguous { .. } = explanation.finding.verdict {
            explanation.advice = advice::precedence(graph, explanation);
        }
    }
    explanations
}

impl Explanation {
    /// The searched pairs, then the others.
    pub fn all_pairs(&self) -> impl Iterator<Item = &ConflictPair> {
        self.pairs.iter().chain(&self.not_searched)
    }

    pub fn proved_ambiguous(&self) -> usize {
        match self.finding.verdict {
            Verdict::Ambiguous { .. } => self.pairs.len(),
            _ => 0,
        }
    }
}
