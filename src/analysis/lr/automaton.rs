//! An LR automaton after precedence has done its work. What conflicts remain are still in it.

use crate::grammar::{ItemId, RuleId, SymbolId};
use crate::support::bitset::BitSet;
use crate::support::index::{IdVec, define_id};

define_id!(StateId);
define_id!(
    /// A list of shifts. States with equal lists mostly share one.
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
    /// The tokens that precedence has left it. `None` in a state that needs no lookahead.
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
}

#[derive(Clone, Debug)]
pub struct Automaton {
    pub states: IdVec<StateId, State>,
    /// Each in the order of its tokens, without the shifts that precedence removed.
    pub shift_lists: IdVec<ShiftsId, Box<[Transition]>>,
    /// By state, then by token.
    pub conflicts: Vec<Conflict>,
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

    /// What the parser does, default reductions included.
    pub fn action(&self, id: StateId, token: SymbolId) -> LrAction {
        let state = &self.states[id];
        if state.errors.contains(&token) {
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
    let index = transitions.binary_search_by_key(&symbol, |transition| transition.symbol);
    Some(transitions[index.ok()?].target)
}
