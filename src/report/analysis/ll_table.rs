//! The LL table: a grid of rule numbers if it fits the page, or else the lookaheads of each rule.

use super::{Lookaheads, PAGE_WIDTH, Report, grid, names, singles, title_width, write_list};
use crate::analysis::classes::ll::{LlTable, Prediction};
use crate::analysis::classes::words::Word;
use crate::analysis::classes::{Analysis, Verdict};
use crate::analysis::ll::{entries, is_list, rounds};
use crate::grammar::{RuleId, SymbolId};
use crate::support::bitset::BitSet;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

/// A row's title names at most this many of the words that follow its symbol.
const MAX_CONTEXT: usize = 100;

/// One decision: its title, and the lookaheads of each choice. `None` leaves a list.
struct Row<'a> {
    title: String,
    choices: BTreeMap<Option<RuleId>, Predicted<'a>>,
}

enum Predicted<'a> {
    Tokens(&'a BitSet<SymbolId>),
    Words(Vec<Word>),
}

/// The table may be far larger spelt out than it is in the analysis, so each pass over it makes
/// the rows anew, one at a time.
pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let Analysis { k, ll_table, .. } = report.analysis;
    writeln!(out, "\nLL({k}) table\n")?;
    if *k > 1 && ll_table.is_none() {
        return writeln!(out, "  unknown: past the work limit");
    }
    if let Some(cells) = as_grid(report) {
        return grid::write(&cells, out);
    }
    let title = |row: &Row, choice| format!("{} -> {}", row.title, label(choice));
    let widest = |row: Row| title_width(row.choices.keys().map(|&choice| title(&row, choice)));
    let width = rows(report).map(widest).max().unwrap_or(0);
    for row in rows(report) {
        for (&choice, predicted) in &row.choices {
            let words = lookaheads(report, predicted);
            write_list(report.grammar, &title(&row, choice), width, words, "", out)?;
        }
    }
    Ok(())
}

/// `None` if it is wider than the page.
fn as_grid(report: &Report) -> Option<Vec<Vec<String>>> {
    let mut columns = BTreeSet::new();
    for row in rows(report) {
        for word in row.choices.values().flat_map(|predicted| lookaheads(report, predicted)) {
            if columns.insert(word) && columns.len() >= PAGE_WIDTH / 3 {
                return None;
            }
        }
    }
    let titles = columns.iter().map(|word| names(report.grammar, word).join(" "));
    let mut cells = vec![Vec::from_iter(std::iter::once(String::new()).chain(titles))];
    for row in rows(report) {
        let cell = |word: &Vec<SymbolId>| {
            let choices = row.choices.iter();
            let choices = choices.filter(|(_, it)| lookaheads(report, it).any(|own| own == *word));
            Vec::from_iter(choices.map(|(&choice, _)| label(choice))).join("/")
        };
        cells.push(std::iter::once(row.title.clone()).chain(columns.iter().map(cell)).collect());
        if grid::width(cells.last().cloned().into_iter()) > PAGE_WIDTH {
            return None;
        }
    }
    (grid::width(cells.iter().cloned()) <= PAGE_WIDTH).then_some(cells)
}

fn label(choice: Option<RuleId>) -> String {
    choice.map_or("leave".into(), |rule| rule.to_string())
}

fn lookaheads<'a>(report: &Report<'a>, predicted: &'a Predicted) -> Lookaheads<'a> {
    match predicted {
        Predicted::Tokens(tokens) => singles(tokens),
        Predicted::Words(words) => report.unpack(words),
    }
}

fn rows<'a>(report: &'a Report) -> Box<dyn Iterator<Item = Row<'a>> + 'a> {
    match &report.analysis.ll_table {
        Some(table) => Box::new(wide(report, table)),
        None => Box::new(narrow(report)),
    }
}

fn narrow<'a>(report: &'a Report) -> impl Iterator<Item = Row<'a>> {
    let (grammar, ll1) = (report.grammar, &report.analysis.ll1);
    let choice = move |rule| (Some(rule), Predicted::Tokens(&ll1.predict[rule]));
    report.nonterminals().flat_map(move |symbol| {
        let title = grammar.name(symbol);
        let enter =
            Row { title: title.into(), choices: entries(grammar, symbol).map(choice).collect() };
        let again = is_list(grammar, symbol).then(|| {
            let exits = (None, Predicted::Tokens(&ll1.exits[symbol]));
            let choices = rounds(grammar, symbol).map(choice).chain([exits]).collect();
            Row { title: format!("{title} again"), choices }
        });
        std::iter::once(enter).chain(again)
    })
}

/// In a table that is not the strong one, a row's title says what follows its symbol there.
fn wide<'a>(report: &'a Report, table: &'a LlTable) -> impl Iterator<Item = Row<'a>> {
    let classes = &report.analysis.classes;
    let row = |title, predictions: &[Prediction]| {
        let mut choices: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(word, choice) in predictions {
            choices.entry(choice).or_default().push(word);
        }
        let choices = choices.into_iter().map(|(choice, words)| (choice, Predicted::Words(words)));
        Row { title, choices: choices.collect() }
    };
    table.rows.iter().skip(1).flat_map(move |context| {
        let mut title = report.grammar.name(context.symbol).to_owned();
        if classes.ll == Verdict::Yes && matches!(classes.strong_ll, Verdict::No(_)) {
            let follow = report.unpack(&context.follow).take(MAX_CONTEXT);
            let follow = follow.map(|word| names(report.grammar, &word).join(" "));
            let more = (context.follow.len() > MAX_CONTEXT).then(|| "…".into());
            title = format!("{title} before {{{}}}", Vec::from_iter(follow.chain(more)).join(", "));
        }
        let again =
            (!context.repeat.is_empty()).then(|| row(format!("{title} again"), &context.repeat));
        std::iter::once(row(title, &context.enter)).chain(again)
    })
}
