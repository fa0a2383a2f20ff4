//! Augments the grammar, and gives symbols and token codes the numbers that Bison would.

use super::Resolver;
use crate::diagnostics::{Diagnostic, Failed, Span, excerpt};
use crate::grammar::{Grammar, Origin, Rule, Symbol, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use crate::support::index::{Id, IdVec};
use crate::support::sort::IndirectSort;

/// FIRST and FOLLOW have a bit for each symbol and token.
const MAX_SET_BITS: usize = 1_000_000_000;

impl Resolver<'_> {
    pub(super) fn number(&mut self) -> Result<Grammar, Failed> {
        let accept =
            self.symbols.add(Symbol::new("$accept", Origin::BuiltIn, Span::NOWHERE), false);
        let mut rules = self.accept_rules(accept);
        rules.push_all(self.drafts.drain(..).map(|draft| draft.rule));

        let entries = std::mem::take(&mut self.symbols.entries);
        let token_count = entries.iter().filter(|entry| entry.is_token).count();
        let keyed = entries.entries().map(|(id, entry)| {
            let is_first = id <= SymbolId::UNDEFINED || id == accept;
            (!entry.is_token, !is_first, (!is_first).then(|| entry.place(&self.symbols.order)), id)
        });
        let mut order = keyed.collect_vec();
        order.sort_indirectly();
        let mut new = IdVec::filled(SymbolId::END, order.len());
        let mut old: IdVec<SymbolId, _> = entries.into_vec().into_iter().map(Some).collect();
        let mut symbols = Vec::with_capacity(order.len());
        for (.., id) in order {
            new[id] = SymbolId::new(symbols.len());
            symbols.push_all(old[id].take().map(|entry| entry.symbol));
        }
        symbols.iter_mut().for_each(|symbol| symbol.renumber(&new));
        rules.iter_mut().for_each(|rule| rule.renumber(&new));
        let made = self.layout.iter_mut().flat_map(|layout| {
            [&mut layout.newline].into_iter().chain(layout.blocks.iter_mut().flatten())
        });
        let matched = self.patterns.iter_mut().flat_map(|pattern| &mut pattern.token);
        for token in matched.chain(made).chain(self.brackets.as_flattened_mut()) {
            *token = new[*token];
        }
        for pattern in &mut self.interface.token_patterns {
            pattern.token = new[pattern.token];
        }
        self.assign_codes(&mut symbols[..token_count]);
        if self.report.failed {
            return Err(Failed);
        }
        if symbols.len().saturating_mul(token_count) > MAX_SET_BITS {
            let message = format!("the grammar has too many symbols: {}", symbols.len());
            let note = format!(
                "symbols times tokens may be at most {MAX_SET_BITS}, and {token_count} are tokens"
            );
            let help = "let one token stand for many words, and carry the word as its value";
            return Err(self.report.fail(Diagnostic::error(message).note(note).help(help)));
        }
        Grammar::new(symbols, token_count, rules).map_err(|start| {
            let message =
                format!("the start symbol `{}` derives no sentence", excerpt(&start.name));
            let help = "its recursion needs a way out: a rule of tokens alone, or an empty one";
            self.report.fail(Diagnostic::error(message).at(start.span, "").help(help))
        })
    }

    fn accept_rules(&mut self, accept: SymbolId) -> Vec<Rule> {
        let mut rules = Vec::new();
        for &start in &self.starts {
            let mut rhs = vec![start, SymbolId::END];
            if self.starts.len() > 1 {
                let entry = &self.symbols.entries[start];
                let (name, place) =
                    (format!("YY_PARSE_{}", entry.symbol.name), entry.place(&self.symbols.order).1);
                let switch =
                    self.symbols.add(Symbol::new(name, Origin::BuiltIn, Span::NOWHERE), true);
                self.symbols.entries[switch].first_mention = place;
                rhs.insert(0, switch);
            }
            rules.push(Rule::new(accept, rhs, Span::NOWHERE));
        }
        rules
    }

    /// `error` is 256 if that is free. Other tokens without a code count on from the highest.
    fn assign_codes(&mut self, tokens: &mut [Symbol]) {
        let mut owners = IndexMap::default();
        for token in tokens.iter() {
            let Some(code) = token.code else { continue };
            if let Some(first) = owners.insert(code, token) {
                let (a, b) = (excerpt(&first.name), excerpt(&token.name));
                let error =
                    Diagnostic::error(format!("`{a}` and `{b}` both have the number {code}"));
                let error = error.at(token.span, "").also(first.span, "the other token");
                self.report.push(error.help("give each its own number, or leave the numbers out"));
            }
        }
        let mut highest = owners.keys().fold(256, |highest, &code| code.max(highest));
        if !owners.contains_key(&256) {
            tokens[SymbolId::ERROR.index()].code.get_or_insert(256);
        }
        for token in tokens.iter_mut().filter(|token| token.code.is_none()) {
            highest += 1;
            token.code = Some(highest);
        }
    }
}
