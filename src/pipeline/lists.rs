//! Warnings of the lists that an LL(1) parser cannot take at any length.

use super::Job;
use crate::analysis::ll::{Deep, deep_lists};
use crate::diagnostics::{Diagnostic, Warning, excerpt};
use crate::grammar::Grammar;

/// How many rules of one list are shown.
const FEW: usize = 4;

impl Job {
    pub(super) fn review_lists(&mut self, grammar: &Grammar) {
        for (why, rounds) in deep_lists(grammar) {
            let first = &grammar.rules[rounds[0]];
            let name = excerpt(grammar.name(first.lhs));
            let (label, help) = match why {
                Deep::Indirect => (
                    "it recurses through another symbol",
                    "write `x*`, `separated_list(sep, x)` or `trailing_list(sep, x)`, or a rule that \
                     ends in its own symbol",
                ),
                Deep::Inherits => (
                    "an action looks further back than the item before",
                    "pass the value on in a mid-rule action of each round, or in a `%parse-param`",
                ),
                Deep::Leftmost => (
                    "it can begin the input, so `YYACCEPT` may need its first item",
                    "write the list with `*` or `+`",
                ),
            };
            let message = format!("the list `{name}` takes stack for each item");
            let mut warning = Diagnostic::warning(Warning::Hint, message).at(first.span, label);
            for &rule in rounds.iter().take(FEW).skip(1) {
                let rule = &grammar.rules[rule];
                if rule.span != first.span {
                    warning = warning.also(rule.span, "");
                }
            }
            let note = "an LL(1) parser stops with `TooDeep` after some thousands of items";
            self.diagnostics.push(warning.note(note).help(help));
        }
    }
}
