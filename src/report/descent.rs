//! The `.output` report of an LL(1) parser: the tokens that choose each rule, and the conflicts.

use crate::analysis::ll::{Conflict, Ll1, rounds};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, SymbolId};
use crate::support::bitset::BitSet;
use std::fmt;

/// Its `Display` is the text of the report.
pub struct Report<'a> {
    grammar: &'a Grammar,
    sets: Sets,
    ll1: Ll1,
}

impl<'a> Report<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let sets = Sets::new(grammar);
        Self { grammar, ll1: Ll1::new(grammar, &sets), sets }
    }

    fn tokens(&self, tokens: &BitSet<SymbolId>) -> String {
        tokens.iter().flat_map(|token| [" ", self.grammar.name(token)]).collect()
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { grammar, sets, ll1 } = self;
        if !ll1.conflicts.is_empty() {
            writeln!(out, "LL(1) conflicts\n")?;
            for &Conflict { token, rule, rival } in &ll1.conflicts {
                let (lhs, token) = (grammar.name(grammar.rules[rule].lhs), grammar.name(token));
                match rival {
                    Some(rival) => writeln!(out, "    {lhs} on {token}: rules {rival} and {rule}"),
                    None => writeln!(out, "    {lhs} on {token}: rule {rule} and the list's end"),
                }?;
            }
            writeln!(out, "\n")?;
        }
        writeln!(out, "LL(1) predictions")?;
        for symbol in grammar.nonterminals().skip(1) {
            let empty = if sets.nullable[symbol] { " ε" } else { "" };
            writeln!(out, "\n{}\n", grammar.name(symbol))?;
            writeln!(out, "    FIRST {}{empty}", self.tokens(&sets.first[symbol]))?;
            writeln!(out, "    FOLLOW{}\n", self.tokens(&sets.follow[symbol]))?;
            for &rule in grammar.rules_of(symbol) {
                writeln!(out, "  {rule:3} {}", grammar.rule_text(rule))?;
                writeln!(out, "        on{}", self.tokens(&ll1.predict[rule]))?;
            }
            if rounds(grammar, symbol).next().is_some() {
                writeln!(
                    out,
                    "      the list ends\n        on{}",
                    self.tokens(&ll1.exits[symbol])
                )?;
            }
        }
        Ok(())
    }
}
