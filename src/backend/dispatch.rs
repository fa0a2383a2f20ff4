//! `yy_reduce`, which runs the effect of a reduction by its number. The number after the last
//! rule's is that of `%initial-action`.
//!
//! For a small grammar it is one `match` inside the driver's loop, whose arms fold in the gotos.
//! rustc is slow on a huge function, so a large grammar gets a table of small ones instead.

use super::Unit;
use super::effects::{Effects, Steps};
use super::lifetimes::generics;
use super::params::tuple_type;
use super::source::{ALLOW, fill, lines};
use crate::grammar::TypeId;
use crate::support::hash::HashMap;
use crate::support::index::IdVec;
use crate::tables::{Effect, Packed};

/// `yy_reduce` as an argument. Passed by its name, it would be called through a shim that is not inlined.
pub const CLOSURE: &str = "#[inline(always)] |values, number, context, params| yy_reduce(values, number, context, params)";

const MOST_ARMS: usize = 300;

/// In the table, functions that pop more values than this share the code that does it.
const MOST_INLINE_POPS: usize = 2;

pub fn is_folded(packed: &Packed) -> bool {
    (1..=MOST_ARMS).contains(&packed.gotos.len())
}

pub(super) fn functions(unit: &Unit, effects: &Effects, packed: &Packed) -> String {
    let by_number: Vec<Effect> =
        packed.rules.iter().map(|&rule| effects.of_rule[rule]).chain(effects.initial).collect();
    let signature = Signature {
        lifetimes: unit.lifetimes.all.join(", "),
        generics: generics(&unit.lifetimes.values),
        tuple: tuple_type(&unit.spec.params),
    };
    let (body, items) = if is_folded(packed) {
        (arms(unit, effects, packed, &by_number), String::new())
    } else {
        (
            "YyEffects::ALL[number](values, context, yy_params).map(|()| yy::None)".into(),
            table(unit, effects, &by_number, &signature),
        )
    };
    let Signature { lifetimes, generics, tuple } = &signature;
    let holes =
        [("lifetimes", lifetimes), ("generics", generics), ("tuple", tuple), ("body", &body)];
    fill(include_str!("templates/reduce.rs.in"), &holes.map(|(name, text)| (name, text.as_str())))
        + &items
}

struct Signature {
    lifetimes: String,
    generics: String,
    tuple: String,
}

fn arms(unit: &Unit, effects: &Effects, packed: &Packed, by_number: &[Effect]) -> String {
    let arms = by_number.iter().enumerate().map(|(number, &effect)| {
        let Steps { pops, then } = &effects.steps[effect];
        let result = packed.gotos.get(number).map_or("yy::Ok(yy::None)".into(), |goto| {
            let rule = &unit.spec.grammar.rules[packed.rules[number]];
            format!(
                "yy::moves({}, {}, yy::{:?}, yy::{:?})",
                rule.rhs.len(),
                rule.lhs,
                goto.from,
                goto.to
            )
        });
        format!("{number} => {{ {} {result} }}", (pop_statements(pops) + then).trim_end())
    });
    format!(
        "match number {{\n        {}\n        _ => yy::missing_value(),\n    }}",
        lines(2, arms)
    )
}

fn table(unit: &Unit, effects: &Effects, by_number: &[Effect], signature: &Signature) -> String {
    let Signature { lifetimes, generics, tuple } = signature;
    let inputs = format!(
        "values: &mut YyValues{generics}, context: &mut yy::Context, yy_params: &mut {tuple}"
    );
    let mut is_written: IdVec<Effect, bool> = IdVec::filled(false, effects.steps.len());
    let mut poppers: HashMap<&[(TypeId, bool)], usize> = HashMap::default();
    let mut functions = Vec::new();
    for &effect in
        by_number.iter().filter(|&&effect| !std::mem::replace(&mut is_written[effect], true))
    {
        let Steps { pops, then } = &effects.steps[effect];
        let popping = if pops.len() <= MOST_INLINE_POPS {
            pop_statements(pops)
        } else {
            let taken = || pops.iter().rev().filter(|pop| pop.1);
            let names: String = (0..taken().count()).map(|index| format!("v{index},")).collect();
            let next = poppers.len();
            let popper = *poppers.entry(pops).or_insert(next);
            if popper == next {
                let types: String =
                    taken().map(|pop| format!("{},", unit.spec.types[pop.0])).collect();
                let body = pop_statements(pops);
                functions.push(format!("#[inline(never)] fn pop_{popper}<{lifetimes}>(values: &mut YyValues{generics}) -> ({types}) {{ {body}({names}) }}"));
            }
            format!("let ({names}) = Self::pop_{popper}(values); ")
        };
        functions.push(format!("fn e{effect}<{lifetimes}>({inputs}) -> yy::Result<(), yy::Cause> {{ {popping}{then} yy::Ok(()) }}"));
    }
    let all = by_number
        .chunks(8)
        .map(|chunk| chunk.iter().map(|effect| format!("Self::e{effect},")).collect());
    format!(
        "{ALLOW}\nenum YyEffects {{}}\n\n{ALLOW}\nimpl YyEffects {{\n    \
         const ALL: &[for<{lifetimes}> fn({inputs}) -> yy::Result<(), yy::Cause>] = &[\n        {}\n    ];\n\n    {}\n}}\n\n",
        lines(2, all),
        lines(1, functions),
    )
}

fn pop_statements(pops: &[(TypeId, bool)]) -> String {
    let mut taken = pops.iter().filter(|pop| pop.1).count();
    let mut code = String::new();
    for &(ty, is_taken) in pops {
        if is_taken {
            taken -= 1;
            code += &format!("let v{taken} = ");
        }
        code += &format!("yy::pop(&mut values.v{ty}); ");
    }
    code
}
