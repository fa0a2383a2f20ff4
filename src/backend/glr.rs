//! What a GLR parser adds to a shift-reduce parser: the whole automaton, and `%merge`.

use super::actions::Actions;
use super::effects::Effects;
use super::lifetimes::{generics, value_types};
use super::lr::{self, DEFAULT_MAX_DEPTH, Driver};
use super::source::{fill, lines, numbers, origin};
use super::{Engine, Unit, runtime};
use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostics, Failed, Severity};
use crate::grammar::{Grammar, RuleId, SymbolId, TypeId};
use crate::support::hash::HashMap;
use crate::support::index::IdVec;
use crate::tables::glr::{Whole, deterministic_part, has_choices};
use crate::tables::{self, Packed};

/// A forest may have this many entries for each state that the stack may have.
const FOREST_PER_DEPTH: usize = 32;

pub(super) fn engine(
    unit: &Unit,
    automaton: &Automaton,
    actions: &Actions,
    diagnostics: &mut Diagnostics,
) -> Result<Engine, Failed> {
    let grammar = &unit.spec.grammar;
    if !has_choices(grammar, automaton) {
        return lr::engine(unit, automaton, actions, diagnostics);
    }
    let part = deterministic_part(grammar, automaton);
    if let Some(mut cycle) = tables::find_loop(grammar, &part) {
        (cycle.severity, cycle.category) = (Severity::Error, None);
        return Err(diagnostics.fail(cycle));
    }
    let effects = Effects::new(unit, actions);
    let mut packed =
        tables::pack_resumable(grammar, &part, &effects.of_rule, unit.spec.settings.trace);
    let reductions = tables::glr::number_reductions(grammar, &mut packed);

    // An ambiguity can start in any symbol on the stack, and its error has that span.
    let driver = Driver { name: "yy::Glr", needs_spans: true };
    let mut engine = lr::assemble(unit, actions, &effects, &packed, &driver);
    engine.items += &glue(unit, &Whole::new(grammar, automaton), &packed, &reductions);
    engine.modules.extend(runtime::GLR);
    Ok(engine)
}

fn glue(unit: &Unit, whole: &Whole, packed: &Packed, reductions: &[u32]) -> String {
    let (spec, grammar) = (unit.spec, &unit.spec.grammar);
    let symbols = || grammar.symbols.iter().take(grammar.symbol_count());
    let merges = if unit.options.tree { &[][..] } else { &whole.merges };
    let types = if merges.is_empty() { Vec::new() } else { value_types(spec) };
    let for_types =
        |indent, line: &dyn Fn(TypeId) -> String| lines(indent, types.iter().map(|&ty| line(ty)));
    let copies = shared_types(grammar).into_iter().filter(|ty| types.contains(ty)).map(|ty| {
        format!(
            "YyValue::V{ty}(value) => YyValue::V{ty}(::core::clone::Clone::clone(value)), \
             // The readings of a %merge can share this type, so it must be Clone."
        )
    });
    let depth = spec.settings.max_depth.unwrap_or(0).max(DEFAULT_MAX_DEPTH);
    let (rows, row_states): (Vec<u32>, Vec<u32>) =
        packed.rows.iter().map(|&(row, state)| (row, state.0)).unzip();
    let own_generics = generics(&unit.lifetimes.values);
    fill(
        include_str!("templates/glr.rs.in"),
        &[
            ("generics", &own_generics),
            ("value_generics", if types.is_empty() { "" } else { &own_generics }),
            ("variants", &for_types(1, &|ty| format!("V{ty}({}),", spec.types[ty]))),
            (
                "takes",
                &for_types(3, &|ty| format!("{ty} => YyValue::V{ty}(yy::pop(&mut self.v{ty})),")),
            ),
            (
                "puts",
                &for_types(3, &|ty| format!("YyValue::V{ty}(value) => self.v{ty}.push(value),")),
            ),
            ("copies", &lines(3, copies)),
            (
                "merge_arms",
                &lines(3, (1..).zip(merges).map(|(number, &rule)| merge_arm(unit, number, rule))),
            ),
            ("states", &numbers(&whole.states)),
            ("keys", &numbers(&whole.keys)),
            ("values", &numbers(&whole.values)),
            ("rules", &numbers(&whole.rules)),
            ("steps", &numbers(&packed.steps)),
            ("rows", &numbers(&rows)),
            ("row_states", &numbers(&row_states)),
            ("reductions", &numbers(reductions)),
            ("types", &numbers(&Vec::from_iter(symbols().map(|symbol| symbol.ty.0)))),
            ("names", &lines(2, symbols().map(|symbol| format!("{:?},", symbol.name)))),
            ("merges", &(!merges.is_empty()).to_string()),
            ("limit", &depth.saturating_mul(FOREST_PER_DEPTH).min(1 << 30).to_string()),
        ],
    )
}

fn merge_arm(unit: &Unit, number: usize, rule: RuleId) -> String {
    let grammar = &unit.spec.grammar;
    let rule = &grammar.rules[rule];
    let (name, span) = rule.merge.as_ref().expect("the rule of a merge function");
    let arm = match grammar.symbols[rule.lhs].ty {
        TypeId::UNIT => format!("({number}, ..) => {{ let () = {name}((), ()); YyValue::Unit }}"),
        ty => format!(
            "({number}, YyValue::V{ty}(yy_1), YyValue::V{ty}(yy_2)) => YyValue::V{ty}({name}(yy_1, yy_2)),"
        ),
    };
    format!("{arm} {}", origin(unit.sources, *span))
}

/// The types of the symbols that two readings under one `%merge` can both hold, in order.
///
/// Two readings differ in their rule or, if that has several nonterminals, in where these end.
fn shared_types(grammar: &Grammar) -> Vec<TypeId> {
    let mut rivals: HashMap<_, Vec<RuleId>> = HashMap::default();
    for (id, rule) in grammar.rule_ids().map(|id| (id, &grammar.rules[id])) {
        if let Some((name, _)) = &rule.merge {
            rivals.entry((rule.lhs, name, rule.dprec)).or_default().push(id);
        }
    }
    let mut types = Vec::new();
    for rules in rivals.values() {
        let mut holders: IdVec<SymbolId, usize> = IdVec::filled(0, grammar.symbol_count());
        for &rule in rules {
            let rhs = &grammar.rules[rule].rhs;
            let ways = rhs.iter().filter(|&&symbol| !grammar.is_token(symbol)).count().max(1);
            for symbol in descendants(grammar, rhs) {
                holders[symbol] += ways;
            }
        }
        let shared = holders.entries().filter(|&(_, &count)| count > 1);
        types.extend(shared.map(|(symbol, _)| grammar.symbols[symbol].ty));
        types.sort();
        types.dedup();
    }
    types
}

fn descendants(grammar: &Grammar, roots: &[SymbolId]) -> Vec<SymbolId> {
    let mut seen = IdVec::filled(false, grammar.symbol_count());
    let (mut pending, mut found) = (roots.to_vec(), Vec::new());
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut seen[symbol], true) {
            found.push(symbol);
            pending
                .extend(grammar.rules_of(symbol).iter().flat_map(|&rule| &grammar.rules[rule].rhs));
        }
    }
    found
}
