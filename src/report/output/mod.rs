//! The `.output` report, in the layout that Bison 3.8 gives it in a UTF-8 locale.

mod state;
mod symbols;

use crate::analysis::lr::{Automaton, ConflictCounts, StateId, review};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::options::{Algorithm, ReportParts};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;
use std::fmt::{self, Write};

/// Its `Display` is the text of the report.
pub struct Report<'a> {
    pub grammar: &'a Grammar,
    pub algorithm: Algorithm,
    pub automaton: &'a Automaton,
    pub parts: ReportParts,
    /// Text to put under states, in the order of those.
    pub counterexamples: &'a [(StateId, String)],
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let grammar = self.grammar;
        self.symbol_list(
            out,
            "Nonterminals useless in grammar",
            grammar.useless_nonterminals().collect_vec(),
        )?;
        self.symbol_list(out, "Terminals unused in grammar", self.unused_tokens())?;
        self.rule_list(out, "Rules useless in grammar", grammar.useless_rules().collect_vec())?;
        let unreduced = review::unreduced_rules(grammar, self.automaton, self.algorithm);
        self.rule_list(out, "Rules useless in parser due to conflicts", unreduced)?;
        self.conflicts(out)?;
        self.rule_list(out, "Grammar", grammar.rule_ids().collect_vec())?;
        self.written_out(out)?;
        self.symbol_index(out)?;
        self.automaton.states.ids().try_for_each(|state| self.state(out, state))
    }
}

impl Report<'_> {
    fn symbol_list(
        &self,
        out: &mut fmt::Formatter,
        title: &str,
        symbols: Vec<SymbolId>,
    ) -> fmt::Result {
        if symbols.is_empty() {
            return Ok(());
        }
        writeln!(out, "{title}\n")?;
        for symbol in symbols {
            writeln!(out, "    {}", self.grammar.name(symbol))?;
        }
        out.write_str("\n\n")
    }

    fn rule_list(&self, out: &mut fmt::Formatter, title: &str, rules: Vec<RuleId>) -> fmt::Result {
        if rules.is_empty() {
            return Ok(());
        }
        writeln!(out, "{title}")?;
        let mut previous = None;
        for rule in rules {
            let lhs = Some(self.grammar.rules[rule].lhs);
            if lhs != previous {
                out.write_char('\n')?;
            }
            self.rule(out, rule, lhs == previous, None)?;
            out.write_char('\n')?;
            previous = lhs;
        }
        out.write_str("\n\n")
    }

    /// Each rule that has alternatives written out in it, as it is written, with its copies.
    fn written_out(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let grammar = self.grammar;
        let mut copies: IndexMap<RuleId, Vec<RuleId>> = IndexMap::default();
        for id in grammar.rule_ids().filter(|&id| grammar.as_written(id) != id) {
            copies.entry(grammar.as_written(id)).or_default().push(id);
        }
        if copies.is_empty() {
            return Ok(());
        }
        writeln!(out, "Rules written out\n")?;
        for (rule, copies) in copies {
            write!(out, "    {}  (as", grammar.rule_text(rule))?;
            copies.iter().try_for_each(|copy| write!(out, " {copy}"))?;
            out.write_str(")\n")?;
        }
        out.write_str("\n\n")
    }

    /// A numbered rule, or with `dot` an item. One that `continues` has a bar for its left side.
    fn rule(
        &self,
        out: &mut fmt::Formatter,
        id: RuleId,
        continues: bool,
        dot: Option<usize>,
    ) -> fmt::Result {
        let rule = &self.grammar.rules[id];
        let lhs = self.grammar.name(rule.lhs);
        write!(out, "  {id:3} ")?;
        if continues {
            pad(out, width(lhs))?;
            out.write_char('|')?;
        } else {
            write!(out, "{lhs}:")?;
        }
        if rule.rhs.is_empty() {
            out.write_str(" ε")?;
        }
        for (position, &symbol) in rule.rhs.iter().enumerate() {
            out.write_str(if dot == Some(position) { " • " } else { " " })?;
            out.write_str(self.grammar.name(symbol))?;
        }
        if dot == Some(rule.rhs.len()) { out.write_str(" •") } else { Ok(()) }
    }

    fn conflicts(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let conflicts = &self.automaton.conflicts;
        for of_state in conflicts.chunk_by(|a, b| a.state == b.state) {
            write!(out, "State {} conflicts: ", of_state[0].state)?;
            match ConflictCounts::of(of_state) {
                ConflictCounts { shift_reduce, reduce_reduce: 0 } => {
                    writeln!(out, "{shift_reduce} shift/reduce")
                }
                ConflictCounts { shift_reduce: 0, reduce_reduce } => {
                    writeln!(out, "{reduce_reduce} reduce/reduce")
                }
                ConflictCounts { shift_reduce, reduce_reduce } => {
                    writeln!(out, "{shift_reduce} shift/reduce, {reduce_reduce} reduce/reduce")
                }
            }?;
        }
        if conflicts.is_empty() { Ok(()) } else { out.write_str("\n\n") }
    }
}

fn width(name: &str) -> usize {
    name.chars().count()
}

/// Not a formatting width, which panics past 65,535.
fn pad(out: &mut fmt::Formatter, mut columns: usize) -> fmt::Result {
    const SPACES: &str = "                                ";
    while columns > SPACES.len() {
        out.write_str(SPACES)?;
        columns -= SPACES.len();
    }
    out.write_str(&SPACES[..columns])
}
