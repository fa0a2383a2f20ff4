//! A grammar that can be edited: bare rules over the original tokens.

use super::MAX_STEPS;
use crate::grammar::{Grammar, Origin, RuleId, SymbolId, deriving};
use crate::support::budget::{Budget, Exhausted};
use crate::support::hash::{HashMap, HashSet};
use crate::support::index::{Id, IdVec};

/// A new name is cut to this length before it is made unique.
const MAX_NAME: usize = 60;

#[derive(Clone)]
pub struct Alternative {
    pub symbols: Vec<SymbolId>,
    /// The grammar's rule, if this is still that rule.
    pub source: Option<RuleId>,
}

pub struct Rules<'a> {
    pub grammar: &'a Grammar,
    /// A token has none, and neither has a nonterminal that is gone.
    pub alternatives: IdVec<SymbolId, Vec<Alternative>>,
    /// A name that Bison reads, for each nonterminal.
    pub names: IdVec<SymbolId, String>,
    /// The original nonterminal that each was made for, and is printed after.
    pub families: IdVec<SymbolId, SymbolId>,
    budget: Budget,
    /// The names in use, each with the last number that was put after it.
    taken: HashMap<String, usize>,
}

impl<'a> Rules<'a> {
    /// Takes the useless rules too, and leaves out the symbols of mid-rule actions.
    pub fn new(grammar: &'a Grammar) -> Self {
        let symbols = &grammar.symbols;
        let identifiers = symbols.iter().filter_map(|symbol| symbol.identifier.clone());
        let mut rules = Self {
            grammar,
            alternatives: IdVec::filled(Vec::new(), symbols.len()),
            names: symbols.iter().map(|symbol| symbol.name.clone()).collect(),
            families: symbols.ids().collect(),
            budget: Budget::new(MAX_STEPS),
            taken: identifiers.map(|name| (name, 1)).collect(),
        };
        for (id, symbol) in symbols.entries() {
            if matches!(symbol.origin, Origin::Shorthand | Origin::Repetition) {
                rules.names[id] = rules.unique(&identifier(&symbol.name));
            }
        }
        let is_action = |symbol: SymbolId| symbols[symbol].origin == Origin::MidRule;
        for (id, rule) in grammar.rules.entries() {
            if rule.lhs != grammar.accept() && !is_action(rule.lhs) {
                let symbols =
                    rule.rhs.iter().copied().filter(|&symbol| !is_action(symbol)).collect();
                rules.alternatives[rule.lhs].push(Alternative { symbols, source: Some(id) });
            }
        }
        rules
    }

    pub fn is_token(&self, symbol: SymbolId) -> bool {
        self.grammar.is_token(symbol)
    }

    /// The nonterminals that have rules now.
    pub fn nonterminals(&self) -> Vec<SymbolId> {
        self.alternatives.ids().filter(|&id| !self.alternatives[id].is_empty()).collect()
    }

    pub fn bodies(&self, lhs: SymbolId) -> impl Iterator<Item = &[SymbolId]> {
        self.alternatives[lhs].iter().map(|alternative| alternative.symbols.as_slice())
    }

    /// Removes the rules of `lhs`, and returns their right sides.
    pub fn take(&mut self, lhs: SymbolId) -> Vec<Vec<SymbolId>> {
        let alternatives = std::mem::take(&mut self.alternatives[lhs]);
        alternatives.into_iter().map(|alternative| alternative.symbols).collect()
    }

    /// Replaces the rules of `lhs`, leaving out repeats.
    pub fn set(&mut self, lhs: SymbolId, bodies: Vec<Vec<SymbolId>>) {
        let mut seen = HashSet::default();
        let distinct = bodies.into_iter().filter(|body| seen.insert(body.clone()));
        self.alternatives[lhs] =
            distinct.map(|symbols| Alternative { symbols, source: None }).collect();
    }

    /// A new right side, which counts towards the limit.
    pub fn join(&mut self, parts: &[&[SymbolId]]) -> Result<Vec<SymbolId>, Exhausted> {
        self.spend(1 + parts.iter().map(|part| part.len()).sum::<usize>())?;
        Ok(parts.concat())
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        self.budget.spend(steps)
    }

    /// A new nonterminal, named after the original that `parent` was made for.
    pub fn helper(&mut self, parent: SymbolId, suffix: &str) -> SymbolId {
        let family = self.families[parent];
        self.add_symbol(format!("{}_{suffix}", self.names[family]), Some(family))
    }

    /// A new nonterminal that derives `token` alone.
    pub fn wrapper(&mut self, token: SymbolId) -> SymbolId {
        let symbol = &self.grammar.symbols[token];
        let name = identifier(symbol.identifier.as_ref().unwrap_or(&symbol.name));
        let id = self.add_symbol(format!("t_{name}"), None);
        self.set(id, vec![vec![token]]);
        id
    }

    fn add_symbol(&mut self, name: String, family: Option<SymbolId>) -> SymbolId {
        let name = self.unique(&name);
        let id = self.names.push(name);
        self.alternatives.push(Vec::new());
        self.families.push(family.unwrap_or(id))
    }

    fn unique(&mut self, name: &str) -> String {
        let stem: String = name.chars().take(MAX_NAME).collect();
        let mut name = stem.clone();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(stem.clone()).or_default();
            *number += 1;
            name = format!("{stem}{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }

    pub fn nullable(&self) -> IdVec<SymbolId, bool> {
        self.derive_only(false)
    }

    /// The symbols that derive the empty word or, `with_tokens`, any word.
    fn derive_only(&self, with_tokens: bool) -> IdVec<SymbolId, bool> {
        let given = self.grammar.tokens().filter(|_| with_tokens).collect();
        let rules_of = |lhs| self.bodies(lhs).map(move |body| (lhs, body));
        deriving(
            self.alternatives.len(),
            &mut self.nonterminals().into_iter().flat_map(rules_of),
            given,
        )
    }

    /// Removes what derives no sentence, and then what no start symbol reaches.
    pub fn reduce(&mut self) {
        let productive = self.derive_only(true);
        let mut kept = IdVec::filled(Vec::new(), self.alternatives.len());
        let mut reached: Vec<SymbolId> = self.grammar.starts().collect();
        while let Some(lhs) = reached.pop() {
            for alternative in std::mem::take(&mut self.alternatives[lhs]) {
                if alternative.symbols.iter().all(|&symbol| productive[symbol]) {
                    reached.extend(&alternative.symbols);
                    kept[lhs].push(alternative);
                }
            }
        }
        self.alternatives = kept;
    }

    /// Takes the start symbols that `wanted` picks out of all right sides: a helper takes over
    /// their rules and their uses.
    pub fn isolate_starts(&mut self, wanted: impl Fn(SymbolId) -> bool) {
        let mut used = HashSet::default();
        self.alternatives
            .iter()
            .flatten()
            .for_each(|rule| used.extend(rule.symbols.iter().copied()));
        let starts = self.grammar.starts().filter(|&start| wanted(start) && used.contains(&start));
        let inner: Vec<_> = starts.map(|start| (start, self.helper(start, "inner"))).collect();
        let mut renamed: IdVec<SymbolId, SymbolId> =
            (0..self.names.len()).map(SymbolId::new).collect();
        inner.iter().for_each(|&(start, helper)| renamed[start] = helper);
        for symbol in self.alternatives.iter_mut().flatten().flat_map(|rule| &mut rule.symbols) {
            *symbol = renamed[*symbol];
        }
        for (start, helper) in inner {
            self.alternatives[helper] = std::mem::take(&mut self.alternatives[start]);
            self.set(start, vec![vec![helper]]);
        }
    }
}

/// An identifier that recalls a symbol's spelling: `item*` gives `item_list`, `'+'` gives `plus`.
fn identifier(spelling: &str) -> String {
    const MARKS: &str = "+plus -minus *star /slash %percent =equals <less >greater (lparen )rparen \
                         [lbracket ]rbracket {lbrace }rbrace ,comma ;semicolon :colon .dot !bang \
                         ?question &ampersand |bar ^caret ~tilde @at #hash $dollar";
    let (mut text, mut quote) = (String::new(), None);
    for c in spelling.chars() {
        let word = match (quote, c) {
            (_, 'a'..='z' | 'A'..='Z' | '0'..='9') => {
                text.push(c);
                continue;
            }
            (None, '\'' | '"') => {
                quote = Some(c);
                ""
            }
            (Some(open), _) if c == open => {
                quote = None;
                ""
            }
            (Some(_), _) => MARKS.split(' ').find_map(|mark| mark.strip_prefix(c)).unwrap_or(""),
            (None, '*') => "list",
            (None, '+') => "list1",
            (None, '?') => "opt",
            (None, '|') => "or",
            (None, _) => "",
        };
        text.extend([" ", word, " "]);
    }
    let name = Vec::from_iter(text.split_whitespace()).join("_");
    let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic()) && !name.starts_with("YY");
    if is_plain { name } else { format!("x{name}") }
}
