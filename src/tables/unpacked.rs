//! The automaton as the driver runs it, before packing.
//!
//! It takes the steps that the automaton takes, less those that do nothing:
//!
//! - A state that only reduces has no row; entering it is its reduction.
//! - Rules with the same left side, length and effect are one reduction.
//! - A pass-through rule, which has one symbol and no effect, is skipped in advance. Where it
//!   depends on the lookahead, a new row gives each token the step at the end of its chain of such
//!   rules (after Pager, "Eliminating unit productions from LR parsers", 1977).
//!
//! Take `e: e '+' t | t; t: t '*' f | f; f: N;`. After a first `N` the automaton reduces to `f`, to
//! `t`, and then, unless `*` follows, to `e`. Here the shift of `N` enters one chained row, which
//! shifts `*` as the state after `t` would and `+` as the state after `e` would.
//!
//! The invariant: the stack has the automaton's depth, and the same tokens are read and the same
//! effects run, in the same order. Only which state stands in a slot may differ.

use crate::analysis::lr::{Automaton, LrAction, ShiftsId, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use crate::support::index::{Id, IdVec, define_id};
use crate::support::sort::IndirectSort;

/// The most pass-through rules that one step skips. Without a limit, a long chain takes quadratic time.
const LONGEST_CHAIN: usize = 32;

define_id!(RowId);
define_id!(ListId);
define_id!(ReductionId);
define_id!(
    /// What reducing a rule does to the values. Rules with equal effects run the same code.
    Effect
);

impl Effect {
    pub const NONE: Self = Self(0);
}

/// A cell of the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    /// Shift, or go, to a state.
    Enter(RowId),
    /// Enter a state that only reduces.
    EnterReducing(ReductionId),
    Reduce(ReductionId),
    Accept,
    Error,
}

pub struct Row {
    pub state: StateId,
    pub actions: ListId,
    pub default: Step,
    pub gotos: Vec<(SymbolId, Step)>,
}

pub struct Reduction {
    /// One of the rules that it stands for.
    pub rule: RuleId,
    /// For an empty rule that needs no lookahead: the row of the state that reduces it.
    pub row: Option<RowId>,
}

#[derive(Default)]
pub struct Unpacked {
    pub rows: IdVec<RowId, Row>,
    /// Steps by token, in order.
    pub lists: IdVec<ListId, Vec<(SymbolId, Step)>>,
    pub reductions: IdVec<ReductionId, Reduction>,
    pub starts: Vec<Step>,
    /// The step that enters each state, where no shortcut applies.
    pub entries: IdVec<StateId, Option<Step>>,
}

/// Which pass-through rules to skip.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcuts {
    /// None, and every state keeps a step of its own: for tracing.
    None,
    /// Those after a goto that need no lookahead. States keep sharing their shifts.
    Gotos,
    All,
}

/// Which states get a step that enters them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entries {
    /// Those that some step leads to. Skipping pass-through rules leaves others behind.
    Reachable,
    /// So that another driver can put any stack of the automaton on these tables, and read it back.
    All,
}

impl Unpacked {
    /// `None` if it takes more than `max_rows`. The automaton must not reduce for ever.
    pub fn new(
        grammar: &Grammar,
        automaton: &Automaton,
        effects: &IdVec<RuleId, Effect>,
        shortcuts: Shortcuts,
        max_rows: usize,
        entries: Entries,
    ) -> Option<Self> {
        let exceptions: IdVec<StateId, _> =
            automaton.states.ids().map(|state| exceptions(automaton, state)).collect();
        let mut builder = Builder {
            grammar,
            automaton,
            effects,
            shortcuts,
            exceptions: &exceptions,
            unpacked: Self {
                entries: IdVec::filled(None, automaton.states.len()),
                ..Self::default()
            },
            queue: IdVec::new(),
            chained: IndexMap::default(),
            lists: IndexMap::default(),
            reductions: IndexMap::default(),
        };
        // Accepting never pops the token that chooses among several start symbols.
        for &rule in grammar.rules_of(grammar.accept()) {
            let after_switch = automaton.shift(StateId(0), grammar.rules[rule].rhs[0]);
            let start = builder.enter(after_switch.unwrap_or(StateId(0)));
            builder.unpacked.starts.push(start);
        }
        for state in automaton.states.ids().filter(|_| entries == Entries::All) {
            builder.enter(state);
        }
        // Building a row queues the rows that its steps enter.
        while builder.unpacked.rows.len() < builder.queue.len() {
            if builder.queue.len() > max_rows {
                return None;
            }
            let (state, ends) =
                std::mem::take(&mut builder.queue[RowId::new(builder.unpacked.rows.len())]);
            let row = builder.row(state, &ends);
            builder.unpacked.rows.push(row);
        }
        Some(builder.unpacked)
    }
}

/// An action other than a shift and the state's default.
pub type Exception = (SymbolId, LrAction);

pub fn exceptions(automaton: &Automaton, id: StateId) -> Vec<Exception> {
    let state = &automaton.states[id];
    let mut found = Vec::new();
    if state.default_reduction.is_some() {
        found.push_all(state.errors.iter().map(|&token| (token, LrAction::Error)));
    }
    for reduction in
        state.reductions.iter().filter(|reduction| Some(reduction.rule) != state.default_reduction)
    {
        let action = LrAction::Reduce(reduction.rule);
        let tokens = reduction.lookaheads.iter().flat_map(|set| set.iter());
        found.push_all(
            tokens
                .filter(|&token| automaton.action(id, token) == action)
                .map(|token| (token, action)),
        );
    }
    found
}

struct Builder<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    effects: &'a IdVec<RuleId, Effect>,
    shortcuts: Shortcuts,
    exceptions: &'a IdVec<StateId, Vec<Exception>>,
    unpacked: Unpacked,
    /// Each row's state and, for a chained row, the state in which each token's chain ends.
    queue: IdVec<RowId, (StateId, Vec<StateId>)>,
    chained: IndexMap<(StateId, Vec<StateId>), RowId>,
    lists: IndexMap<(ShiftsId, &'a [Exception]), ListId>,
    reductions: IndexMap<(SymbolId, usize, Effect), ReductionId>,
}

impl Builder<'_> {
    fn row(&mut self, state: StateId, ends: &[StateId]) -> Row {
        let automaton = self.automaton;
        let gotos = &automaton.states[state].gotos;
        let gotos = gotos
            .iter()
            .map(|goto| (goto.symbol, self.enter_from(state, goto.target)))
            .collect_vec();
        let end_of = |token: SymbolId| ends.get(token.index()).copied().unwrap_or(state);
        let default = self.step(end_of(SymbolId::UNDEFINED), SymbolId::UNDEFINED);
        let actions = if self.shortcuts == Shortcuts::All {
            let steps = self.grammar.tokens().map(|token| (token, self.step(end_of(token), token)));
            let list = steps.filter(|entry| entry.1 != default).collect_vec();
            self.unpacked.lists.push(list)
        } else {
            self.shared_list(state)
        };
        Row { state, actions, default, gotos }
    }

    /// States with the same shifts and exceptions share one list, which keeps a large grammar's
    /// thousands of keyword shifts from being built over and over.
    fn shared_list(&mut self, state: StateId) -> ListId {
        let (shifts, exceptions) =
            (self.automaton.shifts(state), self.exceptions[state].as_slice());
        let key = (self.automaton.states[state].shifts, exceptions);
        if let Some(&list) = self.lists.get(&key) {
            return list;
        }
        let mut list = Vec::with_capacity(shifts.len() + exceptions.len());
        for shift in shifts {
            list.push((shift.symbol, self.enter(shift.target)));
        }
        if !exceptions.is_empty() {
            list.push_all(exceptions.iter().map(|&(token, _)| (token, self.step(state, token))));
            list.sort_indirectly_by_key(|entry| entry.0);
        }
        let list = self.unpacked.lists.push(list);
        self.lists.insert(key, list);
        list
    }

    fn step(&mut self, state: StateId, token: SymbolId) -> Step {
        match self.automaton.action(state, token) {
            LrAction::Shift(target) => self.enter_from(state, target),
            LrAction::Reduce(rule) => Step::Reduce(self.reduction(rule)),
            LrAction::Error => Step::Error,
        }
    }

    /// The step into `state` with `below` under it, which decides where pass-through rules lead.
    fn enter_from(&mut self, below: StateId, mut state: StateId) -> Step {
        for _ in 0..LONGEST_CHAIN {
            let rule = self.only_reduction(state);
            let Some(next) = rule.and_then(|rule| self.pass_through(below, rule)) else { break };
            state = next;
        }
        let reductions = &self.automaton.states[state].reductions;
        let may_chain = self.shortcuts == Shortcuts::All
            && self.only_reduction(state).is_none()
            && reductions
                .iter()
                .any(|reduction| self.pass_through(below, reduction.rule).is_some())
            && !self.shifts_error(state)
            && !self.accepts(state);
        if !may_chain {
            return self.enter(state);
        }
        let ends: Vec<StateId> =
            self.grammar.tokens().map(|token| self.chain_end(below, state, token)).collect_vec();
        if ends.iter().all(|&end| end == state) {
            return self.enter(state);
        }
        Step::Enter(
            *self
                .chained
                .entry((state, ends))
                .or_insert_with_key(|key| self.queue.push(key.clone())),
        )
    }

    /// The chained row stays on the stack in place of the state that this finds. So the chain
    /// stops short of a state that a later goto or a recovery would come back to.
    fn chain_end(&self, below: StateId, start: StateId, token: SymbolId) -> StateId {
        let next = |&state: &StateId| match self.automaton.action(state, token) {
            LrAction::Reduce(rule) => self.pass_through(below, rule).filter(|&next| {
                self.automaton.states[next].gotos.is_empty() && !self.shifts_error(next)
            }),
            _ => None,
        };
        std::iter::successors(Some(start), next).take(LONGEST_CHAIN).last().unwrap_or(start)
    }

    /// The state above `below` after reducing `rule`, if that can be skipped.
    fn pass_through(&self, below: StateId, id: RuleId) -> Option<StateId> {
        let rule = &self.grammar.rules[id];
        let skipped = self.shortcuts != Shortcuts::None
            && rule.rhs.len() == 1
            && self.effects[id] == Effect::NONE;
        if skipped { self.automaton.goto(below, rule.lhs) } else { None }
    }

    #[inline(always)]
    fn enter(&mut self, state: StateId) -> Step {
        match self.unpacked.entries[state] {
            Some(step) => step,
            None => self.enter_anew(state),
        }
    }

    fn enter_anew(&mut self, state: StateId) -> Step {
        let step = match self.only_reduction(state) {
            _ if self.accepts(state) => Step::Accept,
            None => Step::Enter(self.queue.push((state, Vec::new()))),
            Some(rule) => {
                // An empty rule pops nothing, so this state stays on the stack and its gotos are
                // needed: it has a row after all, and a reduction of its own that names the row.
                let row = self.grammar.rules[rule]
                    .rhs
                    .is_empty()
                    .then(|| self.queue.push((state, Vec::new())));
                Step::EnterReducing(match (row, self.shortcuts) {
                    (Some(_), _) | (_, Shortcuts::None) => {
                        self.unpacked.reductions.push(Reduction { rule, row })
                    }
                    _ => self.reduction(rule),
                })
            }
        };
        self.unpacked.entries[state] = Some(step);
        step
    }

    fn reduction(&mut self, id: RuleId) -> ReductionId {
        let rule = &self.grammar.rules[id];
        let effect =
            if self.shortcuts == Shortcuts::None { Effect(id.0) } else { self.effects[id] };
        let entry = self.reductions.entry((rule.lhs, rule.rhs.len(), effect));
        *entry.or_insert_with(|| self.unpacked.reductions.push(Reduction { rule: id, row: None }))
    }

    /// The rule that the state reduces without reading a token.
    fn only_reduction(&self, state: StateId) -> Option<RuleId> {
        let reads = !self.automaton.shifts(state).is_empty() || !self.exceptions[state].is_empty();
        self.automaton.states[state].default_reduction.filter(|_| !reads && !self.accepts(state))
    }

    fn accepts(&self, state: StateId) -> bool {
        super::accepts(self.grammar, self.automaton, state)
    }

    fn shifts_error(&self, state: StateId) -> bool {
        self.automaton.shift(state, SymbolId::ERROR).is_some()
    }
}
