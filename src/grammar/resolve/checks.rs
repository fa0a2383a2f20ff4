//! Warnings about the finished grammar: what is useless, and what derives itself.

use crate::diagnostics::{Diagnostic, Diagnostics, Warning, excerpt};
use crate::grammar::cycles::derived_alone;
use crate::grammar::{Grammar, Origin, RuleId, SymbolId, reduce};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::IdVec;

pub fn review(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    if diagnostics.policy.is_on(Warning::Other) {
        useless(grammar, diagnostics);
        cycles(grammar, diagnostics);
    }
}

/// Reports only the causes: the rules of a useless symbol, and the shorthand inside those rules,
/// get no warnings of their own.
fn useless(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let mut has_rules = IdVec::filled(false, grammar.symbols.len());
    grammar.rules.iter().for_each(|rule| has_rules[rule.lhs] = true);
    for id in grammar.useless_nonterminals() {
        let symbol = &grammar.symbols[id];
        let (label, help) = match (grammar.is_productive(id), has_rules[id]) {
            (true, _) if symbol.origin != Origin::Written => continue,
            (true, _) => ("the start symbol never leads to it", "use it in a rule, or remove it"),
            (false, true) => ("it derives no sentence", "give it a rule that ends the recursion"),
            (false, false) => ("it has no rules", "write a rule for it, or remove it"),
        };
        let message = format!("nonterminal useless in grammar: `{}`", excerpt(&symbol.name));
        diagnostics
            .push(Diagnostic::warning(Warning::Other, message).at(symbol.span, label).help(help));
    }
    for rule in grammar.useless_rules().map(|id| &grammar.rules[id]) {
        let cause = rule.rhs.iter().find(|&&symbol| !grammar.is_productive(symbol));
        if let (Some(&cause), false) = (cause, grammar.rules_of(rule.lhs).is_empty()) {
            let label = format!("`{}` derives no sentence", excerpt(grammar.name(cause)));
            let warning = Diagnostic::warning(Warning::Other, "rule useless in grammar");
            diagnostics.push(warning.at(rule.span, label));
        }
    }
}

/// For each nonterminal, those that it derives alone in one step, with the rule.
fn unit_steps(grammar: &Grammar) -> IdVec<SymbolId, Vec<(SymbolId, RuleId)>> {
    // With no symbols given, the symbols that derive a string of them are the nullable ones.
    let rules = &mut grammar.rules.iter().map(crate::grammar::Rule::sides);
    let nullable = reduce::deriving(grammar.symbols.len(), rules, Vec::new());
    let mut steps = IdVec::filled(Vec::new(), grammar.symbol_count());
    for id in grammar.rule_ids() {
        let rule = &grammar.rules[id];
        let alone = derived_alone(&rule.rhs, &nullable);
        steps[rule.lhs].push_all(alone.iter().map(|&symbol| (symbol, id)));
    }
    steps
}

/// A warning has to name the rules of a cycle, so this walks them depth first. It reports at most
/// one cycle through each symbol.
fn cycles(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    const MAX_REPORTS: usize = 20;
    let steps = unit_steps(grammar);
    let mut next = IdVec::filled(0, steps.len());
    let mut place_on_path: IdVec<SymbolId, Option<usize>> = IdVec::filled(None, steps.len());
    let mut reports = 0;
    for root in grammar.nonterminals() {
        let mut path = vec![root];
        place_on_path[root] = Some(0);
        while let Some(&symbol) = path.last() {
            let Some(&(target, _)) = steps[symbol].get(next[symbol]) else {
                place_on_path[symbol] = None;
                path.pop();
                continue;
            };
            next[symbol] += 1;
            if let Some(start) = place_on_path[target] {
                let rules = path[start..].iter().map(|&symbol| steps[symbol][next[symbol] - 1].1);
                diagnostics.push(cycle(grammar, &rules.collect_vec()));
                path[start..].iter().for_each(|&symbol| place_on_path[symbol] = None);
                reports += 1;
                if reports == MAX_REPORTS {
                    return;
                }
            } else if next[target] == 0 {
                place_on_path[target] = Some(path.len());
                path.push(target);
            }
        }
    }
}

/// How many members of a cycle a message shows.
const SHOWN: usize = 8;

/// A cycle of symbols as `a -> b -> a`.
pub fn cycle_text(grammar: &Grammar, cycle: &[SymbolId]) -> String {
    let name = |&symbol: &SymbolId| excerpt(grammar.name(symbol));
    let mut names = cycle.iter().take(SHOWN).map(name).collect_vec();
    names.push_all((cycle.len() > SHOWN).then(|| "…".into()));
    format!("{} -> {}", names.join(" -> "), name(&cycle[0]))
}

fn cycle(grammar: &Grammar, rules: &[RuleId]) -> Diagnostic {
    let symbols = rules.iter().map(|&rule| grammar.rules[rule].lhs).collect_vec();
    let first = excerpt(grammar.name(symbols[0]));
    let message = format!("`{first}` derives itself: {}", cycle_text(grammar, &symbols));
    let mut warning =
        Diagnostic::warning(Warning::Other, message).at(grammar.rules[rules[0]].span, "");
    for &rule in rules.iter().take(SHOWN).skip(1) {
        warning = warning.also(grammar.rules[rule].span, "");
    }
    if rules.iter().any(|&rule| grammar.rules[rule].rhs.len() > 1) {
        warning = warning.note("the other symbols of the rule can be empty");
    }
    warning.help("some input has endless parse trees; make a rule of the cycle take a token")
}
