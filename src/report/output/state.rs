//! One state: its items, its actions, and what precedence did there.

use super::{Report, pad, width};
use crate::analysis::lr::{PrecedenceVerdict, Reduction, Resolution, State, StateId};
use crate::grammar::{RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::sort::IndirectSort;
use std::fmt::{self, Write};

/// What a line of the state says about its symbol.
#[derive(Clone, Copy)]
enum Entry {
    Shift(StateId),
    Goto(StateId),
    Error,
    Reduce(RuleId),
    /// A reduction that loses a conflict.
    Lost(RuleId),
}

impl Report<'_> {
    pub(super) fn state(&self, out: &mut fmt::Formatter, id: StateId) -> fmt::Result {
        let state = &self.automaton.states[id];
        let name = |symbol| self.grammar.name(symbol);
        writeln!(out, "\n\nState {id}\n")?;
        self.items(out, state)?;
        let shifts = self.automaton.shifts(id).iter();
        self.block(out, shifts.map(|it| (name(it.symbol), Entry::Shift(it.target))).collect_vec())?;
        self.block(
            out,
            state.errors.iter().map(|&token| (name(token), Entry::Error)).collect_vec(),
        )?;
        self.block(out, self.reductions(id))?;
        self.block(
            out,
            state.gotos.iter().map(|it| (name(it.symbol), Entry::Goto(it.target))).collect_vec(),
        )?;

        if self.parts.solved && !state.resolutions.is_empty() {
            out.write_char('\n')?;
            state
                .resolutions
                .iter()
                .try_for_each(|&resolution| self.resolution(out, resolution))?;
        }
        let first = self.counterexamples.partition_point(|&(state, _)| state < id);
        for (_, text) in self.counterexamples[first..].iter().take_while(|&&(state, _)| state == id)
        {
            writeln!(out, "\n{}", text.trim_matches('\n'))?;
        }
        Ok(())
    }

    fn items(&self, out: &mut fmt::Formatter, state: &State) -> fmt::Result {
        let grammar = self.grammar;
        let items =
            if self.parts.itemsets { state.closure(grammar) } else { state.kernel.to_vec() };
        let mut previous = None;
        for item in items {
            let rule = grammar.rule_of(item);
            let lhs = Some(grammar.rules[rule].lhs);
            self.rule(out, rule, lhs == previous, Some(grammar.dot(item)))?;
            previous = lhs;
            if self.parts.lookaheads && grammar.next_symbol(item).is_none() {
                let at = state.reductions.partition_point(|reduction| reduction.rule < rule);
                if let Some(tokens) = &state.reductions[at].lookaheads {
                    let names: Vec<&str> =
                        tokens.iter().map(|token| grammar.name(token)).collect_vec();
                    write!(out, "  [{}]", names.join(", "))?;
                }
            }
            out.write_char('\n')?;
        }
        Ok(())
    }

    /// By token. The default reduction is spelt out only for a token on which it has a rival.
    fn reductions(&self, id: StateId) -> Vec<(&str, Entry)> {
        let state = &self.automaton.states[id];
        let mut wanted: Vec<(SymbolId, RuleId)> = Vec::new();
        for Reduction { rule, lookaheads } in &state.reductions {
            wanted
                .push_all(lookaheads.iter().flat_map(|set| set.iter()).map(|token| (token, *rule)));
        }
        wanted.sort_indirectly();
        let mut entries = Vec::new();
        for rivals in wanted.chunk_by(|a, b| a.0 == b.0) {
            let (token, first) = rivals[0];
            let name = self.grammar.name(token);
            if self.automaton.shift(id, token).is_some() || state.errors.contains(&token) {
                entries.push((name, Entry::Lost(first)));
            } else if rivals.len() > 1 || state.default_reduction != Some(first) {
                entries.push((name, Entry::Reduce(first)));
            }
            entries.push_all(rivals[1..].iter().map(|&(_, rule)| (name, Entry::Lost(rule))));
        }
        entries.push_all(state.default_reduction.map(|rule| ("$default", Entry::Reduce(rule))));
        entries
    }

    /// A paragraph of two aligned columns, unless it is empty.
    fn block(&self, out: &mut fmt::Formatter, entries: Vec<(&str, Entry)>) -> fmt::Result {
        let Some(widest) = entries.iter().map(|(name, _)| width(name)).max() else { return Ok(()) };
        let lhs = |rule: RuleId| self.grammar.name(self.grammar.rules[rule].lhs);
        out.write_char('\n')?;
        for (name, entry) in entries {
            write!(out, "    {name}")?;
            pad(out, widest + 2 - width(name))?;
            match entry {
                Entry::Shift(target) => writeln!(out, "shift, and go to state {target}"),
                Entry::Goto(target) => writeln!(out, "go to state {target}"),
                Entry::Error => writeln!(out, "error (nonassociative)"),
                Entry::Reduce(rule) if self.grammar.rules[rule].lhs == self.grammar.accept() => {
                    writeln!(out, "accept")
                }
                Entry::Reduce(rule) => writeln!(out, "reduce using rule {rule} ({})", lhs(rule)),
                Entry::Lost(rule) => writeln!(out, "[reduce using rule {rule} ({})]", lhs(rule)),
            }?;
        }
        Ok(())
    }

    fn resolution(&self, out: &mut fmt::Formatter, resolution: Resolution) -> fmt::Result {
        let (grammar, Resolution { rule, token, verdict }) = (self.grammar, resolution);
        let lender = grammar.rules[rule].precedence.expect("a rule with a precedence");
        let level = |symbol: SymbolId| grammar.symbols[symbol].precedence.map(|it| it.level);
        let is_tie = level(lender) == level(token);
        let (lender, token) = (grammar.name(lender), grammar.name(token));
        write!(out, "    Conflict between rule {rule} and token {token} resolved as ")?;
        match (verdict, is_tie) {
            (PrecedenceVerdict::Shift, false) => writeln!(out, "shift ({lender} < {token})."),
            (PrecedenceVerdict::Shift, true) => writeln!(out, "shift (%right {token})."),
            (PrecedenceVerdict::Reduce, false) => writeln!(out, "reduce ({token} < {lender})."),
            (PrecedenceVerdict::Reduce, true) => writeln!(out, "reduce (%left {token})."),
            (PrecedenceVerdict::Error, _) => writeln!(out, "an error (%nonassoc {token})."),
        }
    }
}
