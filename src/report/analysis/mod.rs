//! What `gen analyze` prints: a grammar's sets, tables and classes, as a textbook lays them out.

pub mod grid;
pub mod json;
mod ll_table;
pub mod lr_table;

use crate::analysis::classes::ll::LlConflict;
use crate::analysis::classes::lr::LrConflict;
use crate::analysis::classes::words::Word;
use crate::analysis::classes::{Analysis, Reason, Verdict};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::interpret::parse::trace;
use std::io::{self, Write};

/// Lists are wrapped, and grids given up, beyond this many columns.
const PAGE_WIDTH: usize = 100;

/// An analysis with the grammar that names its symbols.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
}

/// A lookahead, spelled out.
type Names<'a> = Vec<&'a str>;

impl<'a> Report<'a> {
    /// All but the classes, which come last so that they are what a terminal is left showing.
    pub fn write_tables(&self, out: &mut dyn Write) -> io::Result<()> {
        let (grammar, k) = (self.grammar, self.analysis.k);
        writeln!(out, "Rules\n")?;
        let digits = grammar.rule_count().to_string().len();
        for rule in grammar.rule_ids() {
            writeln!(out, "  {:>digits$}  {}", rule.0, rule_text(grammar, rule))?;
        }
        writeln!(out, "\nSymbols\n")?;
        let kinds = self.symbol_kinds().map(|(title, symbols)| {
            let names = symbols.into_iter().map(|symbol| vec![grammar.name(symbol)]);
            (title.replace('_', "-"), names.collect())
        });
        write_lists(kinds.into(), "none", out)?;
        for (title, sets) in [("FIRST", Self::first as fn(&Self, _) -> _), ("FOLLOW", Self::follow)]
        {
            writeln!(out, "\n{title}{}\n", if k == 1 { String::new() } else { format!("_{k}") })?;
            let row = |symbol| Some((grammar.name(symbol).into(), sets(self, symbol)?));
            match self.nonterminals().map(row).collect() {
                Some(rows) => write_lists(rows, "", out)?,
                None => writeln!(out, "  unknown: past the work limit")?,
            }
        }
        ll_table::write(self, out)
    }

    pub fn write_classes(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "\nClasses, ignoring precedence\n")?;
        let classes = self.classes();
        let width = classes.iter().map(|(_, title, _)| title.len()).max().unwrap_or(0);
        for (_, title, verdict) in classes {
            let answer = match verdict {
                Verdict::Yes => "yes".into(),
                Verdict::No(why) => format!("no: {}", reason(self.grammar, why)),
                Verdict::Unknown => "unknown: past the work limit".into(),
            };
            writeln!(out, "  {title:width$}  {answer}")?;
        }
        Ok(())
    }

    /// The grammar's own, without `$accept`.
    fn nonterminals(&self) -> impl Iterator<Item = SymbolId> + use<> {
        self.grammar.nonterminals().skip(1)
    }

    fn symbol_kinds(&self) -> [(&'static str, Vec<SymbolId>); 4] {
        let Self { grammar, analysis } = self;
        let (unreachable, unproductive) =
            grammar.useless_nonterminals().partition(|&symbol| grammar.is_productive(symbol));
        [
            (
                "nullable",
                self.nonterminals().filter(|&symbol| analysis.sets.nullable[symbol]).collect(),
            ),
            ("unproductive", unproductive),
            ("unreachable", unreachable),
            ("left_recursive", analysis.recursion.symbols.clone()),
        ]
    }

    /// Each class with its key in JSON and its title.
    fn classes(&self) -> [(&'static str, String, &'a Verdict); 6] {
        let Analysis { k, classes, .. } = self.analysis;
        [
            ("strong_ll", format!("strong LL({k})"), &classes.strong_ll),
            ("ll", format!("LL({k})"), &classes.ll),
            ("lr0", "LR(0)".into(), &classes.lr0),
            ("slr", format!("SLR({k})"), &classes.slr),
            ("lalr", format!("LALR({k})"), &classes.lalr),
            ("lr", format!("LR({k})"), &classes.lr),
        ]
    }

    /// `None` if the limit cut the sets short.
    fn first(&self, symbol: SymbolId) -> Option<Vec<Names<'a>>> {
        let Analysis { k, sets, words, .. } = self.analysis;
        if *k > 1 {
            return Some(self.spell(&words.as_ref()?.first[symbol]));
        }
        let empty = sets.nullable[symbol].then(Vec::new);
        Some(
            empty
                .into_iter()
                .chain(sets.first[symbol].iter().map(|token| vec![self.grammar.name(token)]))
                .collect(),
        )
    }

    fn follow(&self, symbol: SymbolId) -> Option<Vec<Names<'a>>> {
        let Analysis { k, sets, words, .. } = self.analysis;
        if *k > 1 {
            return Some(self.spell(&words.as_ref()?.follow[symbol]));
        }
        Some(sets.follow[symbol].iter().map(|token| vec![self.grammar.name(token)]).collect())
    }

    fn spell(&self, words: &[Word]) -> Vec<Names<'a>> {
        let Some(sets) = &self.analysis.words else { return Vec::new() };
        words.iter().map(|&word| names(self.grammar, &sets.packing.tokens(word))).collect()
    }
}

/// Why a grammar is not in a class.
pub fn reason(grammar: &Grammar, reason: &Reason) -> String {
    let rule = |rule: RuleId| format!("rule {rule} ({})", grammar.rule_text(rule));
    match reason {
        Reason::LeftRecursion(cycle) => {
            let rules: Vec<String> = cycle.iter().copied().map(rule).collect();
            let symbol = grammar.name(grammar.rules[cycle[0]].lhs);
            format!("{symbol} is left-recursive by {}", rules.join(", then "))
        }
        Reason::Ll(LlConflict { lookahead, rule: later, rival }) => {
            let lookahead = names(grammar, lookahead).join(" ");
            let rival = rival.map_or("the end of the list".into(), rule);
            format!("{lookahead} predicts both {rival} and {}", rule(*later))
        }
        Reason::Lr(LrConflict { lookahead, items }) => {
            let [first, second] = items.map(|item| {
                let action =
                    if grammar.next_symbol(item).is_some() { "shift in" } else { "reduce" };
                format!("{action} rule {} ({})", grammar.rule_of(item), trace::item(grammar, item))
            });
            match names(grammar, lookahead).join(" ").as_str() {
                "" => format!("{first} or {second}"),
                lookahead => format!("on {lookahead}, {first} or {second}"),
            }
        }
    }
}

/// A rule without the token that chooses among start symbols.
fn rule_text(grammar: &Grammar, rule: RuleId) -> String {
    match grammar.starts().nth(rule.0 as usize) {
        Some(start) => format!("$accept: {} {}", grammar.name(start), grammar.name(SymbolId::END)),
        None => grammar.rule_text(rule),
    }
}

fn names<'a>(grammar: &'a Grammar, tokens: &[SymbolId]) -> Names<'a> {
    tokens.iter().map(|&token| grammar.name(token)).collect()
}

/// Writes each title with its words, wrapped under one another.
fn write_lists(
    rows: Vec<(String, Vec<Names>)>,
    if_empty: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let widths = rows.iter().map(|(title, _)| title.chars().count());
    let width = widths.max().unwrap_or(0).min(PAGE_WIDTH / 2);
    for (title, words) in rows {
        let mut line =
            format!("  {title:width$}  {}", if words.is_empty() { if_empty } else { "" });
        for (index, word) in words.iter().enumerate() {
            let word = if word.is_empty() { "%empty".into() } else { word.join(" ") };
            if index > 0 && line.len() + word.len() + 3 > PAGE_WIDTH {
                writeln!(out, "{line},")?;
                line = " ".repeat(width + 4);
            } else if index > 0 {
                line.push_str(", ");
            }
            line.push_str(&word);
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
