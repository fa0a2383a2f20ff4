//! What `--tree` generates in place of values and actions.

use super::runtime::Feature;
use super::writer::{Rust, rust, string};
use super::{File, Unit, names};
use crate::grammar::{Origin, Symbol, SymbolId};
use crate::support::index::IdVec;

/// The variant of `NodeKind` for each nonterminal that the user named, and did not `%inline`.
pub(super) fn variants(unit: &Unit) -> IdVec<SymbolId, Option<String>> {
    let grammar = &unit.spec.grammar;
    let starts: Vec<SymbolId> = grammar.starts().collect();
    let named = grammar.nonterminals().filter(|symbol| {
        let Symbol { origin, inline, .. } = grammar.symbols[*symbol];
        (origin == Origin::Written && inline.is_none()) || starts.contains(symbol)
    });
    let mut variants = IdVec::filled(None, grammar.symbol_count());
    let names = names::identifiers(
        named.clone().map(|symbol| &grammar.symbols[symbol]),
        &["Token", "Error"],
    );
    for (symbol, name) in named.zip(names) {
        variants[symbol] = Some(name);
    }
    variants
}

pub(super) fn node_kinds(unit: &Unit, file: &mut File) {
    let (mut declared, mut name_arms) = (Rust::new(), Rust::new());
    for (symbol, variant) in variants(unit).entries() {
        if let Some(variant) = variant {
            declared.line(format!("{variant},"));
            name_arms
                .line(format!("Self::{variant} => {},", string(unit.spec.grammar.name(symbol))));
        }
    }
    file.features.add(Feature::Tree);
    file.interface.paragraph(rust!(
        include_str!("templates/node_kinds.rs.in"),
        variants = declared,
        name_arms,
    ));
}

/// The kind of a rule's node, as `yy::TreeBuilder` takes it.
pub fn kind(variant: Option<&str>) -> String {
    variant.map_or("yy::None".into(), |variant| format!("yy::Some(NodeKind::{variant})"))
}
