//! Precedence declarations that settle conflicts, and the checks that they do no harm.
//!
//! Precedence can silence any shift/reduce conflict, but mostly by dropping sentences from the
//! language, and a level given for one conflict also acts on every other that has its token. So
//! [`Adviser::propose`] knows only two shapes, operators and a dangling else, and even those are
//! mere proposals. The caller writes one into a copy of the grammar and builds that, and
//! [`Adviser::check`] compares the two automata.

mod compare;
mod dangling;
mod language;
mod operators;
mod optional_ending;
mod proposal;
mod ranks;
mod shapes;

pub use compare::{Effect, Harm};
pub use proposal::{Proposal, Shape};

use super::pairs::ConflictPair;
use crate::analysis::lr::{self, Automaton};
use crate::diagnostics::Fix;
use crate::grammar::Spec;
use crate::options::Algorithm;
use shapes::Shapes;

/// What came of the proposals for some conflicts.
#[derive(Clone, Debug)]
pub enum Advice {
    /// This one has passed every check.
    Offered { proposal: Box<Proposal>, effect: Effect, fix: Fix, preview: String },
    /// None has, and this was wrong with the first.
    Withheld(Harm),
}

pub struct Adviser<'a>(Shapes<'a>);

impl<'a> Adviser<'a> {
    pub fn new(spec: &'a Spec, automaton: &'a Automaton) -> Self {
        Self(Shapes::new(&spec.grammar, automaton, spec.settings.algorithm == Algorithm::Glr))
    }

    /// The ways to settle all of `pairs`, which have one cause. The best comes first.
    pub fn propose(&self, pairs: &[ConflictPair]) -> Vec<Proposal> {
        let mut proposals = operators::propose(&self.0, pairs);
        proposals.extend(dangling::propose(&self.0, pairs));
        proposals.dedup();
        proposals
    }

    /// What a proposal does, given the grammar with it written in.
    pub fn check(
        &self,
        proposal: &Proposal,
        edited: &Spec,
        max_states: usize,
    ) -> Result<Effect, Harm> {
        let build =
            |grammar: &_| lr::build(grammar, &edited.settings, max_states).or(Err(Harm::Useless));
        let automaton = build(&edited.grammar)?;
        if let Shape::Dangling(rule) = proposal.shape
            && optional_ending::is_left_out_by(self.0.grammar, rule)
        {
            return optional_ending::check(&self.0, rule, &edited.grammar, &automaton, &build);
        }
        let comparison = compare::Comparison::new(&self.0, &edited.grammar, &automaton)?;
        let effect = comparison.effect(proposal.shape)?;
        language::check(&comparison, proposal.shape)?;
        Ok(effect)
    }
}
