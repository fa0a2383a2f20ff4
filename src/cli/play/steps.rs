//! What the stepper shows of a stretch of a parse.

use crate::cli::parse::Recovering;
use crate::grammar::ItemId;
use crate::interpret::parse::trace::{Action, Step, Steps};
use serde_json::{Value, json};
use std::ops::Range;

/// A parse may have millions of steps, so the page asks for this many at a time.
const STRETCH: usize = 100;

/// The stretch that holds the step `index`.
pub fn wanted(index: usize) -> Range<usize> {
    let start = index - index % STRETCH;
    start..start.saturating_add(STRETCH)
}

pub fn describe(parser: &Recovering, steps: &Steps) -> Value {
    let grammar = &parser.spec.grammar;
    let item = |item: ItemId| [grammar.rule_of(item).0 as usize, grammar.dot(item)];
    let mut kernels = serde_json::Map::new();
    if let Some(automaton) = parser.engine.automaton() {
        let stacks = steps.list.iter().flat_map(|step| &step.stacks);
        for state in stacks.filter_map(|stack| stack.first()?.1) {
            let items = automaton.states[state].kernel.iter().map(|&it| item(it));
            kernels.insert(state.to_string(), json!(Vec::from_iter(items)));
        }
    }
    let step = |step: &Step| {
        let stacks = step.stacks.iter().map(|stack| {
            Vec::from_iter(
                stack.iter().map(|(symbol, state)| [symbol.map(|it| it.0), state.map(|it| it.0)]),
            )
        });
        json!({
            "position": step.position,
            "nodes": step.nodes,
            "stacks": Vec::from_iter(stacks),
            "item": step.item.map(item),
            "action": action(&step.action),
        })
    };
    json!({
        "from": steps.wanted.start,
        "count": steps.count,
        "steps": Vec::from_iter(steps.list.iter().map(step)),
        "kernels": kernels,
    })
}

fn action(action: &Action) -> Value {
    match action {
        Action::Shift(state) => json!({ "kind": "shift", "state": state.0 }),
        Action::Reduce(rule, state) => {
            json!({ "kind": "reduce", "rules": [rule.0], "state": state.0 })
        }
        Action::ShiftAll => json!({ "kind": "shiftAll" }),
        Action::ReduceAll(rules) => {
            json!({ "kind": "reduceAll", "rules": Vec::from_iter(rules.iter().map(|rule| rule.0)) })
        }
        Action::Predict(rule) => json!({ "kind": "predict", "rules": [rule.0] }),
        Action::Match(_) => json!({ "kind": "match" }),
        Action::Leave(list) => json!({ "kind": "leave", "symbol": list.0 }),
        Action::Accept => json!({ "kind": "accept" }),
        Action::Error => json!({ "kind": "error" }),
    }
}
