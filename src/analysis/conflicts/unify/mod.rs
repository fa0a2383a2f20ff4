//! The search for an ambiguity: Isradisaikul and Myers' unifying counterexample.
//!
//! Two parsers start in the conflict's state, make different choices, and then read the same
//! symbols. If their stacks ever become equal, whatever completes one completes the other, and the
//! sentence has two derivations. The paper's product parser moves over items; these two move over
//! whole states, so they never guess a production, and they obey precedence as the real one does.
//!
//! Invariant: the two stacks of a configuration begin with the same state, and any stack that ends
//! in that state can be put under both. So every configuration stands for two real inputs that are
//! alike as far as they have been read. The stack under the conflict is guessed only when a
//! reduction reaches for it.
//!
//! For `e: e '+' e | 'n'`, with each state written as its symbol and `?` for the lowest:
//!
//! ```text
//! move                         first parser     second parser
//! (the conflict)               e                e
//! guess three times            ? e + e          ? e + e
//! the first reduces            ? e              ? e + e
//! both shift '+', then e       ? e + e          ? e + e + e
//! the first reduces            ? e              ? e + e + e
//! the second reduces twice     ? e              ? e            so `e + e • + e` has two trees
//! ```
//!
//! The search is best-first, by the symbols read and guessed plus an estimate of those still
//! needed. Where it finds no ambiguity, what it has passed on the way can still prove that the
//! parser needs so many tokens of lookahead, or that no number is enough.

mod configuration;
mod estimate;
mod evidence;

use super::derivation::{focus_on_difference, focus_on_shared_prefix};
use super::graph::StateGraph;
use super::pairs::{Choice, ConflictPair};
use super::queue::Queue;
use super::token_sets::{TokenSet, TokenSets};
use super::verdict::{Finding, Pumping, Verdict};
use crate::analysis::lr::StateId;
use crate::grammar::{RuleId, SymbolId};
use crate::support::hash::{IndexMap, IndexSet, QuickHasher};
use configuration::{Configuration, ConfigurationId, Configurations, Move, Turn};
use std::hash::Hasher;
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Plan {
    pub goal: Goal,
    pub lookaheads: Lookaheads,
    /// Whether the whole stack is the hint, so that nothing is guessed. That reaches an ambiguity
    /// whose token can follow only in a context far down the stack.
    pub keeps_to_hint: bool,
    pub max_steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Equal stacks, or failing that, shared symbols that can grow without end.
    Ambiguity,
    /// As many shared tokens as there are, given that `enough` tokens tell the choices apart.
    SharedTokens { enough: usize },
}

/// The tokens on which a parser may reduce.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookaheads {
    /// Those that precedence has left.
    Automaton,
    /// All that can follow the rule.
    Follow,
}

/// The most that a search by `plan` proves. `hint` is a stack that allows both choices.
pub fn search(
    graph: &StateGraph<'_>,
    pair: &ConflictPair,
    hint: &[StateId],
    plan: Plan,
) -> Option<Finding> {
    let mut search = Search {
        graph,
        pair,
        hint,
        plan,
        tree: Configurations::default(),
        seen: IndexSet::default(),
        queue: Queue::new(),
        tokens: TokenSets::new(graph.grammar.token_count(), pair.token),
        joint_shifts: IndexMap::default(),
        furthest: None,
        pumped: None,
        steps: 0,
    };
    let unified = search.run();
    graph.spend(search.steps);
    search.finding(unified)
}

/// A symbol that both parsers can shift, and the states that it leads them to.
type JointShift = (SymbolId, [StateId; 2]);

struct Search<'a> {
    graph: &'a StateGraph<'a>,
    pair: &'a ConflictPair,
    hint: &'a [StateId],
    plan: Plan,
    tree: Configurations,
    /// Fingerprints. A collision could lose an ambiguity, but never invent one.
    seen: IndexSet<u64>,
    /// A configuration, and how many predecessors its guess has tried.
    queue: Queue<(ConfigurationId, usize)>,
    tokens: TokenSets,
    joint_shifts: IndexMap<[StateId; 2], Rc<[JointShift]>>,
    /// The first of the configurations that have read the most.
    furthest: Option<ConfigurationId>,
    /// The first whose shared symbols can grow without end.
    pumped: Option<(ConfigurationId, Pumping)>,
    steps: usize,
}

impl Search<'_> {
    /// Returns a configuration whose stacks are equal.
    fn run(&mut self) -> Option<ConfigurationId> {
        let known = if self.plan.keeps_to_hint { self.hint } else { &[self.pair.state] };
        self.tree.stacks = known.repeat(2);
        self.add(Configuration {
            parent: None,
            last: Move::None,
            cost: 0,
            start: 0,
            heights: [known.len(); 2],
            turn: Turn::First,
            waiting: Some(self.pair.rule),
            ahead: TokenSet::CONFLICT,
            read: 0,
        });
        while self.steps < self.plan.max_steps && self.tokens_wanted(self.most_read()) != Some(0) {
            let (priority, (id, tried)) = self.queue.pop()?;
            let node = self.tree.all[id];
            let is_unified = || self.tree.stack(&node, 0) == self.tree.stack(&node, 1);
            match node.waiting {
                Some(rule) if self.can_reduce(&node, rule) => self.reduce(id, node, rule),
                Some(_) => self.guess(id, priority, tried),
                None if node.read == 0 => self.approach_token(id),
                None if is_unified() => return Some(id),
                None => self.expand(id),
            }
        }
        None
    }

    fn finding(&self, unified: Option<ConfigurationId>) -> Option<Finding> {
        let derivations = |id| evidence::derivations(self.graph, &self.tree, id);
        if let Some(id) = unified {
            let [mut first, mut second] = derivations(id)?;
            focus_on_difference(&mut first, &mut second);
            let against_precedence = self.plan.lookaheads == Lookaheads::Follow;
            let verdict = Verdict::Ambiguous { against_precedence };
            return Some(Finding::new(verdict, [Some(first), Some(second)]));
        }
        let (id, verdict) = match self.plan.goal {
            Goal::Ambiguity => (self.pumped.as_ref()?.0, Verdict::UnboundedLookahead),
            Goal::SharedTokens { enough } => {
                (self.furthest?, Verdict::Lookahead { needed: self.most_read() + 1, enough })
            }
        };
        let [mut first, mut second] = derivations(id)?;
        // One symbol more than they share, since that is where they part.
        focus_on_shared_prefix(&mut first, &mut second, self.tree.all[id].read + 1);
        let pumping = self.pumped.as_ref().map(|(_, pumping)| match pumping {
            Pumping::Symbol(at) => Pumping::Symbol(first.dot + at),
            Pumping::Loop(range) => Pumping::Loop(first.dot + range.start..first.dot + range.end),
        });
        Some(Finding { verdict, examples: [Some(first), Some(second)], pumping })
    }

    fn most_read(&self) -> usize {
        self.furthest.map_or(0, |id| self.tree.all[id].read)
    }

    /// How many more shared tokens there can be after `read` of them, if that is the goal.
    fn tokens_wanted(&self, read: usize) -> Option<usize> {
        match self.plan.goal {
            Goal::Ambiguity => None,
            Goal::SharedTokens { enough } => Some(enough.saturating_sub(read + 1)),
        }
    }

    fn tops(&self, node: &Configuration) -> [StateId; 2] {
        [0, 1].map(|side| self.tree.stack(node, side)[node.heights[side] - 1])
    }

    /// The moves before the conflict's token is read. The first parser has made its choice, and
    /// reduces until it can shift the token. Only then does the second make its own.
    fn approach_token(&mut self, id: ConfigurationId) {
        let node = self.tree.all[id];
        let tops = self.tops(&node);
        if node.turn == Turn::First {
            self.try_reductions(id, Turn::First, tops[0]);
        }
        let ConflictPair { token, preferred, .. } = *self.pair;
        let Some(first) = self.graph.automaton.shift(tops[0], token) else { return };
        if let (Turn::First, Choice::Reduce(rule)) = (node.turn, preferred) {
            return self.reduce(id, Configuration { turn: Turn::Second, ..node }, rule);
        }
        if node.turn == Turn::Second {
            self.try_reductions(id, Turn::Second, tops[1]);
        }
        if let Some(second) = self.graph.automaton.shift(tops[1], token) {
            self.shift(id, token, [first, second]);
        }
    }

    /// The moves after that token: a reduction by either parser, or a shift by both.
    fn expand(&mut self, id: ConfigurationId) {
        let node = self.tree.all[id];
        let tops = self.tops(&node);
        if node.turn == Turn::First {
            self.try_reductions(id, Turn::First, tops[0]);
        }
        self.try_reductions(id, Turn::Second, tops[1]);
        for &(symbol, targets) in self.joint_shifts(tops).iter() {
            self.steps += 1;
            if self.tokens.meets(node.ahead, &self.graph.sets.first[symbol]) {
                self.shift(id, symbol, targets);
            }
        }
    }

    fn try_reductions(&mut self, id: ConfigurationId, turn: Turn, top: StateId) {
        let graph = self.graph;
        let node = self.tree.all[id];
        for reduction in &graph.automaton.states[top].reductions {
            let allowed = match (&reduction.lookaheads, self.plan.lookaheads) {
                (Some(tokens), Lookaheads::Automaton) => tokens,
                _ => &graph.sets.follow[graph.grammar.rules[reduction.rule].lhs],
            };
            self.steps += 1;
            if let Some(ahead) = self.tokens.narrow(node.ahead, (top, reduction.rule), allowed) {
                self.reduce(id, Configuration { turn, ahead, ..node }, reduction.rule);
            }
        }
    }

    fn can_reduce(&self, node: &Configuration, rule: RuleId) -> bool {
        self.graph.grammar.rules[rule].rhs.len() < node.heights[node.turn as usize]
    }

    /// Lets the parser whose turn it is in `node` reduce, or wait for the stack that it needs.
    fn reduce(&mut self, parent: ConfigurationId, node: Configuration, id: RuleId) {
        let mut next =
            Configuration { parent: Some(parent), last: Move::None, waiting: Some(id), ..node };
        let mut pushed = [None, None];
        if self.can_reduce(&node, id) {
            let (rule, side) = (&self.graph.grammar.rules[id], node.turn as usize);
            next.heights[side] -= rule.rhs.len();
            let under = self.tree.stack(&node, side)[next.heights[side] - 1];
            let Some(target) = self.graph.automaton.goto(under, rule.lhs) else { return };
            pushed[side] = Some(target);
            next.cost += estimate::REDUCTION;
            (next.last, next.waiting) = (Move::Reduce(node.turn, id), None);
        }
        self.tree.copy_stacks(&node, &mut next, None, pushed);
        self.add(next);
    }

    fn shift(&mut self, parent: ConfigurationId, symbol: SymbolId, targets: [StateId; 2]) {
        let node = self.tree.all[parent];
        let mut next = Configuration {
            parent: Some(parent),
            last: Move::Shift(symbol),
            cost: node.cost + estimate::of_symbol(self.graph, symbol),
            turn: Turn::First,
            ahead: TokenSet::ANY,
            read: node.read + 1,
            ..node
        };
        self.tree.copy_stacks(&node, &mut next, None, targets.map(Some));
        self.add(next);
    }

    /// Tries some more predecessors of the lowest state. There may be a thousand, mostly alike, so
    /// those nearest to the start and those on the hint are tried first, and the rest later.
    fn guess(&mut self, parent: ConfigurationId, priority: u32, tried: usize) {
        let (graph, node) = (self.graph, self.tree.all[parent]);
        let bottom = self.tree.stacks[node.start];
        let all = &graph.predecessors[bottom];
        let end = all.len().min(2 * tried + 2);
        if end < all.len() {
            self.queue.push(priority + estimate::WIDER_GUESS, (parent, end));
        }
        let hint = if tried == 0 { self.hint } else { &[] };
        let hinted = hint.windows(2).filter(|pair| pair[1] == bottom).map(|pair| &pair[0]);
        let cost = node.cost + estimate::of_symbol(graph, graph.symbol(bottom));
        let cost = cost + estimate::WIDER_GUESS * (tried + 1).ilog2();
        for &state in all[tried..end].iter().rev().chain(hinted) {
            let last = Move::Guess(state);
            let mut next = Configuration { parent: Some(parent), last, cost, ..node };
            self.tree.copy_stacks(&node, &mut next, Some(state), [None, None]);
            self.add(next);
        }
    }

    /// Takes a configuration whose stacks are the last ones made, and queues it unless it has been seen.
    fn add(&mut self, node: Configuration) {
        let (is_new, id) = (self.is_new(&node), self.tree.all.push(node));
        if node.read > self.most_read() {
            self.furthest = Some(id);
        }
        // A loop either makes the stacks grow with a shift, or comes back to what has been seen.
        let may_loop = !is_new || matches!(node.last, Move::Shift(_));
        if may_loop && self.pumped.is_none() && self.plan.goal == Goal::Ambiguity {
            self.pumped = evidence::pumping(self.graph, &self.tree, id).map(|it| (id, it));
        }
        if is_new {
            self.queue.push(self.priority(&node), (id, 0));
        }
    }

    fn is_new(&mut self, node: &Configuration) -> bool {
        self.steps += 1 + (node.heights[0] + node.heights[1]) / 16;
        let mut hasher = QuickHasher::default();
        hasher.write_usize(node.heights[0] << 1 | node.turn as usize);
        hasher.write_usize(self.tokens_wanted(node.read).unwrap_or(node.read.min(1)));
        hasher.write_u32(node.waiting.map_or(u32::MAX, |rule| rule.0));
        hasher.write_usize(node.ahead.0);
        for state in &self.tree.stacks[node.start..] {
            hasher.write_u32(state.0);
        }
        self.seen.insert(hasher.finish())
    }

    /// The cost so far, and an estimate of the rest.
    fn priority(&self, node: &Configuration) -> u32 {
        let stacks = [self.tree.stack(node, 0), self.tree.stack(node, 1)];
        let to_goal = match self.tokens_wanted(node.read) {
            Some(tokens) => tokens as u32 * estimate::TOKEN_STILL_WANTED,
            None => estimate::to_unify(self.graph, stacks),
        };
        let unread = if node.read == 0 { estimate::TOKEN_UNREAD } else { 0 };
        let context = self.graph.depth[stacks[0][0]].unwrap_or_default();
        node.cost + to_goal + unread + context
    }

    /// In a search for an ambiguity, this leaves out a symbol with which both parsers only begin the
    /// same rules: shifting the left sides of those does the same in one step.
    fn joint_shifts(&mut self, tops: [StateId; 2]) -> Rc<[JointShift]> {
        let StateGraph { grammar, automaton, .. } = self.graph;
        let counts_tokens = self.plan.goal != Goal::Ambiguity;
        let list = self.joint_shifts.entry(tops).or_insert_with(|| {
            let mut list = Vec::new();
            let gotos =
                tops.map(|top| if counts_tokens { &[] } else { &*automaton.states[top].gotos });
            for [ours, mut theirs] in [tops.map(|top| automaton.shifts(top)), gotos] {
                self.steps += (ours.len() + theirs.len()) / 16;
                // Both lists are in the order of their symbols, so they are merged.
                for our in ours {
                    while let [their, rest @ ..] = theirs
                        && their.symbol.0 <= our.symbol.0
                    {
                        theirs = rest;
                        if their.symbol.0 < our.symbol.0 {
                            continue;
                        }
                        let kernel = &automaton.states[our.target].kernel;
                        if counts_tokens
                            || *kernel != automaton.states[their.target].kernel
                            || kernel.iter().any(|&item| grammar.dot(item) > 1)
                        {
                            list.push((our.symbol, [our.target, their.target]));
                        }
                    }
                }
            }
            list.into()
        });
        Rc::clone(list)
    }
}
