//! Whether a parser's states become code, in front of its tables.

use super::Job;
use crate::analysis::lr::Automaton;
use crate::backend::{Ascent, Unit, ascent};
use crate::diagnostics::{Diagnostic, Failed};
use crate::grammar::{Spec, StateForm};
use crate::tables::ParserTables;
use crate::tables::ascent::{Obstacle, Plan};

/// Past these, the code takes rustc much longer than the tables do.
const MOST_STATES: usize = 600;
const MOST_STEPS: usize = 2_000;
/// Those for code that only builds a tree.
const MOST_STATES_FOR_TREES: usize = 1_000;
const MOST_STEPS_FOR_TREES: usize = 20_000;
/// The limit for a grammar that asks for code.
const MOST_STEPS_ASKED_FOR: usize = 100_000;

impl Job {
    /// `None` if the parser is to be its tables alone.
    pub(super) fn ascent(
        &mut self,
        spec: &Spec,
        unit: &Unit,
        automaton: &Automaton,
        tables: &ParserTables,
    ) -> Result<Option<Ascent>, Failed> {
        let (most_states, most_steps) = match ascent::only_builds_a_tree(unit) {
            true => (MOST_STATES_FOR_TREES, MOST_STEPS_FOR_TREES),
            false => (MOST_STATES, MOST_STEPS),
        };
        let asked_at = match spec.settings.states {
            Some((StateForm::Tables, _)) => return Ok(None),
            Some((StateForm::Code, span)) => Some(span),
            None if automaton.states.len() > most_states => return Ok(None),
            None => None,
        };
        let limit = if asked_at.is_some() { MOST_STEPS_ASKED_FOR } else { most_steps };
        let written = match ascent::needs_tables(unit, tables) {
            Some(feature) => Err(Obstacle::Feature(feature)),
            None => self.stage("ascent", |_| {
                let (grammar, reaches) = (&spec.grammar, &ascent::reaches(unit));
                let plan = match &tables.deterministic_part {
                    Some(part) => Plan::between_splits(grammar, part, reaches, limit)?,
                    None => Plan::new(grammar, automaton, reaches, limit)?,
                };
                Ascent::new(unit, &plan, limit)
            }),
        };
        let (Err(obstacle), Some(span)) = (&written, asked_at) else {
            // A grammar whose sentences are all short has nothing to gain.
            return Ok(written.ok().filter(|ascent| ascent.has_cycle || asked_at.is_some()));
        };
        let error = Diagnostic::error("the states of this parser cannot be code");
        let error = match *obstacle {
            Obstacle::TooLarge => error.note("there would be too much of it"),
            Obstacle::TooShallow => error.note("`parse.max-depth` leaves it no room"),
            Obstacle::Feature(feature) => error.note(format!("only the tables have {feature}")),
            Obstacle::Action(rule) => error.also(
                spec.grammar.rules[rule].span,
                "this rule's action uses a macro of yacc's, or looks under the rule at what another function holds",
            ),
        };
        let help = "without `%define lr.states code`, gen takes tables where it must";
        Err(self.diagnostics.fail(error.at(span, "this asks for it").help(help)))
    }
}
