//! Writing out optional parts, and the hint where that is not without a price.

use super::Job;
use crate::analysis::optionals::{self, Loss, Outcome};
use crate::diagnostics::{Diagnostic, Warning, excerpt};
use crate::grammar::inline::Use;
use crate::grammar::{Grammar, Origin, Spec};
use crate::support::collect::CollectVec;
use crate::support::distinct;

/// How many of the parts a hint points at.
const FEW: usize = 4;

impl Job {
    pub(super) fn write_out_optionals(&mut self, spec: &mut Spec) {
        let outcome = optionals::write_out(&spec.grammar, &spec.settings, self.options.max_states);
        let Some(Outcome { grammar, loss }) = outcome else { return };
        if let Some(loss) = loss {
            self.diagnostics.push(hint(&spec.grammar, &loss));
        }
        if let Some(grammar) = grammar {
            spec.grammar = grammar;
        }
    }
}

fn hint(grammar: &Grammar, Loss { input, uses, is_suffered }: &Loss) -> Diagnostic {
    let tokens = input.iter().map(|&token| &grammar.symbols[token]);
    let tokens = tokens.filter(|token| token.origin != Origin::BuiltIn);
    let input = match tokens.map(|token| excerpt(&token.name)).collect_vec().join(" ") {
        text if text.is_empty() => "the empty input".into(),
        text => text,
    };
    let (message, label, note, help) = match is_suffered {
        true => (
            "writing out optional parts makes the parser refuse some input",
            "gen writes this out, to remove a conflict",
            "the parser refuses this, which it would take with the rules as they are written:",
            "`%define lr.write-out false` keeps the rules as they are written, and with \
             `%define lr.write-out true` gen goes on as now, without this warning",
        ),
        false => (
            "optional parts keep their conflicts, since writing them out would lose input",
            "this stays as it is",
            "written out, the parser would refuse this:",
            "`%define lr.write-out true` writes them out all the same",
        ),
    };
    let place = |&Use { rule, at }: &Use| {
        let rule = &grammar.rules[rule];
        rule.occurrences.get(at).map_or(rule.span, |occurrence| occurrence.span)
    };
    let mut hint = Diagnostic::warning(Warning::Hint, message);
    for span in distinct(uses.iter().map(place)).into_iter().take(FEW) {
        hint = hint.at(span, label);
    }
    hint.note(format!("{note}\n  {input}")).help(help)
}
