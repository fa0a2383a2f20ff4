//! The words that the trace of `-t` prints.

use super::Unit;
use super::source::{fill, lines};
use crate::analysis::lr::StateId;
use crate::grammar::RuleId;

/// `YY_LEGEND`. The parser numbers its reductions as `rules` does, and `entries` pairs its steps
/// with the states that they enter.
pub(super) fn legend(unit: &Unit, rules: &[RuleId], entries: &[(u32, StateId)]) -> String {
    let grammar = &unit.spec.grammar;
    let reductions =
        rules.iter().map(|&rule| format!("{:?},", format!("{rule} ({})", grammar.rule_text(rule))));
    fill(
        include_str!("templates/legend.rs.in"),
        &[
            ("on_by_default", &unit.options.trace.to_string()),
            (
                "tokens",
                &lines(2, grammar.tokens().map(|token| format!("{:?},", grammar.name(token)))),
            ),
            ("reductions", &lines(2, reductions)),
            (
                "states",
                &lines(2, entries.iter().map(|(step, state)| format!("[{step}, {state}],"))),
            ),
        ],
    )
}
