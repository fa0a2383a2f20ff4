//! What the DFA tells of the tokens' texts: which vary, and which can be left open like a string.
//! `runtime/explain/broken.rs` reads the tables for the latter.

use super::contextual::returned;
use super::{Cut, DEAD, Scanner, entry};
use crate::frontend::flex::{Action, ConditionId};
use crate::grammar::SymbolId;
use crate::support::digraph::Relation;
use crate::support::index::IdVec;
use std::collections::VecDeque;

/// With more states than this on the way into such tokens, a parser does without the tables.
const MOST_STATES: usize = 1000;

#[derive(Default)]
pub struct BeginningTables {
    pub classes: Vec<u8>,
    pub rows: Vec<u32>,
    pub width: usize,
    /// The token that a kind is, or else the name of the skipped text, if that has one.
    pub kinds: Vec<Result<SymbolId, Option<String>>>,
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
        let (dfa, count) = (&self.dfa, self.dfa.state_count());
        let on = |state: u32, c: char| dfa.row(state)[dfa.alphabet.class_of(c.into()) as usize];
        let outcomes = Vec::from_iter((0..count as u32).map(|state| self.outcome(state)));
        let is_open = |state: u32| outcomes[state as usize].is_none();
        // Text of any kind can go round in these states, and is no match yet.
        let mut loops = self.cycles(&is_open);
        for (state, is_loop) in (0..).zip(&mut loops) {
            *is_loop &= on(state, 'a') != DEAD && on(state, ' ') != DEAD;
        }
        let is_inside = self.closure(loops, &is_open);

        // Going backwards from the matches, each state inside takes the nearest as its kind.
        let mut before = vec![Vec::new(); count];
        for (from, to) in self.edges(&|_| true) {
            before[to as usize].push(from);
        }
        let (mut tables, mut kinds) = (BeginningTables::default(), vec![0; count]);
        let mut pending = VecDeque::new();
        for (state, outcome) in outcomes.iter().enumerate() {
            let is_whole = |rule: usize| self.cuts[rule] == Cut::Whole;
            let Some(outcome) = outcome else { continue };
            if self.rule_at(state as u32).is_some_and(is_whole)
                && before[state].iter().any(|&from| is_inside[from as usize])
            {
                let known = tables.kinds.iter().position(|kind| kind == outcome);
                tables.kinds.extend(known.is_none().then(|| outcome.clone()));
                pending.push_back((state, known.map_or(tables.kinds.len(), |at| at + 1) as u32));
            }
        }
        let mut leads_inside = vec![false; count];
        while let Some((state, kind)) = pending.pop_front() {
            for from in before[state].iter().map(|&from| from as usize) {
                let takes_kind = is_inside[from] && kinds[from] == 0 && kind != 0;
                if takes_kind
                    || kinds[state] != 0 && !leads_inside[from]
                    || kind == 0 && !leads_inside[from]
                {
                    (kinds[from], leads_inside[from]) = (if takes_kind { kind } else { 0 }, true);
                    pending.push_back((from, kinds[from]));
                }
            }
        }

        let samples = (0..128).chain([0xe9]).map(|code| dfa.alphabet.class_of(code) as usize);
        let mut states = vec![dfa.entries[entry(self.main_condition(), false)]];
        let mut columns = vec![Vec::new(); 129];
        for done in 0.. {
            let Some(&state) = states.get(done) else { break };
            if done == MOST_STATES || !leads_inside[state as usize] {
                return BeginningTables::default();
            }
            for (column, class) in columns.iter_mut().zip(samples.clone()) {
                let next = dfa.row(state)[class];
                column.push(if !leads_inside[next as usize] {
                    u32::from(next != DEAD)
                } else {
                    let known = states.iter().position(|&other| other == next);
                    states.extend(known.is_none().then_some(next));
                    2 + known.unwrap_or(states.len() - 1) as u32
                });
            }
        }
        let mut distinct: Vec<&Vec<u32>> = Vec::new();
        for column in &columns {
            let known = distinct.iter().position(|&other| other == column);
            distinct.extend(known.is_none().then_some(column));
            tables.classes.push(known.unwrap_or(distinct.len() - 1) as u8);
        }
        tables.width = 1 + distinct.len();
        tables.rows = vec![0; 2 * tables.width];
        for (index, &state) in states.iter().enumerate() {
            tables.rows.push(kinds[state as usize]);
            tables.rows.extend(distinct.iter().map(|column| column[index]));
        }
        tables
    }

    fn rule_at(&self, state: u32) -> Option<usize> {
        (self.dfa.accepts[state as usize] as usize).checked_sub(1)
    }

    /// What a match that ends in `state` is. A rule whose code gives no token may be one for an error.
    fn outcome(&self, state: u32) -> Option<Result<SymbolId, Option<String>>> {
        let rule = self.rule_at(state)?;
        let is_plain =
            matches!(self.lexicon.actions[self.lexicon.rules[rule].action], Action::Plain(_));
        let name = || self.skips.iter().find(|skip| skip.0 == rule + 1).map(|skip| skip.1.clone());
        self.symbols_of(rule).first().map(|&token| Ok(token)).or(is_plain.then(|| Err(name())))
    }

    /// The transitions among the states for which `holds` does.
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

    /// `states`, and all for which `holds` does that they lead to.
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
