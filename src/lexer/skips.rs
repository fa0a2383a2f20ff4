//! `%skip NAME` beside a `.l` file: skipped text that the scanner names by `return NAME;`.

use super::{Binding, Scanner};
use crate::diagnostics::{Diagnostic, Diagnostics, Warning, excerpt};
use crate::frontend::flex::{Action, ActionId, ActionStep, Lexicon, TokenId};
use crate::grammar::Spec;
use crate::support::collect::CollectVec;
use crate::support::index::IdVec;

/// Takes the `return NAME` out of each plain action, which then skips its text like any other.
/// Gives the name that each action had.
pub fn make_plain(
    lexicon: &mut Lexicon,
    bindings: &IdVec<TokenId, Binding>,
    spec: &Spec,
    diagnostics: &mut Diagnostics,
) -> IdVec<ActionId, Option<TokenId>> {
    for kind in &spec.skip_kinds {
        if !lexicon.tokens.iter().any(|token| token.name == kind.text) {
            let name = excerpt(&kind.text);
            let warning =
                Diagnostic::warning(Warning::Hint, format!("the scanner never returns {name}"));
            let help = format!("end the action of such text with `return {name};`");
            diagnostics.push(warning.at(kind.span, "").help(help));
        }
    }
    let take_name = |action: &mut Action| {
        let Action::Plain(steps) = action else { return None };
        let &ActionStep::Return(kind) = steps.last()? else { return None };
        steps.pop_if(|_| bindings[kind].symbol.is_none()).map(|_| kind)
    };
    lexicon.actions.iter_mut().map(take_name).collect()
}

/// The value of [`Scanner::skips`]. `named` is what [`make_plain`] gave.
pub fn numbered(scanner: &Scanner, named: &[Option<TokenId>]) -> Vec<(usize, String)> {
    let lexicon = &scanner.lexicon;
    let rules = (1..).zip(&lexicon.rules);
    let plain =
        rules.filter_map(|(number, rule)| Some((number, (*named.get(rule.action.0 as usize)?)?)));
    let kinds = lexicon.tokens.ids().filter(|&kind| scanner.bindings[kind].symbol.is_none());
    let others = kinds.map(|kind| (scanner.number_of_skip(kind), kind));
    plain
        .chain(others)
        .map(|(number, kind)| (number, lexicon.tokens[kind].name.clone()))
        .collect_vec()
}
