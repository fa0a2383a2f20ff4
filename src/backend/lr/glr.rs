//! What a GLR parser adds to a shift-reduce parser: the whole automaton, and `%merge`.

use crate::backend::runtime::{Feature, Features};
use crate::backend::types::generics::Generics;
use crate::backend::writer::{Rust, numbers, rust, string};
use crate::backend::{DEFAULT_MAX_DEPTH, Unit};
use crate::grammar::{RuleId, TypeId};
use crate::support::collect::CollectVec;
use crate::tables::Packed;
use crate::tables::glr::{GraphTables, shared_types};

/// A forest may have this many entries for each state that the stack may have.
const FOREST_PER_DEPTH: usize = 32;

const EXPLAIN: &str = "

    fn explain_stacks<YyV: yy::GlrValues<Grammar = Self>>(yy_split: yy::Split<YyV>, yy_error: &mut ParseError) {
        yy_split.explain(yy_error);
    }";

pub(super) fn glue(unit: &Unit, tables: &GraphTables, packed: &Packed, features: Features) -> Rust {
    let (spec, grammar, whole) = (unit.spec, &unit.spec.grammar, &tables.whole);
    let symbols = grammar.symbols.split_at(grammar.symbol_count()).0;
    let merges = if unit.spec.settings.tree { &[][..] } else { &whole.merges };
    let types = if merges.is_empty() { Vec::new() } else { spec.value_types() };
    let for_types = |template| {
        Rust::lines(types.iter().map(|&ty| rust!(template, ty, name = unit.types.name(ty))))
    };
    let mut copies = Rust::new();
    for ty in shared_types(grammar).into_iter().filter(|ty| types.binary_search(ty).is_ok()) {
        copies.line(rust!(
            "YyValue::V«ty»(yy_value) => YyValue::V«ty»(<«name»>::clone(yy_value)), /* %merge needs Clone */",
            ty,
            name = rust!("«it» as ::core::clone::Clone", it = unit.types.placed(ty)),
        ));
    }
    let depth = spec.settings.max_depth.unwrap_or(0).max(DEFAULT_MAX_DEPTH);
    let (rows, row_states): (Vec<u32>, Vec<u32>) =
        packed.rows.iter().map(|&(row, state)| (row, state.0)).unzip();
    let generics = &unit.generics.values;
    let value_generics = Some(generics).filter(|it| !it.is_empty() && !types.is_empty());
    rust!(
        include_str!("../templates/glr.rs.in"),
        explain = features.has(Feature::Guidance).then(|| rust!(EXPLAIN,)),
        generics,
        stacks = super::values::ty(unit),
        value_generics,
        value_arguments = value_generics.map(Generics::arguments),
        phantom = value_generics.map(|it| format!("Generics({}),", it.phantom())),
        variants = for_types("V«ty»(«name»),"),
        takes = for_types("«ty» => YyValue::V«ty»(yy::pop(&mut self.v«ty»)),"),
        puts = for_types("YyValue::V«ty»(yy_value) => self.v«ty».push(yy_value),"),
        copies,
        merge_arms = Rust::lines((1..).zip(merges).map(|it| merge_arm(unit, it.0, *it.1))),
        states = numbers(&whole.states),
        keys = numbers(&whole.keys),
        values = numbers(&whole.values),
        rules = numbers(&whole.rules),
        orders = numbers(&whole.orders),
        tracked = numbers(&tables.tracked),
        steps = numbers(&packed.steps),
        rows = numbers(&rows),
        row_states = numbers(&row_states),
        reductions = numbers(&tables.reductions),
        types = numbers(&symbols.iter().map(|symbol| symbol.ty.0).collect_vec()),
        names = Rust::lines(symbols.iter().map(|symbol| string(&symbol.name) + ",")),
        merges = !merges.is_empty(),
        limit = depth.saturating_mul(FOREST_PER_DEPTH).min(1 << 30),
    )
}

fn merge_arm(unit: &Unit, number: usize, rule: RuleId) -> Rust {
    let grammar = &unit.spec.grammar;
    let rule = &grammar.rules[rule];
    let (name, span) = rule.merge.as_ref().expect("the rule of a merge function");
    let (name, ty) = (Rust::stand_in(name, *span), grammar.symbols[rule.lhs].ty);
    let template = match ty {
        TypeId::UNIT => "(«number», ..) => { let () = «name»((), ()); YyValue::Unit }",
        _ => {
            "(«number», YyValue::V«ty»(yy_1), YyValue::V«ty»(yy_2)) =>\n    YyValue::V«ty»(«name»(yy_1, yy_2)),"
        }
    };
    rust!(template, number, name, ty)
}
