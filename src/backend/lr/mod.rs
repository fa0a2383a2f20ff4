//! The tables and glue of a shift-reduce parser.

pub mod dispatch;
pub mod effects;
mod glr;
pub mod values;

use crate::backend::interface::api;
use crate::backend::runtime::Feature;
use crate::backend::writer::{Rust, numbers, rust};
use crate::backend::{File, Unit, trace, tree};
use crate::grammar::SymbolId;
use crate::tables::{Packed, ParserTables};
use effects::Effects;

const RUN: &str = "
    let mut yy_next = yy_next;
    yy_machine.run(
        yy_params,
        #[inline(always)] |yy_params, yy_fits| yy_next(yy_scanner, yy_params, yy::Request { fits: yy_fits, skim: yy::None }),
        yy_ending,
        «reduce»,
    );";

/// A lexer that wants a rest gives no token, so its end counts only when it does not want one.
const RUN_WITH_RESTS: &str = "
    let (mut yy_next, mut yy_may_rest) = (yy_next, YyScanner::RESTS);
    loop {
        yy_machine.run(
            yy_params,
            #[inline(always)] |yy_params, yy_fits| match yy_scanner.is_due() && yy_may_rest {
                true => yy::None,
                false => yy_next(yy_scanner, yy_params, yy::Request { fits: yy_fits, skim: yy::None }),
            },
            if yy_may_rest { yy::Ending::Pause } else { yy_ending },
            «reduce»,
        );
        if !yy_may_rest || yy_machine.is_finished() {
            break;
        }
        yy_may_rest = yy_scanner.is_due();
        if yy_may_rest {
            yy_scanner.rest(yy_machine.alone());
        }
    }";

const RUN_REPAIRING: &str =
    "yy_machine.run(yy_params, yy_scanner, yy_next, yy_ending, «reduce», yy_missing);";

const RECOVER: &str = "
    fn recover<YyV: yy::Values<Grammar = Self>>(yy_machine: &mut yy::Machine<YyV>, yy_failure: yy::Failure) {
        yy_machine.recover(yy_failure);
    }";

const TAKES: &str = "
    fn takes(yy_probe: &mut yy::trial::Probe<Self::Cell>, yy_token: usize) -> bool {
        yy_probe.takes(yy_token)
    }";

const EXPLAIN: &str = "
    fn explain<YyV: yy::Values<Grammar = Self>>(yy_machine: &yy::Machine<YyV>, yy_error: &mut ParseError) {
        yy_machine.explain(yy_error);
    }";

pub(super) fn engine(unit: &Unit, tables: &ParserTables, effects: &Effects, file: &mut File) {
    let (grammar, packed) = (&unit.spec.grammar, &tables.packed);
    let is_glr = tables.glr.is_some();
    let features = &mut file.features;
    features.add(Feature::Lr);
    features.add_if(is_glr, Feature::Glr);
    features.add_if(is_glr || is_asked(unit) || features.has(Feature::Repair), Feature::Asked);
    // The graph hands its errors to the driver's recovery.
    features.add_if(is_glr || recovers(unit), Feature::Recovery);

    let driver = if is_glr { "yy::Glr" } else { "yy::Machine" };
    let run = if tree::is_reusable(unit) { RUN_WITH_RESTS } else { RUN };
    let (mut ends, repairs) = (Vec::new(), file.features.has(Feature::Repair));
    for (index, (start, step)) in grammar.starts().zip(&packed.starts).enumerate() {
        let (ty, take) = values::result(unit, start);
        let mut machine = rust!("«driver»::new(YyGrammar, YyValues::new(), «step»)", driver, step);
        let finish = rust!("yy_machine.finish(«ty», «take»)", ty, take);
        let body = |machine: &Rust, run| {
            let run = rust!(run, reduce = dispatch::CLOSURE);
            rust!("let mut yy_machine = «machine»;\n«run»\n«finish»", machine, run, finish)
        };
        file.machinery.paragraph(api::engine(unit, index, "", &body(&machine, run)));
        if repairs {
            machine = rust!("yy::Repairing::new(«machine»)", machine);
            let body = body(&machine, RUN_REPAIRING);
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
    file.machinery.paragraph(packed_tables(unit, packed, effects, file));
    if let Some(graph_tables) = &tables.glr {
        file.machinery.paragraph(glr::glue(unit, graph_tables, packed, file.features));
    }
}

/// Whether the grammar uses `error` or yacc's macros.
fn recovers(unit: &Unit) -> bool {
    let grammar = &unit.spec.grammar;
    grammar.rule_ids().any(|rule| grammar.rules[rule].rhs.contains(&SymbolId::ERROR))
        || unit.actions.calls().any(|call| call.control)
}

fn is_asked(unit: &Unit) -> bool {
    unit.scanner.is_some_and(|scanner| !scanner.contextual.is_empty())
}

fn packed_tables(unit: &Unit, packed: &Packed, effects: &Effects, file: &File) -> Rust {
    let grammar = &unit.spec.grammar;
    // Only those who find states from symbols read these.
    let has_transitions = unit.ascent.is_some() || tree::is_reusable(unit);
    let usual_gotos = if has_transitions { &packed.usual_gotos[..] } else { &[] };
    let arrays = [
        ("CELLS", &packed.cells[..]),
        ("TEMPLATES", &packed.templates),
        ("REDUCTIONS", &packed.reductions),
        ("USUAL_GOTOS", usual_gotos),
    ];
    let cell = if packed.is_wide() { "u32" } else { "u16" };
    let array = |(name, cells): (&str, &[u32])| {
        let (len, cells) = (cells.len(), numbers(cells));
        rust!("static YY_«name»: [«cell»; «len»] = «cells»;", name, cell, len, cells)
    };
    let mut hooks = Rust::new();
    hooks.paragraph(recovers(unit).then(|| rust!(RECOVER,)));
    hooks.paragraph(unit.ascent.as_ref().and_then(|ascent| ascent.yields(unit, packed)));
    hooks.paragraph(is_asked(unit).then(|| rust!(TAKES,)));
    hooks.paragraph(file.features.has(Feature::Guidance).then(|| rust!(EXPLAIN,)));
    rust!(
        include_str!("../templates/tables.rs.in"),
        cell,
        reducing = packed.reducing,
        reduce = packed.reduce,
        accept = packed.accept,
        max_depth = unit.max_depth(),
        has_empty_rules = grammar.rule_ids().any(|rule| grammar.rules[rule].rhs.is_empty()),
        recovers = recovers(unit),
        tracks_spans = unit.tracks_spans()
            || file.features.has(Feature::Glr)
            || file.features.has(Feature::Guidance),
        actions_fail = unit.actions.calls().any(|call| call.fallible),
        type_column = grammar.accept(),
        is_asked = is_asked(unit),
        initial_action = format!("{:?}", effects.initial.map(|_| packed.rules.len())),
        trace = match unit.spec.settings.trace {
            true => "yy::Some(|yy_step| YY_LEGEND.print(yy_step))",
            false => "yy::None",
        },
        hooks = (!hooks.is_empty()).then(|| rust!("\n\n«hooks»", hooks)),
        arrays = Rust::lines(arrays.map(array)),
    )
}
