//! The tables and glue of a shift-reduce parser.

use super::effects::Effects;
use super::runtime::Feature;
use super::writer::{Rust, numbers, rust};
use super::{File, Unit, api, contextual, dispatch, glr, trace, values};
use crate::grammar::SymbolId;
use crate::tables::{Packed, ParserTables};

pub(super) fn engine(unit: &Unit, tables: &ParserTables, effects: &Effects, file: &mut File) {
    let (grammar, packed) = (&unit.spec.grammar, &tables.packed);
    let is_glr = tables.glr.is_some();
    let features = &mut file.features;
    features.add(Feature::Lr);
    features.add_if(is_glr, Feature::Glr);
    // The graph hands its errors to the driver's recovery, and an ambiguity's error has a span.
    features.add_if(is_glr || recovers(unit), Feature::Recovery);
    features.add_if(is_glr || unit.tracks_spans(), Feature::Spans);
    features.add_if(!packed.templates.is_empty(), Feature::Sparse);
    features.add_if(!dispatch::is_folded(packed), Feature::Unfolded);
    features.add_if(effects.initial.is_some(), Feature::InitialAction);

    let driver = if is_glr { "yy::Glr" } else { "yy::Machine" };
    let (mut ends, repairs) = (Vec::new(), file.features.has(Feature::Repair));
    for (index, (start, step)) in grammar.starts().zip(&packed.starts).enumerate() {
        let (ty, take) = values::result(unit, start);
        let mut machine = rust!("«driver»::new(YyValues::new(), «step»)", driver, step);
        let finish = rust!("yy_machine.finish(«ty», «take»)", ty, take);
        let body = |machine: &Rust, missing: &str| {
            let act = rust!("«reduce»«missing»", reduce = dispatch::CLOSURE, missing);
            let run = contextual::run(unit, &act, !missing.is_empty()).unwrap_or_else(|| {
                rust!("yy_machine.run(yy_params, yy_next, yy_ending, «act»);", act)
            });
            rust!("let mut yy_machine = «machine»;\n«run»\n«finish»", machine, run, finish)
        };
        file.machinery.paragraph(api::engine(unit, index, "", &body(&machine, "")));
        if repairs {
            machine = rust!("yy::Repairing::new(«machine», &YY_GUIDANCE)", machine);
            let body = body(&machine, ", yy_missing");
            file.machinery.paragraph(api::engine(unit, index, api::REPAIRING, &body));
        }
        ends.push((machine, finish));
    }
    let driver = format!("{driver}<{}>", values::ty(unit));
    let driver = if repairs { format!("yy::Repairing<{driver}>") } else { driver };
    file.interface.paragraph(api::push_parser(unit, &driver, &ends));
    if let Some(ascent) = &unit.ascent {
        ascent.items(unit, packed, file);
    }
    file.machinery.paragraph(values::stacks(unit, file.features));
    file.machinery.paragraph(dispatch::functions(unit, effects, packed));
    if unit.spec.settings.trace {
        trace::legend(unit, &packed.rules, &packed.entries, file);
    }
    file.machinery.paragraph(packed_tables(unit, packed, file));
    if let Some(graph_tables) = &tables.glr {
        file.machinery.paragraph(glr::glue(unit, graph_tables, packed));
    }
}

/// Whether the grammar uses `error` or yacc's macros.
fn recovers(unit: &Unit) -> bool {
    let grammar = &unit.spec.grammar;
    grammar.rule_ids().any(|rule| grammar.rules[rule].rhs.contains(&SymbolId::ERROR))
        || unit.actions.calls().any(|call| call.control)
}

fn packed_tables(unit: &Unit, packed: &Packed, file: &File) -> Rust {
    let grammar = &unit.spec.grammar;
    let arrays = [
        ("CELLS", &packed.cells),
        ("TEMPLATES", &packed.templates),
        ("REDUCTIONS", &packed.reductions),
    ];
    let cell = if packed.is_wide() { "u32" } else { "u16" };
    let array = |(name, cells): (&str, &Vec<u32>)| {
        let (len, cells) = (cells.len(), numbers(cells));
        rust!("static YY_«name»: [«cell»; «len»] = «cells»;", name, cell, len, cells)
    };
    let mut optional = Rust::new();
    for (feature, field) in [
        (Feature::Recovery, format!("type_column: {},", grammar.accept())),
        (Feature::InitialAction, format!("initial_action: yy::Some({}),", packed.rules.len())),
        (Feature::Trace, "trace: yy::Some(|yy_step| YY_LEGEND.print(yy_step)),".into()),
    ] {
        optional.line(file.features.has(feature).then_some(field));
    }
    rust!(
        include_str!("templates/tables.rs.in"),
        generics = unit.generics.values,
        values = values::ty(unit),
        cell,
        reducing = packed.reducing,
        reduce = packed.reduce,
        accept = packed.accept,
        max_depth = unit.max_depth(),
        has_empty_rules = grammar.rule_ids().any(|rule| grammar.rules[rule].rhs.is_empty()),
        recovers = recovers(unit),
        tracks_spans = file.features.has(Feature::Spans),
        actions_fail = unit.actions.calls().any(|call| call.fallible),
        optional,
        guidance = file.features.has(Feature::Guidance).then(|| {
            rust!("\n\nfn guidance() -> yy::Option<&'static yy::Guidance> {\n    yy::Some(&YY_GUIDANCE)\n}")
        }),
        arrays = Rust::lines(arrays.map(array)),
    )
}
