//! The lists of symbols, with the rules in which each appears.

use super::Report;
use crate::grammar::SymbolId;
use crate::support::bitset::BitSet;
use crate::support::collect::{CollectVec, PushAll};
use crate::support::digraph::Relation;
use crate::support::sort::IndirectSort;
use std::fmt::{self, Write};

impl Report<'_> {
    /// The tokens that no useful rule holds and no `%prec` names.
    pub(super) fn unused_tokens(&self) -> Vec<SymbolId> {
        let grammar = self.grammar;
        let mut used = BitSet::new(grammar.symbols.len());
        let held = grammar.rule_ids().flat_map(|rule| grammar.rules[rule].rhs.iter().copied());
        let with_prec = grammar.rules.iter().filter(|rule| rule.explicit_precedence.is_some());
        for symbol in held.chain(with_prec.filter_map(|rule| rule.precedence)) {
            used.insert(symbol);
        }
        grammar
            .tokens()
            .filter(|&token| token > SymbolId::UNDEFINED && !used.contains(token))
            .collect_vec()
    }

    pub(super) fn symbol_index(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let grammar = self.grammar;
        let mut uses = Vec::new();
        for rule in grammar.rule_ids() {
            uses.push_all(grammar.rules[rule].rhs.iter().map(|symbol| (symbol.0, rule.0)));
        }
        let uses = Relation::new(grammar.symbol_count(), &uses);
        let rules_using = |out: &mut fmt::Formatter, symbol: SymbolId| {
            for same in uses.successors(symbol.0).chunk_by(|a, b| a == b) {
                write!(out, " {}", same[0])?;
            }
            out.write_char('\n')
        };

        out.write_str("Terminals, with rules where they appear\n\n")?;
        let mut tokens =
            grammar.tokens().filter(|&token| token != SymbolId::UNDEFINED).collect_vec();
        let code = |token: SymbolId| grammar.symbols[token].code.unwrap_or(token.0);
        tokens.sort_indirectly_by_key(|&token| code(token));
        for token in tokens {
            self.symbol_heading(out, token, code(token))?;
            rules_using(out, token)?;
        }

        out.write_str("\n\nNonterminals, with rules where they appear\n\n")?;
        for nonterminal in grammar.nonterminals() {
            self.symbol_heading(out, nonterminal, nonterminal.0)?;
            out.write_str("\n        on left:")?;
            for rule in grammar.rules_of(nonterminal) {
                write!(out, " {rule}")?;
            }
            out.write_char('\n')?;
            if !uses.successors(nonterminal.0).is_empty() {
                out.write_str("        on right:")?;
                rules_using(out, nonterminal)?;
            }
        }
        Ok(())
    }

    fn symbol_heading(&self, out: &mut fmt::Formatter, id: SymbolId, number: u32) -> fmt::Result {
        let symbol = &self.grammar.symbols[id];
        match &symbol.tag {
            Some(tag) => write!(out, "    {} <{tag}> ({number})", symbol.name),
            None => write!(out, "    {} ({number})", symbol.name),
        }
    }
}
