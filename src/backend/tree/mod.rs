//! What `%tree` and `--tree` generate in place of values and actions.

mod leaves;
mod views;

pub(super) use leaves::{after_text, after_tokens, before_text, notes};

use super::runtime::Feature;
use super::writer::{Rust, rust, string};
use super::{File, Unit, names};
use crate::grammar::{Origin, Rule, Spec, Symbol, SymbolId};
use crate::support::index::IdVec;

/// Adds the types that depend on the grammar, and asks for those that do not.
pub(super) fn items(unit: &Unit, file: &mut File) {
    file.features.add(Feature::Tree);
    node_kinds(unit, file);
    leaves::kinds(unit, file);
    if let Some(views) = &unit.spec.views {
        views::module(unit, views, file);
    }
}

/// The types and modules at the top of the file that a user's own could meet.
pub(super) fn public_names(spec: &Spec) -> &'static [&'static str] {
    if spec.views.is_some() {
        &["Tree", "Node", "NodeKind", "Leaf", "LeafKind", "ast"]
    } else {
        &[]
    }
}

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

/// What reducing a rule does to the tree.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Growth {
    /// The variant of `NodeKind`, if the rule has a node.
    kind: Option<String>,
    len: usize,
    /// The offsets of the symbols' slots, from the first that is not 0.
    offsets: Vec<u32>,
    variant: u32,
}

impl Growth {
    pub(super) fn of(rule: &Rule, variants: &IdVec<SymbolId, Option<String>>) -> Self {
        let offsets = rule.occurrences.iter().map(|occurrence| occurrence.offset);
        Self {
            kind: variants[rule.lhs].clone(),
            len: rule.rhs.len(),
            offsets: offsets.skip_while(|&offset| offset == 0).collect(),
            variant: rule.variant,
        }
    }

    /// The calls on `builder`, a `yy::TreeBuilder`, for a rule at `span`.
    pub(super) fn code(&self, builder: &str, span: &str) -> Rust {
        let Self { kind, len, offsets, variant } = self;
        let kind =
            kind.as_ref().map_or("yy::None".into(), |it| format!("yy::Some(NodeKind::{it})"));
        let mut code = place(builder, offsets);
        code.word(rust!("«builder».reduce(«kind», «len», «span»);", builder, kind, len, span));
        code.word((*variant != 0).then(|| rust!("«builder».name(«variant»);", builder, variant)));
        code
    }
}

/// The call that adds `offsets` to the slots of the top symbols, if that changes any.
pub(super) fn place(builder: &str, offsets: &[u32]) -> Rust {
    match offsets.iter().any(|&offset| offset != 0) {
        true => rust!("«builder».place(&[«offsets»]);", builder, offsets = Rust::list(offsets)),
        false => Rust::new(),
    }
}
