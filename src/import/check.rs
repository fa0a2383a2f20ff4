//! Finds undefined names, and constructs that appear in the wrong kind of rule.

use super::files::Grammar;
use super::syntax::{self, Alternative, EOF, Element, Kind, Rule, is_token_name};
use super::warning;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, Span, excerpt, nearest};
use crate::support::hash::IndexMap;

/// As in ANTLR, a token that appears only in parser rules is declared implicitly.
pub fn check(grammar: &mut Grammar, diagnostics: &mut Diagnostics) -> Result<(), Failed> {
    for rule in grammar.lexer.rules.values() {
        syntax::walk(&rule.alternatives, &mut |element| {
            if let Some(name) = element.name().filter(|&name| name != EOF) {
                require(name, element.span, &grammar.lexer.rules, "lexer", diagnostics);
            }
            if let Kind::Group(inner) = &element.kind {
                refuse_commands(inner, diagnostics);
            }
        });
    }
    let mut undefined = IndexMap::default();
    for rule in grammar.parser.rules.values() {
        refuse_commands(&rule.alternatives, diagnostics);
        refuse_missing_labels(rule, diagnostics);
        syntax::walk(&rule.alternatives, &mut |element| match &element.kind {
            Kind::Name(name) if !is_token_name(name) => {
                require(name, element.span, &grammar.parser.rules, "parser", diagnostics);
            }
            Kind::Name(name) if name != EOF && !grammar.has_token(name) => {
                undefined.entry(name.clone()).or_insert(element.span);
            }
            Kind::Set(_) => diagnostics.push(
                Diagnostic::error("a parser rule cannot hold a set of characters")
                    .at(element.span, "")
                    .help("make it a lexer rule, whose name begins with a capital"),
            ),
            Kind::Not(inner) if !is_set_of_tokens(inner) => diagnostics.push(
                Diagnostic::error("in a parser rule, `~` takes single tokens")
                    .at(inner.span, "")
                    .help("write it as in `~(COMMA | ';')`"),
            ),
            Kind::Group(inner) => refuse_commands(inner, diagnostics),
            _ => {}
        });
    }
    for (text, span) in undefined {
        let label = match grammar.lexer.rules.contains_key(&text) {
            true => "it is a fragment, so the lexer never returns it",
            false => "the lexer never returns it",
        };
        let message = format!("no lexer rule makes the token `{}`", excerpt(&text));
        let help = "give its `%token` a pattern, or remove what uses it";
        diagnostics.push(warning(message).at(span, label).help(help));
        grammar.tokens.push(syntax::Name { text, span });
    }
    diagnostics.check()
}

fn require(
    name: &str,
    span: Span,
    rules: &IndexMap<String, Rule>,
    kind: &str,
    diagnostics: &mut Diagnostics,
) {
    if rules.contains_key(name) || diagnostics.is_full() {
        return;
    }
    let error =
        Diagnostic::error(format!("there is no {kind} rule `{}`", excerpt(name))).at(span, "");
    diagnostics.push(match nearest(name, rules.keys().map(String::as_str)) {
        Some(meant) => error.did_you_mean(span, meant),
        None => error.help("define it, or `import` the grammar that does"),
    });
}

fn refuse_commands(alternatives: &[Alternative], diagnostics: &mut Diagnostics) {
    for command in alternatives.iter().filter_map(|it| it.commands.first()) {
        let error = Diagnostic::error("a command cannot stand here").at(command.name.span, "");
        diagnostics.push(error.help("`->` ends a whole alternative of a lexer rule"));
    }
}

fn refuse_missing_labels(rule: &Rule, diagnostics: &mut Diagnostics) {
    let labelled = rule.alternatives.iter().find_map(|it| it.label.as_ref());
    if let (Some(label), Some(bare)) =
        (labelled, rule.alternatives.iter().find(|it| it.label.is_none()))
    {
        let error = Diagnostic::error("this alternative has no `# Label`")
            .at(bare.span, "")
            .also(label.span, "this one has");
        diagnostics.push(error.help("label all alternatives of a rule, or none"));
    }
}

fn is_set_of_tokens(element: &Element) -> bool {
    match &element.kind {
        Kind::Name(name) => is_token_name(name),
        Kind::Literal(_) => true,
        Kind::Group(choices) => {
            choices.iter().all(|it| matches!(&it.elements[..], [only] if is_set_of_tokens(only)))
        }
        _ => false,
    }
}
