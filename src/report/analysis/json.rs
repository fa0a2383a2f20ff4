//! The analysis for tools.

use super::{Names, Report, reason};
use crate::analysis::classes::Verdict;
use crate::grammar::SymbolId;
use crate::support::json::{array, object, string};

/// One object, on one line. What the limit cut short is `null`.
pub fn text(report: &Report) -> String {
    let grammar = report.grammar;
    let mut fields = vec![("k", report.analysis.k.to_string())];
    for (key, symbols) in report.symbol_kinds() {
        fields.push((key, array(symbols.into_iter().map(|symbol| string(grammar.name(symbol))))));
    }
    fields.push(("first", sets(report, &|symbol| report.first(symbol))));
    fields.push(("follow", sets(report, &|symbol| report.follow(symbol))));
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
    fields.extend([("classes", object(classes)), ("reasons", object(reasons))]);
    object(fields) + "\n"
}

fn sets<'a>(report: &Report, set_of: &dyn Fn(SymbolId) -> Option<Vec<Names<'a>>>) -> String {
    let field = |symbol| {
        let words = set_of(symbol)?.into_iter().map(|word| array(word.into_iter().map(string)));
        Some((report.grammar.name(symbol), array(words)))
    };
    report.nonterminals().map(field).collect::<Option<Vec<_>>>().map_or("null".into(), object)
}
