//! The automaton for Graphviz.
//!
//! A box is a state with its kernel, and a diamond is a reduction. Shifts are solid and gotos
//! dashed. Red marks a state with a conflict, and a reduction that loses one.

use super::dot::{self, Label};
use crate::analysis::lr::{Automaton, LrAction, Reduction, StateId};
use crate::grammar::{Grammar, ItemId, Spec, SymbolId};
use crate::options::Algorithm;
use crate::support::collect::CollectVec;
use std::fmt::{self, Write};

const TOKENS_PER_LINE: usize = 8;

/// Its `Display` is the text for Graphviz.
pub struct Graph<'a> {
    pub spec: &'a Spec,
    pub automaton: &'a Automaton,
}

impl fmt::Display for Graph<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (Self { spec, automaton }, grammar) = (self, &self.spec.grammar);
        out.write_str("digraph automaton {\n  node [fontname=courier, shape=box]\n")?;
        out.write_str("  edge [fontname=courier]\n")?;
        let edge_labels: Vec<String> =
            grammar.symbols.iter().map(|it| quote(&it.name)).collect_vec();
        for (id, state) in automaton.states.entries() {
            write!(out, "\n  {id} [label=\"")?;
            let mut label = Label::new(out, "\\l");
            writeln!(label, "State {id}")?;
            for &item in &state.kernel {
                write_item(&mut label, grammar, item)?;
            }
            if !state.errors.is_empty() {
                writeln!(label, "error on {}", token_list(grammar, &state.errors))?;
            }
            let has_conflict = !automaton.conflicts_in(id).is_empty();
            writeln!(out, "\"{}]", if has_conflict { ", color=red, penwidth=2" } else { "" })?;
            for (transitions, style) in [(automaton.shifts(id), "solid"), (&state.gotos, "dashed")]
            {
                for transition in transitions {
                    let (target, label) =
                        (transition.target, &edge_labels[transition.symbol.0 as usize]);
                    writeln!(out, "  {id} -> {target} [style={style}, label={label}]")?;
                }
            }
            for reduction in &state.reductions {
                write_reduction(out, spec, automaton, id, reduction)?;
            }
        }
        out.write_str("}\n")
    }
}

fn write_item(out: &mut Label, grammar: &Grammar, item: ItemId) -> fmt::Result {
    let id = grammar.rule_of(item);
    let (before, after) = grammar.rules[id].rhs.split_at(grammar.dot(item));
    write!(out, "{id:>3} {}:", grammar.name(grammar.rules[id].lhs))?;
    before.iter().try_for_each(|&symbol| write!(out, " {}", grammar.name(symbol)))?;
    out.write_str(" •")?;
    after.iter().try_for_each(|&symbol| write!(out, " {}", grammar.name(symbol)))?;
    out.write_char('\n')
}

fn write_reduction(
    out: &mut fmt::Formatter,
    spec: &Spec,
    automaton: &Automaton,
    state: StateId,
    Reduction { rule, lookaheads }: &Reduction,
) -> fmt::Result {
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
        writeln!(out, "  {node} [label=\"{label}\", {style}]\n  {state} -> {node}{tokens}")
    };
    let label = format!("R{rule}");
    if grammar.rules[*rule].lhs == grammar.accept() {
        diamond("", "Acc", "lightblue", &[])?;
    } else if lookaheads.is_none() || automaton.states[state].default_reduction == Some(*rule) {
        diamond("", &label, "palegreen", &[])?;
    } else if !taken.is_empty() {
        diamond("", &label, "palegreen", &taken)?;
    }
    if !lost.is_empty() {
        diamond("d", &label, "salmon", &lost)?;
    }
    Ok(())
}

fn token_list(grammar: &Grammar, tokens: &[SymbolId]) -> String {
    let names: Vec<&str> = tokens.iter().map(|&token| grammar.name(token)).collect_vec();
    names.chunks(TOKENS_PER_LINE).map(|line| line.join(", ")).collect_vec().join(",\n")
}

/// `text` as a label whose lines are flush left.
fn quote(text: &str) -> String {
    dot::quote(text, "\\l")
}
