//! The stacks of values: one for each type.

use super::Unit;
use super::lifetimes::{generics, value_types};
use super::source::{fill, lines};
use crate::grammar::{SymbolId, TypeId};
use crate::support::index::{Id, IdVec};

/// `YyValues`.
pub(super) fn stacks(unit: &Unit) -> String {
    let (spec, types) = (unit.spec, value_types(unit.spec));
    let (fields, initial, shift, discard) = if unit.options.tree {
        let shift = "self.tree.shift(number, token.map(|token| token.kind()), span)";
        (
            "tree: yy::TreeBuilder,".into(),
            "tree: ::core::default::Default::default(),".into(),
            shift.into(),
            "self.tree.discard()".into(),
        )
    } else {
        let mut patterns: IdVec<TypeId, Vec<String>> = IdVec::filled(Vec::new(), spec.types.len());
        for &token in &unit.tokens.public {
            patterns[spec.grammar.symbols[token].ty]
                .push(format!("Token::{}(value)", unit.tokens.variants[token.index()]));
        }
        let shifts = types.iter().filter(|&&ty| !patterns[ty].is_empty());
        let shifts = shifts.map(|&ty| {
            format!("yy::Some({}) => yy::push(&mut self.v{ty}, value),", patterns[ty].join(" | "))
        });
        let discards =
            types.iter().map(|ty| format!("{ty} => ::core::mem::drop(self.v{ty}.pop()),"));
        let matching = |subject: &str, arms: Vec<String>| {
            format!(
                "match {subject} {{\n            {}\n        }}",
                lines(3, arms.into_iter().chain(["_ => {}".into()]))
            )
        };
        (
            lines(1, types.iter().map(|&ty| format!("v{ty}: yy::Vec<{}>,", spec.types[ty]))),
            lines(3, types.iter().map(|ty| format!("v{ty}: yy::Vec::new(),"))),
            matching("token", shifts.collect()),
            matching("ty", discards.collect()),
        )
    };
    let generics = generics(&unit.lifetimes.values);
    let holes = [
        ("fields", &fields),
        ("initial", &initial),
        ("shift", &shift),
        ("discard", &discard),
        ("generics", &generics),
        ("token", &unit.tokens.ty),
    ];
    fill(include_str!("templates/values.rs.in"), &holes.map(|(name, text)| (name, text.as_str())))
}

/// The number of a start symbol's type, and a closure that takes its value off the stacks.
pub(super) fn result(unit: &Unit, start: SymbolId) -> (TypeId, String) {
    let ty = unit.spec.grammar.symbols[start].ty;
    match ty {
        _ if unit.options.tree => (ty, "|values| values.tree.finish()".into()),
        TypeId::UNIT => (ty, "|_| yy::Some(())".into()),
        _ => (ty, format!("|values| values.v{ty}.pop()")),
    }
}
