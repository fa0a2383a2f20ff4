//! What `%contextual` adds to a lexer: the question to `yy_oracle`, and a way for users to answer.

use super::actions::Actions;
use crate::backend::writer::{Rust, rust};
use crate::grammar::SymbolId;
use std::collections::BTreeMap;

/// The statement that follows a match, and passes over it if the parser cannot take its token.
pub fn question(actions: &Actions) -> Option<Rust> {
    let (scanner, target) = (actions.scanner, actions.target);
    let mut rules: BTreeMap<SymbolId, Vec<String>> = BTreeMap::new();
    for (token, number) in scanner.contextual.iter().zip(1u32..) {
        token.iter().for_each(|&token| rules.entry(token).or_default().push(number.to_string()));
    }
    let arm = |(&token, numbers): (&SymbolId, &Vec<String>)| {
        let id = scanner.bindings.iter().position(|binding| binding.symbol == Some(token))?;
        Some(format!("{} => yy_oracle(TokenKind::{})?,", numbers.join(" | "), target.variants[id]))
    };
    let template = "
        let yy_fits = match yy_rule {
            «arms»
            _ => true,
        };
        if !yy_fits {
            self.yy_choices.is_rejected = true;
            continue;
        }";
    (!rules.is_empty()).then(|| rust!(template, arms = Rust::lines(rules.iter().map(arm))))
}

/// `Lexer::next_token_where`
pub fn method(actions: &Actions) -> Option<Rust> {
    let target = actions.target;
    let (generics, clause) = target.generics.beside_input();
    let template = "
        /// As `next_token`, but a `%contextual` token is matched only if the closure says that it fits.
        pub fn next_token_where«generics»(&mut self, mut yy_fits: impl FnMut(TokenKind) -> bool«params») -> ::core::option::Option<(::core::result::Result<«token», LexError>, ::core::ops::Range<usize>)>«clause» {
            self.yy_next«turbofish»(&mut |kind| yy_lexer::Some(yy_fits(kind)), «arguments»)
        }";
    (!actions.scanner.contextual.is_empty()).then(|| {
        rust!(
            template,
            turbofish = generics.turbofish(),
            generics,
            clause,
            params = (!target.params.is_empty()).then(|| rust!(", «it»", it = target.params)),
            token = target.token_type,
            arguments = target.arguments,
        )
    })
}
