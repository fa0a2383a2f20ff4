//! `%contextual`: the tokens that the lexer matches only where the parser can take them.

use super::Resolver;
use crate::frontend::yacc::Declaration;

impl Resolver<'_> {
    /// It comes after the rules, so that naming a token here does not change its number.
    pub(super) fn declare_contextual(&mut self) {
        for declaration in &self.file.declarations {
            let Declaration::Contextual(names) = declaration else { continue };
            for &name in names {
                if let Some(id) = self.token_with_text(name, "%contextual", "contextual", &[]) {
                    self.symbols.entries[id].symbol.contextual.get_or_insert(name.span);
                }
            }
        }
    }
}
