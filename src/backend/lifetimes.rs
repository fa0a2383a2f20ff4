//! The lifetimes that the grammar's types name: `'input`, and others such as an arena's.

use crate::frontend::code::{Language, Piece, Pieces};
use crate::grammar::{Spec, TypeId};
use crate::support::index::Id;

pub struct Lifetimes {
    /// Those of the symbols' types.
    pub values: Vec<String>,
    /// `'input`, and those of the symbols and the parameters.
    pub all: Vec<String>,
}

impl Lifetimes {
    pub fn of(spec: &Spec) -> Self {
        let types: Vec<&str> =
            value_types(spec).into_iter().map(|ty| spec.types[ty].as_str()).collect();
        let params = spec.params.iter().map(|param| param.ty.as_str());
        Self {
            values: named_in(types.iter().copied()),
            all: named_in(["'input"].into_iter().chain(types).chain(params)),
        }
    }
}

/// The types other than `()` that tokens and useful nonterminals have.
pub fn value_types(spec: &Spec) -> Vec<TypeId> {
    let mut used = vec![false; spec.types.len()];
    for symbol in spec.grammar.symbols.iter().take(spec.grammar.symbol_count()) {
        used[symbol.ty.index()] = true;
    }
    spec.types.ids().filter(|&ty| ty != TypeId::UNIT && used[ty.index()]).collect()
}

/// `'input` comes first, and the others in the order of their names.
pub fn named_in<'a>(types: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    for ty in types {
        let (mut bound, mut in_binder) = (vec!["'static", "'_"], false);
        for (piece, range) in Pieces::new(ty, 0, Language::Rust) {
            match (piece, &ty[range]) {
                (Piece::Word, "for") => in_binder = true,
                (Piece::Mark(b'>'), _) => in_binder = false,
                (Piece::Lifetime, name) if in_binder => bound.push(name),
                (Piece::Lifetime, name) if !bound.contains(&name) => found.push(name.into()),
                _ => {}
            }
        }
    }
    found.sort_by(|a, b| (a != "'input", a).cmp(&(b != "'input", b)));
    found.dedup();
    found
}

/// `<'a, 'b>`, or nothing.
pub fn generics(lifetimes: &[String]) -> String {
    if lifetimes.is_empty() { String::new() } else { format!("<{}>", lifetimes.join(", ")) }
}

/// `'a, 'b, `: the front of a longer list.
pub fn leading(lifetimes: &[String]) -> String {
    lifetimes.iter().map(|lifetime| format!("{lifetime}, ")).collect()
}
