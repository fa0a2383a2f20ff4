//! What reducing each rule does to the stacks of values.

use super::actions::{Actions, Call, Semantics};
use super::params::argument_from_tuple;
use super::{Unit, tree};
use crate::grammar::{Rule, RuleId, TypeId};
use crate::support::hash::HashMap;
use crate::support::index::IdVec;
use crate::tables::Effect;

pub struct Effects {
    pub of_rule: IdVec<RuleId, Effect>,
    pub steps: IdVec<Effect, Steps>,
    /// That of `%initial-action`.
    pub initial: Option<Effect>,
}

/// Statements that see `values`, `context` and `yy_params`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Steps {
    /// What is popped first, from the top down: its type, and whether `then` needs it. Those that
    /// it needs are `v0`, `v1`..., from the bottom up.
    pub pops: Vec<(TypeId, bool)>,
    pub then: String,
}

impl Effects {
    pub(super) fn new(unit: &Unit, actions: &Actions) -> Self {
        let mut steps: IdVec<Effect, Steps> = vec![Steps::default()].into();
        let mut known: HashMap<Steps, Effect> =
            HashMap::from_iter([(Steps::default(), Effect::NONE)]);
        let mut effect =
            |new: Steps| *known.entry(new).or_insert_with_key(|new| steps.push(new.clone()));
        let without_pops = |then| Steps { pops: Vec::new(), then };
        let nodes = unit.options.tree.then(|| tree::variants(unit));
        let of_rule = actions.rules.entries().map(|(id, semantics)| {
            let rule = &unit.spec.grammar.rules[id];
            effect(match &nodes {
                Some(nodes) => {
                    without_pops(tree::reduction(nodes[rule.lhs].as_deref(), rule.rhs.len()))
                }
                None => rule_steps(unit, rule, semantics),
            })
        });
        let of_rule = of_rule.collect();
        let initial =
            actions.initial.as_ref().map(|call| effect(without_pops(call_code(unit, None, call))));
        Self { of_rule, steps, initial }
    }
}

fn rule_steps(unit: &Unit, rule: &Rule, semantics: &Semantics) -> Steps {
    let symbols = &unit.spec.grammar.symbols;
    let ty = symbols[rule.lhs].ty;
    let type_at = |position: usize| symbols[rule.rhs[position - 1]].ty;
    let (stays, taken, then) = match semantics {
        Semantics::Nothing => (0, &[][..], String::new()),
        Semantics::Zero => (0, &[][..], format!("yy::push(&mut values.v{ty}, 0);")),
        // The lowest value of its type is where the result belongs already.
        &Semantics::Keep(position) if (1..position).all(|before| type_at(before) != ty) => {
            (position, &[][..], String::new())
        }
        Semantics::Keep(position) => {
            (0, std::slice::from_ref(position), format!("yy::push(&mut values.v{ty}, v0);"))
        }
        Semantics::Call(call) => (0, &call.owned[..], call_code(unit, Some(rule), call)),
    };
    let popped = (1..=rule.rhs.len())
        .rev()
        .filter(|&position| position != stays && type_at(position) != TypeId::UNIT);
    Steps {
        pops: popped.map(|position| (type_at(position), taken.contains(&position))).collect(),
        then,
    }
}

/// Calls an action whose owned values are in `v0`, `v1`..., and pushes its result.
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
    arguments.extend((0..call.owned.len()).map(|index| format!("v{index}")));
    arguments.extend((0..call.borrowed.len()).map(|index| format!("b{index}")));
    arguments
        .extend(call.spans.iter().map(|position| format!("context.spans.get({})", len - position)));
    arguments.extend(call.result_span.then(|| "&mut context.spans.result".into()));
    arguments.extend(call.control.then(|| "&mut context.control".into()));
    let value =
        format!("{}({}){}", call.name, arguments.join(", "), if call.fallible { "?" } else { "" });
    code += &match rule.map_or(TypeId::UNIT, |rule| unit.spec.grammar.symbols[rule.lhs].ty) {
        TypeId::UNIT => format!("{value};"),
        ty => format!("let value = {value}; yy::push(&mut values.v{ty}, value);"),
    };
    if call.accepts_result {
        code += " context.control.check()?;";
    }
    code
}
