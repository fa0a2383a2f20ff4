//! The stacks of values, and what each reduction does to them.

use super::actions::{Actions, Call, Semantics};
use super::lifetimes::{generics, value_types};
use super::params::{argument_from_tuple, tuple_type};
use super::source::{fill, lines};
use super::{Unit, tree};
use crate::grammar::{Rule, RuleId, SymbolId, TypeId};
use crate::support::hash::HashMap;
use crate::support::index::{Id, IdVec};
use crate::tables::Effect;

/// The code that each rule runs on `values`.
pub struct Effects {
    pub of_rule: IdVec<RuleId, Effect>,
    code: IdVec<Effect, String>,
    initial: Option<String>,
}

impl Effects {
    pub(super) fn new(unit: &Unit, actions: &Actions) -> Self {
        let grammar = &unit.spec.grammar;
        let initial = actions.initial.as_ref().map(|call| call_code(unit, None, call));
        let mut effects = Self { of_rule: IdVec::new(), code: vec![String::new()].into(), initial };
        let mut known: HashMap<String, Effect> =
            [(String::new(), Effect::NONE)].into_iter().collect();
        let nodes = unit.options.tree.then(|| tree::variants(unit));
        for (id, semantics) in actions.rules.entries() {
            let rule = &grammar.rules[id];
            let code = match &nodes {
                Some(nodes) => tree::reduction(nodes[rule.lhs].as_deref(), rule.rhs.len()),
                None => rule_code(unit, rule, semantics),
            };
            let effect =
                *known.entry(code).or_insert_with_key(|code| effects.code.push(code.clone()));
            effects.of_rule.push(effect);
        }
        effects
    }

    /// `yy_reduce`, which runs the effect of `rules[number]`. The number after the last is that
    /// of `%initial-action`.
    pub(super) fn dispatch(&self, unit: &Unit, rules: &[RuleId]) -> String {
        let mut numbers: IdVec<Effect, Vec<String>> = IdVec::filled(Vec::new(), self.code.len());
        for (number, &rule) in rules.iter().enumerate() {
            numbers[self.of_rule[rule]].push(number.to_string());
        }
        let used = numbers
            .entries()
            .filter(|(effect, numbers)| *effect != Effect::NONE && !numbers.is_empty());
        let mut arms: Vec<String> = used
            .map(|(effect, numbers)| {
                format!("{} => {{ {} }}", numbers.join(" | "), self.code[effect])
            })
            .collect();
        arms.extend(self.initial.iter().map(|code| format!("{} => {{ {code} }}", rules.len())));
        fill(
            include_str!("templates/reduce.rs.in"),
            &[
                ("name", "yy_reduce"),
                ("inline", if arms.len() <= 200 { "(always)" } else { "(never)" }),
                ("lifetimes", &unit.lifetimes.all.join(", ")),
                ("generics", &generics(&unit.lifetimes.values)),
                ("tuple", &tuple_type(&unit.spec.params)),
                ("arms", &lines(2, arms)),
            ],
        )
    }
}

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
            format!("yy::Some({}) => self.v{ty}.push(value),", patterns[ty].join(" | "))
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

fn rule_code(unit: &Unit, rule: &Rule, semantics: &Semantics) -> String {
    let symbols = &unit.spec.grammar.symbols;
    let ty = symbols[rule.lhs].ty;
    let type_at = |position: usize| symbols[rule.rhs[position - 1]].ty;
    let (stays, taken, rest) = match *semantics {
        Semantics::Nothing => (0, Vec::new(), String::new()),
        Semantics::Zero => (0, Vec::new(), format!("values.v{ty}.push(0);")),
        // The lowest value of its type is where the result belongs already.
        Semantics::Keep(position) if (1..position).all(|before| type_at(before) != ty) => {
            (position, Vec::new(), String::new())
        }
        Semantics::Keep(position) => {
            (0, vec![position], format!("values.v{ty}.push(v{position});"))
        }
        Semantics::Call(ref call) => (0, call.owned.clone(), call_code(unit, Some(rule), call)),
    };
    let mut code = String::new();
    for position in (1..=rule.rhs.len())
        .rev()
        .filter(|&position| position != stays && type_at(position) != TypeId::UNIT)
    {
        if taken.contains(&position) {
            code += &format!("let v{position} = ");
        }
        code += &format!("yy::pop(&mut values.v{}); ", type_at(position));
    }
    (code + &rest).trim_end().into()
}

/// Calls an action whose owned values are in `v1`, `v2`..., and pushes its result.
fn call_code(unit: &Unit, rule: Option<&Rule>, call: &Call) -> String {
    let mut code = String::new();
    let mut types: Vec<TypeId> = call.borrowed.iter().map(|borrow| borrow.ty).collect();
    types.sort();
    types.dedup();
    for ty in types {
        let borrows = || call.borrowed.iter().enumerate().filter(|(_, borrow)| borrow.ty == ty);
        let mut pattern = vec![
            String::from("_");
            borrows().map(|(_, borrow)| borrow.depth + 1).max().unwrap_or(0)
        ];
        for (index, borrow) in borrows() {
            pattern[borrow.depth] = format!("b{index}");
        }
        pattern.reverse();
        code += &format!(
            "let [.., {}] = &mut values.v{ty}[..] else {{ yy::missing_value() }}; ",
            pattern.join(", ")
        );
    }

    let len = rule.map_or(0, |rule| rule.context.as_ref().unwrap_or(&rule.rhs).len() as i32);
    let mut arguments: Vec<String> =
        call.params.iter().map(|&index| argument_from_tuple(&unit.spec.params, index)).collect();
    arguments.extend(call.owned.iter().map(|position| format!("v{position}")));
    arguments.extend((0..call.borrowed.len()).map(|index| format!("b{index}")));
    arguments
        .extend(call.spans.iter().map(|position| format!("context.spans.get({})", len - position)));
    arguments.extend(call.result_span.then(|| "&mut context.spans.result".into()));
    arguments.extend(call.control.then(|| "&mut context.control".into()));
    let value =
        format!("{}({}){}", call.name, arguments.join(", "), if call.fallible { "?" } else { "" });
    code += &match rule.map_or(TypeId::UNIT, |rule| unit.spec.grammar.symbols[rule.lhs].ty) {
        TypeId::UNIT => format!("{value};"),
        ty => format!("let value = {value}; values.v{ty}.push(value);"),
    };
    if call.accepts_result {
        code += " context.control.check()?;";
    }
    code
}
