//! `-Wyacc`: what POSIX yacc would not read.

use super::tokens::Kind;
use super::tree::Tree;
use crate::diagnostics::{Diagnostic, Diagnostics, Warning, excerpt};

const DIRECTIVES: [&str; 8] =
    ["%token", "%left", "%right", "%nonassoc", "%type", "%start", "%union", "%prec"];

pub fn warn(tree: &Tree, source: &str, diagnostics: &mut Diagnostics) {
    let mut directive = "";
    let mut tokens = tree.tokens.iter().filter(|token| !token.kind.is_trivia()).peekable();
    let mut last = Kind::End;
    while let Some(token) = tokens.next() {
        let text = &source[token.range()];
        let is_rule_type = token.kind == Kind::Tag
            && matches!(last, Kind::Identifier | Kind::Label)
            && tokens.peek().is_some_and(|next| next.kind == Kind::Mark(b':'));
        last = token.kind;
        match token.kind {
            Kind::Directive(_) => directive = text,
            Kind::Separator | Kind::Mark(b':') => directive = "",
            _ => {}
        }
        let is_symbol = directive.is_empty() || DIRECTIVES.contains(&directive);
        let what = match token.kind {
            Kind::Directive(_) if !is_symbol => format!("`{}`", excerpt(text)),
            Kind::String if is_symbol => "strings as tokens".into(),
            Kind::Identifier if is_symbol && text.contains('-') => "dashes in names".into(),
            Kind::Integer(_) if text.contains(['x', 'X']) => "hexadecimal numbers".into(),
            Kind::Tag if is_rule_type => "a type at a rule".into(),
            Kind::Label => "named references".into(),
            Kind::Predicate => "predicates".into(),
            Kind::Regex if is_symbol => "token patterns".into(),
            Kind::Mark(b'(' | b'?' | b'*' | b'+') if is_symbol => "shorthand".into(),
            _ => continue,
        };
        let message = format!("POSIX yacc does not support {what}");
        diagnostics
            .push(Diagnostic::warning(Warning::Yacc, message).at(tree.span(token.range()), ""));
    }
}
