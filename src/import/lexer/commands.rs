//! What a lexer rule does with its match: the commands after `->`.

use crate::diagnostics::{Diagnostic, Diagnostics, excerpt};
use crate::import::files::Grammar;
use crate::import::syntax::{Command, DEFAULT_MODE, Name};

#[derive(Clone, PartialEq)]
pub struct Action {
    pub outcome: Outcome,
    pub mode_changes: Vec<ModeChange>,
}

#[derive(Clone, PartialEq)]
pub enum Outcome {
    Token(String),
    /// `skip`, or a channel that the parser does not read. The name is the kind of leaf.
    Skip(String),
    /// `more`: the match becomes the start of the next token.
    More,
}

#[derive(Clone, PartialEq)]
pub enum ModeChange {
    Set(String),
    Push(String),
    Pop,
}

pub fn action(
    rule: &str,
    commands: &[Command],
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Action {
    let (mut token, mut mode_changes) = (rule, Vec::new());
    let (mut is_skipped, mut is_hidden, mut is_more) = (false, false, false);
    for Command { name, argument } in commands {
        // ANTLR also takes `Skip` for `skip`, and so on.
        let mut word = name.text.clone();
        if let Some(initial) = word.get_mut(..1) {
            initial.make_ascii_lowercase();
        }
        match (&*word, argument) {
            ("skip", None) => is_skipped = true,
            ("more", None) => is_more = true,
            ("channel", Some(channel)) => {
                is_hidden = !matches!(&*channel.text, "0" | "DEFAULT_TOKEN_CHANNEL");
            }
            ("type", Some(other)) => {
                if grammar.has_token(&other.text) {
                    token = &other.text;
                } else {
                    let help = "give it a lexer rule, or name it in `tokens { … }`";
                    diagnostics.push(undefined("token", other).help(help));
                }
            }
            ("mode", Some(to)) => {
                mode_changes.push(ModeChange::Set(mode(to, grammar, diagnostics)))
            }
            ("pushMode", Some(to)) => {
                mode_changes.push(ModeChange::Push(mode(to, grammar, diagnostics)));
            }
            ("popMode", None) => mode_changes.push(ModeChange::Pop),
            _ => {
                diagnostics.push(Diagnostic::error("invalid lexer command").at(name.span, "").help(
                    "the commands are `skip`, `more`, `type(T)`, `channel(C)`, `mode(M)`, \
                 `pushMode(M)` and `popMode`",
                ))
            }
        }
    }
    let outcome = if is_more {
        Outcome::More
    } else if is_skipped || is_hidden {
        Outcome::Skip(token.into())
    } else {
        Outcome::Token(token.into())
    };
    Action { outcome, mode_changes }
}

fn mode(name: &Name, grammar: &Grammar, diagnostics: &mut Diagnostics) -> String {
    if name.text == "0" || name.text == DEFAULT_MODE {
        return DEFAULT_MODE.into();
    }
    if !grammar.modes.iter().any(|mode| mode.text == name.text) {
        diagnostics.push(undefined("mode", name).help("begin its rules with `mode NAME;`"));
    }
    name.text.clone()
}

fn undefined(what: &str, name: &Name) -> Diagnostic {
    Diagnostic::error(format!("undefined {what} `{}`", excerpt(&name.text))).at(name.span, "")
}
