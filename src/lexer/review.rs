//! Warnings about rules that do not do what they seem to.

use super::{Dfa, entry, is_nullable};
use crate::diagnostics::{Diagnostic, Diagnostics, Warning};
use crate::frontend::flex::{Action, ActionStep, Lexicon, Macro, Rule};
use crate::grammar::SymbolId;

/// Whether there is a point in running `action` on no text, because it changes what comes next.
pub fn may_stand_still(action: &Action) -> bool {
    let moves_on = |step: &ActionStep| {
        matches!(
            step,
            ActionStep::Begin(_) | ActionStep::Push(_) | ActionStep::Pop | ActionStep::Terminate
        )
    };
    match action {
        Action::Plain(steps) => steps.iter().any(moves_on),
        _ => true,
    }
}

/// `winners` has, for each rule's number, the rules that win where it matches.
pub fn useless_rules(
    lexicon: &Lexicon,
    contextual: &[Option<SymbolId>],
    winners: &[Vec<u32>],
    dfa: &Dfa,
    diagnostics: &mut Diagnostics,
) {
    for (rule, number) in lexicon.rules.iter().zip(1..) {
        let warning =
            |message, label| Diagnostic::warning(Warning::Other, message).at(rule.span, label);
        let winners = &winners[number as usize];
        let nullable = is_nullable(&rule.pattern.head);
        let rejects = |&winner: &u32| {
            lexicon.actions[lexicon.rules[winner as usize - 1].action].does(Macro::Reject)
                || matches!(contextual.get(winner as usize - 1), Some(Some(_)))
        };
        if winners.is_empty() && nullable {
            let warning =
                warning("this pattern matches nothing but the empty string", "never used");
            diagnostics.push(warning.note("a token has at least one character"));
        } else if winners.is_empty() {
            diagnostics.push(warning("this pattern can never match", "no text fits it"));
        } else if !winners.contains(&number) && !winners.iter().any(rejects) {
            let mut warning = warning("this rule can never match", "hidden");
            for &winner in winners {
                warning = warning
                    .also(lexicon.rules[winner as usize - 1].span, "this rule takes its text");
            }
            let help =
                "of two matches of one length the earlier rule wins: put the special case first";
            diagnostics.push(warning.help(help));
        } else if nullable
            && rule.pattern.tail.is_some()
            && !may_stand_still(&lexicon.actions[rule.action])
        {
            let warning =
                warning("this pattern matches the empty string before its context", "here");
            diagnostics.push(warning.note("it is used only where it takes at least one character"));
        } else if nullable
            && rule.pattern.tail.is_none()
            && is_meant_to_be_empty(rule, lexicon, dfa)
        {
            let hint = Diagnostic::warning(
                Warning::Hint,
                "this rule does not run on the empty string",
            )
            .at(rule.span, "a match has at least one character")
            .help("give it trailing context, as in `[ ]*/.|\\n`, which counts towards the match");
            diagnostics.push(hint);
        }
    }
}

/// Whether `rule` changes the start condition, where some character would be left unmatched.
fn is_meant_to_be_empty(rule: &Rule, lexicon: &Lexicon, dfa: &Dfa) -> bool {
    let action = &lexicon.actions[rule.action];
    let has_gap = |&condition| {
        let row = dfa.row(dfa.entries[entry(condition, rule.pattern.at_line_start)]);
        row.contains(&super::DEAD)
    };
    [Macro::Begin, Macro::Push, Macro::Pop].iter().any(|&word| action.does(word))
        && rule.conditions.iter().any(has_gap)
}

/// Tells what was assumed of code that is not run, and which actions stop the scan if they match.
pub fn warn_of_guesses(lexicon: &Lexicon, diagnostics: &mut Diagnostics) {
    let refusals = lexicon.refusals.iter().map(|error| error.clone().into_warning(Warning::Hint));
    for warning in lexicon.doubts.iter().cloned().chain(refusals) {
        diagnostics.push(warning);
    }
}
