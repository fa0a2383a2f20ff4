//! An LR automaton to which precedence has been applied. It still holds the conflicts that remain.

use crate::grammar::{Ambiguity, Grammar, ItemId, RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::collect::PushAll;
use crate::support::index::{IdVec, define_id};

define_id!(StateId);
define_id!(
    /// A list of shifts. States with equal lists share one.
    ShiftsId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub symbol: SymbolId,
    pub target: StateId,
}

#[derive(Clone, Debug)]
pub struct Reduction {
    pub rule: RuleId,
    /// Its lookaheads, without those that it lost by precedence. `None` in a state that needs no
    /// lookahead.
    pub lookaheads: Option<BitSet<SymbolId>>,
}

/// The state's one action on a token, with the conflicts settled as yacc settles them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LrAction {
    Shift(StateId),
    /// Reducing a rule of `$accept` is accepting.
    Reduce(RuleId),
    Error,
}

/// A token on which a state has several actions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub state: StateId,
    pub token: SymbolId,
    pub shift: Option<StateId>,
    /// In ascending order.
    pub rules: Vec<RuleId>,
}

/// Conflicts counted as Bison counts them: for each token, one shift/reduce conflict if it is both
/// shifted and reduced on, and one reduce/reduce conflict for each rule after the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

impl ConflictCounts {
    pub fn of(conflicts: &[Conflict]) -> Self {
        Self {
            shift_reduce: conflicts.iter().filter(|conflict| conflict.shift.is_some()).count(),
            reduce_reduce: conflicts.iter().map(|conflict| conflict.rules.len() - 1).sum(),
        }
    }
}

/// What precedence makes of a shift/reduce conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PrecedenceVerdict {
    Shift,
    Reduce,
    /// `%nonassoc`: neither.
    Error,
}

/// A shift/reduce conflict that precedence has settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub rule: RuleId,
    pub token: SymbolId,
    pub verdict: PrecedenceVerdict,
}

#[derive(Clone, Debug)]
pub struct State {
    /// The symbol of every transition into the state; `$end` for state 0.
    pub accessing_symbol: SymbolId,
    /// In ascending order.
    pub kernel: Box<[ItemId]>,
    pub shifts: ShiftsId,
    /// In the order of their symbols.
    pub gotos: Box<[Transition]>,
    /// In the order of their rules.
    pub reductions: Vec<Reduction>,
    /// The tokens that `%nonassoc` made errors, in ascending order.
    pub errors: Vec<SymbolId>,
    /// The rule that is reduced on every token without an action of its own.
    pub default_reduction: Option<RuleId>,
    /// By rule, then by token.
    pub resolutions: Vec<Resolution>,
}

impl State {
    /// The kernel and the items that it predicts, in ascending order.
    pub fn closure(&self, grammar: &Grammar) -> Vec<ItemId> {
        let mut items = self.kernel.to_vec();
        // The gotos are on exactly the nonterminals that follow a dot.
        for goto in &self.gotos {
            items.push_all(
                grammar.rules_of(goto.symbol).iter().map(|&rule| grammar.first_item(rule)),
            );
        }
        items.sort_unstable();
        items
    }
}

#[derive(Clone, Debug, Default)]
pub struct Automaton {
    pub states: IdVec<StateId, State>,
    /// Each in the order of its tokens, without the shifts that precedence removed.
    pub shift_lists: IdVec<ShiftsId, Box<[Transition]>>,
    /// By state, then by token.
    pub conflicts: Vec<Conflict>,
    /// What a GLR parser does where both sides of a conflict fit the input.
    pub ambiguity: Ambiguity,
    /// Whether the first reading is found with left-recursive alternatives as operators.
    pub has_operators: bool,
}

impl Automaton {
    pub fn shifts(&self, state: StateId) -> &[Transition] {
        &self.shift_lists[self.states[state].shifts]
    }

    pub fn shift(&self, state: StateId, token: SymbolId) -> Option<StateId> {
        find(self.shifts(state), token)
    }

    pub fn goto(&self, state: StateId, nonterminal: SymbolId) -> Option<StateId> {
        find(&self.states[state].gotos, nonterminal)
    }

    /// The conflicts of one state, by token.
    pub fn conflicts_in(&self, state: StateId) -> &[Conflict] {
        let start = self.conflicts.partition_point(|conflict| conflict.state < state);
        let end = self.conflicts.partition_point(|conflict| conflict.state <= state);
        &self.conflicts[start..end]
    }

    /// What the parser does, default reductions included.
    pub fn action(&self, id: StateId, token: SymbolId) -> LrAction {
        let state = &self.states[id];
        if state.errors.binary_search(&token).is_ok() {
            return LrAction::Error;
        }
        if let Some(target) = self.shift(id, token) {
            return LrAction::Shift(target);
        }
        let wants = |reduction: &&Reduction| {
            reduction.lookaheads.as_ref().is_some_and(|set| set.contains(token))
        };
        let rule = state.reductions.iter().find(wants).map(|reduction| reduction.rule);
        rule.or(state.default_reduction).map_or(LrAction::Error, LrAction::Reduce)
    }
}

fn find(transitions: &[Transition], symbol: SymbolId) -> Option<StateId> {
    Some(transitions[position(transitions, symbol)?].target)
}

/// A binary search, written out because the library's is slow when unoptimised.
pub(super) fn position(transitions: &[Transition], symbol: SymbolId) -> Option<usize> {
    let (mut low, mut high) = (0, transitions.len());
    while low < high {
        let middle = (low + high) / 2;
        let found = transitions[middle].symbol.0;
        if found == symbol.0 {
            return Some(middle);
        } else if found < symbol.0 {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    None
}
