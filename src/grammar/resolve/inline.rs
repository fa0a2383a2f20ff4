//! `%inline`: which symbols it names, and whether they can be written out.

use super::Resolver;
use super::checks::cycle_text;
use crate::diagnostics::{Diagnostic, Failed, Span, excerpt};
use crate::frontend::yacc::Declaration;
use crate::grammar::inline::{Reach, write_out_marked};
use crate::grammar::{Grammar, Rule, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexSet;
use crate::support::index::IdVec;
use std::cell::OnceCell;

impl Resolver<'_> {
    /// Marks the nonterminals. The instances of a `%rule` are marked as they are made.
    pub(super) fn declare_inline(&mut self) {
        let (file, defined) = (self.file, OnceCell::new());
        let lefts = || IndexSet::from_iter(file.rules.iter().map(|rules| rules.lhs.text));
        for declaration in &file.declarations {
            let Declaration::Inline(names) = declaration else { continue };
            for &name in names {
                let has_rules = defined.get_or_init(lefts).contains(name.text);
                if self.inline_template(name, has_rules) && !has_rules {
                    continue;
                }
                let id = self.symbols.mention(name);
                self.symbols.entries[id].symbol.inline = Some(name.span);
            }
        }
    }

    /// Reports the `%inline`s that name a token or a start symbol.
    pub(super) fn check_inline(&mut self) {
        for (id, entry) in self.symbols.entries.entries() {
            let Some(span) = entry.symbol.inline else { continue };
            let why = match () {
                () if entry.is_token => "it is a token",
                () if self.starts.contains(&id) => "it is a start symbol",
                () => continue,
            };
            let error = Diagnostic::error(format!("`{}` cannot be `%inline`", entry.spelling()));
            let help = "`%inline` takes nonterminals and `%rule`s that other rules use";
            self.report.push(error.at(span, why).help(help));
        }
    }

    /// The grammar with its `%inline` symbols written out, if it has any and its parser gains by it.
    pub(super) fn write_out(&mut self, grammar: &Grammar) -> Result<Option<Grammar>, Failed> {
        if grammar.nonterminals().all(|symbol| grammar.symbols[symbol].inline.is_none()) {
            return Ok(None);
        }
        let order = order(grammar).map_err(|cycle| self.report.fail(recursion(grammar, &cycle)))?;
        // A top-down parser has no use for precedence, and copies that begin alike would conflict.
        if self.directives.settings.top_down {
            return Ok(None);
        }
        let reach = Reach::new(grammar);
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            let own = grammar.symbols[rule.lhs].inline.and_then(|_| own_obstacle(rule));
            let mut faults = Vec::from_iter(own.map(|fault| (rule.lhs, fault)));
            for (&symbol, obstacle) in rule.rhs.iter().zip(reach.obstacles(id)) {
                if grammar.symbols[symbol].inline.is_some() {
                    let looks = obstacle.map(|span| (span, LOOKS));
                    faults.push_all(looks.or(expectation(rule)).map(|fault| (symbol, fault)));
                }
            }
            for (symbol, (span, why)) in faults {
                let symbol = &grammar.symbols[symbol];
                let message = format!("`{}` cannot be written out", excerpt(&symbol.name));
                let error = Diagnostic::error(message).at(span, why);
                let error = error.also(symbol.inline.unwrap_or(Span::NOWHERE), "this asks for it");
                self.report.push(error.help("take it out of `%inline`"));
            }
        }
        if self.report.failed {
            return Err(Failed);
        }
        write_out_marked(grammar, &order).map(Some).map_err(|error| self.report.fail(*error))
    }
}

const LOOKS: &str = "this looks at its place on the stack, or past it, before its rule ends";

/// What keeps a rule from being written into another.
fn own_obstacle(rule: &Rule) -> Option<(Span, &'static str)> {
    let under = rule.action.as_ref().and_then(|action| action.references().find(|one| one.0 < 1));
    let under = under.map(|(_, span)| (span, "the rule that it is written into takes this away"));
    let merge = rule.merge.as_ref().map(|(_, span)| (*span, "it would have no value to merge"));
    under.or(merge).or(expectation(rule))
}

fn expectation(rule: &Rule) -> Option<(Span, &'static str)> {
    let expected = rule.expect_sr.or(rule.expect_rr)?;
    Some((expected.span, "this counts for one rule, and there would be several"))
}

/// The useful `%inline` symbols, each after those that it uses. The error is a cycle of them.
fn order(grammar: &Grammar) -> Result<Vec<SymbolId>, Vec<SymbolId>> {
    let is_inline = |symbol: &SymbolId| grammar.symbols[*symbol].inline.is_some();
    let parts = |symbol: SymbolId| {
        grammar.rules_of(symbol).iter().flat_map(|&id| &grammar.rules[id].rhs).copied()
    };
    let mut is_met = IdVec::filled(false, grammar.symbol_count());
    let (mut is_done, mut order) = (is_met.clone(), Vec::new());
    for root in grammar.nonterminals().filter(is_inline) {
        let mut path = Vec::new();
        let mut next = Some(root);
        loop {
            match next {
                Some(symbol) if is_done[symbol] => {}
                Some(symbol) if std::mem::replace(&mut is_met[symbol], true) => {
                    let symbols = path.into_iter().map(|(symbol, _)| symbol);
                    return Err(symbols.skip_while(|&other| other != symbol).collect_vec());
                }
                Some(symbol) => path.push((symbol, parts(symbol))),
                None => {
                    let (symbol, _) = path.pop().expect("its parts have run out");
                    is_done[symbol] = true;
                    order.push(symbol);
                }
            }
            let Some((_, rest)) = path.last_mut() else { break };
            next = rest.find(is_inline);
        }
    }
    Ok(order)
}

fn recursion(grammar: &Grammar, cycle: &[SymbolId]) -> Diagnostic {
    let (first, last) = (cycle[0], cycle[cycle.len() - 1]);
    let mut rules = grammar.rules_of(last).iter().map(|&id| &grammar.rules[id]);
    let closing = rules.find(|rule| rule.rhs.contains(&first));
    let name = excerpt(grammar.name(first));
    let mut error = Diagnostic::error(format!("`{name}` is `%inline`, and uses itself"))
        .at(closing.map_or(Span::NOWHERE, |rule| rule.span), "writing it out here would never end")
        .also(grammar.symbols[first].inline.unwrap_or(Span::NOWHERE), "this asks for it");
    if cycle.len() > 1 {
        error = error.note(format!("by way of {}", cycle_text(grammar, cycle)));
    }
    error.help("take a symbol of the recursion out of `%inline`")
}
