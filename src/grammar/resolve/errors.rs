//! What a grammar says of its syntax errors: a nonterminal's words, and `%missing`.

use super::Resolver;
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt};
use crate::frontend::yacc::{Declaration, Name, Text};
use crate::grammar::SymbolId;

impl<'a> Resolver<'a> {
    /// The symbols must be known by now.
    pub(super) fn declare_for_errors(&mut self) {
        for declaration in &self.file.declarations {
            match declaration {
                Declaration::Symbols(_, list) => {
                    for declared in list {
                        if let Some((words, span)) = &declared.words {
                            self.declare_words(declared.name, words, *span);
                        }
                    }
                }
                &Declaration::Missing { token, value } => self.declare_missing(token, value),
                _ => {}
            }
        }
    }

    fn declare_words(&mut self, name: Name<'a>, words: &str, span: Span) {
        if words.trim().is_empty() || words.contains(char::is_control) {
            let error =
                Diagnostic::error("a nonterminal's words are one line of text").at(span, "");
            return self.report.push(error.help("write them as in `%nterm exp \"an expression\"`"));
        }
        let symbols = match self.is_only_template(name) {
            true => self.instances_of(name),
            false => Vec::from_iter(self.symbols.find(name)),
        };
        for id in symbols {
            self.symbols.entries[id].symbol.words = Some(words.into());
        }
    }

    fn declare_missing(&mut self, token: Name<'a>, value: Text<'a>) {
        let is_token =
            |&id: &SymbolId| id > SymbolId::UNDEFINED && self.symbols.entries[id].is_token;
        let Some(id) = self.symbols.find(token).filter(is_token) else {
            let error = Diagnostic::error(format!(
                "`{}` is no token that could be missing",
                excerpt(token.text)
            ));
            let help = "`%missing` gives the value of a token that a repair inserts";
            return self.report.push(error.at(token.span, "").help(help));
        };
        if self.directives.settings.repairs.is_none() {
            let warning =
                Diagnostic::warning(Warning::Hint, "`%missing` has no effect without repair");
            self.report
                .push(warning.at(token.span, "").help("add `%define parse.recovery repair`"));
        }
        if let Some(first) = self.symbols.entries[id].symbol.missing.replace(value.to_code()) {
            let error = Diagnostic::error(format!(
                "`{}` is given a second `%missing`",
                excerpt(token.text)
            ));
            self.report.push(
                error.at(value.span, "").also(first.span, "the first").help("remove one of them"),
            );
        }
    }
}
