//! The rules that no input has used.
//!
//! One alternative of the text may be many rules: one for each use of its `%rule`, and one for each
//! way to write out its `%inline` symbols and optional parts. It counts as used if any of them is.

use crate::diagnostics::{Sources, Span};
use crate::grammar::{Grammar, Origin, RuleId, SymbolId};
use crate::support::index::IdVec;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

pub struct Coverage<'a> {
    grammar: &'a Grammar,
    is_used: IdVec<RuleId, bool>,
}

impl<'a> Coverage<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, is_used: IdVec::filled(false, grammar.rules.len()) }
    }

    pub fn note(&mut self, rule: RuleId) {
        self.is_used[rule] = true;
        for &reduction in &self.grammar.rules[rule].reductions {
            self.is_used[self.grammar.reduced_by(reduction)] = true;
        }
    }

    pub fn write(&self, sources: &Sources, out: &mut dyn Write) -> io::Result<()> {
        let alternatives = self.alternatives();
        let mut unused = Vec::from_iter(alternatives.iter().filter(|(_, it)| !self.is_used[**it]));
        // An unused group is not listed if the alternative around it is unused too.
        unused.sort_by_key(|(span, _)| (span.file, span.start, Reverse(span.end)));
        unused
            .dedup_by(|(inner, _), (outer, _)| inner.file == outer.file && inner.start < outer.end);
        match unused.len() {
            0 => return writeln!(out, "The inputs use every rule."),
            1 => writeln!(out, "No input uses this rule:")?,
            count => writeln!(out, "No input uses these {count} rules:")?,
        }
        for (&span, &id) in unused {
            let (file, rule) = (&sources.files[span.file], &self.grammar.rules[id]);
            let words = Vec::from_iter(file.text[span.range()].split_whitespace());
            let text = if rule.rhs.is_empty() { "%empty".into() } else { words.join(" ") };
            // A use of a `%rule` is named as in `list(item)`, and a group as in `(a | b)`.
            let shown = match self.grammar.name(rule.lhs).split('(').next() {
                None | Some("") => format!("({text})"),
                Some(name) => format!("{name}: {text}"),
            };
            writeln!(out, "  {}:{}: {shown}", file.path.display(), sources.line(span))?;
        }
        Ok(())
    }

    /// The alternatives that a user has written, each with one of its rules: a used one, if there is
    /// any. Repair takes the place of `error` rules here, so no input can use those.
    fn alternatives(&self) -> BTreeMap<Span, RuleId> {
        let (grammar, mut alternatives) = (self.grammar, BTreeMap::new());
        for id in grammar.rule_ids().chain(grammar.replaced_rules()) {
            let rule = &grammar.rules[id];
            let lhs = &grammar.symbols[rule.lhs];
            let is_written = !lhs.is_built_in
                && !matches!(lhs.origin, Origin::BuiltIn | Origin::MidRule)
                && rule.reductions.is_empty()
                && rule.span != Span::NOWHERE;
            if is_written && !rule.rhs.contains(&SymbolId::ERROR) {
                let known = alternatives.entry(rule.span).or_insert(id);
                if self.is_used[id] {
                    *known = id;
                }
            }
        }
        alternatives
    }
}
