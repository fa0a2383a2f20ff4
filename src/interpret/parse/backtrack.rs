//! Shift-reduce parsing by search (Aho and Ullman, "The Theory of Parsing, Translation, and
//! Compiling", 4.1): try each reduction and the shift, and come back from dead ends.
//!
//! It uses no lookahead. The textbook's search never ends on empty rules or cycles, so this one has
//! three limits. It keeps to viable prefixes, which are the stacks that some sentence can begin
//! with. It never enters a configuration twice. And it puts no more empty symbols in a row than a
//! tree over the remaining input can need.

use super::forest::{Forest, Label, NodeId};
use super::lr::Table;
use super::trace::{self, Trace};
use super::{Failure, Outcome, Task};
use crate::analysis::lr::{Automaton, StateId};
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::support::budget::Budget;
use crate::support::hash::HashSet;
use crate::support::index::{IdVec, define_id};
use std::collections::VecDeque;

#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// Built without precedence. Only its LR(0) states are used.
    pub automaton: &'a Automaton,
    pub nullable: &'a IdVec<SymbolId, bool>,
    pub breadth_first: bool,
    /// Whether to go on after the first parse, so that the forest has every tree.
    pub exhaustive: bool,
}

define_id!(ConfigurationId);

/// A stack, by its top, and a place in the input.
#[derive(Clone, Copy)]
struct Configuration {
    state: StateId,
    position: usize,
    /// The symbol on top and the stack under it; `None` for the empty stack.
    top: Option<(NodeId, ConfigurationId)>,
    /// How many symbols on top cover no token.
    empties: usize,
    /// The number of the step that led here.
    step: usize,
}

#[derive(Clone, Copy)]
enum Move {
    Shift(StateId),
    Reduce(RuleId),
}

impl Search<'_> {
    /// A step is one shift or one reduction.
    pub fn parse(&self, task: &Task, budget: &mut Budget, trace: &mut Trace) -> Outcome {
        let grammar = task.grammar;
        trace.heading(&["Step", "From", "Stack", "Input", "Action"]);
        let state =
            task.switch().map_or(StateId(0), |token| self.automaton.successor(StateId(0), token));
        let mut configurations = IdVec::new();
        let empty = configurations.push(Configuration {
            state,
            position: 0,
            top: None,
            empties: 0,
            step: 0,
        });
        let (mut forest, mut root) = (Forest::default(), None);
        let (mut agenda, mut seen) = (VecDeque::new(), HashSet::default());
        self.plan(task, empty, configurations[empty], &mut agenda);
        let empties_a_token = self.empties_a_token(grammar);
        while let Some((from, step)) = agenda.pop_front() {
            budget.spend(1)?;
            let position = configurations[from].position;
            trace.row(|| {
                let action = match step {
                    Move::Shift(_) => "shift".into(),
                    Move::Reduce(rule) => format!("reduce {rule} ({})", grammar.rule_text(rule)),
                };
                row(task, &forest, &configurations, from, budget.spent().to_string(), action)
            });
            let mut below = from;
            let (node, state) = match step {
                Move::Shift(state) => {
                    (forest.node(task.token(position), position..position + 1), state)
                }
                Move::Reduce(id) => {
                    let rule = &grammar.rules[id];
                    let mut children = vec![NodeId(0); rule.rhs.len()];
                    for child in children.iter_mut().rev() {
                        (*child, below) =
                            configurations[below].top.expect("the handle is on the stack");
                    }
                    let node = forest.node(rule.lhs, configurations[below].position..position);
                    forest.add(node, id, &children);
                    (node, self.automaton.successor(configurations[below].state, rule.lhs))
                }
            };
            let range = forest.nodes[node].range();
            let empties = if range.is_empty() { configurations[below].empties + 1 } else { 0 };
            if empties > empties_a_token * (task.tokens.len() - range.end + 2)
                || !seen.insert((below, node))
            {
                continue;
            }
            let reached = Configuration {
                state,
                position: range.end,
                top: Some((node, below)),
                empties,
                step: budget.spent(),
            };
            let id = configurations.push(reached);
            let is_start = forest.nodes[node].label == Label::Symbol(task.start_symbol());
            if is_start && below == empty && range.end == task.tokens.len() {
                trace.row(|| {
                    row(task, &forest, &configurations, id, String::new(), "accept".into())
                });
                root = Some(node);
                if !self.exhaustive {
                    break;
                }
            }
            self.plan(task, id, reached, &mut agenda);
        }
        forest.root = root.ok_or(Failure::Refused)?;
        Ok(forest)
    }

    /// Adds the moves from a configuration to the agenda. Reductions come before the shift, as in
    /// the textbook. Those of empty rules come last, since they could repeat without end.
    fn plan(
        &self,
        task: &Task,
        id: ConfigurationId,
        at: Configuration,
        agenda: &mut VecDeque<(ConfigurationId, Move)>,
    ) {
        let grammar = task.grammar;
        let rules =
            self.automaton.states[at.state].reductions.iter().map(|reduction| reduction.rule);
        let rules = rules.filter(|&rule| grammar.rules[rule].lhs != grammar.accept());
        let is_empty = |&rule: &RuleId| grammar.rules[rule].rhs.is_empty();
        let shift =
            task.tokens.get(at.position).and_then(|&token| self.automaton.shift(at.state, token));
        let moves = (rules.clone().filter(|rule| !is_empty(rule)).map(Move::Reduce))
            .chain(shift.map(Move::Shift))
            .chain(rules.filter(is_empty).map(Move::Reduce));
        if self.breadth_first {
            agenda.extend(moves.map(|step| (id, step)));
        } else {
            moves.rev().for_each(|step| agenda.push_front((id, step)));
        }
    }

    /// The most empty symbols in a row that one token of the remaining input can call for. Such
    /// symbols begin rules that are all open at one place. Unless the tree has a cycle, two of
    /// those rules with one left side end at different tokens.
    fn empties_a_token(&self, grammar: &Grammar) -> usize {
        let leading = |&rule: &RuleId| {
            grammar.rules[rule].rhs.iter().take_while(|&&symbol| self.nullable[symbol]).count()
        };
        let most = |symbol| grammar.rules_of(symbol).iter().map(leading).max().unwrap_or(0);
        grammar.nonterminals().map(most).sum::<usize>().max(1)
    }
}

fn row(
    task: &Task,
    forest: &Forest,
    configurations: &IdVec<ConfigurationId, Configuration>,
    id: ConfigurationId,
    step: String,
    action: String,
) -> Vec<String> {
    let from = configurations[id];
    let tops = std::iter::successors(from.top, |&(_, below)| configurations[below].top);
    let stack = trace::stack(tops.filter_map(|(node, _)| match forest.nodes[node].label {
        Label::Symbol(symbol) => Some(task.grammar.name(symbol)),
        Label::Part(_) => None,
    }));
    let input = trace::input(task.grammar, task.tokens, from.position);
    vec![step, from.step.to_string(), stack, input, action]
}
