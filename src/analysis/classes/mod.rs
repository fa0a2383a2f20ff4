//! The classes of grammars for any k, ignoring precedence.
//!
//! One token of lookahead is decided on bit sets and the LALR automaton. What holds for a smaller
//! k holds for a larger one, so sets of words are used only for the classes that are still open.

pub mod ll;
pub mod lr;
#[cfg(test)]
mod tests;
pub mod words;

use super::ll::{LeftRecursion, Ll1};
use super::lr::{Automaton, Conflict, StateId, build_without_precedence};
use super::sets::Sets;
use crate::grammar::{Grammar, ItemId, LrType, RuleId, Settings, SymbolId};
use crate::support::budget::{Budget, Exhausted};
use ll::{LlConflict, LlTable};
use lr::{Kind, LrConflict, LrTable};
use words::WordSets;

/// The default limit on the sets, and on each class, for a k above 1.
pub const MAX_STEPS: usize = 20_000_000;

#[derive(Clone, Copy)]
pub struct Limits {
    pub states: usize,
    pub steps: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Yes,
    No(Reason),
    /// A limit cut the work short.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    LeftRecursion(Vec<RuleId>),
    Ll(LlConflict),
    Lr(LrConflict),
}

#[derive(Clone, Debug)]
pub struct Classes {
    pub strong_ll: Verdict,
    pub ll: Verdict,
    pub lr0: Verdict,
    pub slr: Verdict,
    pub lalr: Verdict,
    pub lr: Verdict,
}

/// All that `gen analyze` knows of a grammar.
pub struct Analysis {
    pub k: usize,
    pub sets: Sets,
    pub ll1: Ll1,
    pub recursion: LeftRecursion,
    /// For a k above 1, unless the limit was reached.
    pub words: Option<WordSets>,
    /// With `words`: the full table if only that is free of conflicts, or else the strong one.
    pub ll_table: Option<LlTable>,
    pub classes: Classes,
}

impl Analysis {
    pub fn new(grammar: &Grammar, k: usize, limits: Limits) -> Self {
        let sets = Sets::new(grammar);
        let ll1 = Ll1::new(grammar, &sets);
        let recursion = LeftRecursion::new(grammar, &sets.nullable);
        let ll = match (recursion.cycles.first(), ll1.conflicts.first()) {
            (Some(cycle), _) => Verdict::No(Reason::LeftRecursion(cycle.clone())),
            (_, Some(conflict)) => Verdict::No(Reason::Ll(conflict.into())),
            _ => Verdict::Yes,
        };
        let [lr0, slr, lalr, lr] = bottom_up(grammar, &sets, limits.states);
        let mut classes = Classes { strong_ll: ll.clone(), ll, lr0, slr, lalr, lr };
        let (mut words, mut ll_table) = (None, None);
        if k > 1 {
            classes.reopen();
            words = WordSets::new(grammar, k, &mut Budget::new(limits.steps)).ok();
            ll_table = words.as_ref().and_then(|words| classes.decide(grammar, words, limits));
            classes.try_smaller(grammar, k, limits);
        }
        Self { k, sets, ll1, recursion, words, ll_table, classes }
    }
}

impl Classes {
    /// The classes that depend on k.
    fn with_lookahead(&mut self) -> [&mut Verdict; 5] {
        [&mut self.strong_ll, &mut self.ll, &mut self.slr, &mut self.lalr, &mut self.lr]
    }

    /// More lookahead may settle any conflict, but no left recursion.
    fn reopen(&mut self) {
        for verdict in self.with_lookahead() {
            if matches!(verdict, Verdict::No(Reason::Ll(_) | Reason::Lr(_))) {
                *verdict = Verdict::Unknown;
            }
        }
    }

    /// Decides the unknown classes, each within its own limit, and returns the best LL table.
    fn decide(&mut self, grammar: &Grammar, words: &WordSets, limits: Limits) -> Option<LlTable> {
        let budget = || Budget::new(limits.steps);
        let mut table = LlTable::strong(grammar, words, &mut budget()).ok();
        if let (Verdict::Unknown, Some(table)) = (&self.strong_ll, &table) {
            self.strong_ll = table.conflict().map(Reason::Ll).into();
        }
        if self.strong_ll == Verdict::Yes {
            self.ll = Verdict::Yes;
        } else if self.ll == Verdict::Unknown {
            match LlTable::full(grammar, words, &mut budget()) {
                Ok(Ok(full)) => (self.ll, table) = (Verdict::Yes, Some(full)),
                Ok(Err(conflict)) => self.ll = Verdict::No(Reason::Ll(conflict)),
                Err(Exhausted) => {}
            }
        }
        let mut implied = false;
        let kinds = [Kind::Slr, Kind::Lalr, Kind::Canonical];
        for (verdict, kind) in [&mut self.slr, &mut self.lalr, &mut self.lr].into_iter().zip(kinds)
        {
            if implied {
                *verdict = Verdict::Yes;
            } else if *verdict == Verdict::Unknown
                && let Ok(conflict) =
                    LrTable::first_conflict(grammar, words, kind, limits.states, &mut budget())
            {
                *verdict = conflict.map(Reason::Lr).into();
            }
            implied = *verdict == Verdict::Yes;
        }
        table
    }

    /// If deciding a class for `k` costs too much, this tries less lookahead. A class that holds
    /// for a smaller k holds for `k` too.
    fn try_smaller(&mut self, grammar: &Grammar, k: usize, limits: Limits) {
        let limits = Limits { steps: limits.steps / 8, ..limits };
        for smaller in 2..k.min(6) {
            if self.with_lookahead().iter().all(|verdict| **verdict != Verdict::Unknown) {
                return;
            }
            let Ok(words) = WordSets::new(grammar, smaller, &mut Budget::new(limits.steps)) else {
                return;
            };
            let mut trial = self.clone();
            trial.decide(grammar, &words, limits);
            for (verdict, tried) in self.with_lookahead().into_iter().zip(trial.with_lookahead()) {
                if *tried == Verdict::Yes {
                    *verdict = Verdict::Yes;
                }
            }
        }
    }
}

impl From<Option<Reason>> for Verdict {
    fn from(reason: Option<Reason>) -> Self {
        reason.map_or(Self::Yes, Self::No)
    }
}

/// LR(0), SLR(1), LALR(1) and LR(1).
fn bottom_up(grammar: &Grammar, sets: &Sets, max_states: usize) -> [Verdict; 4] {
    let build = |lr_type| {
        build_without_precedence(grammar, &Settings { lr_type, ..Settings::default() }, max_states)
    };
    let Ok(lalr) = build(LrType::Lalr) else { return [const { Verdict::Unknown }; 4] };
    let explain = |automaton: &Automaton, conflict: Option<&Conflict>| -> Verdict {
        conflict.map(|conflict| Reason::Lr(items_in(grammar, automaton, conflict))).into()
    };
    let mut lr0 =
        explain(&lalr, lalr.states.ids().find_map(|id| clash(grammar, &lalr, id, None)).as_ref());
    if let Verdict::No(Reason::Lr(conflict)) = &mut lr0 {
        conflict.lookahead.clear();
    }
    let slr = lalr.states.ids().find_map(|id| clash(grammar, &lalr, id, Some(sets)));
    // Merging states never makes a shift/reduce conflict, so canonical LR(1) has it too.
    let shift_reduce = lalr.conflicts.iter().find(|conflict| conflict.shift.is_some());
    let lr = if lalr.conflicts.is_empty() || shift_reduce.is_some() {
        explain(&lalr, shift_reduce)
    } else {
        build(LrType::Ielr).map_or(Verdict::Unknown, |ielr| explain(&ielr, ielr.conflicts.first()))
    };
    [lr0, explain(&lalr, slr.as_ref()), explain(&lalr, lalr.conflicts.first()), lr]
}

/// A conflict that an LR(0) state has if it reduces on FOLLOW or, without `sets`, on anything.
fn clash(
    grammar: &Grammar,
    automaton: &Automaton,
    state: StateId,
    sets: Option<&Sets>,
) -> Option<Conflict> {
    let reductions = &automaton.states[state].reductions;
    let reduces_on = |rule: RuleId, token: SymbolId| {
        sets.is_none_or(|sets| sets.follow[grammar.rules[rule].lhs].contains(token))
    };
    let conflict_on = |token| {
        let rules = reductions.iter().map(|reduction| reduction.rule);
        let rules: Vec<RuleId> = rules.filter(|&rule| reduces_on(rule, token)).collect();
        let shift = automaton.shift(state, token);
        (rules.len() + usize::from(shift.is_some()) > 1).then_some(Conflict {
            state,
            token,
            shift,
            rules,
        })
    };
    match reductions.len() {
        0 => None,
        1 => automaton.shifts(state).iter().find_map(|shift| conflict_on(shift.symbol)),
        _ => grammar.tokens().find_map(conflict_on),
    }
}

fn items_in(grammar: &Grammar, automaton: &Automaton, conflict: &Conflict) -> LrConflict {
    let complete =
        |rule: RuleId| ItemId(grammar.first_item(rule).0 + grammar.rules[rule].rhs.len() as u32);
    let closure = automaton.states[conflict.state].closure(grammar);
    let shifting = closure.iter().find(|&&item| grammar.next_symbol(item) == Some(conflict.token));
    let items = match shifting {
        Some(&item) => [item, complete(conflict.rules[0])],
        None => [complete(conflict.rules[0]), complete(conflict.rules[1])],
    };
    LrConflict { lookahead: vec![conflict.token], items }
}
