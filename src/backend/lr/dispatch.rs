//! `yy_reduce`, which runs the effect of a reduction by its number. The number after the last
//! rule's is that of `%initial-action`.
//!
//! For a small grammar it is one `match` inside the driver's loop, whose arms fold in the gotos.
//! rustc is slow on a huge function, so a large grammar gets a table of small ones instead. Each
//! of those gives back its key: `runtime::tables::Done` says why. Where reductions only build a tree,
//! the table holds data, and no call is needed.

use super::effects::{Effects, Pop, Steps, Then, pop_statements};
use super::values;
use crate::backend::actions::params;
use crate::backend::names::rule_comment;
use crate::backend::types::generics::Generics;
use crate::backend::writer::{Rust, rust};
use crate::backend::{Unit, tree};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexSet;
use crate::support::index::IdVec;
use crate::tables::{Effect, Packed};

/// `yy_reduce` as an argument. Passed by its name, it would be called through a shim that is not inlined.
pub const CLOSURE: &str = "#[inline(always)] |yy_values: &mut _, yy_number, yy_context: &mut _, yy_params: &mut _| yy_reduce(yy_values, yy_number, yy_context, yy_params)";

const MOST_ARMS: usize = 300;

/// In the table, functions that pop more values than this share the code that does it.
const MOST_INLINE_POPS: usize = 2;

pub fn is_folded(packed: &Packed) -> bool {
    (1..=MOST_ARMS).contains(&packed.gotos.len())
}

/// A reduction's effect, and the comment that names it.
type Numbered = (Effect, String);

pub fn functions(unit: &Unit, effects: &Effects, packed: &Packed) -> Rust {
    let named = |&rule| (effects.of_rule[rule], rule_comment(&unit.spec.grammar, rule));
    let mut by_number: Vec<Numbered> = packed.rules.iter().map(named).collect_vec();
    by_number.push_all(effects.initial.map(|effect| (effect, "// %initial-action".into())));
    let (body, table) = match is_folded(packed) {
        true => (arms(unit, effects, packed, &by_number), None),
        false
            if effects.steps.iter().all(|it| it.pops.is_empty() && it.then == Then::Nothing)
                && unit.spec.settings.tree =>
        {
            (
                rust!(
                    "yy::Ok(yy::Done::Key(yy_values.tree.grow(&YY_GROWTHS[yy_number], yy_context.spans.result)))"
                ),
                Some(growths(effects, &by_number, &packed.keys())),
            )
        }
        false => (
            rust!(
                "(&YyEffects«turbofish»::ALL)[yy_number](yy_values, yy_context, yy_params).map(yy::Done::Key)",
                turbofish = unit.generics.all.turbofish(),
            ),
            Some(table(unit, effects, &by_number, &packed.keys())),
        ),
    };
    rust!(
        "
        #[inline(always)]
        fn yy_reduce«all»(
            yy_values: &mut «values»,
            yy_number: usize,
            yy_context: &mut yy::Context,
            yy_params: &mut «tuple»,
        ) -> yy::Reduced {
            «body»
        }

        «table»",
        all = unit.generics.all,
        values = values::ty(unit),
        tuple = params::tuple_type(&unit.spec.params),
        body,
        table,
    )
}

fn arms(unit: &Unit, effects: &Effects, packed: &Packed, by_number: &[Numbered]) -> Rust {
    let mut arms = Rust::new();
    for (number, (effect, comment)) in by_number.iter().enumerate() {
        let steps = &effects.steps[*effect];
        let mut body = pop_statements(&steps.pops);
        body.word(steps.code(unit));
        body.word(packed.gotos.get(number).map_or(
            "yy::moves(0, 0, yy::None, yy::None)".into(),
            |goto| {
                let rule = &unit.spec.grammar.rules[packed.rules[number]];
                let (len, lhs) = (rule.rhs.len(), rule.lhs);
                format!("yy::moves({len}, {lhs}, yy::{:?}, yy::{:?})", goto.from, goto.to)
            },
        ));
        arms.line(rust!("«comment»\n«number» => { «body» }", comment, number, body));
    }
    rust!("match yy_number {\n    «arms»\n    _ => yy::missing_value(),\n}", arms)
}

fn growths(effects: &Effects, by_number: &[Numbered], keys: &[u64]) -> Rust {
    let entry = |((effect, comment), key): (&Numbered, &u64)| {
        let growth = effects.steps[*effect].growth.as_ref();
        rust!("«entry», «comment»", entry = tree::Growth::entry(growth, *key), comment)
    };
    // A rule that only a GLR parser's graph reduces has no key, and needs none.
    let keys = keys.iter().chain(std::iter::repeat(&0));
    let entries = Rust::lines(by_number.iter().zip(keys).map(entry));
    rust!("static YY_GROWTHS: &[yy::Growth] = &[\n    «entries»\n];", entries)
}

fn table(unit: &Unit, effects: &Effects, by_number: &[Numbered], keys: &[u64]) -> Rust {
    // A function pointer can be generic only over lifetimes without bounds.
    let declared = Generics::declared(unit.spec);
    let (all, values) = (&unit.generics.all.without(&declared), values::ty(unit));
    let inputs = rust!(
        "yy_values: &mut «values», yy_context: &mut yy::Context, yy_params: &mut «tuple»",
        values,
        tuple = params::tuple_type(&unit.spec.params),
    );
    let mut is_written: IdVec<Effect, bool> = IdVec::filled(false, effects.steps.len());
    let mut poppers: IndexSet<&[Pop]> = IndexSet::default();
    let (mut entries, mut functions) = (Rust::new(), Rust::new());
    for (number, (effect, comment)) in by_number.iter().enumerate() {
        // `%initial-action` has no key, and needs none.
        let key = keys.get(number).unwrap_or(&0);
        entries.line(format!("Self::e{effect}::<{key:#x}>, {comment}"));
        if std::mem::replace(&mut is_written[*effect], true) {
            continue;
        }
        let steps @ Steps { pops, .. } = &effects.steps[*effect];
        let mut body = pop_statements(pops);
        if pops.len() > MOST_INLINE_POPS {
            let taken = pops.iter().rev().filter(|pop| pop.is_taken).collect_vec();
            let names: String = (0..taken.len()).map(|index| format!("yy_v{index},")).collect();
            let (popper, is_new) = poppers.insert_full(pops);
            if is_new {
                let types: String =
                    taken.iter().map(|pop| format!("{},", unit.types.name(pop.ty))).collect();
                functions.line(rust!(
                    "#[inline(never)] fn pop_«popper»«all»(yy_values: &mut «values») -> («types») { «body» («names») }",
                    popper, all, values, types, body, names,
                ));
            }
            body = rust!("let («names») = Self::pop_«popper»(yy_values);", names, popper);
        }
        body.word(steps.code(unit));
        functions.line(rust!(
            "fn e«effect»<«lifetimes»const YY_KEY: u64>(«inputs») -> yy::Result<u64, yy::Cause> { «body» yy::Ok(YY_KEY) }",
            effect = effect.0,
            lifetimes = all.leading_arguments(),
            inputs,
            body,
        ));
    }
    rust!(
        "
        «marker»

        impl«declared» YyEffects«arguments» {
            const ALL: [«binder» fn(«inputs») -> yy::Result<u64, yy::Cause>; «count»] = [
                «entries»
            ];

            «functions»
        }",
        marker = declared.marker("YyEffects"),
        declared,
        arguments = declared.types().arguments(),
        binder = format!("for<{}>", all.leading_arguments()),
        count = by_number.len(),
        inputs,
        entries,
        functions,
    )
}
