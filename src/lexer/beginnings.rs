//! What the DFA tells of the tokens' texts: which vary, and which can be left open like a string.
//! `runtime/explain/broken.rs` reads the tables for the latter.

use super::contextual::returned;
use super::{Cut, DEAD, Scanner, entry};
use crate::frontend::flex::{Action, ConditionId};
use crate::grammar::SymbolId;
use crate::support::digraph::Relation;
use crate::support::index::IdVec;
use std::collections::VecDeque;

/// If more states than this lead into tokens that can be left open, a parser does without the tables.
const MOST_STATES: usize = 1000;

/// The runtime's `Beginnings` describes the fields.
#[derive(Default)]
pub struct BeginningTables {
    pub classes: Vec<u8>,
    pub rows: Vec<u32>,
    pub width: usize,
    pub kinds: Vec<MatchKind>,
}

/// What a match is.
#[derive(Clone, PartialEq)]
pub enum MatchKind {
    Token(SymbolId),
    /// Skipped text, which may have a name.
    Skipped(Option<String>),
}

/// The states of the DFA that lie inside a token which can be left open.
struct Inside {
    kinds: Vec<MatchKind>,
    /// For each state, 0 or one more than the index of its kind.
    kind_of: Vec<u32>,
    /// For each state, whether it is inside or on the way there.
    leads_inside: Vec<bool>,
}

/// The index of `item` in `known`, to which it is added if it is new.
fn number<T: PartialEq>(known: &mut Vec<T>, item: T) -> usize {
    known.iter().position(|other| *other == item).unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    })
}

impl Scanner {
    /// The start condition that has the most rules, in which a lexer is likely to spend its time.
    pub fn main_condition(&self) -> ConditionId {
        let mut counts = IdVec::filled(0, self.lexicon.conditions.len());
        for &condition in self.lexicon.rules.iter().flat_map(|rule| &rule.conditions) {
            counts[condition] += 1;
        }
        let most = counts.iter().max().copied();
        counts.entries().find(|it| Some(*it.1) == most).map_or(ConditionId::INITIAL, |it| it.0)
    }

    /// The tokens of the grammar that the rule at `index` may give.
    pub fn symbols_of(&self, index: usize) -> Vec<SymbolId> {
        let action = &self.lexicon.actions[self.lexicon.rules[index].action];
        let tokens = returned(&self.lexicon, action).into_iter();
        tokens
            .filter_map(|it| self.bindings[it].symbol)
            .filter(|&it| it > SymbolId::UNDEFINED)
            .collect()
    }

    /// For each rule, whether it wins on texts of any length.
    pub fn unbounded_rules(&self) -> Vec<bool> {
        let reached = self.closure(self.cycles(&|_| true), &|_| true);
        let mut rules = vec![false; self.lexicon.rules.len()];
        for state in (0..self.dfa.state_count()).filter(|&state| reached[state]) {
            if let Some(rule) = self.rule_at(state as u32) {
                rules[rule] = self.cuts[rule] == Cut::Whole;
            }
        }
        rules
    }

    pub fn beginnings(&self) -> BeginningTables {
        let Inside { kinds, kind_of, leads_inside } = self.inside();
        // The tables have two states more, for a move that fails and for one that is of no interest.
        const RESERVED: usize = 2;
        let dfa = &self.dfa;
        let samples = (0..128).chain([0xe9]).map(|code| dfa.alphabet.class_of(code) as usize);
        let mut states = vec![dfa.entries[entry(self.main_condition(), false)]];
        let mut columns = vec![Vec::new(); 129];
        for done in 0.. {
            let Some(&state) = states.get(done) else { break };
            if done == MOST_STATES || !leads_inside[state as usize] {
                return BeginningTables::default();
            }
            for (column, class) in columns.iter_mut().zip(samples.clone()) {
                column.push(match dfa.row(state)[class] {
                    next if leads_inside[next as usize] => RESERVED + number(&mut states, next),
                    next => usize::from(next != DEAD),
                } as u32);
            }
        }
        let mut distinct = Vec::new();
        let classes = columns.iter().map(|column| number(&mut distinct, column) as u8).collect();
        let width = 1 + distinct.len();
        let mut rows = vec![0; RESERVED * width];
        for (index, &state) in states.iter().enumerate() {
            rows.push(kind_of[state as usize]);
            rows.extend(distinct.iter().map(|column| column[index]));
        }
        BeginningTables { classes, rows, width, kinds }
    }

    fn inside(&self) -> Inside {
        let (dfa, count) = (&self.dfa, self.dfa.state_count());
        let on = |state: u32, c: char| dfa.row(state)[dfa.alphabet.class_of(c.into()) as usize];
        let outcomes = Vec::from_iter((0..count as u32).map(|state| self.outcome(state)));
        let is_open = |state: u32| outcomes[state as usize].is_none();
        // A state is inside a token if free text can loop there, or before it, without a match.
        let mut loops = self.cycles(&is_open);
        for (state, is_loop) in (0..).zip(&mut loops) {
            *is_loop &= on(state, 'a') != DEAD && on(state, ' ') != DEAD;
        }
        let is_inside = self.closure(loops, &is_open);

        // The search goes backwards from the matches, so each state takes the kind of the nearest.
        let mut before = vec![Vec::new(); count];
        for (from, to) in self.edges(&|_| true) {
            before[to as usize].push(from);
        }
        let (mut kinds, mut pending) = (Vec::new(), VecDeque::new());
        for (state, outcome) in outcomes.into_iter().enumerate() {
            let Some(outcome) = outcome else { continue };
            let is_whole = self.rule_at(state as u32).is_some_and(|it| self.cuts[it] == Cut::Whole);
            if is_whole && before[state].iter().any(|&from| is_inside[from as usize]) {
                pending.push_back((state, 1 + number(&mut kinds, outcome) as u32));
            }
        }
        let (mut kind_of, mut leads_inside) = (vec![0; count], vec![false; count]);
        while let Some((state, kind)) = pending.pop_front() {
            for from in before[state].iter().map(|&from| from as usize) {
                let takes_kind = is_inside[from] && kind_of[from] == 0 && kind != 0;
                // From a match itself, the search goes on only to the states inside.
                let is_match = kind != 0 && kind_of[state] == 0;
                if takes_kind || !is_match && !leads_inside[from] {
                    (kind_of[from], leads_inside[from]) = (if takes_kind { kind } else { 0 }, true);
                    pending.push_back((from, kind_of[from]));
                }
            }
        }
        Inside { kinds, kind_of, leads_inside }
    }

    fn rule_at(&self, state: u32) -> Option<usize> {
        (self.dfa.accepts[state as usize] as usize).checked_sub(1)
    }

    /// What a match that ends in `state` is. A rule with code that gives no token is taken to report
    /// an error, and so has no kind.
    fn outcome(&self, state: u32) -> Option<MatchKind> {
        let rule = self.rule_at(state)?;
        let is_plain =
            matches!(self.lexicon.actions[self.lexicon.rules[rule].action], Action::Plain(_));
        let name = || self.skips.iter().find(|skip| skip.0 == rule + 1).map(|skip| skip.1.clone());
        let token = self.symbols_of(rule).first().map(|&token| MatchKind::Token(token));
        token.or(is_plain.then(|| MatchKind::Skipped(name())))
    }

    /// The transitions among the states that satisfy `holds`.
    fn edges(&self, holds: &dyn Fn(u32) -> bool) -> Vec<(u32, u32)> {
        let mut edges = Vec::new();
        for from in (1..self.dfa.state_count() as u32).filter(|&from| holds(from)) {
            let targets = crate::support::distinct(self.dfa.row(from).iter().copied());
            edges.extend(
                targets.into_iter().filter(|&to| to != DEAD && holds(to)).map(|to| (from, to)),
            );
        }
        edges
    }

    fn cycles(&self, holds: &dyn Fn(u32) -> bool) -> Vec<bool> {
        Relation::new(self.dfa.state_count(), &self.edges(holds)).on_cycle()
    }

    /// Adds to `states` all that they lead to through states that satisfy `holds`.
    fn closure(&self, mut states: Vec<bool>, holds: &dyn Fn(u32) -> bool) -> Vec<bool> {
        let mut pending =
            Vec::from_iter((0..states.len() as u32).filter(|&it| states[it as usize]));
        while let Some(state) = pending.pop() {
            for &next in self.dfa.row(state).iter().filter(|&&next| next != DEAD && holds(next)) {
                pending
                    .extend((!std::mem::replace(&mut states[next as usize], true)).then_some(next));
            }
        }
        states
    }
}
