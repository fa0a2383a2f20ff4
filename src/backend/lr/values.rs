//! The stacks of values: one for each type.

use crate::backend::runtime::{Feature, Features};
use crate::backend::writer::{Rust, rust};
use crate::backend::{Unit, tree};
use crate::grammar::{SymbolId, TypeId};
use crate::support::index::{Id, IdVec};

/// The type of the stacks.
pub fn ty(unit: &Unit) -> String {
    format!("YyValues{}", unit.generics.values.arguments())
}

/// `YyValues`.
pub fn stacks(unit: &Unit, features: Features) -> Rust {
    let types = unit.stacked_types();
    let for_types = |template| {
        Rust::lines(types.iter().map(|&ty| rust!(template, ty, name = unit.types.name(ty))))
    };
    let mut fields = for_types("v«ty»: yy::Vec<«name»>,");
    let mut initial = for_types("v«ty»: yy::Vec::new(),");
    let mut shift = matching("yy_token", &shifts(unit));
    let mut discard = matching("yy_ty", &for_types("«ty» => ::core::mem::drop(self.v«ty».pop()),"));
    if unit.spec.settings.tree {
        fields.line("tree: yy::TreeBuilder,");
        initial.line("tree: ::core::default::Default::default(),");
        shift.line("self.tree.shift(yy_number, yy_span);");
        discard.line("self.tree.discard();");
    }
    let discard = features.has(Feature::Recovery).then(|| {
        rust!("\n\n#[inline]\nfn discard(&mut self, yy_ty: usize) {\n    «discard»\n}", discard)
    });
    let notes = unit.spec.settings.tree.then(|| tree::notes(unit, features));
    let generics = &unit.generics.values;
    let phantom = (!generics.is_empty()).then(|| generics.phantom());
    rust!(
        "
        struct YyValues«generics» {
            «fields»
            «phantom_field»
        }

        impl«generics» «values» {
            #[inline]
            fn new() -> Self {
                Self {
                    «initial»
                    «phantom»
                }
            }
        }

        impl«generics» yy::Values for «values» {
            type Grammar = YyGrammar;
            type Token = «token»;
            «sets_spans»

            #[inline(always)]
            fn number(yy_token: &«token») -> usize {
                yy_token.kind() as usize
            }

            #[inline(always)]
            fn shift(&mut self, yy_number: usize, yy_token: yy::Option<«token»>, yy_span: Span) {
                «shift»
            }
            «discard»
            «notes»
        }",
        generics,
        values = ty(unit),
        phantom_field = phantom.as_ref().map(|ty| format!("generics: {ty},")),
        phantom = phantom.as_ref().map(|_| "generics: ::core::marker::PhantomData,"),
        token = unit.tokens.ty,
        sets_spans = (!unit.actions.calls().any(|call| call.result_span))
            .then_some("const SETS_SPANS: bool = false;"),
        fields,
        initial,
        shift,
        discard,
        notes,
    )
}

fn matching(subject: &str, arms: &Rust) -> Rust {
    rust!("match «subject» {\n    «arms»\n    _ => {}\n}", subject, arms)
}

/// An arm for each type that tokens have.
fn shifts(unit: &Unit) -> Rust {
    let mut patterns: IdVec<TypeId, Vec<String>> = IdVec::filled(Vec::new(), unit.spec.types.len());
    for &token in &unit.tokens.public {
        patterns[unit.stacked_type(token)].push(format!(
            "{}::{}(yy_value)",
            unit.tokens.name,
            unit.tokens.variants[token.index()]
        ));
    }
    let with_values = patterns.entries().filter(|it| it.0 != TypeId::UNIT && !it.1.is_empty());
    Rust::lines(with_values.map(|(ty, patterns)| {
        format!("yy::Some({}) => yy::push(&mut self.v{ty}, yy_value),", patterns.join(" | "))
    }))
}

/// The number of a start symbol's type, and a closure that takes its value off the stacks.
pub fn result(unit: &Unit, start: SymbolId) -> (TypeId, Rust) {
    let ty = unit.spec.grammar.symbols[start].ty;
    let take = match ty {
        _ if unit.spec.settings.tree => "|yy_values| yy_values.tree.finish(«index»)",
        TypeId::UNIT => "|_| yy::Some(())",
        _ => "|yy_values| yy_values.v«ty».pop()",
    };
    let index = unit.spec.grammar.starts().take_while(|&other| other != start).count();
    (ty, rust!(take, ty, index))
}
