//! A scanner's DFA, as text and for Graphviz.

use super::dot;
use crate::diagnostics::{Sources, Span, excerpt};
use crate::lexer::{DEAD, Dfa, Scanner, entry};
use crate::support::collect::CollectVec;
use crate::support::hash::IndexMap;
use crate::support::sort::IndirectSort;
use std::fmt;

/// A class with more ranges than this is cut short.
const MAX_RANGES: usize = 12;

/// Its `Display` is the text of the report.
pub struct Text<'a> {
    pub scanner: &'a Scanner,
    pub sources: &'a Sources,
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { scanner, sources } = self;
        let (lexicon, dfa) = (&scanner.lexicon, &scanner.dfa);
        write!(out, "Size\n\n    {}\n\n\nRules\n\n", sizes(scanner).join("\n    "))?;
        for (rule, number) in lexicon.rules.iter().zip(1..) {
            writeln!(
                out,
                "{number:5} {}  (line {})",
                pattern(rule.span, sources),
                sources.line(rule.span)
            )?;
        }
        out.write_str("\n\nStart conditions\n\n")?;
        for (name, state) in entries(scanner) {
            writeln!(out, "    {name}: state {state}")?;
        }
        let runs = Runs::new(dfa);
        for state in 1..dfa.state_count() as u32 {
            writeln!(out, "\n\nState {state}\n")?;
            let edges = runs.edges(state);
            let width = edges.iter().map(|edge| edge.1.chars().count()).max().unwrap_or(0);
            for (target, label) in edges {
                writeln!(out, "    {label:width$}  go to state {target}")?;
            }
            if let Some(rule) = accepted(scanner, state, sources) {
                writeln!(out, "    accept {rule}")?;
            }
        }
        Ok(())
    }
}

/// Its `Display` is the text for Graphviz.
pub struct Graph<'a> {
    pub scanner: &'a Scanner,
    pub sources: &'a Sources,
}

impl fmt::Display for Graph<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { scanner, sources } = self;
        let dfa = &scanner.dfa;
        write!(
            out,
            "digraph scanner {{\n  rankdir = LR\n  label = {}\n",
            quoted(&sizes(scanner).join("\n"))
        )?;
        out.write_str(
            "  node [fontname = courier, shape = circle]\n  edge [fontname = courier]\n\n",
        )?;
        for (index, (name, state)) in
            entries(scanner).iter().enumerate().filter(|(_, entry)| entry.1 != DEAD)
        {
            writeln!(
                out,
                "  start{index} [shape = plaintext, label = {}]\n  start{index} -> {state}",
                quoted(name)
            )?;
        }
        let runs = Runs::new(dfa);
        for state in 1..dfa.state_count() as u32 {
            if let Some(rule) = accepted(scanner, state, sources) {
                let label = quoted(&format!("{state}\n{rule}"));
                writeln!(out, "  {state} [shape = box, peripheries = 2, label = {label}]")?;
            }
            for (target, label) in runs.edges(state) {
                writeln!(out, "  {state} -> {target} [label = {}]", quoted(&label))?;
            }
        }
        out.write_str("}\n")
    }
}

fn sizes(scanner: &Scanner) -> [String; 3] {
    let (before, after) = (scanner.states_before_minimizing, scanner.dfa.state_count() - 1);
    [
        format!("NFA: {} states", scanner.nfa_states),
        format!("DFA: {before} states before minimising, {after} after"),
        format!("Classes of characters: {}", scanner.dfa.alphabet.count),
    ]
}

fn entries(scanner: &Scanner) -> Vec<(String, u32)> {
    let mut entries = Vec::new();
    for (id, condition) in scanner.lexicon.conditions.entries() {
        let [within, at_start] =
            [false, true].map(|at_start| scanner.dfa.entries[entry(id, at_start)]);
        entries.push((condition.name.clone(), within));
        if at_start != within {
            entries.push((format!("{} at the start of a line", condition.name), at_start));
        }
    }
    entries
}

fn accepted(scanner: &Scanner, state: u32, sources: &Sources) -> Option<String> {
    let number = scanner.dfa.accepts[state as usize] as usize;
    let rule = &scanner.lexicon.rules[number.checked_sub(1)?];
    Some(format!("rule {number}: {}", pattern(rule.span, sources)))
}

fn pattern(span: Span, sources: &Sources) -> String {
    excerpt(&sources.files[span.file].text[span.range()])
}

fn quoted(text: &str) -> String {
    dot::quote(text, "\\n")
}

/// The alphabet's runs of code points.
struct Runs<'a> {
    dfa: &'a Dfa,
    runs: Vec<(u32, u32, u16)>,
}

impl<'a> Runs<'a> {
    fn new(dfa: &'a Dfa) -> Self {
        Self { dfa, runs: dfa.alphabet.runs().collect_vec() }
    }

    /// Each next state, with the characters that lead to it.
    fn edges(&self, state: u32) -> Vec<(u32, String)> {
        let row = self.dfa.row(state);
        let mut edges: IndexMap<u32, Vec<(u32, u32)>> = IndexMap::default();
        for &(first, last, class) in self.runs.iter().filter(|run| row[run.2 as usize] != DEAD) {
            let ranges = edges.entry(row[class as usize]).or_default();
            match ranges.last_mut() {
                Some(range) if range.1 + 1 == first => range.1 = last,
                _ => ranges.push((first, last)),
            }
        }
        let mut edges = edges.iter().map(|(&to, ranges)| (to, self.label(ranges))).collect_vec();
        edges.sort_indirectly_by_key(|edge| edge.0);
        edges
    }

    fn label(&self, ranges: &[(u32, u32)]) -> String {
        let end = self.dfa.alphabet.end;
        let negated = ranges[0].0 == 0 && ranges[ranges.len() - 1].1 + 1 == end;
        let gaps = ranges.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1)).collect_vec();
        if negated && gaps.is_empty() {
            return "any".into();
        }
        let shown = if negated { &gaps } else { ranges };
        let mut out = String::from(if negated { "[^" } else { "[" });
        for &(first, last) in shown.iter().take(MAX_RANGES) {
            out += &self.character(first);
            out += if last > first + 1 { "-" } else { "" };
            if last > first {
                out += &self.character(last);
            }
        }
        out + if shown.len() > MAX_RANGES { "…]" } else { "]" }
    }

    fn character(&self, code: u32) -> String {
        match u8::try_from(code) {
            Ok(byte @ (b'-' | b']' | b'^')) => format!("\\{}", byte as char),
            Ok(byte @ (b'"' | b'\'')) => (byte as char).into(),
            Ok(byte) if byte.is_ascii() || self.dfa.alphabet.end == 0x100 => {
                byte.escape_ascii().to_string()
            }
            _ => format!("\\u{{{code:x}}}"),
        }
    }
}
