//! What `%tree` and `--tree` generate in place of values and actions.

mod leaves;
mod reparse;
mod shapes;
mod views;

pub(super) use leaves::{after_text, after_tokens, before_text, notes};
pub(super) use reparse::{is_reusable, marks_from_code, restarts, rests};
pub(super) use shapes::{Growth, Shapes, place};

use super::runtime::Feature;
use super::writer::{Rust, rust, string};
use super::{File, Unit, names};
use crate::grammar::{Grammar, Origin, Symbol, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::index::IdVec;

/// Adds the types that depend on the grammar, and asks for those that do not.
pub(super) fn items(unit: &Unit, file: &mut File) {
    file.features.add(Feature::Tree);
    node_kinds(unit, file);
    leaves::kinds(unit, file);
    reparse::method(unit, file);
    if let Some(views) = &unit.spec.views {
        views::module(unit, views, file);
    }
}

/// The useful nonterminals that have nodes: those that the user named, and did not `%inline`.
fn with_nodes(grammar: &Grammar) -> impl Iterator<Item = SymbolId> {
    let starts: Vec<SymbolId> = grammar.starts().collect_vec();
    grammar.nonterminals().filter(move |symbol| {
        let Symbol { origin, inline, .. } = grammar.symbols[*symbol];
        (origin == Origin::Written && inline.is_none()) || starts.contains(symbol)
    })
}

/// The variant of `NodeKind` for each nonterminal that nodes are named after.
fn variants(unit: &Unit) -> IdVec<SymbolId, Option<String>> {
    let grammar = &unit.spec.grammar;
    let mut is_named = IdVec::filled(false, grammar.symbols.len());
    with_nodes(grammar).for_each(|symbol| is_named[grammar.node_symbol(symbol)] = true);
    let named = grammar.symbols.ids().filter(|&symbol| is_named[symbol]);
    let mut variants = IdVec::filled(None, grammar.symbols.len());
    let names = names::identifiers(
        named.clone().map(|symbol| &grammar.symbols[symbol]),
        names::BUILT_IN_NODE_KINDS,
    );
    for (symbol, name) in named.zip(names) {
        variants[symbol] = Some(name);
    }
    variants
}

fn node_kinds(unit: &Unit, file: &mut File) {
    let (mut declared, mut name_arms) = (Rust::new(), Rust::new());
    for (symbol, variant) in variants(unit).entries() {
        if let Some(variant) = variant {
            declared.line(format!("{variant},"));
            name_arms
                .line(format!("Self::{variant} => {},", string(unit.spec.grammar.name(symbol))));
        }
    }
    file.interface.paragraph(rust!(
        include_str!("../templates/node_kinds.rs.in"),
        variants = declared,
        name_arms,
    ));
}
