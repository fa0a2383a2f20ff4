//! A parser that keeps states and spans only, for `runtime::explain` and `runtime::repair` to look at.
//!
//! Like a generated parser, it has a plain stack, and a graph on top of that wherever it follows
//! several. A span here is a range of tokens.

use super::Task;
use crate::analysis::lr::{Automaton, LrAction, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::runtime::explain::guide::Guide;
use crate::runtime::explain::stacks::{Moves, Stack, Stacks, Trial};
use crate::runtime::explain::{Branch, Scene};
use crate::runtime::glr::branches::branches;
use crate::runtime::glr::graph::Graph;
use crate::runtime::glr::tables::GlrTables;
use crate::runtime::repair::queue::Cut;
use crate::runtime::span::Span;

/// The most symbols on the stack, and the most entries in the graph's forest.
const MAX_SIZE: usize = 8_000_000;

/// The stack or the graph has passed its limit.
#[derive(Debug)]
pub struct Overgrown;

/// An automaton with its conflicts settled as yacc settles them. It must not reduce for ever.
pub struct Settled<'a>(pub &'a Grammar, pub &'a Automaton);

impl Moves for Settled<'_> {
    fn at(&self, row: u32, token: Option<u32>, _choice: usize) -> Option<Trial> {
        let (Self(grammar, automaton), id) = (self, StateId(row));
        let is_last = |rule: RuleId| grammar.rules[rule].lhs == grammar.accept();
        let state = &automaton.states[id];
        let action = match token {
            Some(token) => automaton.action(id, SymbolId(token)),
            None if state.reductions.len() > 1
                || !state.errors.is_empty()
                || !automaton.shifts(id).is_empty() =>
            {
                return None;
            }
            None => LrAction::Reduce(state.default_reduction?),
        };
        match action {
            LrAction::Shift(next) => Some(match automaton.states[next].reductions.first() {
                Some(reduction) if is_last(reduction.rule) => Trial::Accept,
                _ => Trial::Shift(next.0),
            }),
            LrAction::Reduce(rule) => {
                let len = grammar.rules[rule].rhs.len() as u32;
                Some(Trial::Reduce { reduction: rule.0, len, from: row })
            }
            LrAction::Error => None,
        }
    }

    fn after(&self, row: u32, reduction: u32) -> u32 {
        let goto = self.1.goto(StateId(row), self.0.rules[RuleId(reduction)].lhs);
        goto.expect("an item of the state has the symbol after its dot").0
    }

    fn state(&self, row: u32) -> u32 {
        row
    }

    fn has_choices(&self) -> bool {
        false
    }
}

pub struct Recognizer<'a> {
    moves: &'a dyn Moves,
    /// If the moves have choices, they are these.
    tables: Option<GlrTables<'a>>,
    slots: Vec<(u32, Span)>,
    graph: Graph,
    /// The spans of the tokens in the graph.
    deferred: Vec<Span>,
    /// The states that a token on trial has put on the stack.
    above: Vec<u32>,
}

impl<'a> Recognizer<'a> {
    pub fn new(moves: &'a dyn Moves, tables: Option<GlrTables<'a>>, task: &Task) -> Self {
        let first = match task.switch().and_then(|switch| moves.at(0, Some(switch.0), 0)) {
            Some(Trial::Shift(state)) => state,
            _ => 0,
        };
        let slots = vec![(first, Span::default())];
        let mut this = Self {
            moves,
            tables,
            slots,
            graph: Graph::default(),
            deferred: Vec::new(),
            above: Vec::new(),
        };
        this.settle();
        this
    }

    /// Whether it would shift `token`.
    pub fn fits(&mut self, token: u32) -> bool {
        if let Some(tables) = &self.tables {
            let slots = &self.slots;
            return !self.graph.refuses(tables, &|depth| slots[slots.len() - 1 - depth].0, token);
        }
        let mut kept = self.slots.len();
        self.above.clear();
        loop {
            let top = |above: &[u32], kept: usize| {
                above.last().copied().unwrap_or_else(|| self.slots[kept - 1].0)
            };
            let Some(trial) = self.moves.at(top(&self.above, kept), Some(token), 0) else {
                return false;
            };
            let Trial::Reduce { reduction, len, .. } = trial else { return true };
            kept -= (len as usize).saturating_sub(self.above.len());
            self.above.truncate(self.above.len().saturating_sub(len as usize));
            self.above.push(self.moves.after(top(&self.above, kept), reduction));
        }
    }

    /// Whether the input may end here, even if the grammar's rules read its end first.
    pub fn accepts(&mut self) -> bool {
        let branches = self.branches();
        let rows = |slot: usize| self.slots[slot].0;
        let (mut stacks, own) = Stacks::new(self.moves, &rows, self.slots.len());
        let mut tops: Vec<Stack> =
            branches.iter().map(|branch| branch.on(&mut stacks, own)).collect();
        stacks.accept(&mut tops)
    }

    /// Takes a token that fits, other than the end of the input.
    pub fn shift(&mut self, token: u32, span: Span) -> Result<(), Overgrown> {
        let Some(tables) = &self.tables else {
            self.reduce(Some(token));
            if let Some(Trial::Shift(state)) = self.moves.at(self.top(), Some(token), 0) {
                self.slots.push((state, span));
            }
            self.settle();
            return if self.slots.len() > MAX_SIZE { Err(Overgrown) } else { Ok(()) };
        };
        let slots = &self.slots;
        let base = &|depth: usize| slots[slots.len() - 1 - depth].0;
        self.graph.reduce(tables, base, Some(token)).map_err(|_| Overgrown)?;
        self.graph.shift();
        self.deferred.push(span);
        if self.graph.sole_top().is_none() {
            self.graph.reduce(tables, base, None).map_err(|_| Overgrown)?;
        }
        match self.graph.sole_top() {
            Some(top) => {
                let path = Vec::from_iter(self.graph.path(top));
                self.join(self.with_leaves(|leaves| Branch::of(&self.graph, &path, leaves)), 0);
            }
            None => self.graph.rewind(),
        }
        if self.slots.len() > MAX_SIZE { Err(Overgrown) } else { Ok(()) }
    }

    /// The symbols on the stack, where each token that the graph holds counts as one.
    pub fn depth(&self) -> usize {
        self.slots.len() - 1 + self.deferred.len()
    }

    pub fn cut(&mut self, Cut { branch, count }: Cut) {
        if count > 0 {
            self.join(self.branches().swap_remove(branch), count);
        }
    }

    pub fn look<T>(&self, guide: &Guide, at: impl FnOnce(&Scene) -> T) -> T {
        at(&Scene {
            guide,
            moves: self.moves,
            rows: &|slot| self.slots[slot].0,
            spans: &|slot| self.slots[slot].1,
            depth: self.slots.len() - 1,
            branches: &self.branches(),
        })
    }

    /// Goes on with just one stack, less `count` symbols.
    fn join(&mut self, Branch { popped, pushed }: Branch, count: usize) {
        self.slots.truncate(self.slots.len() - popped);
        self.slots.extend(pushed);
        self.slots.truncate(self.slots.len() - count);
        self.settle();
    }

    fn branches(&self) -> Vec<Branch> {
        match self.tables {
            Some(_) => self.with_leaves(|leaves| branches(&self.graph, leaves)),
            None => vec![Branch::default()],
        }
    }

    fn with_leaves<T>(&self, look: impl FnOnce(&dyn Fn(isize) -> Span) -> T) -> T {
        look(&|index| match usize::try_from(index) {
            Ok(index) => self.deferred[index],
            Err(_) => self.slots[self.slots.len().wrapping_add_signed(index)].1,
        })
    }

    /// Makes the reductions that need no token, and begins a new graph.
    fn settle(&mut self) {
        self.reduce(None);
        if let Some(tables) = &self.tables {
            self.graph.restart(tables, self.top(), MAX_SIZE);
            self.deferred.clear();
        }
    }

    fn reduce(&mut self, token: Option<u32>) {
        // A GLR parser's empty rules can go on for ever.
        let most = if self.tables.is_some() { self.slots.len() + 100 } else { MAX_SIZE };
        while let Some(Trial::Reduce { reduction, len, .. }) = self.moves.at(self.top(), token, 0)
            && self.slots.len() <= most
        {
            let (end, first) =
                (self.slots[self.slots.len() - 1].1.end, self.slots.len() - len as usize);
            let start =
                self.slots.drain(first..).map(|slot| slot.1).find(|span| span.start != span.end);
            let span = Span { start: start.map_or(end, |span| span.start), end };
            self.slots.push((self.moves.after(self.top(), reduction), span));
        }
    }

    fn top(&self) -> u32 {
        self.slots[self.slots.len() - 1].0
    }
}
