//! What `--tree` generates in place of values and actions.

use super::source::{fill, lines};
use super::{Unit, names};
use crate::grammar::{Origin, SymbolId};
use crate::support::index::IdVec;

/// The variant of `NodeKind` for each nonterminal that the user named.
pub(super) fn variants(unit: &Unit) -> IdVec<SymbolId, Option<String>> {
    let grammar = &unit.spec.grammar;
    let starts: Vec<SymbolId> = grammar.starts().collect();
    let named = grammar.nonterminals().filter(|symbol| {
        grammar.symbols[*symbol].origin == Origin::Written || starts.contains(symbol)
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

pub(super) fn node_kinds(unit: &Unit) -> String {
    let variants = variants(unit);
    let named = || {
        variants.entries().filter_map(|(symbol, variant)| {
            Some((unit.spec.grammar.name(symbol), variant.as_ref()?))
        })
    };
    fill(
        include_str!("templates/node_kinds.rs.in"),
        &[
            ("variants", &lines(1, named().map(|(_, variant)| format!("{variant},")))),
            (
                "name_arms",
                &lines(3, named().map(|(name, variant)| format!("Self::{variant} => {name:?},"))),
            ),
        ],
    )
}

/// The effect of a rule of `len` symbols.
pub fn reduction(variant: Option<&str>, len: usize) -> String {
    let kind =
        variant.map_or("yy::None".into(), |variant| format!("yy::Some(NodeKind::{variant})"));
    format!("values.tree.reduce({kind}, {len}, context.spans.result);")
}
