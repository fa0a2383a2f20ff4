//! The report as one page.
//!
//! The page holds the automaton as compact JSON, and `page.js` draws only the view that the address
//! names, so a grammar of thousands of states opens at once. Names from the grammar appear only in
//! that JSON and in the title, and the script sets them as text, never as markup.

use super::explanation::{Account, Paragraph, Party, Reading, name_of};
use crate::analysis::conflicts::{Explanation, Verdict};
use crate::analysis::lr::{self, Automaton, ConflictCounts, State, Transition};
use crate::analysis::sets::Sets;
use crate::diagnostics::{Sources, Span};
use crate::grammar::{Associativity, Grammar, Spec, SymbolId};
use crate::options::Algorithm;
use crate::support::bitset::BitSet;
use crate::support::collect::PushAll;
use crate::support::hash::IndexMap;
use crate::support::json::{self, array, object};
use crate::support::visible::visible;
use std::fmt::{self, Display, Write};

/// Its `Display` is the page.
pub struct Page<'a> {
    pub spec: &'a Spec,
    pub automaton: &'a Automaton,
    pub explanations: &'a [Explanation],
    pub sources: &'a Sources,
    pub title: &'a str,
}

impl Display for Page<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            include_str!("page.html"),
            title = self.title.replace('&', "&amp;").replace('<', "&lt;"),
            style = include_str!("page.css"),
            data = Data(self),
            script = include_str!("page.js"),
        )
    }
}

/// The page's JSON. The lists that can be huge are written item by item, so that the limit on a
/// report stops them.
struct Data<'a>(&'a Page<'a>);

impl Display for Data<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Page { spec, automaton, explanations, sources, title } = *self.0;
        let grammar = &spec.grammar;
        let totals = ConflictCounts::of(&automaton.conflicts);
        let sets = Sets::new(grammar);
        let mut token_sets = TokenSets::default();
        let file_name = |path: &std::path::Path| {
            string(&path.file_name().unwrap_or_default().to_string_lossy())
        };
        write!(out, r#"{{"title": {}"#, string(title))?;
        for (key, value) in [
            ("files", array(sources.files.iter().map(|file| file_name(&file.path)))),
            ("algorithm", string(name_of(spec.settings.lr_type))),
            ("glr", (spec.settings.algorithm == Algorithm::Glr).to_string()),
            ("totals", numbers([totals.shift_reduce, totals.reduce_reduce])),
            ("tokenCount", grammar.token_count().to_string()),
            ("symbolCount", grammar.symbol_count().to_string()),
            ("ruleCount", grammar.rule_count().to_string()),
            ("symbols", symbols(grammar, &sets, &mut token_sets)),
            ("rules", rules(grammar, sources)),
        ] {
            write!(out, r#", "{key}": {value}"#)?;
        }
        let mut list = |key: &str, items: &mut dyn Iterator<Item = String>| {
            write!(out, r#", "{key}": [{}"#, items.next().unwrap_or_default())?;
            for item in items {
                write!(out, ", {item}")?;
            }
            out.write_char(']')
        };
        let conflict = |explanation| {
            conflict(&Account::new(spec, automaton, totals, explanation), explanation)
        };
        list("shifts", &mut automaton.shift_lists.iter().map(|list| targets(list)))?;
        list("states", &mut automaton.states.iter().map(|it| state(grammar, it, &mut token_sets)))?;
        list("sets", &mut token_sets.sets.iter().map(|set| numbers(set.iter())))?;
        list("conflicts", &mut explanations.iter().map(conflict))?;
        out.write_char('}')
    }
}

/// JSON's own escapes would be gone by the time that the script shows the text.
fn string(text: &str) -> String {
    json::string(&visible(text))
}

/// The distinct sets of tokens, each written once.
#[derive(Default)]
struct TokenSets<'a> {
    numbers: IndexMap<&'a BitSet<SymbolId>, usize>,
    sets: Vec<&'a BitSet<SymbolId>>,
}

impl<'a> TokenSets<'a> {
    fn number(&mut self, set: &'a BitSet<SymbolId>) -> String {
        let number = self.numbers.entry(set).or_insert_with(|| {
            self.sets.push(set);
            self.sets.len() - 1
        });
        number.to_string()
    }
}

/// Each is `[name, precedence, nullable, first, follow]`, the last three for useful nonterminals.
fn symbols<'a>(grammar: &Grammar, sets: &'a Sets, token_sets: &mut TokenSets<'a>) -> String {
    array(grammar.symbols.entries().map(|(id, symbol)| {
        let precedence = symbol.precedence.map(|precedence| {
            let directive = match precedence.associativity {
                Associativity::Left => "%left",
                Associativity::Right => "%right",
                Associativity::NonAssoc => "%nonassoc",
                Associativity::Unspecified => "%precedence",
            };
            format!("{directive}, level {}", precedence.level)
        });
        let mut fields = vec![string(&symbol.name), string(&precedence.unwrap_or_default())];
        if !grammar.is_token(id) && (id.0 as usize) < grammar.symbol_count() {
            fields.push(sets.nullable[id].to_string());
            fields.push_all([&sets.first[id], &sets.follow[id]].map(|set| token_sets.number(set)));
        }
        array(fields)
    }))
}

/// Each is `[file, line, lhs, ...rhs]`, with line 0 for a rule that no file holds.
fn rules(grammar: &Grammar, sources: &Sources) -> String {
    array(grammar.rules.iter().map(|rule| {
        let (file, line) = match rule.span {
            Span::NOWHERE => (0, 0),
            span => (span.file.0, sources.line(span) as u32),
        };
        numbers([file, line, rule.lhs.0].into_iter().chain(rule.rhs.iter().map(|symbol| symbol.0)))
    }))
}

/// `[symbol, kernel, shifts, gotos, reductions, default, errors, resolutions]`.
fn state<'a>(grammar: &Grammar, state: &'a State, token_sets: &mut TokenSets<'a>) -> String {
    let null = || "null".to_owned();
    let item = |&item| numbers([grammar.rule_of(item).0, grammar.dot(item) as u32]);
    let reductions = state.reductions.iter().map(|reduction| {
        let set = reduction.lookaheads.as_ref().map_or_else(null, |set| token_sets.number(set));
        format!("[{},{set}]", reduction.rule)
    });
    let resolutions = state.resolutions.iter().map(|resolution| {
        let verdict = match resolution.verdict {
            lr::PrecedenceVerdict::Shift => 0,
            lr::PrecedenceVerdict::Reduce => 1,
            lr::PrecedenceVerdict::Error => 2,
        };
        numbers([resolution.rule.0, resolution.token.0, verdict])
    });
    array([
        state.accessing_symbol.to_string(),
        array(state.kernel.iter().map(item)),
        state.shifts.to_string(),
        targets(&state.gotos),
        array(reductions),
        state.default_reduction.map_or_else(null, |rule| rule.to_string()),
        numbers(&state.errors),
        array(resolutions),
    ])
}

/// A transition's symbol is that of its target.
fn targets(transitions: &[Transition]) -> String {
    numbers(transitions.iter().map(|transition| transition.target))
}

fn conflict(account: &Account<'_>, explanation: &Explanation) -> String {
    let paragraph = |it: &Paragraph| array([string(&it.text), string(&it.display)]);
    let rule = |Party { rule, role, .. }: &Party| format!("[{rule},{}]", string(role));
    let kind = match explanation.finding.verdict {
        Verdict::Ambiguous { .. } => "ambiguous",
        Verdict::RemovedBy(_) => "algorithm",
        Verdict::Lookahead { .. } | Verdict::UnboundedLookahead => "lookahead",
        Verdict::Undecided | Verdict::NotSearched => "undecided",
    };
    object([
        ("title", string(&account.title)),
        ("kind", string(kind)),
        ("tokens", numbers(&account.tokens)),
        ("states", numbers(&account.states)),
        ("rules", array(account.rules.iter().map(rule))),
        ("story", array(account.story.iter().map(paragraph))),
        ("readings", array(account.readings.iter().map(reading))),
        ("outcome", string(&account.outcome)),
        ("fixes", array(account.help.iter().chain(&account.edit).map(paragraph))),
    ])
}

/// The nodes of the tree come children first: `[symbol]` for a leaf, else `[symbol, rule]`.
fn reading(Reading { heading, input, derivation }: &Reading<'_>) -> String {
    let first = derivation.nodes[derivation.focus].first;
    let nodes = derivation.nodes[first..=derivation.focus].iter();
    let node = |symbol: SymbolId, rule: Option<u32>| numbers([symbol.0].into_iter().chain(rule));
    object([
        ("heading", string(heading)),
        ("input", string(input.as_deref().unwrap_or_default())),
        ("nodes", array(nodes.map(|it| node(it.symbol, it.rule.map(|rule| rule.0))))),
        ("dot", (derivation.dot - first).to_string()),
        ("decisive", (derivation.decisive - first).to_string()),
    ])
}

fn numbers(values: impl IntoIterator<Item = impl Display>) -> String {
    let mut out = String::new();
    for value in values {
        let _ = write!(out, ",{value}");
    }
    format!("[{}]", out.get(1..).unwrap_or_default())
}
