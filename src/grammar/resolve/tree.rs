//! `%tree`: a grammar that has it gives its rules neither values nor types.

use super::Resolver;
use super::references::{Part, Reference, Target};
use crate::diagnostics::{Diagnostic, Span, Warning};
use crate::frontend::yacc::Declaration;
use crate::grammar::Control;
use crate::support::collect::CollectVec;
use crate::support::sort::IndirectSort;

impl Resolver<'_> {
    /// The place of `%tree`.
    pub(super) fn tree_directive(&self) -> Option<Span> {
        self.file.declarations.iter().find_map(|declaration| match declaration {
            Declaration::Tree(span) => Some(*span),
            _ => None,
        })
    }

    /// Refuses the types and the values that the user wrote, and takes away those of shorthand.
    pub(super) fn check_tree(&mut self) {
        let Some(directive) = self.tree_directive() else { return self.warn_of_variants() };
        let nonterminals = self.symbols.entries.iter_mut().filter(|entry| !entry.is_token);
        let types = nonterminals.filter_map(|entry| Some(entry.tag.take()?.0.span)).collect_vec();
        self.refuse_first(
            types,
            directive,
            "a nonterminal has no type",
            "remove it: the nonterminal is a node, and has its view in `mod ast`",
        );
        for entry in self.symbols.entries.iter_mut() {
            (entry.is_read, entry.is_assigned) = (false, false);
        }
        let (mut results, mut values, mut accepts) = (Vec::new(), Vec::new(), Vec::new());
        for draft in &mut self.drafts {
            let Some(body) = draft.body.take().filter(|body| body.span != Span::NOWHERE) else {
                continue;
            };
            let count = results.len() + values.len() + accepts.len();
            for part in &body.parts {
                match *part {
                    Part::Value(Reference { target, written, .. }) => match draft.symbol_at(target)
                    {
                        _ if target == Target::Result => results.push(written.span),
                        Some(id) if !self.symbols.entries[id].is_token => values.push(written.span),
                        Some(token) => self.symbols.entries[token].is_read = true,
                        None => {}
                    },
                    Part::Control(Control::Accept, span) => accepts.push(span),
                    _ => {}
                }
            }
            // An action that is refused here draws no further messages.
            draft.body = (results.len() + values.len() + accepts.len() == count).then_some(body);
        }
        self.refuse_first(
            results,
            directive,
            "an action gives no value",
            "keep what it finds in a `%parse-param`, or walk the tree after the parse",
        );
        self.refuse_first(
            values,
            directive,
            "only a token has a value",
            "`@` in place of `$` gives the symbol's span, and so its text",
        );
        self.refuse_first(
            accepts,
            directive,
            "an action cannot accept the input",
            "a tree needs its root, so let the scanner end the input with `yyterminate()`",
        );
    }

    /// One error for all `places`, since a grammar that has just got `%tree` has hundreds.
    fn refuse_first(&mut self, mut places: Vec<Span>, directive: Span, rule: &str, help: &str) {
        places.retain(|&span| span != Span::NOWHERE);
        places.sort_indirectly();
        places.dedup();
        let Some(&first) = places.first() else { return };
        let label = match places.len() {
            1 => "here is one".into(),
            count => format!("here is the first of {count}"),
        };
        let error = Diagnostic::error(format!("under `%tree`, {rule}")).at(first, label);
        self.report.push(error.also(directive, "the parser builds a tree").help(help));
    }

    fn warn_of_variants(&mut self) {
        let name = self.drafts.iter().find_map(|draft| draft.alternative.variant);
        if let Some(name) = name.filter(|_| !self.directives.settings.views) {
            let warning = Diagnostic::warning(Warning::Hint, "`%as` has no effect without `%tree`");
            self.report.push(warning.at(name.span, "").help("add `%tree`, or remove each `%as`"));
        }
    }
}
