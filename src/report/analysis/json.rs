//! The analysis for tools.

use super::{Lookaheads, Report, reason};
use crate::analysis::classes::Verdict;
use crate::grammar::SymbolId;
use crate::support::json::{array, object, string};
use std::io::{self, Write};

/// One object, on one line. What the limit cut short is `null`.
pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let grammar = report.grammar;
    write!(out, r#"{{"k": {}"#, report.analysis.k)?;
    for (key, symbols) in report.symbol_kinds() {
        let names = symbols.into_iter().map(|symbol| string(grammar.name(symbol)));
        write!(out, r#", "{key}": {}"#, array(names))?;
    }
    write!(out, r#", "first": "#)?;
    write_sets(report, &|symbol| report.first(symbol), out)?;
    write!(out, r#", "follow": "#)?;
    write_sets(report, &|symbol| report.follow(symbol), out)?;
    let (mut classes, mut reasons) = (Vec::new(), Vec::new());
    for (key, _, verdict) in report.classes() {
        let value = match verdict {
            Verdict::Yes => "true",
            Verdict::Unknown => "null",
            Verdict::No(why) => {
                reasons.push((key, string(&reason(grammar, why))));
                "false"
            }
        };
        classes.push((key, value.into()));
    }
    writeln!(out, r#", "classes": {}, "reasons": {}}}"#, object(classes), object(reasons))
}

fn write_sets<'a>(
    report: &Report,
    set_of: &dyn Fn(SymbolId) -> Lookaheads<'a>,
    out: &mut dyn Write,
) -> io::Result<()> {
    if !report.has_sets() {
        return write!(out, "null");
    }
    let comma = |index| if index > 0 { ", " } else { "" };
    write!(out, "{{")?;
    for (index, symbol) in report.nonterminals().enumerate() {
        write!(out, "{}{}: [", comma(index), string(report.grammar.name(symbol)))?;
        for (index, word) in set_of(symbol).enumerate() {
            let names = word.into_iter().map(|token| string(report.grammar.name(token)));
            write!(out, "{}{}", comma(index), array(names))?;
        }
        write!(out, "]")?;
    }
    write!(out, "}}")
}
