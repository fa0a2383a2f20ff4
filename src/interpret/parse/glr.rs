//! The GLR parser of generated code, with the whole input in its graph of stacks.
//!
//! Dead stacks are swept out as in that parser, and so are the readings that lose to the first.

use super::forest::{Forest, Label, NodeId};
use super::trace::{self, Action, Stack, Step, Trace};
use super::{Failure, Outcome, Task};
use crate::analysis::lr::{Automaton, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::runtime::glr::first::{Judge, Spines};
use crate::runtime::glr::graph::{Graph, ORIGIN, Overgrown};
use crate::runtime::glr::sweep::LEAST_SWEPT;
use crate::runtime::glr::tables::{GlrTables, NOTHING};
use crate::support::budget::Budget;
use crate::support::index::Id;
use crate::tables::glr::{Orders, Whole};

/// How many stacks a step shows, and among how many it looks for them.
const MAX_STACKS: usize = 8;
const MAX_SEARCHED: usize = 64;

pub struct Glr(Whole);

impl Glr {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let orders = Orders::new(grammar, automaton).cells;
        Self(Whole { orders, ..Whole::new(grammar, automaton) })
    }

    /// Every tree that precedence, `%dprec` and `glr.ambiguity` leave. A step is one entry of the forest.
    pub fn parse(&self, task: &Task, budget: &mut Budget, trace: &mut Trace) -> Outcome {
        let tables = &self.0.lend();
        let base = &|_| unreachable!("no rule reaches under the first state");
        let first = task.switch().and_then(|switch| tables.shift(0, switch.0)).unwrap_or(0);
        let after_start = tables.goto(first, task.start_symbol().0);
        let judge = Judge { tables, merges: false, spines: &Spines::default(), top: 0 };
        let mut graph = Graph::default();
        graph.restart(tables, first, usize::MAX);
        trace.heading(&["Tops", "Input", "Actions"]);

        let mut position = 0;
        loop {
            let (size, packings) = (graph.forest.size(), graph.forest.packings.len());
            let before = trace.is_on().then(|| tops(&graph));
            let token = task.token(position);
            let step = |stacks, action| Step { position, stacks, item: None, nodes: 0, action };
            let unreduced = trace.keeps_next_step().then(|| stacks(&graph, tables, first, None));
            graph.reduce(tables, base, Some(token.0)).map_err(|Overgrown| Failure::Exhausted)?;
            let at_end = position == task.tokens.len();
            let is_start = |&top: &u32| at_end && graph.vertex(top).state == after_start;
            let start =
                graph.tops().find(is_start).filter(|_| tables.shift(after_start, 0).is_some());
            if graph.forest.packings.len() > packings {
                trace.step(|| step(unreduced.unwrap_or_default(), reductions(&graph, packings)));
            }
            let reduced =
                trace.keeps_next_step().then(|| stacks(&graph, tables, first, Some(token)));
            graph.drop_losers(&judge);
            let shifts = !at_end && graph.shift();
            let last = match start {
                Some(_) => Action::Accept,
                None if shifts => Action::ShiftAll,
                None => Action::Error,
            };
            trace.step(|| step(reduced.unwrap_or_default(), last.clone()));
            trace.row(|| {
                let mut actions = last.text(task.grammar);
                if shifts {
                    actions = format!("{actions} {}", tops(&graph));
                }
                if graph.forest.packings.len() > packings {
                    actions =
                        format!("{}; {actions}", reductions(&graph, packings).text(task.grammar));
                }
                let input = trace::input(task.grammar, task.tokens, position);
                vec![before.unwrap_or_default(), input, actions]
            });
            budget.spend(graph.forest.size() - size)?;
            let root = start.and_then(|top| graph.path(top).next());
            if let Some(root) = root {
                if tables.takes_first() {
                    judge.settle(&mut graph.forest, root);
                }
                // If `%dprec` prefers a cycle, it may leave a phrase with no finite tree.
                let harvest = |by_dprec| harvest(task.grammar, tables, &graph, root, by_dprec);
                let has_dprec = task.grammar.rules.iter().any(|rule| rule.dprec.is_some());
                let preferred = has_dprec.then(|| harvest(true));
                let finite = preferred.filter(|forest| forest.bottom_up().is_some());
                return Ok(finite.unwrap_or_else(|| harvest(false)));
            }
            if !shifts {
                let expected =
                    task.grammar.tokens().filter(|token| graph.takes(tables, base, token.0));
                return Err(Failure::syntax(position, expected));
            }
            if graph.needs_sweep(LEAST_SWEPT) {
                graph.sweep(&judge);
            }
            position += 1;
        }
    }
}

/// What `root` reaches, in the form that all parsers give.
fn harvest(
    grammar: &Grammar,
    tables: &GlrTables,
    graph: &Graph,
    root: u32,
    by_dprec: bool,
) -> Forest {
    let (source, mut forest) = (&graph.forest, Forest::default());
    let mut nodes: Vec<Option<NodeId>> = vec![None; source.phrases.len()];
    let mut node_of = |id: u32, forest: &mut Forest, pending: &mut Vec<(u32, NodeId)>| {
        *nodes[id as usize].get_or_insert_with(|| {
            let phrase = source.phrase(id);
            let label = match source.packings(id).next().filter(|_| source.is_tail(id)) {
                Some(packing) => Label::Part(grammar.first_item(RuleId(packing.rule))),
                None => Label::Symbol(SymbolId(tables.symbol(phrase.state))),
            };
            let [start, end] = [phrase.start, phrase.end].map(|at| (at - ORIGIN) as usize);
            let node = forest.fresh(label, start..end);
            pending.push((id, node));
            node
        })
    };
    let (mut pending, mut packings, mut children) = (Vec::new(), Vec::new(), Vec::new());
    forest.root = node_of(root, &mut forest, &mut pending);
    while let Some((id, node)) = pending.pop() {
        match by_dprec {
            true => packings.extend(source.preferred(tables, id)),
            false => packings.extend(source.packings(id)),
        }
        for packing in packings.drain(..) {
            let parts = [packing.first, packing.rest].into_iter().filter(|&part| part != NOTHING);
            children.clear();
            children.extend(parts.map(|part| node_of(part, &mut forest, &mut pending)));
            forest.add_new(node, RuleId::new(packing.rule as usize), &children);
        }
    }
    forest
}

fn tops(graph: &Graph) -> String {
    trace::front(graph.tops().map(|top| graph.vertex(top).state.to_string()))
}

/// A few stacks of the graph. If a `token` is given, they are among those that can shift it. Each
/// has the state `first` at its bottom.
fn stacks(graph: &Graph, tables: &GlrTables, first: u32, token: Option<SymbolId>) -> Vec<Stack> {
    let goes_on =
        |top| token.is_none_or(|it| tables.shift(graph.vertex(top).state, it.0).is_some());
    let found = graph.stacks(MAX_SEARCHED).into_iter().filter(|&(top, _)| goes_on(top));
    let stack = |(_, phrases): (u32, Vec<u32>)| {
        let states = phrases.iter().map(|&phrase| graph.forest.phrase(phrase).state);
        let entries = states.map(|it| (Some(SymbolId(tables.symbol(it))), Some(StateId(it))));
        entries.chain([(None, Some(StateId(first)))]).take(trace::WINDOW + 1).collect()
    };
    found.take(MAX_STACKS).map(stack).collect()
}

/// The rules of the packings from `first` on, each once.
fn reductions(graph: &Graph, first: usize) -> Action {
    let mut rules = Vec::new();
    for packing in &graph.forest.packings[first..] {
        if rules.len() <= trace::WINDOW && !rules.contains(&packing.rule) {
            rules.push(packing.rule);
        }
    }
    Action::ReduceAll(rules.into_iter().map(RuleId).collect())
}
