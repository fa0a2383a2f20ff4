//! `%tree`: a grammar that has it gives its rules neither actions nor types.

use super::Resolver;
use crate::diagnostics::{Diagnostic, Span, Warning};
use crate::frontend::yacc::{Declaration, ItemKind};
use crate::support::sort::IndirectSort;

impl Resolver<'_> {
    /// The place of `%tree`.
    pub(super) fn tree_directive(&self) -> Option<Span> {
        self.file.declarations.iter().find_map(|declaration| match declaration {
            Declaration::Tree(span) => Some(*span),
            _ => None,
        })
    }

    /// Refuses the actions and types that the user wrote, and takes away those of shorthand.
    pub(super) fn check_tree(&mut self) {
        let Some(directive) = self.tree_directive() else { return self.warn_of_variants() };
        let items = self.drafts.iter().flat_map(|draft| &draft.alternative.items);
        let actions = items.filter(|item| matches!(item.kind, ItemKind::Action { .. }));
        let actions = actions.map(|item| item.span).collect();
        let nonterminals = self.symbols.entries.iter_mut().filter(|entry| !entry.is_token);
        let types = nonterminals.filter_map(|entry| Some(entry.tag.take()?.0.span)).collect();
        self.refuse_first(
            actions,
            directive,
            "a rule has no action",
            "remove it and walk the tree after the parse, or leave out `%tree`",
        );
        self.refuse_first(
            types,
            directive,
            "a nonterminal has no type",
            "remove it: the nonterminal is a node, and has its view in `mod ast`",
        );
        self.drafts.iter_mut().for_each(|draft| draft.body = None);
        for entry in self.symbols.entries.iter_mut() {
            (entry.is_read, entry.is_assigned) = (false, false);
        }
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
        if let Some(name) = self.drafts.iter().find_map(|draft| draft.alternative.variant) {
            let warning = Diagnostic::warning(Warning::Hint, "`%as` has no effect without `%tree`");
            self.report.push(warning.at(name.span, "").help("add `%tree`, or remove each `%as`"));
        }
    }
}
