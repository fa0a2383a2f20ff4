//! What `%contextual` adds to a lexer: the question to the parser, and a way for users to answer.

use super::actions::Actions;
use super::driver;
use crate::backend::writer::{Rust, rust};
use crate::frontend::flex::Macro;
use crate::grammar::SymbolId;
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;

/// The statements that follow a match, and pass over it if the parser cannot take its token.
pub fn question(actions: &Actions) -> Option<Rust> {
    let scanner = actions.scanner;
    let mut rules: IndexMap<SymbolId, Vec<String>> = IndexMap::default();
    for (token, number) in scanner.contextual.iter().zip(1u32..) {
        token.iter().for_each(|&token| rules.entry(token).or_default().push(number.to_string()));
    }
    let rules = IndexMap::from_iter(rules.into_sorted());
    let arm = |(&token, numbers): (&SymbolId, &Vec<String>)| {
        format!("{} => (yy_request.fits)({token})?,", numbers.join(" | "))
    };
    // Unless `REJECT` needs it for every match, the search for others begins only here.
    let begin = "self.yy_choices.begin(«entry», yy_at - self.yy.start, yy_end - yy_at);";
    let begin = (!scanner.lexicon.does(Macro::Reject))
        .then(|| rust!(begin, entry = driver::entry(scanner)));
    let template = "
        let (mut yy_rule, mut yy_end) = (yy_rule, yy_end);
        if ::core::matches!(yy_rule, «numbers») {
            «begin»
            while !match yy_rule {
                «arms»
                _ => true,
            } {
                (yy_rule, _, yy_end) = self.yy_choices.next(&yy_lexer::CHOICES, yy_lexer::CHOICE_RULES, self.yy.bytes(), self.yy.start);
            }
        }";
    let numbers = rules.values().flatten().map(String::as_str).collect_vec().join(" | ");
    (!rules.is_empty())
        .then(|| rust!(template, numbers, begin, arms = Rust::lines(rules.iter().map(arm))))
}

/// `Lexer::next_token_where`
pub fn method(actions: &Actions) -> Option<Rust> {
    let target = actions.target;
    let (generics, clause) = target.generics.beside_input();
    let template = "
        /// As `next_token`, but a `%contextual` token is matched only if the closure says that it fits.
        pub fn next_token_where«generics»(&mut self, mut yy_fits: impl FnMut(TokenKind) -> bool«params») -> ::core::option::Option<(::core::result::Result<«token», LexError>, ::core::ops::Range<usize>)>«clause» {
            let yy_kind = |yy_number| YY_TOKEN_KINDS.iter().copied().find(|&yy_kind| yy_kind as usize == yy_number);
            let yy_fits = &mut |yy_number| yy_lexer::Some(yy_kind(yy_number).is_some_and(&mut yy_fits));
            self.yy_next«turbofish»(&mut yy::Request { fits: yy_fits, skim: yy_lexer::None }, «arguments»)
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
