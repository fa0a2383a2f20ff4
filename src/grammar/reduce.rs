//! Finds the useless symbols and rules, and moves them to the end.

use super::{Grammar, ItemId, Rule, Symbol, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::digraph::Relation;
use crate::support::index::{Id, IdVec};

impl Grammar {
    /// Takes the tokens, then `$accept` and the other nonterminals, and the rules with those of
    /// `$accept` first. Tokens keep their numbers; nonterminals and rules keep their order among
    /// the useful and among the useless. The error is a start symbol that derives no sentence.
    pub fn new(
        mut symbols: Vec<Symbol>,
        token_count: usize,
        mut rules: Vec<Rule>,
    ) -> Result<Self, Box<Symbol>> {
        let accept = SymbolId::new(token_count);
        let replaced = rules.extract_if(.., |rule| rule.is_replaced).collect_vec();
        let tokens = (0..token_count).map(SymbolId::new).collect_vec();
        let productive = deriving(symbols.len(), &mut rules.iter().map(Rule::sides), tokens);
        for rule in rules.iter().take_while(|rule| rule.lhs == accept) {
            if let Some(start) = rule.rhs.iter().find(|&&symbol| !productive[symbol]) {
                return Err(Box::new(symbols[start.index()].clone()));
            }
        }
        let works = |rule: &Rule| rule.rhs.iter().all(|&symbol| productive[symbol]);
        let reachable = reachable(symbols.len(), accept, rules.iter().filter(|rule| works(rule)));
        let is_useful = |symbol: SymbolId| symbol < accept || reachable[symbol];

        let (mut order, useless): (Vec<_>, Vec<_>) =
            productive.ids().partition(|&symbol| is_useful(symbol));
        let symbol_count = order.len();
        order.extend(useless);
        let mut rule_count = rules.len();
        let (first_replaced, has_useless) = (rules.len(), symbol_count < order.len());
        if has_useless {
            let useless: Vec<Rule>;
            (rules, useless) =
                rules.into_iter().partition(|rule| is_useful(rule.lhs) && works(rule));
            rule_count = rules.len();
            rules.extend(useless);
        }
        rules.extend(replaced);
        if has_useless {
            renumber(&mut symbols, &mut rules, &order);
        }

        let mut symbols: IdVec<SymbolId, Option<Symbol>> = symbols.into_iter().map(Some).collect();
        let mut grammar = Self {
            symbols: order.iter().filter_map(|&old| symbols[old].take()).collect(),
            rules: rules.into(),
            token_count,
            symbol_count,
            rule_count,
            first_replaced,
            productive: order.iter().map(|&old| productive[old]).collect(),
            rules_of: IdVec::filled(Vec::new(), order.len()),
            first_items: IdVec::new(),
            items: IdVec::new(),
        };
        for id in grammar.rule_ids() {
            let rule = &grammar.rules[id];
            grammar.rules_of[rule.lhs].push(id);
            grammar.first_items.push(ItemId::new(grammar.items.len()));
            for &symbol in &rule.rhs {
                grammar.items.push((id, Some(symbol)));
            }
            grammar.items.push((id, None));
        }
        Ok(grammar)
    }
}

/// For each symbol, whether it is given or derives a string of given symbols, which may be empty.
/// With the tokens given, these are the productive symbols. With none, they are the nullable ones.
pub fn deriving(
    symbol_count: usize,
    rules: &mut dyn Iterator<Item = (SymbolId, &[SymbolId])>,
    mut given: Vec<SymbolId>,
) -> IdVec<SymbolId, bool> {
    // For each rule, its left side and how many of its symbols are not known to derive such a string.
    let (mut waiting, mut uses) = (Vec::new(), Vec::new());
    for (lhs, rhs) in rules {
        for symbol in rhs {
            uses.push((symbol.0, waiting.len() as u32));
        }
        waiting.push((lhs, rhs.len()));
        given.push_all(rhs.is_empty().then_some(lhs));
    }
    let uses = Relation::new(symbol_count, &uses);
    let mut derives = IdVec::filled(false, symbol_count);
    while let Some(symbol) = given.pop() {
        if !std::mem::replace(&mut derives[symbol], true) {
            for &rule in uses.successors(symbol.0) {
                let (lhs, missing) = &mut waiting[rule as usize];
                *missing -= 1;
                if *missing == 0 {
                    given.push(*lhs);
                }
            }
        }
    }
    derives
}

pub(super) fn reachable<'a>(
    symbol_count: usize,
    root: SymbolId,
    rules: impl Iterator<Item = &'a Rule>,
) -> IdVec<SymbolId, bool> {
    let mut uses: IdVec<SymbolId, Vec<SymbolId>> = IdVec::filled(Vec::new(), symbol_count);
    for rule in rules {
        uses[rule.lhs].extend_from_slice(&rule.rhs);
    }
    let mut reachable = IdVec::filled(false, symbol_count);
    let mut found = vec![root];
    while let Some(symbol) = found.pop() {
        reachable[symbol] = true;
        found.append(&mut uses[symbol]);
    }
    reachable
}

/// `order` lists the old numbers by the new.
fn renumber(symbols: &mut [Symbol], rules: &mut [Rule], order: &[SymbolId]) {
    let mut new: IdVec<SymbolId, SymbolId> = IdVec::filled(SymbolId::END, order.len());
    for (index, &old) in order.iter().enumerate() {
        new[old] = SymbolId::new(index);
    }
    symbols.iter_mut().for_each(|symbol| symbol.renumber(&new));
    rules.iter_mut().for_each(|rule| rule.renumber(&new));
}

impl Symbol {
    /// `new` lists the new numbers by the old.
    pub(super) fn renumber(&mut self, new: &IdVec<SymbolId, SymbolId>) {
        self.flattened = self.flattened.map(|first| new[first]);
    }
}

impl Rule {
    /// `new` lists the new numbers by the old.
    pub(super) fn renumber(&mut self, new: &IdVec<SymbolId, SymbolId>) {
        self.lhs = new[self.lhs];
        self.precedence = self.precedence.map(|token| new[token]);
        for symbol in self.rhs.iter_mut().chain(self.context.iter_mut().flatten()) {
            *symbol = new[*symbol];
        }
    }
}
