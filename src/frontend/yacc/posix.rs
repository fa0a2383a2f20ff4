//! `-Wyacc`: what POSIX yacc would not read.

use super::parser::Parser;
use super::tokens::Kind;
use crate::diagnostics::{Diagnostic, Diagnostics, Warning, excerpt};

const DIRECTIVES: [&str; 8] =
    ["%token", "%left", "%right", "%nonassoc", "%type", "%start", "%union", "%prec"];

pub fn warn(parser: &Parser, diagnostics: &mut Diagnostics) {
    let mut directive = "";
    for &token in &parser.tokens {
        let text = parser.text(token);
        match token.kind {
            Kind::Directive => directive = text,
            Kind::Separator | Kind::Mark(b':') => directive = "",
            _ => {}
        }
        let is_symbol = directive.is_empty() || DIRECTIVES.contains(&directive);
        let what = match token.kind {
            Kind::Directive if !is_symbol => format!("`{}`", excerpt(text)),
            Kind::String if is_symbol => "strings as tokens".into(),
            Kind::Identifier if is_symbol && text.contains('-') => "dashes in names".into(),
            Kind::Integer(_) if text.contains(['x', 'X']) => "hexadecimal numbers".into(),
            Kind::Label => "named references".into(),
            Kind::Predicate => "predicates".into(),
            Kind::Regex if is_symbol => "token patterns".into(),
            Kind::Mark(b'(' | b'?' | b'*' | b'+') if is_symbol => "shorthand".into(),
            _ => continue,
        };
        let message = format!("POSIX yacc does not support {what}");
        diagnostics.push(Diagnostic::warning(Warning::Yacc, message).at(parser.span(token), ""));
    }
}
