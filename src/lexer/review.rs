//! Warnings about rules that do not do what they seem to.

use super::is_nullable;
use crate::diagnostics::{Diagnostic, Diagnostics, Span, Warning};
use crate::frontend::flex::{Action, Lexicon, Step};

/// Whether there is a point in running `action` on no text, because it changes what comes next.
pub fn may_stand_still(action: &Action) -> bool {
    let moves_on =
        |step: &Step| matches!(step, Step::Begin(_) | Step::Push(_) | Step::Pop | Step::Terminate);
    match action {
        Action::Plain(steps) => steps.iter().any(moves_on),
        Action::Code { .. } => true,
    }
}

/// `winners` has, for each rule's number, the rules that win where it matches.
pub fn useless_rules(lexicon: &Lexicon, winners: &[Vec<u32>], diagnostics: &mut Diagnostics) {
    for (rule, number) in lexicon.rules.iter().zip(1..) {
        let warning =
            |message, label| Diagnostic::warning(Warning::Other, message).at(rule.span, label);
        let winners = &winners[number as usize];
        let nullable = is_nullable(&rule.pattern.head);
        if winners.is_empty() && nullable {
            let warning =
                warning("this pattern matches nothing but the empty string", "never used");
            diagnostics.push(warning.note("a token has at least one character"));
        } else if winners.is_empty() {
            diagnostics.push(warning("this pattern can never match", "no text fits it"));
        } else if !winners.contains(&number) {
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
        }
    }
}

/// Warns of each action that is taken for its one `return`.
pub fn warn_of_guesses(lexicon: &Lexicon, diagnostics: &mut Diagnostics) {
    for action in lexicon.actions.iter() {
        let Action::Code { program, guess: Some(steps) } = action else { continue };
        let token = match steps.last() {
            Some(Step::Return(token)) => &lexicon.tokens[*token].name,
            _ => "yytext[0]",
        };
        let warning = Diagnostic::warning(Warning::Other, "the code of this action is not run");
        diagnostics
            .push(warning.at(program.code.span, format!("it is taken as `return {token};`")));
    }
}

/// The error for a rule whose action is code with no one token to return.
pub fn cannot_run(rule: Span) -> Diagnostic {
    Diagnostic::error("this rule cannot be run without compiling it")
        .at(rule, "its action is code that does not return just one token")
        .help("gen itself runs `;`, `return NAME;`, `return 'c';`, `return yytext[0];`, `ECHO;` and `BEGIN(STATE);`")
        .help("write `;` to skip the text, or `return YYUNDEF;` to make it an error")
}
