//! The stretches of a parse that can be functions.

use super::{FunctionId, Reaches};
use crate::analysis::lr::{Automaton, LrAction, StateId, Transition};
use crate::grammar::{Grammar, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::IndexMap;
use crate::support::index::IdVec;
use crate::support::sort::IndirectSort;
use crate::tables::unpacked::exceptions;

/// Fewer shifts than this stay with their state.
const FEWEST_BRANCHES: usize = 3;

/// Two routines that are equal act alike, whichever states they were found in.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Routine {
    /// A whole input, from this state.
    Start(StateId),
    /// The further elements of a list, from the state after it: `list • ',' item`. It takes the list
    /// as its argument, and spills when the list ends.
    List(StateId),
    /// The rest of a rule, from a state that has a [`Shape`]: `e '+' • t`.
    Rest(StateId),
    /// One of several shifts into such states, and the rest of its rule. All states that shift
    /// some of a grammar's operators share one.
    Branch(Vec<Transition>),
    /// A predicted nonterminal, from a first step that can lead to nothing else.
    Phrase { goal: SymbolId, decision: Decision, gotos: Vec<Transition> },
}

/// What a state does with each token.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Decision {
    pub entries: Vec<(SymbolId, LrAction)>,
    pub default: LrAction,
}

/// What all the kernel's items agree on. A reduction that pops such a state pops `dot` symbols of
/// those that led to it, and gives `lhs`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub dot: usize,
    pub lhs: SymbolId,
}

pub struct Routines<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub reaches: &'a Reaches,
    /// Each with a state in which it was found.
    pub all: IdVec<FunctionId, (Routine, StateId)>,
    known: IndexMap<Routine, FunctionId>,
    pub shapes: IdVec<StateId, Option<Shape>>,
    /// The tokens that each state leaves to a [`Routine::Branch`].
    pub branches: IdVec<StateId, Vec<(SymbolId, FunctionId)>>,
    goals: IndexMap<StateId, Goals>,
    phrases: IndexMap<(StateId, SymbolId), FunctionId>,
}

/// For each symbol that a state can push: the nonterminals that it is sure to become, or to begin,
/// before the state's own items go on. The innermost comes first.
type Goals = IndexMap<SymbolId, Vec<SymbolId>>;

impl<'a> Routines<'a> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, reaches: &'a Reaches) -> Self {
        let shape = |state: StateId| {
            let mut shapes = automaton.states[state].kernel.iter().map(|&item| Shape {
                dot: grammar.dot(item),
                lhs: grammar.rules[grammar.rule_of(item)].lhs,
            });
            let first = shapes.next().filter(|shape| shape.lhs != grammar.accept())?;
            shapes.all(|shape| shape == first).then_some(first)
        };
        let mut routines = Self {
            grammar,
            automaton,
            reaches,
            all: IdVec::new(),
            known: IndexMap::default(),
            shapes: automaton.states.ids().map(shape).collect(),
            branches: IdVec::filled(Vec::new(), automaton.states.len()),
            goals: IndexMap::default(),
            phrases: IndexMap::default(),
        };
        routines.find_branches();
        routines
    }

    pub fn starts(&mut self) -> Vec<FunctionId> {
        let (grammar, first) = (self.grammar, StateId(0));
        let start = |&rule: &_| {
            // With several start symbols, a token that no input holds chooses among them.
            let state = self.automaton.shift(first, grammar.rules[rule].rhs[0]).unwrap_or(first);
            self.intern(Routine::Start(state), state)
        };
        grammar.rules_of(grammar.accept()).iter().map(start).collect_vec()
    }

    /// A [`Routine::List`] for each state that follows a left-recursive symbol, and may go on with it.
    /// A symbol that is right-recursive too is an expression, which has such a state for each operator.
    pub fn lists(&mut self) -> Vec<(StateId, FunctionId)> {
        let (grammar, mut lists) = (self.grammar, Vec::new());
        for (id, state) in self.automaton.states.entries() {
            let symbol = state.accessing_symbol;
            let extends = |&item: &_| {
                grammar.dot(item) == 1 && grammar.rules[grammar.rule_of(item)].lhs == symbol
            };
            let is_binary = |&rule: &_| matches!(grammar.rules[rule].rhs[..], [first, .., last] if first == symbol && last == symbol);
            if state.kernel.iter().any(extends) && !grammar.rules_of(symbol).iter().any(is_binary) {
                lists.push((id, self.intern(Routine::List(id), id)));
            }
        }
        lists
    }

    pub fn intern(&mut self, routine: Routine, state: StateId) -> FunctionId {
        *self.known.entry(routine).or_insert_with_key(|it| self.all.push((it.clone(), state)))
    }

    /// `error` is never the next token: the tables take over before recovery shifts it.
    pub fn decision(&self, state: StateId) -> Decision {
        let shifts = self.automaton.shifts(state).iter();
        let mut entries = shifts.map(|it| (it.symbol, LrAction::Shift(it.target))).collect_vec();
        entries.extend(exceptions(self.automaton, state));
        entries.sort_indirectly_by_key(|entry| entry.0);
        let default = self.automaton.states[state].default_reduction;
        Decision { entries, default: default.map_or(LrAction::Error, LrAction::Reduce) }
    }

    /// The nonterminals that `state` is sure to push after `action`, from the innermost.
    pub fn goals(&mut self, state: StateId, token: SymbolId, action: LrAction) -> Vec<SymbolId> {
        let (mut goals, pushed) = match action {
            LrAction::Shift(_) => (Vec::new(), token),
            LrAction::Reduce(rule)
                if self.grammar.rules[rule].rhs.is_empty() && self.reaches[rule] == Some(0) =>
            {
                (vec![self.grammar.rules[rule].lhs], self.grammar.rules[rule].lhs)
            }
            _ => return Vec::new(),
        };
        goals.extend(self.goals_of(state).get(&pushed).into_iter().flatten());
        goals
    }

    pub fn phrase(&mut self, state: StateId, goal: SymbolId) -> FunctionId {
        if let Some(&id) = self.phrases.get(&(state, goal)) {
            return id;
        }
        let mut decision = self.decision(state);
        decision
            .entries
            .retain(|&(token, action)| self.goals(state, token, action).contains(&goal));
        if !self.goals(state, SymbolId::UNDEFINED, decision.default).contains(&goal) {
            decision.default = LrAction::Error;
        }
        let mut gotos = self.automaton.states[state].gotos.to_vec();
        let goals = self.goals_of(state);
        gotos.retain(|goto| goals.get(&goto.symbol).is_some_and(|goals| goals.contains(&goal)));
        let id = self.intern(Routine::Phrase { goal, decision, gotos }, state);
        self.phrases.insert((state, goal), id);
        id
    }

    fn goals_of(&mut self, state: StateId) -> &Goals {
        let (grammar, automaton) = (self.grammar, self.automaton);
        self.goals.entry(state).or_insert_with(|| post_dominators(grammar, automaton, state))
    }

    /// Large groups come first, so that the smaller ones find a routine that has their shifts.
    fn find_branches(&mut self) {
        let mut groups: Vec<(StateId, Vec<Transition>)> = Vec::new();
        for state in self.automaton.states.ids() {
            let shape = |shift: &Transition| self.shapes[shift.target].map(|it| (it.dot, it.lhs));
            let mut shifts = self.automaton.shifts(state).to_vec();
            shifts.retain(|shift| shape(shift).is_some_and(|shape| shape.0 > 1));
            shifts.sort_indirectly_by_key(shape);
            let alike = shifts.chunk_by(|a, b| shape(a) == shape(b));
            groups.push_all(alike.map(|group| (state, group.to_vec())));
        }
        groups.sort_indirectly_by_key(|group| usize::MAX - group.1.len());
        let mut largest: IndexMap<StateId, (FunctionId, usize)> = IndexMap::default();
        for (index, (state, shifts)) in groups.iter().enumerate() {
            let has_all =
                |known: &(_, usize)| shifts.iter().all(|it| groups[known.1].1.contains(it));
            let id = match largest.get(&shifts[0].target).copied().filter(has_all) {
                _ if shifts.len() < FEWEST_BRANCHES => break,
                Some((id, _)) => id,
                None => self.intern(Routine::Branch(shifts.clone()), *state),
            };
            for shift in shifts {
                largest.entry(shift.target).or_insert((id, index));
                self.branches[*state].push((shift.symbol, id));
            }
        }
    }
}

/// The post-dominators in the graph of left corners of `state`. A symbol has an edge to the left
/// side of each rule that it begins, and is an exit if one of the state's own items takes it.
fn post_dominators(grammar: &Grammar, automaton: &Automaton, state: StateId) -> Goals {
    let transitions = automaton.states[state].gotos.iter().chain(automaton.shifts(state));
    let (mut goals, mut inner) = (Goals::default(), Vec::new());
    for &Transition { symbol, target } in transitions {
        let kernel = &automaton.states[target].kernel;
        let mut sides =
            kernel.iter().map(|&it| grammar.rules[grammar.rule_of(it)].lhs).collect_vec();
        sides.dedup();
        if sides.contains(&grammar.accept()) || kernel.iter().any(|&item| grammar.dot(item) > 1) {
            goals.insert(symbol, Vec::new());
        } else {
            inner.push((symbol, sides));
        }
    }
    // A symbol that has no list yet counts as having every goal, so the lists only shrink.
    let mut is_changing = true;
    while std::mem::take(&mut is_changing) {
        for (symbol, sides) in &inner {
            let mut common: Option<Vec<SymbolId>> = None;
            for (side, beyond) in sides.iter().filter_map(|side| Some((side, goals.get(side)?))) {
                let list = common.get_or_insert_with(|| [&[*side], &beyond[..]].concat());
                list.retain(|goal| goal != symbol && (goal == side || beyond.contains(goal)));
            }
            if let Some(list) =
                common.filter(|it| goals.get(symbol).is_none_or(|old| old.len() != it.len()))
            {
                goals.insert(*symbol, list);
                is_changing = true;
            }
        }
    }
    goals
}
