//! The rules of `%contextual` tokens.
//!
//! They are in the one DFA with all others. Where such a rule wins and the parser cannot take its
//! token, the lexer goes on to the next best match, as after `REJECT`. That gives what a DFA
//! without the rule would, with no automaton for each set of tokens.

use super::Binding;
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, excerpt};
use crate::frontend::code::{Language, Pieces};
use crate::frontend::flex::{Action, ActionStep, Fragment, Lexicon, Macro, TokenId};
use crate::grammar::{Grammar, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::IdVec;
use std::cell::RefCell;

/// For each rule, by its index, the contextual token that it returns. Empty if the grammar has none.
pub fn rules(
    grammar: &Grammar,
    lexicon: &Lexicon,
    bindings: &IdVec<TokenId, Binding>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Option<SymbolId>>, Failed> {
    let mut unmet = grammar.contextual_tokens().collect_vec();
    if unmet.is_empty() {
        return Ok(Vec::new());
    }
    let (mut all, mut failed) = (Vec::new(), None);
    let declared = |token: SymbolId| grammar.symbols[token].contextual;
    for rule in &lexicon.rules {
        let action = &lexicon.actions[rule.action];
        let mut tokens =
            returned(lexicon, action).iter().flat_map(|&it| bindings[it].symbol).collect_vec();
        tokens.retain(|&token| token > SymbolId::UNDEFINED);
        let found = tokens.iter().find_map(|&token| Some((token, declared(token)?)));
        if let Some((token, span)) = found {
            unmet.retain(|other| !tokens.contains(other));
            if action.does(Macro::ReturnFirst) || tokens.iter().any(|&other| other != token) {
                let message =
                    format!("this rule returns {} and other tokens", excerpt(grammar.name(token)));
                let error = Diagnostic::error(message)
                    .at(rule.span, "its action chooses only after the match")
                    .also(span, "so this one cannot be contextual");
                failed = Some(
                    diagnostics
                        .fail(error.help("give the token a rule of its own, before this one")),
                );
            }
        }
        all.push(found.map(|(token, _)| token));
    }
    for (token, span) in unmet.into_iter().filter_map(|token| Some((token, declared(token)?))) {
        let message = format!("the lexer has no rule for {} alone", excerpt(grammar.name(token)));
        let error = Diagnostic::error(message).at(span, "so it cannot be contextual");
        failed = Some(
            diagnostics.fail(error.help("give it a pattern, or a rule that returns it by name")),
        );
    }
    failed.map_or(Ok(all), Err)
}

/// The tokens that `action` names in order to return them.
pub(super) fn returned(lexicon: &Lexicon, action: &Action) -> Vec<TokenId> {
    let tokens = RefCell::new(Vec::new());
    action.may(&|step| {
        if let ActionStep::Return(token) = step {
            tokens.borrow_mut().push(token);
        }
        false
    });
    let mut tokens = tokens.into_inner();
    let Action::Code { program } = action else { return tokens };
    for fragment in &program.fragments {
        if let &Fragment::Macro(Macro::ReturnToken(token)) = fragment {
            tokens.push(token);
        }
    }
    let text = &program.code.text;
    let words = Pieces::new(text, 0, Language::Rust).map(|(_, at)| &text[at]).collect_vec();
    for path in words.windows(4).filter(|path| path[..3] == ["Token", ":", ":"]) {
        tokens.push_all(lexicon.tokens.ids().find(|&token| lexicon.tokens[token].name == path[3]));
    }
    tokens
}
