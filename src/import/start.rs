//! The start rule, and the `EOF` at its end.
//!
//! ANTLR can begin at any rule, and reads to the end of the input only where a rule says `EOF`.
//! lrgen always reads to the end, so an `EOF` at the end of the start rule is removed. Any other
//! `EOF` stays, as a name for the end of the input.

use super::files::Grammar;
use super::syntax::{self, Alternative, Count, EOF, Element, Kind, Repeat, Rule};
use crate::diagnostics::{Diagnostic, Diagnostics, Failed, excerpt, nearest};
use crate::support::hash::{HashMap, HashSet};

/// The rules that were asked for, or else the likeliest one.
pub fn choose(
    grammar: &Grammar,
    asked: &[String],
    diagnostics: &mut Diagnostics,
) -> Result<Vec<String>, Failed> {
    let rules = &grammar.parser.rules;
    if let Some(name) = asked.iter().find(|&name| !rules.contains_key(name)) {
        let error = Diagnostic::error(format!("there is no parser rule `{}`", excerpt(name)));
        let help = match nearest(name, rules.keys().map(String::as_str)) {
            Some(meant) => format!("did you mean `--start {meant}`?"),
            None => "`--start` names the rule for a whole input".into(),
        };
        return Err(diagnostics.fail(error.help(help)));
    }
    if !asked.is_empty() {
        let mut seen = HashSet::default();
        return Ok(asked.iter().filter(|&name| seen.insert(name)).cloned().collect());
    }
    let uses = count_uses(grammar);
    let unused = Vec::from_iter(rules.values().filter(|it| !uses.contains_key(&it.name.text)));
    let mut candidates = Vec::from_iter(unused.iter().copied().filter(|rule| has_eof(rule)));
    if candidates.is_empty() {
        // Among the first rule and the rules that nothing uses, take the one that reaches the most
        // others.
        candidates = rules.values().take(1).chain(unused).collect();
        candidates.dedup_by_key(|rule| &rule.name.text);
        candidates.sort_by_cached_key(|rule| {
            std::cmp::Reverse(reachable(grammar, std::slice::from_ref(&rule.name.text)).len())
        });
    }
    let start = &candidates[0].name;
    if let Some(other) = candidates.get(1) {
        diagnostics.push(
            Diagnostic::remark(format!("`{}` is taken for the start rule", excerpt(&start.text)))
                .at(start.span, "")
                .also(other.name.span, "it could also be this one")
                .help("choose with `--start RULE`, which may be given several times"),
        );
    }
    Ok(vec![start.text.clone()])
}

/// The parser rules that an input can use.
pub fn reachable(grammar: &Grammar, starts: &[String]) -> HashSet<String> {
    let mut seen = HashSet::default();
    let mut pending = Vec::from_iter(starts.iter().map(String::as_str));
    while let Some(name) = pending.pop() {
        if let Some(rule) = grammar.parser.rules.get(name)
            && seen.insert(name.to_owned())
        {
            syntax::walk(&rule.alternatives, &mut |element| pending.extend(element.name()));
        }
    }
    seen
}

/// Drops each `EOF` that nothing can follow.
pub fn drop_final_eof(grammar: &mut Grammar) {
    let mut uses = count_uses(grammar);
    let rules = &mut grammar.parser.rules;
    let mut pending = Vec::from_iter(rules.keys().filter(|it| !uses.contains_key(*it)).cloned());
    while let Some(name) = pending.pop() {
        let Some(rule) = rules.get_mut(&name) else { continue };
        // A rule is also at the end of the input once all of its uses are known to be.
        drop_from(&mut rule.alternatives, &mut |last| {
            let count = uses.entry(last.into()).or_insert(1);
            *count -= 1;
            pending.extend((*count == 0).then(|| last.to_owned()));
        });
    }
}

/// Calls `at_end` with each name other than `EOF` that an alternative ends with.
fn drop_from(alternatives: &mut [Alternative], at_end: &mut dyn FnMut(&str)) {
    for alternative in alternatives {
        if alternative.elements.last_mut().is_some_and(|last| is_dropped(last, at_end)) {
            let comments = alternative.elements.pop().into_iter().flat_map(|it| it.comments);
            alternative.comments.after.splice(..0, comments);
        }
    }
}

fn is_dropped(element: &mut Element, at_end: &mut dyn FnMut(&str)) -> bool {
    match &mut element.kind {
        Kind::Name(name) if name == EOF => return true,
        Kind::Name(name) => at_end(name),
        Kind::Group(alternatives) => drop_from(alternatives, at_end),
        Kind::Repeat(inner, Repeat { count: Count::Optional, .. }) => {
            return is_dropped(inner, at_end);
        }
        Kind::Repeat(inner, _) => return inner.name() == Some(EOF),
        _ => {}
    }
    false
}

fn count_uses(grammar: &Grammar) -> HashMap<String, usize> {
    let mut uses = HashMap::default();
    for rule in grammar.parser.rules.values() {
        syntax::walk(&rule.alternatives, &mut |element| {
            element.name().inspect(|&name| *uses.entry(name.into()).or_default() += 1);
        });
    }
    uses
}

fn has_eof(rule: &Rule) -> bool {
    let mut found = false;
    syntax::walk(&rule.alternatives, &mut |element| found |= element.name() == Some(EOF));
    found
}
