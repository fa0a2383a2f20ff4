//! Refuses by name the directives that are read but have no meaning yet.

use super::Report;
use crate::diagnostics::{Diagnostic, Span};
use crate::frontend::yacc::{Declaration, File};

pub fn refuse(file: &File, report: &mut Report) {
    let mut refuse = |what: &str, span: Span| {
        let error = Diagnostic::error(format!("{what} is not supported yet"));
        report.push(error.at(span, "").help("remove it"));
    };
    for declaration in &file.declarations {
        match declaration {
            Declaration::Tree(span) => refuse("`%tree`", *span),

            Declaration::Skip { name: Some(name), .. } => refuse("a name after `%skip`", name.span),

            _ => {}
        }
    }

    let rules = file.rules.iter().map(|rules| &rules.alternatives);
    let alternatives = rules.chain(file.templates.iter().map(|one| &one.alternatives)).flatten();
    alternatives.flat_map(|one| one.variant).for_each(|name| refuse("`%as`", name.span));
}
