//! `%flatten`: several nonterminals that are one in a tree, such as the levels of an expression.

use super::Resolver;
use crate::diagnostics::{Diagnostic, Span, Warning, excerpt};
use crate::frontend::yacc::{Declaration, Name};
use crate::grammar::SymbolId;
use crate::support::hash::IndexMap;

impl Resolver<'_> {
    /// It comes after the rules, so that naming a symbol here does not change its number.
    pub(super) fn declare_flattened(&mut self) {
        let mut places = IndexMap::default();
        for declaration in &self.file.declarations {
            let Declaration::Flatten(names) = declaration else { continue };
            self.check_group(names, places.is_empty());
            let mut first = None;
            for &name in names {
                match self.member(name, &mut places) {
                    Ok(id) => {
                        self.symbols.entries[id].symbol.flattened = Some(*first.get_or_insert(id))
                    }
                    Err(error) => self.report.push(*error),
                }
            }
        }
        if !places.is_empty() {
            self.mark_passing_rules();
        }
    }

    fn check_group(&mut self, names: &[Name], is_first: bool) {
        match names {
            [only] => {
                let error = Diagnostic::error("`%flatten` needs at least two nonterminals");
                let help = "list all that are to be one, as in `%flatten expr term factor`";
                self.report.push(error.at(only.span, "").help(help));
            }
            [first, ..] if is_first && !self.directives.settings.tree => {
                let message = "`%flatten` has no effect on a parser without `%tree`";
                let hint = Diagnostic::warning(Warning::Hint, message).at(first.span, "");
                self.report.push(hint.help("add `%tree`, or remove it"));
            }
            _ => {}
        }
    }

    /// The nonterminal that a `%flatten` names. `places` tells where the others were named.
    fn member(
        &self,
        name: Name,
        places: &mut IndexMap<SymbolId, Span>,
    ) -> Result<SymbolId, Box<Diagnostic>> {
        let error = |why: &str| {
            let message = format!("`{}` cannot be flattened", excerpt(name.text));
            Diagnostic::error(message).at(name.span, why)
        };
        let Some(id) = self.symbols.find(name) else {
            let help = "spell it as its rules do; a `%rule` has no node to begin with";
            return Err(error("no nonterminal has this name").help(help).into());
        };
        let entry = &self.symbols.entries[id];
        let error = if entry.is_token {
            error("it is a token").help("`%flatten` takes nonterminals")
        } else if let Some(inline) = entry.symbol.inline {
            let error = error("it has no node").also(inline, "it is `%inline`");
            error.help("take it out of `%inline`, or out of `%flatten`")
        } else if let Some(first) = places.insert(id, name.span) {
            let error = error("it is named again").also(first, "it is flattened here");
            error.help("name it once: one `%flatten` lists all that are to be one")
        } else {
            return Ok(id);
        };
        Err(error.into())
    }

    fn mark_passing_rules(&mut self) {
        for index in 0..self.drafts.len() {
            let draft = &self.drafts[index];
            let Some(first) = self.symbols.entries[draft.rule.lhs].symbol.flattened else {
                continue;
            };
            if self.sole_symbol(&draft.rule).map(|it| self.node_symbol(it)) != Some(first) {
                continue;
            }
            if let Some(name) = draft.alternative.variant {
                let error = Diagnostic::error("`%as` names an alternative that has no node")
                    .at(name.span, "this rule only passes one flattened nonterminal to another");
                self.report.push(error.help("remove it: the node that is passed on has a name"));
            }
            self.drafts[index].rule.is_passing = true;
        }
    }

    /// The symbol whose name the nodes of `symbol` have.
    pub(super) fn node_symbol(&self, symbol: SymbolId) -> SymbolId {
        self.symbols.entries[symbol].symbol.flattened.unwrap_or(symbol)
    }
}
