//! Advice on conflicts as a checked edit: each proposal is written into a copy of the grammar's
//! files, which is then read and built like any other grammar.

use super::edits::edits;
use crate::analysis::conflicts::advice::{Advice, Adviser, Harm, Proposal, Shape};
use crate::analysis::conflicts::{ConflictPair, Explanation, Verdict};
use crate::analysis::lr::{Automaton, ConflictCounts};
use crate::diagnostics::Fix;
use crate::grammar::Spec;
use crate::options::Purpose;
use crate::pipeline::Job;
use crate::pipeline::grammar::Parts;
use crate::support::collect::CollectVec;

/// A run builds copies of at most so many states in all, but always a few copies.
const MAX_STATES_OF_COPIES: usize = 100_000;
const COPIES: std::ops::RangeInclusive<usize> = 6..=100;

impl Job {
    /// Gives advice to each ambiguity that has a shape for which there is any.
    pub(super) fn advise(&mut self, spec: &Spec, automaton: &Automaton, all: &mut [Explanation]) {
        let (mut adviser, mut parts) = (None, None);
        let most =
            (MAX_STATES_OF_COPIES / automaton.states.len()).clamp(*COPIES.start(), *COPIES.end());
        for explanation in all {
            if !matches!(explanation.finding.verdict, Verdict::Ambiguous { .. }) {
                continue;
            }
            let adviser = adviser.get_or_insert_with(|| Adviser::new(spec, automaton));
            let pairs: Vec<ConflictPair> = explanation.all_pairs().copied().collect_vec();
            for proposal in adviser.propose(&pairs) {
                let known = self.conflicts.trials.iter().position(|(tried, _)| *tried == proposal);
                if known.is_none() {
                    if self.conflicts.trials.len() >= most {
                        break;
                    }
                    let parts = parts.get_or_insert_with(|| self.copy(&Fix::new("")).1);
                    let advice = self.try_out(spec, automaton, adviser, parts, &proposal);
                    self.conflicts.trials.push((proposal, advice.unwrap_or_else(Advice::Withheld)));
                }
                match &self.conflicts.trials[known.unwrap_or(self.conflicts.trials.len() - 1)].1 {
                    Advice::Offered { effect, .. }
                        if !pairs.iter().all(|it| effect.settles(it)) => {}
                    offered @ Advice::Offered { .. } => {
                        explanation.advice = Some(offered.clone());
                        break;
                    }
                    withheld => _ = explanation.advice.get_or_insert_with(|| withheld.clone()),
                }
            }
        }
    }

    fn try_out(
        &self,
        spec: &Spec,
        automaton: &Automaton,
        adviser: &Adviser<'_>,
        parts: &Parts,
        proposal: &Proposal,
    ) -> Result<Advice, Harm> {
        let grammar = &spec.grammar;
        let title = match proposal.shape {
            Shape::Operators(operand) => {
                format!("declare how the operators of `{}` group", grammar.name(operand))
            }
            Shape::Dangling(_) => "declare that the parser is meant to shift here".into(),
        };
        let mut fix = edits(Fix::new(title), proposal, grammar, &parts.list, &self.sources)
            .ok_or(Harm::Useless)?;
        let (mut copy, parts) = self.copy(&fix);
        let edited = copy.resolve_parts(&parts, self.root.map_or(Purpose::Inspect, |root| root.1));
        let edited =
            edited.ok().filter(|_| copy.diagnostics.check().is_ok()).ok_or(Harm::Useless)?;
        let effect = adviser.check(proposal, &edited, self.options.max_states)?;

        // A count that is right has to stay so.
        if let Some(expected) = spec.settings.expect_sr
            && expected.count == ConflictCounts::of(&automaton.conflicts).shift_reduce
        {
            fix = fix.replace(expected.span, format!("%expect {}", effect.left));
        }
        let preview = fix.preview(&self.sources, self.root.map(|root| root.0));
        Ok(Advice::Offered { proposal: proposal.clone().into(), effect, fix, preview })
    }

    /// A separate job, whose messages are never shown, that has read our files with `fix` applied.
    fn copy(&self, fix: &Fix) -> (Job, Parts) {
        let mut copy = Job { options: self.options.clone(), ..Job::default() };
        for (id, file) in self.sources.files.entries() {
            copy.sources.add(file.path.clone(), fix.apply(id, &self.sources));
        }
        let parts = self.root.map(|(file, purpose)| copy.grammar_parts(file, purpose));
        (copy, parts.unwrap_or_default())
    }
}
