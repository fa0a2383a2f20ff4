//! Which conflicts are those of operators, and which of a dangling else.

use crate::analysis::lr::{Automaton, Conflict, StateId};
use crate::analysis::sets::Sets;
use crate::grammar::{Grammar, ItemId, RuleId, SymbolId};
use crate::support::collect::CollectVec;
use crate::support::index::IdVec;

pub struct Shapes<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub is_glr: bool,
    pub sets: Sets,
    /// For each symbol, the nonterminal of which it is just a named part, or else itself. With
    /// `expr: sum` as the only use of `sum`, the rules of `sum` count as rules of `expr`.
    whole: IdVec<SymbolId, SymbolId>,
}

impl<'a> Shapes<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, is_glr: bool) -> Self {
        Self { grammar, automaton, is_glr, sets: Sets::new(grammar), whole: wholes(grammar) }
    }

    /// The nonterminal that a rule counts for.
    pub fn owner(&self, rule: RuleId) -> SymbolId {
        self.whole[self.grammar.rules[rule].lhs]
    }

    /// Whether the rule begins with an operand, as an infix or a postfix operator's does.
    pub fn has_left_operand(&self, rule: RuleId) -> bool {
        matches!(self.grammar.rules[rule].rhs[..], [first, _, ..] if first == self.owner(rule))
    }

    /// Whether it ends in one, as an infix or a prefix operator's does.
    pub fn has_right_operand(&self, rule: RuleId) -> bool {
        matches!(self.grammar.rules[rule].rhs[..], [_, .., last] if last == self.owner(rule))
    }

    /// Whether `item` is `e: e … • …`, for `e` the `operand`, with `dot` symbols read.
    pub fn continues_operand(&self, item: ItemId, operand: SymbolId, dot: usize) -> bool {
        let rule = self.grammar.rule_of(item);
        self.grammar.dot(item) == dot && self.owner(rule) == operand && self.has_left_operand(rule)
    }

    pub fn conflict(&self, state: StateId, token: SymbolId) -> Option<&'a Conflict> {
        let conflicts = self.automaton.conflicts_in(state);
        conflicts.binary_search_by_key(&token, |it| it.token).ok().map(|at| &conflicts[at])
    }

    /// The one rule of a plain shift/reduce conflict, and the kernel that the shift leads to. A
    /// rule with a `%expect` of its own is meant to keep its conflicts.
    fn plain(&self, conflict: &Conflict) -> Option<(RuleId, &'a [ItemId])> {
        let [rule] = conflict.rules[..] else { return None };
        let kernel = &*self.automaton.states[conflict.shift?].kernel;
        let is_free = self.grammar.rules[rule].expect_sr.is_none();
        (is_free && conflict.token != SymbolId::ERROR).then_some((rule, kernel))
    }

    /// The nonterminal `e`, if the conflict is `e: … e •` against nothing but `e: e • token …`.
    pub fn operand_of(&self, conflict: &Conflict) -> Option<SymbolId> {
        let (rule, shifted) = self.plain(conflict)?;
        let operand = self.owner(rule);
        let is_operator = shifted.iter().all(|&item| self.continues_operand(item, operand, 2));
        (is_operator && self.has_right_operand(rule)).then_some(operand)
    }

    /// Whether the conflict is between leaving out an ending and beginning it, where the construct
    /// can stand at its own end. The ending is written in one of two ways:
    ///
    /// ```text
    /// s: IF s | IF s ELSE s            s: IF s tail;  tail: %empty | ELSE s
    /// ```
    pub fn is_dangling(&self, conflict: &Conflict) -> bool {
        let Some((id, _)) = self.plain(conflict) else { return false };
        let grammar = self.grammar;
        let short = &grammar.rules[id];
        let is_shifting = |&&item: &&ItemId| {
            grammar.next_symbol(item).is_some_and(|it| self.sets.first[it].contains(conflict.token))
        };
        let kernel = &self.automaton.states[conflict.state].kernel;
        let mut shifting = kernel.iter().filter(is_shifting).peekable();
        let fits = |&item: &ItemId| {
            let long = grammar.rule_of(item);
            let (read, rest) = grammar.rules[long].rhs.split_at(grammar.dot(item));
            let is_ending = match short.rhs[..] {
                [] => rest == [short.lhs],
                _ => read == short.rhs && self.owner(long) == self.owner(id),
            };
            is_ending && read.len() > 1 && self.can_end_with(read[read.len() - 1], self.owner(long))
        };
        shifting.peek().is_some() && shifting.all(fits)
    }

    /// Whether `symbol` is `last`, or derives something that ends in it.
    pub fn can_end_with(&self, symbol: SymbolId, last: SymbolId) -> bool {
        let mut seen = IdVec::filled(false, self.grammar.symbol_count());
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop() {
            if symbol == last {
                return true;
            }
            if !std::mem::replace(&mut seen[symbol], true) {
                for &rule in self.grammar.rules_of(symbol) {
                    pending.extend(self.endings(rule));
                }
            }
        }
        false
    }

    /// The symbols of a rule after which all is nullable.
    pub fn endings(&self, rule: RuleId) -> &'a [SymbolId] {
        let rhs = &self.grammar.rules[rule].rhs;
        &rhs[rhs.iter().rposition(|&symbol| !self.sets.nullable[symbol]).unwrap_or(0)..]
    }
}

fn wholes(grammar: &Grammar) -> IdVec<SymbolId, SymbolId> {
    let mut uses: IdVec<SymbolId, usize> = IdVec::filled(0, grammar.symbol_count());
    for rule in grammar.rule_ids() {
        grammar.rules[rule].rhs.iter().for_each(|&symbol| uses[symbol] += 1);
    }
    let parts_of = |symbol| {
        grammar.rules_of(symbol).iter().filter_map(|&rule| match grammar.rules[rule].rhs[..] {
            [part] if uses[part] == 1 && !grammar.is_token(part) => Some(part),
            _ => None,
        })
    };
    let mut whole: IdVec<SymbolId, SymbolId> = uses.ids().collect();
    let mut is_part = IdVec::filled(false, grammar.symbol_count());
    grammar.nonterminals().flat_map(parts_of).for_each(|part| is_part[part] = true);
    // Parts form trees: a cycle of them could not be reached from the start symbol.
    let mut pending: Vec<SymbolId> =
        grammar.nonterminals().filter(|&it| !is_part[it]).collect_vec();
    while let Some(symbol) = pending.pop() {
        for part in parts_of(symbol) {
            whole[part] = whole[symbol];
            pending.push(part);
        }
    }
    whole
}
