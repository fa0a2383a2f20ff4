//! `%contextual`: the tokens that the lexer matches only where the parser can take them.

use super::Resolver;
use crate::diagnostics::{Diagnostic, excerpt};
use crate::frontend::yacc::Declaration;
use crate::grammar::SymbolId;

impl Resolver<'_> {
    /// It comes after the rules, so that naming a token here does not change its number.
    pub(super) fn declare_contextual(&mut self) {
        for declaration in &self.file.declarations {
            let Declaration::Contextual(names) = declaration else { continue };
            for &name in names {
                let shown = excerpt(name.text);
                let error =
                    |why: &str| Diagnostic::error(format!("`{shown}` {why}")).at(name.span, "");
                let error = match self.symbols.find(name) {
                    Some(id) if id <= SymbolId::UNDEFINED => {
                        error("cannot be contextual").help("no text stands for this token")
                    }
                    Some(id) if self.symbols.entries[id].is_token => {
                        self.symbols.entries[id].symbol.contextual.get_or_insert(name.span);
                        continue;
                    }
                    Some(_) => {
                        error("is no token").help("`%contextual` names what the lexer returns")
                    }
                    None => error("is no token of this grammar")
                        .help("spell it as its `%token` or the rules do"),
                };
                self.report.push(error);
            }
        }
    }
}
