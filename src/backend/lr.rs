//! The tables and glue of a shift-reduce parser.

use super::actions::Actions;
use super::effects::Effects;
use super::lifetimes::generics;
use super::source::{ALLOW, fill, lines, number_type, numbers};
use super::{Engine, Unit, api, runtime, trace};
use super::{dispatch, values};
use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostics, Failed, Severity};
use crate::grammar::SymbolId;
use crate::tables::{self, Packed};

pub(super) const DEFAULT_MAX_DEPTH: usize = 1_000_000;

/// The runtime's type that runs the tables.
pub(super) struct Driver {
    pub name: &'static str,
    /// It needs spans even if no action does.
    pub needs_spans: bool,
}

pub(super) fn engine(
    unit: &Unit,
    automaton: &Automaton,
    actions: &Actions,
    diagnostics: &mut Diagnostics,
) -> Result<Engine, Failed> {
    let (grammar, trace) = (&unit.spec.grammar, unit.spec.settings.trace);
    if let Some(mut cycle) = tables::find_loop(grammar, automaton) {
        (cycle.severity, cycle.category) = (Severity::Error, None);
        return Err(diagnostics.fail(cycle));
    }
    let effects = Effects::new(unit, actions);
    let packed = tables::pack(grammar, automaton, &effects.of_rule, trace);
    let driver = Driver { name: "yy::Machine", needs_spans: false };
    Ok(assemble(unit, actions, &effects, &packed, &driver))
}

pub(super) fn assemble(
    unit: &Unit,
    actions: &Actions,
    effects: &Effects,
    packed: &Packed,
    driver: &Driver,
) -> Engine {
    let (grammar, trace) = (&unit.spec.grammar, unit.spec.settings.trace);
    let mut items = String::new();
    let mut ends = Vec::new();
    for (index, (start, step)) in grammar.starts().zip(&packed.starts).enumerate() {
        let (ty, take) = values::result(unit, start);
        let (machine, finish) = (
            format!("{}::new(YyValues::new(), {step})", driver.name),
            format!("machine.finish({ty}, {take})"),
        );
        let body = [
            format!("let mut machine = {machine};"),
            format!("machine.run(yy_params, next, ending, {});", dispatch::CLOSURE),
            finish.clone(),
        ];
        items += &api::engine(unit, index, &lines(1, body));
        ends.push((machine, finish));
    }
    items += &api::push_parser(unit, driver.name, &ends);
    items += &values::stacks(unit);
    items += &dispatch::functions(unit, effects, packed);
    items += &tables(unit, actions, packed, driver);
    let mut modules = runtime::LR.to_vec();
    if trace {
        items += &trace::legend(unit, &packed.rules, &packed.entries);
        modules.push(runtime::TRACE);
    }
    Engine { items, modules }
}

fn tables(unit: &Unit, actions: &Actions, packed: &Packed, driver: &Driver) -> String {
    let (grammar, settings) = (&unit.spec.grammar, &unit.spec.settings);
    let rules = || grammar.rule_ids().map(|rule| &grammar.rules[rule]);
    let arrays = [
        ("CELLS", &packed.cells),
        ("TEMPLATES", &packed.templates),
        ("REDUCTIONS", &packed.reductions),
    ];
    let is_wide = packed.accept + 2 > u16::MAX.into()
        || arrays.iter().any(|array| number_type(array.1) == "u32");
    let cell = if is_wide { "u32" } else { "u16" };
    let array = |(name, cells): (&str, &Vec<u32>)| {
        format!("{ALLOW}\nstatic YY_{name}: [{cell}; {}] = [{}];\n", cells.len(), numbers(cells))
    };
    let recovers = rules().any(|rule| rule.rhs.contains(&SymbolId::ERROR))
        || actions.calls().any(|call| call.control);
    let initial_action = actions.initial.as_ref().map(|_| packed.rules.len());
    fill(
        include_str!("templates/tables.rs.in"),
        &[
            ("generics", &generics(&unit.lifetimes.values)),
            ("cell", cell),
            ("reducing", &packed.reducing.to_string()),
            ("reduce", &packed.reduce.to_string()),
            ("accept", &packed.accept.to_string()),
            ("type_column", &grammar.accept().to_string()),
            (
                "max_depth",
                &settings
                    .max_depth
                    .unwrap_or(DEFAULT_MAX_DEPTH)
                    .clamp(1, u32::MAX as usize)
                    .to_string(),
            ),
            ("is_folded", &dispatch::is_folded(packed).to_string()),
            ("has_empty_rules", &rules().any(|rule| rule.rhs.is_empty()).to_string()),
            ("recovers", &recovers.to_string()),
            (
                "tracks_spans",
                &(driver.needs_spans || unit.options.tree || actions.use_spans()).to_string(),
            ),
            ("actions_fail", &actions.calls().any(|call| call.fallible).to_string()),
            ("initial_action", &format!("{initial_action:?}")),
            ("trace", if settings.trace { "Some(|step| YY_LEGEND.print(step))" } else { "None" }),
            ("arrays", &arrays.map(array).join("\n")),
        ],
    )
}
