//! The LL table: a grid of rule numbers if it fits the page, or else the lookaheads of each rule.

use super::{PAGE_WIDTH, Report, grid, names, write_lists};
use crate::analysis::classes::ll::Prediction;
use crate::analysis::classes::{Analysis, Verdict};
use crate::analysis::ll::{entries, is_list, rounds};
use crate::grammar::{RuleId, SymbolId};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

/// One decision: its title, and the lookaheads of each choice. `None` leaves a list.
struct Row {
    title: String,
    choices: BTreeMap<Option<RuleId>, Vec<Vec<SymbolId>>>,
}

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let grammar = report.grammar;
    writeln!(out, "\nLL({}) table\n", report.analysis.k)?;
    let Some(rows) = (if report.analysis.k == 1 { Some(narrow(report)) } else { wide(report) })
    else {
        return writeln!(out, "  unknown: past the work limit");
    };
    let label = |choice: &Option<RuleId>| choice.map_or("leave".into(), |rule| rule.to_string());
    let columns: BTreeSet<_> = rows.iter().flat_map(|row| row.choices.values().flatten()).collect();
    if columns.len() < PAGE_WIDTH / 3 {
        let titles = columns.iter().map(|word| names(grammar, word).join(" "));
        let mut cells = vec![Vec::from_iter(std::iter::once(String::new()).chain(titles))];
        for row in &rows {
            let cell = |word: &&Vec<SymbolId>| {
                let choices = row.choices.iter().filter(|(_, words)| words.contains(word));
                Vec::from_iter(choices.map(|(choice, _)| label(choice))).join("/")
            };
            cells
                .push(std::iter::once(row.title.clone()).chain(columns.iter().map(cell)).collect());
        }
        if grid::width(cells.iter().cloned()) <= PAGE_WIDTH {
            return grid::write(&cells, out);
        }
    }
    let lists = rows.iter().flat_map(|row| {
        row.choices.iter().map(|(choice, words)| {
            let words = words.iter().map(|word| names(grammar, word));
            (format!("{} -> {}", row.title, label(choice)), words.collect())
        })
    });
    write_lists(lists.collect(), "", out)
}

fn narrow(report: &Report) -> Vec<Row> {
    let (grammar, ll1) = (report.grammar, &report.analysis.ll1);
    let choice = |rule| (Some(rule), ll1.predict[rule].iter().map(|token| vec![token]).collect());
    let mut rows = Vec::new();
    for symbol in report.nonterminals() {
        let title = grammar.name(symbol);
        rows.push(Row {
            title: title.into(),
            choices: entries(grammar, symbol).map(choice).collect(),
        });
        if is_list(grammar, symbol) {
            let exits = (None, ll1.exits[symbol].iter().map(|token| vec![token]).collect());
            let choices = rounds(grammar, symbol).map(choice).chain([exits]).collect();
            rows.push(Row { title: format!("{title} again"), choices });
        }
    }
    rows
}

/// In a table that is not the strong one, a row's title says what follows its symbol there.
fn wide(report: &Report) -> Option<Vec<Row>> {
    let Analysis { ll_table, classes, .. } = report.analysis;
    let table = ll_table.as_ref()?;
    let row = |title, predictions: &[Prediction]| {
        let mut choices: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for &(word, choice) in predictions {
            choices.entry(choice).or_default().push(table.packing.tokens(word));
        }
        Row { title, choices }
    };
    let mut rows = Vec::new();
    for context in table.rows.iter().skip(1) {
        let mut title = report.grammar.name(context.symbol).to_owned();
        if classes.ll == Verdict::Yes && matches!(classes.strong_ll, Verdict::No(_)) {
            let follow = report.spell(&context.follow).into_iter().map(|word| word.join(" "));
            title = format!("{title} before {{{}}}", Vec::from_iter(follow).join(", "));
        }
        rows.push(row(title.clone(), &context.enter));
        if !context.repeat.is_empty() {
            rows.push(row(format!("{title} again"), &context.repeat));
        }
    }
    Some(rows)
}
