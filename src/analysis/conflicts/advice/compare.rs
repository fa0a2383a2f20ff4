//! What an edit of the precedences has done to the automaton.
//!
//! The edit can renumber the tokens, remove states, and under IELR split them differently. So
//! tokens are matched by name, and states by the prefixes that lead to them.

use super::proposal::Shape;
use super::shapes::Shapes;
use crate::analysis::conflicts::pairs::ConflictPair;
use crate::analysis::lr::{Automaton, ConflictCounts, LrAction, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::distinct;
use crate::support::hash::{IndexMap, IndexSet};
use crate::support::index::IdVec;

/// What a harmless edit does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Effect {
    /// How many conflicts are gone.
    pub settled: usize,
    /// In how many of them the parser now reduces.
    pub reduced: usize,
    /// The shift/reduce conflicts that are left, as `%expect` counts them.
    pub left: usize,
    /// The old states and tokens of all conflicts that are left, in ascending order.
    pub(super) remaining: Vec<(StateId, SymbolId)>,
}

impl Effect {
    pub fn settles(&self, pair: &ConflictPair) -> bool {
        self.remaining.binary_search(&(pair.state, pair.token)).is_err()
    }
}

/// Why an edit is not offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Harm {
    /// It cannot be written, or it does not settle the conflicts that it is meant for.
    Useless,
    /// It also acts where this rule meets this token.
    Elsewhere(RuleId, SymbolId),
    /// It may turn valid input into a syntax error, by what it does to this token.
    LosesInput(SymbolId),
}

/// All that a state may do on a token.
#[derive(PartialEq, Eq)]
pub struct Actions {
    pub shift: Option<StateId>,
    pub rules: Vec<RuleId>,
    /// Whether `%nonassoc` overrules the rest.
    pub is_error: bool,
}

impl Actions {
    fn of(automaton: &Automaton, id: StateId, token: SymbolId) -> Self {
        let state = &automaton.states[id];
        let reductions = state.reductions.iter();
        let wanted =
            reductions.filter(|it| it.lookaheads.as_ref().is_none_or(|set| set.contains(token)));
        Self {
            shift: automaton.shift(id, token),
            rules: wanted.map(|reduction| reduction.rule).collect_vec(),
            is_error: state.errors.contains(&token),
        }
    }

    fn count(&self) -> usize {
        usize::from(self.shift.is_some()) + self.rules.len()
    }

    /// The actions that the parser takes: all of them under GLR, and otherwise the one that yacc
    /// chooses. The targets of shifts are left out, since the two automata number them differently.
    pub fn taken(&self, is_glr: bool) -> Vec<LrAction> {
        if self.is_error {
            return vec![LrAction::Error];
        }
        let shift = self.shift.map(|_| LrAction::Shift(StateId(0)));
        let all = shift.into_iter().chain(self.rules.iter().map(|&rule| LrAction::Reduce(rule)));
        all.take(if is_glr { usize::MAX } else { 1 }).collect_vec()
    }
}

/// The old state and the new one that some prefix leads to.
pub type Twins = [StateId; 2];

pub struct Comparison<'a> {
    pub old: &'a Shapes<'a>,
    pub new: &'a Automaton,
    /// The new number of each symbol, and the old one of each new token that has one.
    new_symbols: IdVec<SymbolId, SymbolId>,
    old_tokens: IndexMap<SymbolId, SymbolId>,
    pub twins: Vec<Twins>,
}

impl<'a> Comparison<'a> {
    pub fn new(old: &'a Shapes<'a>, grammar: &Grammar, new: &'a Automaton) -> Result<Self, Harm> {
        let new_symbols = match_symbols(old.grammar, grammar).ok_or(Harm::Useless)?;
        let old_tokens = old.grammar.tokens().map(|token| (new_symbols[token], token)).collect();
        let mut twins = vec![[StateId(0); 2]];
        let (mut seen, mut seen_shifts) = (IndexSet::default(), IndexSet::default());
        let mut next = 0;
        while let Some(&[before, after]) = twins.get(next) {
            let state = &old.automaton.states[before];
            let is_new = seen_shifts.insert((state.shifts, new.states[after].shifts));
            let shifts = old.automaton.shifts(before).iter().take_while(|_| is_new);
            let shifts = shifts.map(|it| (it.target, new.shift(after, new_symbols[it.symbol])));
            let gotos = state.gotos.iter();
            let gotos = gotos.map(|it| (it.target, new.goto(after, new_symbols[it.symbol])));
            let targets = shifts.chain(gotos).filter_map(|(ours, theirs)| Some([ours, theirs?]));
            twins.push_all(targets.filter(|&targets| seen.insert(targets)));
            next += 1;
        }
        Ok(Self { old, new, new_symbols, old_tokens, twins })
    }

    /// The old actions and the new ones, on a token by its old number.
    pub fn actions(&self, [before, after]: Twins, token: SymbolId) -> [Actions; 2] {
        let new_token = self.new_symbols[token];
        [Actions::of(self.old.automaton, before, token), Actions::of(self.new, after, new_token)]
    }

    /// The tokens on which either state has, or had before precedence, more than one action. On any
    /// other token there is nothing for precedence to change.
    pub fn contested(&self, [before, after]: Twins) -> Vec<SymbolId> {
        let of = |automaton: &'a Automaton, state: StateId| {
            let settled = automaton.states[state].resolutions.iter().map(|it| it.token);
            settled.chain(automaton.conflicts_in(state).iter().map(|it| it.token))
        };
        let new = of(self.new, after).filter_map(|token| self.old_tokens.get(&token).copied());
        distinct(of(self.old.automaton, before).chain(new))
    }

    /// Fails if the edit adds a conflict, or changes one that it was not meant for.
    pub fn effect(&self, shape: Shape) -> Result<Effect, Harm> {
        let shapes = self.old;
        let (mut remaining, mut reduced) = (Vec::new(), Vec::new());
        for &twins in &self.twins {
            for token in self.contested(twins) {
                let [old, new] = self.actions(twins, token);
                // Only the splitting of states takes all actions away, from input that is wrong anyway.
                let Some(&rule) = old.rules.first().or(new.rules.first()) else {
                    match old.taken(false) == new.taken(false) {
                        true => continue,
                        false => return Err(Harm::LosesInput(token)),
                    }
                };
                let conflict = shapes.conflict(twins[0], token);
                let operand = conflict.and_then(|it| shapes.operand_of(it));
                let is_dangling = || conflict.is_some_and(|it| shapes.is_dangling(it));
                let is_changed = old.taken(shapes.is_glr) != new.taken(shapes.is_glr);
                let is_allowed = if new.count() > 1 {
                    remaining.push((twins[0], token));
                    !is_changed && old.count() >= new.count()
                } else if !is_changed {
                    // A conflict may be settled in passing only if the same advice would suit it.
                    conflict.is_none() || operand.is_some() || is_dangling()
                } else if new.is_error {
                    return Err(Harm::LosesInput(token));
                } else {
                    reduced.push_all(new.shift.is_none().then_some((twins[0], token)));
                    match shape {
                        Shape::Operators(own) => operand == Some(own),
                        Shape::Dangling(own) => rule == own && new.shift.is_some() && is_dangling(),
                    }
                };
                if !is_allowed {
                    return Err(Harm::Elsewhere(rule, token));
                }
            }
        }
        let [before, after] =
            [shapes.automaton, self.new].map(|it| ConflictCounts::of(&it.conflicts));
        if after.shift_reduce >= before.shift_reduce || after.reduce_reduce > before.reduce_reduce {
            return Err(Harm::Useless);
        }
        let remaining = distinct(remaining.into_iter());
        let is_settled = |cell: &(StateId, SymbolId)| remaining.binary_search(cell).is_err();
        let cells = shapes.automaton.conflicts.iter().map(|it| (it.state, it.token));
        Ok(Effect {
            settled: cells.filter(is_settled).count(),
            reduced: distinct(reduced.into_iter().filter(is_settled)).len(),
            left: after.shift_reduce,
            remaining,
        })
    }
}

/// The new number of each useful symbol, if the two grammars have the same rules in the same order.
fn match_symbols(old: &Grammar, new: &Grammar) -> Option<IdVec<SymbolId, SymbolId>> {
    let symbols = new.tokens().chain(new.nonterminals());
    let by_name: IndexMap<&str, SymbolId> = symbols.map(|it| (new.name(it), it)).collect();
    let numbers =
        old.tokens().chain(old.nonterminals()).map(|it| by_name.get(old.name(it)).copied());
    let numbers: IdVec<SymbolId, SymbolId> = numbers.collect::<Option<_>>()?;
    let is_same = |id: RuleId| {
        let (ours, theirs) = (&old.rules[id], &new.rules[id]);
        let rhs = ours.rhs.iter().map(|&symbol| numbers[symbol]);
        numbers[ours.lhs] == theirs.lhs && rhs.eq(theirs.rhs.iter().copied())
    };
    (old.rule_count() == new.rule_count() && old.rule_ids().all(is_same)).then_some(numbers)
}
