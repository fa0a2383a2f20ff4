//! The search for an ambiguity: Isradisaikul and Myers' unifying counterexample.
//!
//! Two parsers start in the conflict's state, make different choices, and then read the same
//! symbols. If their stacks ever become equal, whatever completes one completes the other, and the
//! sentence has two derivations. Unlike the paper's, these parsers move over whole states, not
//! items, so they never guess a production, and they obey precedence as the real one does.
//!
//! The stack under the conflict is guessed only when a reduction reaches for it. Both stacks always
//! begin with the same state. The search is best-first, by the symbols read and guessed plus an
//! estimate of those still needed.

use super::complete;
use super::derivation::{Derivation, DerivationStep, focus_on_difference};
use super::graph::StateGraph;
use super::pairs::{Choice, ConflictPair};
use super::queue::Queue;
use super::token_sets::{TokenSet, TokenSets};
use crate::analysis::lr::StateId;
use crate::grammar::{RuleId, SymbolId};

use crate::support::hash::{HashMap, HashSet, QuickHasher};
use std::hash::Hasher;
use std::rc::Rc;

// The costs that order the search. Any would be correct; these find short examples early.
const SYMBOL: u32 = 5;
const REDUCTION: u32 = 1;
/// For each doubling of the number of predecessors that a guess tries.
const WIDER_GUESS: u32 = 6;
// The parts of the estimate.
const SYMBOL_STILL_NEEDED: u32 = 6;
const UNEQUAL_ENTRY: u32 = 5;
/// Makes the search follow one way of reaching the conflict's token before it tries every other.
const TOKEN_UNREAD: u32 = 34;

/// The tokens on which a parser may reduce.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookaheads {
    /// Those that precedence has left.
    Automaton,
    /// All that can follow the rule.
    Follow,
}

/// Two derivations of one sentence, for the pair's two choices. `hint` is a stack that allows both.
pub fn search(
    graph: &StateGraph<'_>,
    pair: &ConflictPair,
    hint: &[StateId],
    lookaheads: Lookaheads,
    max_steps: usize,
) -> Option<[Derivation; 2]> {
    let mut search = Search {
        graph,
        pair,
        hint,
        lookaheads,
        nodes: Vec::new(),
        stacks: Vec::new(),
        seen: HashSet::default(),
        queue: Queue::new(),
        tokens: TokenSets::new(graph.grammar.token_count(), pair.token),
        joint_shifts: HashMap::default(),
        steps: 0,
    };
    let goal = search.run(max_steps);
    graph.spend(search.steps);
    search.derivations(goal?)
}

/// Between two shifts one parser does all its reductions, then the other: any order gives the same.
/// The first parser is the one that reduces `pair.rule`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    First,
    Second,
}

#[derive(Clone, Copy)]
enum Move {
    None,
    /// Puts a state under both stacks.
    Guess(StateId),
    Reduce(Turn, RuleId),
    Shift(SymbolId),
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    last: Move,
    cost: u32,
    /// The two stacks lie one after the other in `Search::stacks`.
    start: usize,
    heights: [usize; 2],
    turn: Turn,
    /// A reduction that waits for more of the stack to be guessed.
    waiting: Option<RuleId>,
    /// The tokens that may come next, given the reductions since the last shift.
    ahead: TokenSet,
    /// Whether the conflict's token has been read.
    is_past: bool,
}

/// A symbol that both parsers can shift, and the states that it leads them to.
type JointShift = (SymbolId, [StateId; 2]);

struct Search<'a> {
    graph: &'a StateGraph<'a>,
    pair: &'a ConflictPair,
    hint: &'a [StateId],
    lookaheads: Lookaheads,
    nodes: Vec<Node>,
    stacks: Vec<StateId>,
    /// Fingerprints. A collision could lose an ambiguity, but never invent one.
    seen: HashSet<u64>,
    /// A node, and how many predecessors its guess has tried.
    queue: Queue<(u32, usize)>,
    tokens: TokenSets,
    joint_shifts: HashMap<[StateId; 2], Rc<[JointShift]>>,
    steps: usize,
}

impl Search<'_> {
    fn run(&mut self, max_steps: usize) -> Option<u32> {
        self.stacks.extend([self.pair.state; 2]);
        self.add(Node {
            parent: 0,
            last: Move::None,
            cost: 0,
            start: 0,
            heights: [1, 1],
            turn: Turn::First,
            waiting: Some(self.pair.rule),
            ahead: TokenSet::CONFLICT,
            is_past: false,
        });
        while self.steps < max_steps {
            let (priority, (id, tried)) = self.queue.pop()?;
            let node = self.nodes[id as usize];
            match node.waiting {
                Some(rule) if self.can_reduce(&node, rule) => self.reduce(id, node, rule),
                Some(_) => self.guess(id, priority, tried),
                None if node.is_past && self.stack(&node, 0) == self.stack(&node, 1) => {
                    return Some(id);
                }
                None => self.expand(id),
            }
        }
        None
    }

    #[inline(always)]
    fn stack(&self, node: &Node, side: usize) -> &[StateId] {
        let start = node.start + side * node.heights[0];
        &self.stacks[start..start + node.heights[side]]
    }

    fn expand(&mut self, id: u32) {
        let node = self.nodes[id as usize];
        let tops = [0, 1].map(|side| self.stack(&node, side)[node.heights[side] - 1]);
        if node.turn == Turn::First {
            self.try_reductions(id, Turn::First, tops[0]);
        }
        if node.is_past {
            self.try_reductions(id, Turn::Second, tops[1]);
            for &(symbol, targets) in self.joint_shifts(tops).iter() {
                self.steps += 1;
                if self.tokens.meets(node.ahead, &self.graph.sets.first[symbol]) {
                    self.shift(id, symbol, targets);
                }
            }
            return;
        }
        let ConflictPair { token, preferred, .. } = *self.pair;
        let Some(first) = self.graph.automaton.shift(tops[0], token) else { return };
        if let (Turn::First, Choice::Reduce(rule)) = (node.turn, preferred) {
            return self.reduce(id, Node { turn: Turn::Second, ..node }, rule);
        }
        if node.turn == Turn::Second {
            self.try_reductions(id, Turn::Second, tops[1]);
        }
        if let Some(second) = self.graph.automaton.shift(tops[1], token) {
            self.shift(id, token, [first, second]);
        }
    }

    fn try_reductions(&mut self, id: u32, turn: Turn, top: StateId) {
        let graph = self.graph;
        let node = self.nodes[id as usize];
        for reduction in &graph.automaton.states[top].reductions {
            let allowed = match (&reduction.lookaheads, self.lookaheads) {
                (Some(tokens), Lookaheads::Automaton) => tokens,
                _ => &graph.sets.follow[graph.grammar.rules[reduction.rule].lhs],
            };
            self.steps += 1;
            if let Some(ahead) = self.tokens.narrow(node.ahead, (top, reduction.rule), allowed) {
                self.reduce(id, Node { turn, ahead, ..node }, reduction.rule);
            }
        }
    }

    fn can_reduce(&self, node: &Node, rule: RuleId) -> bool {
        self.graph.grammar.rules[rule].rhs.len() < node.heights[node.turn as usize]
    }

    /// Lets the parser whose turn it is in `node` reduce, or wait for the stack that it needs.
    fn reduce(&mut self, parent: u32, node: Node, id: RuleId) {
        let start = self.stacks.len();
        let mut next = Node { parent, start, last: Move::None, waiting: Some(id), ..node };
        let mut pushed = [None, None];
        if self.can_reduce(&node, id) {
            let (rule, side) = (&self.graph.grammar.rules[id], node.turn as usize);
            next.heights[side] -= rule.rhs.len();
            let under = self.stack(&node, side)[next.heights[side] - 1];
            let Some(target) = self.graph.automaton.goto(under, rule.lhs) else { return };
            pushed[side] = Some(target);
            next.cost += REDUCTION;
            (next.last, next.waiting) = (Move::Reduce(node.turn, id), None);
        }
        self.copy_stacks(&node, &mut next, None, pushed);
        self.add(next);
    }

    fn shift(&mut self, parent: u32, symbol: SymbolId, targets: [StateId; 2]) {
        let node = self.nodes[parent as usize];
        let mut next = Node {
            parent,
            last: Move::Shift(symbol),
            cost: node.cost + self.cost_of(symbol),
            start: self.stacks.len(),
            turn: Turn::First,
            ahead: TokenSet::ANY,
            is_past: true,
            ..node
        };
        self.copy_stacks(&node, &mut next, None, targets.map(Some));
        self.add(next);
    }

    /// Tries some more predecessors of the lowest state. Most of a thousand are alike, so the
    /// nearest to the start and those of the hint go first, and the rest wait.
    fn guess(&mut self, parent: u32, priority: u32, tried: usize) {
        let (graph, node) = (self.graph, self.nodes[parent as usize]);
        let bottom = self.stacks[node.start];
        let all = &graph.predecessors[bottom];
        let end = all.len().min(2 * tried + 2);
        if end < all.len() {
            self.queue.push(priority + WIDER_GUESS, (parent, end));
        }
        let hint = if tried == 0 { self.hint } else { &[] };
        let hinted = hint.windows(2).filter(|pair| pair[1] == bottom).map(|pair| &pair[0]);
        let cost = node.cost + self.cost_of(graph.symbol(bottom));
        let cost = cost + WIDER_GUESS * (tried + 1).ilog2();
        for &state in all[tried..end].iter().rev().chain(hinted) {
            let start = self.stacks.len();
            let mut next = Node { parent, last: Move::Guess(state), cost, start, ..node };
            self.copy_stacks(&node, &mut next, Some(state), [None, None]);
            self.add(next);
        }
    }

    fn cost_of(&self, symbol: SymbolId) -> u32 {
        SYMBOL + self.graph.shortest.weight(symbol) / 2
    }

    /// Gives `next` as much of the stacks of `node` as its heights say, with states under and on them.
    fn copy_stacks(
        &mut self,
        node: &Node,
        next: &mut Node,
        under: Option<StateId>,
        on_top: [Option<StateId>; 2],
    ) {
        for (side, top) in on_top.into_iter().enumerate() {
            let (from, to) = (node.start + side * node.heights[0], self.stacks.len());
            if let Some(state) = under {
                self.stacks.push(state);
            }
            self.stacks.extend_from_within(from..from + next.heights[side]);
            if let Some(state) = top {
                self.stacks.push(state);
            }
            next.heights[side] = self.stacks.len() - to;
        }
    }

    /// Queues a node whose stacks are the last in `stacks`, unless it has been seen.
    fn add(&mut self, node: Node) {
        self.steps += 1 + (node.heights[0] + node.heights[1]) / 16;
        let mut hasher = QuickHasher::default();
        hasher
            .write_usize(node.heights[0] << 2 | (node.turn as usize) << 1 | node.is_past as usize);
        hasher.write_u32(node.waiting.map_or(u32::MAX, |rule| rule.0));
        hasher.write_usize(node.ahead.0);
        for state in &self.stacks[node.start..] {
            hasher.write_u32(state.0);
        }
        if !self.seen.insert(hasher.finish()) {
            return self.stacks.truncate(node.start);
        }
        self.queue.push(node.cost + self.estimate(&node), (self.nodes.len() as u32, 0));
        self.nodes.push(node);
    }

    /// Roughly what it costs to reduce away all in which the stacks differ.
    fn estimate(&self, node: &Node) -> u32 {
        let stacks = [self.stack(node, 0), self.stack(node, 1)];
        let mut shared = 1;
        while shared < stacks[0].len().min(stacks[1].len())
            && stacks[0][shared] == stacks[1][shared]
        {
            shared += 1;
        }
        let mut needed = 0;
        for stack in stacks {
            let (mut height, mut symbols) = (stack.len(), 0);
            // One nonterminal may be just what the other parser is heading for.
            let is_done = height == shared + 1
                && !self.graph.grammar.is_token(self.graph.symbol(stack[shared]));
            while height > shared && !is_done {
                let completions = &self.graph.completions[stack[height - 1]];
                let completion =
                    if height == stack.len() { completions.on_top } else { completions.covered };
                symbols += completion.symbols;
                height = height.saturating_sub(completion.pops as usize);
            }
            needed = needed.max(symbols);
        }
        let context = self.graph.depth[stacks[0][0]].unwrap_or_default();
        let unequal = (stacks[0].len() + stacks[1].len() - 2 * shared) as u32;
        let unread = if node.is_past { 0 } else { TOKEN_UNREAD };
        needed * SYMBOL_STILL_NEEDED + unequal * UNEQUAL_ENTRY + unread + context
    }

    /// Leaves out a symbol with which both parsers only begin the same rules: shifting the left
    /// sides of those does the same in one step.
    fn joint_shifts(&mut self, tops: [StateId; 2]) -> Rc<[JointShift]> {
        let StateGraph { grammar, automaton, .. } = self.graph;
        let list = self.joint_shifts.entry(tops).or_insert_with(|| {
            let mut list = Vec::new();
            let gotos = tops.map(|top| &*automaton.states[top].gotos);
            for [ours, mut theirs] in [tops.map(|top| automaton.shifts(top)), gotos] {
                self.steps += (ours.len() + theirs.len()) / 16;
                for our in ours {
                    while let [their, rest @ ..] = theirs
                        && their.symbol.0 <= our.symbol.0
                    {
                        theirs = rest;
                        if their.symbol.0 < our.symbol.0 {
                            continue;
                        }
                        let kernel = &automaton.states[our.target].kernel;
                        if *kernel != automaton.states[their.target].kernel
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

    /// Replays the moves that led to `goal`, between the shortest way in and the shortest way out.
    fn derivations(&self, goal: u32) -> Option<[Derivation; 2]> {
        let graph = self.graph;
        let back = |&id: &u32| (id != 0).then(|| self.nodes[id as usize].parent);
        let moves: Vec<Move> = std::iter::successors(Some(goal), back)
            .map(|id| self.nodes[id as usize].last)
            .collect();
        let stack = self.stack(&self.nodes[goal as usize], 0);
        let mut outer = graph.path_to(stack[0]);
        outer.pop();

        let mut path = outer.clone();
        path.extend(moves.iter().filter_map(|step| match step {
            Move::Guess(state) => Some(state),
            _ => None,
        }));
        path.push(self.pair.state);

        let mut ending = Vec::new();
        outer.extend(stack);
        let top = outer.pop()?;
        complete::finish(graph, &outer, top, None, &mut ending)?;

        let derivation = |parser: Turn| {
            let mut steps = complete::leaves(graph, &path);
            steps.extend(moves.iter().rev().filter_map(|step| match *step {
                Move::Reduce(turn, rule) if turn == parser => Some(DerivationStep::Reduce(rule)),
                Move::Shift(symbol) => Some(DerivationStep::Leaf(symbol)),
                _ => None,
            }));
            steps.extend(&ending);
            Derivation::new(graph, &steps, path.len() - 1)
        };
        let (mut preferred, mut other) = (derivation(Turn::Second)?, derivation(Turn::First)?);
        focus_on_difference(&mut preferred, &mut other);
        Some([preferred, other])
    }
}
