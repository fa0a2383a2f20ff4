//! The automaton for Graphviz.
//!
//! A box is a state with its kernel, and a diamond is a reduction. Shifts are solid and gotos
//! dashed. Red marks a state with a conflict, and a reduction that loses one.

use super::MAX_BYTES;
use crate::analysis::lr::{Automaton, LrAction, Reduction, StateId};
use crate::grammar::{Grammar, ItemId, Spec, SymbolId};
use crate::options::Algorithm;
use std::fmt::Write;

/// Graphviz refuses a string of more than 16 kB, but joins several with `+`.
const CHARACTERS_PER_STRING: usize = 2_000;
const TOKENS_PER_LINE: usize = 8;

/// `None` if it grows past [`MAX_BYTES`].
pub fn render(spec: &Spec, automaton: &Automaton) -> Option<String> {
    let grammar = &spec.grammar;
    let mut out = String::from(
        "digraph automaton {\n  node [fontname=courier, shape=box]\n  edge [fontname=courier]\n",
    );
    let edge_labels: Vec<String> = grammar.symbols.iter().map(|it| quote(&it.name)).collect();
    for (id, state) in automaton.states.entries() {
        if out.len() > MAX_BYTES {
            return None;
        }
        let mut label = format!("State {id}\n");
        for &item in &state.kernel {
            label += &item_line(grammar, item);
        }
        if !state.errors.is_empty() {
            label += &format!("error on {}\n", token_list(grammar, &state.errors));
        }
        let has_conflict = !automaton.conflicts_in(id).is_empty();
        let color = if has_conflict { ", color=red, penwidth=2" } else { "" };
        let _ = writeln!(out, "\n  {id} [label={}{color}]", quote(&label));
        for (transitions, style) in [(automaton.shifts(id), "solid"), (&state.gotos, "dashed")] {
            for transition in transitions {
                let (target, label) =
                    (transition.target, &edge_labels[transition.symbol.0 as usize]);
                let _ = writeln!(out, "  {id} -> {target} [style={style}, label={label}]");
            }
        }
        for reduction in &state.reductions {
            write_reduction(&mut out, spec, automaton, id, reduction);
        }
    }
    Some(out + "}\n")
}

fn item_line(grammar: &Grammar, item: ItemId) -> String {
    let id = grammar.rule_of(item);
    let rule = &grammar.rules[id];
    let mut words: Vec<&str> = rule.rhs.iter().map(|&symbol| grammar.name(symbol)).collect();
    words.insert(grammar.dot(item), "•");
    format!("{id:>3} {}: {}\n", grammar.name(rule.lhs), words.join(" "))
}

fn write_reduction(
    out: &mut String,
    spec: &Spec,
    automaton: &Automaton,
    state: StateId,
    Reduction { rule, lookaheads }: &Reduction,
) {
    let grammar = &spec.grammar;
    let is_taken = |&token: &SymbolId| {
        spec.settings.algorithm == Algorithm::Glr
            || automaton.action(state, token) == LrAction::Reduce(*rule)
    };
    let (taken, lost): (Vec<_>, Vec<_>) =
        lookaheads.iter().flat_map(|tokens| tokens.iter()).partition(is_taken);
    let mut diamond = |suffix: &str, label: &str, color: &str, tokens: &[SymbolId]| {
        let node = format!("\"{state}R{rule}{suffix}\"");
        let tokens = match tokens {
            [] => String::new(),
            _ => format!(" [label={}]", quote(&format!("[{}]", token_list(grammar, tokens)))),
        };
        let style = format!("shape=diamond, style=filled, fillcolor={color}");
        let _ = writeln!(out, "  {node} [label=\"{label}\", {style}]\n  {state} -> {node}{tokens}");
    };
    let label = format!("R{rule}");
    if grammar.rules[*rule].lhs == grammar.accept() {
        diamond("", "Acc", "lightblue", &[]);
    } else if lookaheads.is_none() || automaton.states[state].default_reduction == Some(*rule) {
        diamond("", &label, "palegreen", &[]);
    } else if !taken.is_empty() {
        diamond("", &label, "palegreen", &taken);
    }
    if !lost.is_empty() {
        diamond("d", &label, "salmon", &lost);
    }
}

fn token_list(grammar: &Grammar, tokens: &[SymbolId]) -> String {
    let names: Vec<&str> = tokens.iter().map(|&token| grammar.name(token)).collect();
    Vec::from_iter(names.chunks(TOKENS_PER_LINE).map(|line| line.join(", "))).join(",\n")
}

/// `text` as a label whose lines are flush left.
fn quote(text: &str) -> String {
    let mut out = String::from('"');
    for (index, c) in text.chars().enumerate() {
        if index > 0 && index % CHARACTERS_PER_STRING == 0 {
            out.push_str("\" + \"");
        }
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            '&' => out.push_str("&amp;"),
            '\n' => out.push_str("\\l"),
            _ if c.is_control() => out.push('\u{fffd}'),
            _ => out.push(c),
        }
    }
    out + "\""
}
