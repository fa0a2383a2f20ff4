//! The words that the trace of `-t` prints.

use super::runtime::Feature;
use super::writer::{Rust, rust, string};
use super::{File, Unit};
use crate::analysis::lr::StateId;
use crate::grammar::RuleId;

/// `YY_LEGEND`. The parser numbers its reductions as `rules` does, and `entries` pairs its steps
/// with the states that they enter.
pub(super) fn legend(unit: &Unit, rules: &[RuleId], entries: &[(u32, StateId)], file: &mut File) {
    let grammar = &unit.spec.grammar;
    let reduction = |&rule| string(&format!("{rule} ({})", grammar.rule_text(rule))) + ",";
    file.features.add(Feature::Trace);
    file.machinery.paragraph(rust!(
        "
        static YY_LEGEND: yy::Legend = yy::Legend {
            on_by_default: «on_by_default»,
            tokens: &[
                «tokens»
            ],
            reductions: &[
                «reductions»
            ],
            states: &[
                «states»
            ],
        };",
        on_by_default = unit.options.trace,
        tokens = Rust::lines(grammar.tokens().map(|token| string(grammar.name(token)) + ",")),
        reductions = Rust::lines(rules.iter().map(reduction)),
        states = Rust::lines(entries.iter().map(|(step, state)| format!("[{step}, {state}],"))),
    ));
}
