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
use crate::support::bitset::BitSet;
use std::io::{self, Write};

/// Lists are wrapped, and grids given up, beyond this many columns.
const PAGE_WIDTH: usize = 100;

/// An analysis with the grammar that names its symbols.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
}

/// A cycle of left recursion is named up to this many rules.
const MAX_CYCLE: usize = 100;

/// A set of lookaheads. Thousands of symbols may each have thousands, so none is held spelt out.
type Lookaheads<'a> = Box<dyn Iterator<Item = Vec<SymbolId>> + 'a>;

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
        let kinds = self.symbol_kinds();
        let width = title_width(kinds.iter().map(|kind| kind.0));
        for (title, symbols) in kinds {
            let symbols = Box::new(symbols.into_iter().map(|symbol| vec![symbol]));
            write_list(grammar, &title.replace('_', "-"), width, symbols, "none", out)?;
        }
        let width = title_width(self.nonterminals().map(|symbol| grammar.name(symbol)));
        for (title, sets) in [("FIRST", Self::first as fn(&Self, _) -> _), ("FOLLOW", Self::follow)]
        {
            writeln!(out, "\n{title}{}\n", if k == 1 { String::new() } else { format!("_{k}") })?;
            if !self.has_sets() {
                writeln!(out, "  unknown: past the work limit")?;
                continue;
            }
            for symbol in self.nonterminals() {
                write_list(grammar, grammar.name(symbol), width, sets(self, symbol), "", out)?;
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

    /// Whether the limit has left FIRST and FOLLOW whole.
    fn has_sets(&self) -> bool {
        self.analysis.k == 1 || self.analysis.words.is_some()
    }

    fn first(&self, symbol: SymbolId) -> Lookaheads<'a> {
        let Analysis { sets, words, .. } = self.analysis;
        let Some(words) = words else {
            let empty = sets.nullable[symbol].then(Vec::new);
            return Box::new(empty.into_iter().chain(singles(&sets.first[symbol])));
        };
        self.unpack(&words.first[symbol])
    }

    fn follow(&self, symbol: SymbolId) -> Lookaheads<'a> {
        match &self.analysis.words {
            Some(words) => self.unpack(&words.follow[symbol]),
            None => singles(&self.analysis.sets.follow[symbol]),
        }
    }

    fn unpack(&self, words: &'a [Word]) -> Lookaheads<'a> {
        let packing = self.analysis.words.as_ref().expect("the words come from the sets").packing;
        Box::new(words.iter().map(move |&word| packing.tokens(word)))
    }
}

fn singles(tokens: &BitSet<SymbolId>) -> Lookaheads<'_> {
    Box::new(tokens.iter().map(|token| vec![token]))
}

/// Why a grammar is not in a class.
pub fn reason(grammar: &Grammar, reason: &Reason) -> String {
    let rule = |rule: RuleId| format!("rule {rule} ({})", grammar.rule_text(rule));
    match reason {
        Reason::LeftRecursion(cycle) => {
            let more =
                (cycle.len() > MAX_CYCLE).then(|| format!("{} more", cycle.len() - MAX_CYCLE));
            let rules: Vec<String> =
                cycle.iter().take(MAX_CYCLE).copied().map(rule).chain(more).collect();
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

fn names<'a>(grammar: &'a Grammar, tokens: &[SymbolId]) -> Vec<&'a str> {
    tokens.iter().map(|&token| grammar.name(token)).collect()
}

fn title_width(titles: impl Iterator<Item = impl AsRef<str>>) -> usize {
    titles.map(|title| title.as_ref().chars().count()).max().unwrap_or(0).min(PAGE_WIDTH / 2)
}

/// Writes a title, padded to `width`, and then its words, wrapped under one another.
fn write_list(
    grammar: &Grammar,
    title: &str,
    width: usize,
    words: Lookaheads,
    if_empty: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut words = words.enumerate().peekable();
    let mut line = format!("  {title:width$}  {}", words.peek().map_or(if_empty, |_| ""));
    for (index, word) in words {
        let word = if word.is_empty() { "%empty".into() } else { names(grammar, &word).join(" ") };
        if index > 0 && line.len() + word.len() + 3 > PAGE_WIDTH {
            writeln!(out, "{line},")?;
            line = " ".repeat(width + 4);
        } else if index > 0 {
            line.push_str(", ");
        }
        line.push_str(&word);
    }
    writeln!(out, "{}", line.trim_end())
}
