//! Writes a nonterminal's alternatives out where it is used.
//!
//! The idea is that of `%inline` in Pottier and Régis-Gianas's Menhir. With `op: '+' | '*'`, the
//! rule `e: e op e` becomes `e: e '+' e` and `e: e '*' e`. Each copy lists the reductions that it
//! stands for, here `op: '+'` after two symbols and then `e: e op e` after three. Replaying those
//! gives the value and the span that the rules as written would have given.

mod optional;
mod reach;

pub use optional::{Use, WrittenOut, is_optional, write_out_optionals};
pub use reach::Reach;

use super::{Fragment, Grammar, Occurrence, Reduction, Rule, RuleId, Symbol, SymbolId, reduce};
use crate::diagnostics::{Diagnostic, Span, excerpt};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use crate::support::index::{Id, IdVec};

/// How many copies one rule may become.
const MAX_COPIES: usize = 10_000;
/// How many symbols and reductions may be copied in all.
const MAX_SIZE: usize = 4_000_000;

/// The grammar without its `%inline` symbols. `order` has those, each after the ones that it uses.
pub fn write_out_marked(grammar: &Grammar, order: &[SymbolId]) -> Result<Grammar, Box<Diagnostic>> {
    let mut writer = Writer::new(grammar, MAX_COPIES, true);
    let mut alternatives = IdVec::filled(Vec::new(), grammar.symbols.len());
    let mut expand = |id: RuleId, alternatives: &IdVec<SymbolId, Vec<RuleCopy>>| {
        let marked = grammar.rules[id].rhs.iter().enumerate();
        let marked = marked.filter(|(_, symbol)| grammar.symbols[**symbol].inline.is_some());
        let parts = marked.map(|(at, &symbol)| (at, &alternatives[symbol][..])).collect_vec();
        writer.expand(id, &parts).map_err(|limit| Box::new(too_large(grammar, id, limit)))
    };
    for &symbol in order {
        for &id in grammar.rules_of(symbol) {
            let copies = expand(id, &alternatives)?;
            alternatives[symbol].extend(copies);
        }
    }
    let mut copies = Vec::new();
    for id in grammar.rule_ids() {
        if grammar.symbols[grammar.rules[id].lhs].inline.is_none() {
            copies.extend(expand(id, &alternatives)?);
        }
    }
    Ok(writer.finish(copies).grammar)
}

enum Limit {
    Copies,
    Size,
}

fn too_large(grammar: &Grammar, id: RuleId, limit: Limit) -> Diagnostic {
    let message = match limit {
        Limit::Copies => format!("`%inline` makes more than {MAX_COPIES} rules of this one"),
        Limit::Size => format!("`%inline` makes rules of more than {MAX_SIZE} symbols in all"),
    };
    let rule = &grammar.rules[id];
    let label = format!("a rule of `{}`", excerpt(grammar.name(rule.lhs)));
    Diagnostic::error(message)
        .at(rule.span, label)
        .note("a rule is copied once for each way to choose among its parts' alternatives")
        .help("take a symbol out of `%inline`, or move a part of the rule to a nonterminal")
}

/// A rule of the new grammar.
#[derive(Clone)]
struct RuleCopy {
    rule: Rule,
    /// The rule of the old grammar that it is a copy of.
    source: RuleId,
    /// The place that each of its symbols has there, unless it comes from an alternative.
    positions: Vec<Option<usize>>,
}

struct Writer<'a> {
    grammar: &'a Grammar,
    symbols: IdVec<SymbolId, Symbol>,
    /// The rules that reductions name.
    replaced: Vec<Rule>,
    replaced_at: IndexMap<RuleId, usize>,
    /// The rule of each mid-rule action, the new ones too.
    mid_rules: IndexMap<SymbolId, RuleCopy>,
    /// The new mid-rule actions, by the one that they are made from and the symbols before them.
    moved: IndexMap<(SymbolId, Vec<SymbolId>), SymbolId>,
    max_copies: usize,
    /// Whether an alternative may give its precedence to the rule that it is written into.
    lends_precedence: bool,
    size: usize,
}

impl<'a> Writer<'a> {
    fn new(grammar: &'a Grammar, max_copies: usize, lends_precedence: bool) -> Self {
        let mid_rules = grammar.rule_ids().filter(|&id| grammar.rules[id].context.is_some());
        Self {
            grammar,
            symbols: grammar.symbols.clone(),
            replaced: grammar.replaced_rules().map(|id| grammar.rules[id].clone()).collect_vec(),
            replaced_at: IndexMap::default(),
            mid_rules: mid_rules.map(|id| (grammar.rules[id].lhs, copy_of(grammar, id))).collect(),
            moved: IndexMap::default(),
            max_copies,
            lends_precedence,
            size: 0,
        }
    }

    /// The copies of a rule, given the alternatives for some of its symbols, from left to right.
    fn expand(
        &mut self,
        id: RuleId,
        parts: &[(usize, &[RuleCopy])],
    ) -> Result<Vec<RuleCopy>, Limit> {
        let grammar = self.grammar;
        let is_part = !parts.is_empty() || grammar.symbols[grammar.rules[id].lhs].inline.is_some();
        let mut copies = vec![if is_part { self.part(id) } else { copy_of(grammar, id) }];
        // From the right, so that the places still to come stay as they are.
        for &(at, alternatives) in parts.iter().rev() {
            if copies.len().saturating_mul(alternatives.len()) > self.max_copies {
                return Err(Limit::Copies);
            }
            let mut next = Vec::new();
            for alternative in alternatives {
                for copy in &copies {
                    next.push(self.substitute(copy, at, &alternative.rule)?);
                }
            }
            copies = next;
        }
        Ok(copies)
    }

    /// A rule in the form that can be combined with others: its action is one of its reductions.
    fn part(&mut self, id: RuleId) -> RuleCopy {
        let mut copy = copy_of(self.grammar, id);
        if copy.rule.reductions.is_empty() {
            let index = *self.replaced_at.entry(id).or_insert_with(|| {
                self.replaced.push(Rule { is_replaced: true, ..copy.rule.clone() });
                self.replaced.len() - 1
            });
            copy.rule.action = None;
            copy.rule.reductions.push(Reduction { index, after: copy.rule.rhs.len() });
        }
        copy
    }

    /// `outer` with the symbols of `inner` in the place of its symbol at `at`.
    fn substitute(&mut self, outer: &RuleCopy, at: usize, inner: &Rule) -> Result<RuleCopy, Limit> {
        let mut copy = outer.clone();
        let rule = &mut copy.rule;
        self.size += rule.rhs.len() + rule.reductions.len() + inner.rhs.len();
        self.size += inner.reductions.len();
        for later in at + 1..rule.rhs.len() {
            rule.rhs[later] = self.mid_rule_after(rule.rhs[later], later - at, &inner.rhs);
        }
        if self.size > MAX_SIZE {
            return Err(Limit::Size);
        }
        if self.lends_precedence && rule.explicit_precedence.is_none() {
            let is_last = !rule.rhs[at..].iter().any(|&symbol| self.grammar.is_token(symbol));
            if inner.explicit_precedence.is_some() || (is_last && inner.precedence.is_some()) {
                rule.precedence = inner.precedence;
                rule.explicit_precedence = inner.explicit_precedence;
            }
        }
        rule.dprec = rule.dprec.or(inner.dprec);

        let first_later = rule.reductions.partition_point(|reduction| reduction.after <= at);
        for reduction in &mut rule.reductions[first_later..] {
            reduction.after = reduction.after + inner.rhs.len() - 1;
        }
        let moved = inner.reductions.iter().map(|one| Reduction { after: at + one.after, ..*one });
        rule.reductions.splice(first_later..first_later, moved);

        // Built-in shorthand has no places of its own, so its symbols take that of its use.
        let used = rule.occurrences[at].clone();
        let occurrences = (0..inner.rhs.len()).map(|index| {
            let own = inner.occurrences.get(index).filter(|own| own.span != Span::NOWHERE);
            let offset = used.offset + inner.occurrences.get(index).map_or(0, |own| own.offset);
            Occurrence { offset, ..own.unwrap_or(&used).clone() }
        });
        rule.occurrences.splice(at..=at, occurrences);
        rule.rhs.splice(at..=at, inner.rhs.iter().copied());
        copy.positions.splice(at..=at, inner.rhs.iter().map(|_| None));
        Ok(copy)
    }

    /// What `symbol` becomes when the one `distance` before it gives way to `inserted`. A mid-rule
    /// action that looks past that place finds its values at other depths, and so is made anew.
    fn mid_rule_after(
        &mut self,
        symbol: SymbolId,
        distance: usize,
        inserted: &[SymbolId],
    ) -> SymbolId {
        let Some(old) = self.mid_rules.get(&symbol) else { return symbol };
        let (Some(context), Some(action)) = (&old.rule.context, &old.rule.action) else {
            return symbol;
        };
        let Some(at) = context.len().checked_sub(distance) else { return symbol };
        if !action.references().any(|(position, _)| position <= at as i32) {
            return symbol;
        }
        let context = [&context[..at], inserted, &context[at + 1..]].concat();
        self.size += context.len();
        if let Some(&known) = self.moved.get(&(symbol, context.clone())) {
            return known;
        }
        let mut action = action.clone();
        let shift = |position: &mut i32| {
            *position += if *position > at as i32 { inserted.len() as i32 - 1 } else { 0 }
        };
        for fragment in &mut action.fragments {
            match fragment {
                Fragment::Value { position, .. } | Fragment::Span { position, .. } => {
                    shift(position)
                }
                Fragment::Text(code) => self.size += code.text.len() / 4,
                _ => {}
            }
        }
        action.names.iter_mut().for_each(|(position, _)| shift(position));
        let lhs = self.symbols.push(self.symbols[symbol].clone());
        let mut new = old.clone();
        (new.rule.lhs, new.rule.context, new.rule.action) =
            (lhs, Some(context.clone()), Some(action));
        self.mid_rules.insert(lhs, new);
        self.moved.insert((symbol, context), lhs);
        lhs
    }

    /// The grammar of `copies`, without the symbols that nothing uses any longer.
    fn finish(mut self, copies: Vec<RuleCopy>) -> WrittenOut {
        let grammar = self.grammar;
        // As in Bison, the rule of a mid-rule action comes just before the first that holds it.
        let (mut all, mut times_moved) = (Vec::new(), IndexMap::default());
        for copy in copies {
            for symbol in copy.rule.rhs.iter().filter(|it| it.index() >= grammar.symbols.len()) {
                let Some(mid_rule) = self.mid_rules.swap_remove(symbol) else { continue };
                let count = times_moved.entry(mid_rule.source).or_insert(0);
                *count += 1;
                self.symbols[*symbol].name += &format!(".{count}");
                all.push(mid_rule);
            }
            all.push(copy);
        }
        let rules = all.iter().map(|copy| &copy.rule);
        let is_used = reduce::reachable(self.symbols.len(), grammar.accept(), rules);
        let new = (grammar.symbols.len()..self.symbols.len()).map(SymbolId::new);
        for symbol in grammar.nonterminals().chain(new) {
            self.symbols[symbol].is_replaced = !is_used[symbol];
        }
        all.retain(|copy| is_used[copy.rule.lhs]);
        let (mut rules, mut sources) = (Vec::new(), IdVec::new());
        for RuleCopy { rule, source, positions } in all {
            rules.push(rule);
            sources.push((source, positions));
        }
        rules.push_all(grammar.useless_rules().map(|id| grammar.rules[id].clone()));
        rules.append(&mut self.replaced);
        let grammar = Grammar::new(self.symbols.into_vec(), grammar.token_count(), rules);
        WrittenOut { grammar: grammar.expect("the sentences are the same"), sources }
    }
}

fn copy_of(grammar: &Grammar, id: RuleId) -> RuleCopy {
    let rule = grammar.rules[id].clone();
    RuleCopy { positions: (0..rule.rhs.len()).map(Some).collect_vec(), rule, source: id }
}
