//! Unfolding a routine: running the automaton on every frame that it can come to.

use super::inlining::{Placement, Placements};
use super::routines::{Decision, Routine, Routines};
use super::{Ahead, Function, FunctionId, Node, NodeId, Obstacle, Op};
use crate::analysis::lr::{LrAction, StateId};
use crate::grammar::{RuleId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::hash::Numbering;
use crate::support::index::{Id, IdVec};
use crate::support::sort::IndirectSort;
use std::cmp::Ordering;

/// Each node holds its frame, and nests in the generated code about as deep.
const LONGEST_FRAME: usize = 64;

/// The functions that `starts` need, of at most `limit` nodes in all. A routine that has no
/// placement is a function.
pub fn all(
    routines: &mut Routines,
    starts: &[FunctionId],
    placements: &Placements,
    mut limit: usize,
) -> Result<IdVec<FunctionId, Option<Function>>, Obstacle> {
    let mut functions: IdVec<FunctionId, Option<Function>> = IdVec::new();
    let mut pending = starts.to_vec();
    while let Some(id) = pending.pop() {
        while functions.len() < routines.all.len() {
            functions.push(None);
        }
        if functions[id].is_some() {
            continue;
        }
        let function =
            Unfolder { routines, placements, goal: None, list: None, tasks: Numbering::new() }
                .run(id, limit)?;
        limit -= function.nodes.len();
        for node in function.nodes.iter() {
            if let Op::Call { function, .. } = node.op {
                pending.push(function);
            }
        }
        functions[id] = Some(function);
    }
    Ok(functions)
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Frame {
    symbols: Vec<SymbolId>,
    /// The state under each symbol, and the one on top. Those under an argument are not known.
    states: Vec<Option<StateId>>,
}

impl Frame {
    fn of(symbols: &[SymbolId], top: Option<StateId>) -> Self {
        let mut states = vec![None; symbols.len()];
        states.push(top);
        Self { symbols: symbols.to_vec(), states }
    }

    fn top(&self) -> Option<StateId> {
        self.states[self.symbols.len()]
    }

    fn without(&self, count: usize) -> Self {
        let len = self.symbols.len() - count;
        Self { symbols: self.symbols[..len].to_vec(), states: self.states[..=len].to_vec() }
    }

    fn with(&self, symbol: SymbolId, state: Option<StateId>) -> Self {
        let mut frame = self.clone();
        frame.symbols.push(symbol);
        frame.states.push(state);
        frame
    }
}

/// What a node is to do with its frame.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Task {
    CheckDepth(NodeId),
    Switch { arms: Vec<(Vec<SymbolId>, Route)>, default: Route },
    Take(Route),
    Return,
    Spill,
}

/// What a token leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Route {
    Shift(SymbolId, StateId),
    Reduce(RuleId),
    Call(FunctionId),
    Error,
}

struct Unfolder<'a, 'b> {
    routines: &'a mut Routines<'b>,
    placements: &'a Placements,
    /// The nonterminal with which a phrase returns.
    goal: Option<SymbolId>,
    /// In the routine of a list: its symbol, and the state after that.
    list: Option<(SymbolId, StateId)>,
    tasks: Numbering<NodeId, (Frame, Task)>,
}

impl Unfolder<'_, '_> {
    fn run(mut self, id: FunctionId, limit: usize) -> Result<Function, Obstacle> {
        let (routine, state) = self.routines.all[id].clone();
        let (arguments, result) = self.signature(id);
        let mut entry = match routine {
            Routine::Start(_) | Routine::Rest(_) => self.act(Frame::of(&arguments, Some(state))),
            Routine::List(_) => {
                self.list = Some((result, state));
                self.act(Frame::of(&arguments, Some(state)))
            }
            Routine::Phrase { goal, decision, .. } => {
                self.goal = Some(goal);
                self.decide(Frame::of(&[], Some(state)), &decision, Some(goal))
            }
            // The caller has seen that the token is one of these.
            Routine::Branch(shifts) => {
                let arms =
                    shifts.iter().map(|it| (vec![it.symbol], Route::Shift(it.symbol, it.target)));
                let mut arms = arms.collect_vec();
                let default = arms.pop().map_or(Route::Error, |last| last.1);
                self.node(Frame::of(&arguments, None), Task::Switch { arms, default })
            }
        };
        if self.placement(id) == Placement::BreaksCycle {
            entry = self.node(Frame::of(&arguments, None), Task::CheckDepth(entry));
        }
        let mut nodes = IdVec::new();
        while nodes.len() < self.tasks.len() {
            let (frame, task) = self.tasks[NodeId::new(nodes.len())].clone();
            if self.tasks.len() > limit || frame.symbols.len() > LONGEST_FRAME {
                return Err(Obstacle::TooLarge);
            }
            let op = self.op(&frame, task)?;
            nodes.push(Node { frame: frame.symbols, op, ahead: Ahead::default() });
        }
        Ok(Function { arguments, result, nodes, entry })
    }

    fn signature(&self, id: FunctionId) -> (Vec<SymbolId>, SymbolId) {
        let Routines { grammar, automaton, .. } = *self.routines;
        let before_dot = |state: StateId, less: usize| {
            let item = automaton.states[state].kernel[0];
            let rule = &grammar.rules[grammar.rule_of(item)];
            (rule.rhs[..grammar.dot(item) - less].to_vec(), rule.lhs)
        };
        match self.routines.all[id].0 {
            Routine::Start(state) => {
                let start = grammar.next_symbol(automaton.states[state].kernel[0]);
                (Vec::new(), start.expect("the rule of `$accept` goes on"))
            }
            Routine::List(state) => {
                let list = automaton.states[state].accessing_symbol;
                (vec![list], list)
            }
            Routine::Rest(state) => before_dot(state, 0),
            Routine::Branch(ref shifts) => before_dot(shifts[0].target, 1),
            Routine::Phrase { goal, .. } => (Vec::new(), goal),
        }
    }

    fn op(&mut self, frame: &Frame, task: Task) -> Result<Op, Obstacle> {
        let Routines { grammar, reaches, .. } = *self.routines;
        let symbols = &frame.symbols[..];
        Ok(match task {
            Task::CheckDepth(next) => Op::CheckDepth { next, spill: self.spill(symbols) },
            Task::Switch { arms, default } => Op::Switch {
                arms: arms.into_iter().map(|arm| (arm.0, self.take(frame, arm.1))).collect_vec(),
                default: self.take(frame, default),
                expected: frame.top().map_or(Vec::new(), |state| self.expected(state, frame)),
            },
            Task::Take(Route::Shift(token, target)) => {
                Op::Shift(token, self.enter(frame, token, target))
            }
            Task::Take(Route::Reduce(id)) => {
                let rule = &grammar.rules[id];
                if reaches[id].is_none_or(|reach| rule.rhs.len() + reach > symbols.len()) {
                    return Err(Obstacle::Action(id));
                }
                Op::Reduce(id, self.goto(&frame.without(rule.rhs.len()), rule.lhs))
            }
            Task::Take(Route::Call(function)) => {
                let (arguments, result) = self.signature(function);
                let below = frame.without(arguments.len());
                Op::Call {
                    function,
                    next: self.goto(&below, result),
                    spill: self.spill(&below.symbols),
                }
            }
            Task::Return => Op::Return,
            Task::Spill | Task::Take(Route::Error) => match symbols.split_last() {
                Some((_, below)) => Op::Spill(self.spill(below)),
                None => Op::Leave,
            },
        })
    }

    fn node(&mut self, frame: Frame, task: Task) -> NodeId {
        self.tasks.number((frame, task))
    }

    fn spill(&mut self, symbols: &[SymbolId]) -> NodeId {
        self.node(Frame::of(symbols, None), Task::Spill)
    }

    fn take(&mut self, frame: &Frame, route: Route) -> NodeId {
        let Routines { grammar, automaton, .. } = *self.routines;
        match route {
            Route::Error => self.spill(&frame.symbols),
            _ if self.ends_list(frame, route) => self.spill(&frame.symbols),
            Route::Shift(_, target) if crate::tables::accepts(grammar, automaton, target) => {
                self.node(Frame::of(&frame.symbols, None), Task::Return)
            }
            _ => self.node(frame.clone(), Task::Take(route)),
        }
    }

    /// Whether this is the routine of a list, and the route leads to a rule that takes that list in.
    fn ends_list(&self, frame: &Frame, route: Route) -> bool {
        let Some((list, _)) = self.list else { return false };
        let Routines { grammar, automaton, reaches, .. } = *self.routines;
        let escapes = |popped: usize, lhs| match popped.cmp(&frame.symbols.len()) {
            Ordering::Equal => lhs != list,
            order => order == Ordering::Greater,
        };
        match route {
            Route::Shift(_, target) => automaton.states[target].kernel.iter().all(|&item| {
                escapes(grammar.dot(item) - 1, grammar.rules[grammar.rule_of(item)].lhs)
            }),
            Route::Reduce(id) => {
                let rule = &grammar.rules[id];
                let looks_under = |reach| rule.rhs.len() + reach > frame.symbols.len();
                escapes(rule.rhs.len(), rule.lhs) || reaches[id].is_none_or(looks_under)
            }
            Route::Call(function) => {
                let (arguments, result) = self.signature(function);
                escapes(arguments.len(), result)
            }
            Route::Error => false,
        }
    }

    /// Pushes `symbol`, which a reduction or a call has just given.
    fn goto(&mut self, below: &Frame, symbol: SymbolId) -> NodeId {
        if let Some((_, state)) = self.list.filter(|_| below.symbols.is_empty()) {
            return self.act(Frame::of(&[symbol], Some(state)));
        }
        match below.top().filter(|_| !below.symbols.is_empty() || self.goal != Some(symbol)) {
            Some(state) => {
                let target = self.routines.automaton.goto(state, symbol);
                self.enter(below, symbol, target.expect("a reduction's goto"))
            }
            None => self.node(Frame::of(&[symbol], None), Task::Return),
        }
    }

    fn enter(&mut self, below: &Frame, symbol: SymbolId, state: StateId) -> NodeId {
        let frame = below.with(symbol, Some(state));
        if self.routines.shapes[state].is_some() {
            let rest = self.routines.intern(Routine::Rest(state), state);
            if self.placement(rest) != Placement::Inline {
                return self.take(&frame, Route::Call(rest));
            }
        } else if below.states[1..].contains(&Some(state)) {
            // The frame could grow without end.
            return self.spill(&frame.symbols);
        }
        self.act(frame)
    }

    fn act(&mut self, frame: Frame) -> NodeId {
        let decision = self.routines.decision(frame.top().expect("a state to act in"));
        self.decide(frame, &decision, None)
    }

    /// `within` is the goal of the phrase that begins with this decision.
    fn decide(&mut self, frame: Frame, decision: &Decision, within: Option<SymbolId>) -> NodeId {
        let state = frame.top().expect("a state to decide in");
        let mut default = self.route(state, SymbolId::UNDEFINED, decision.default, within);
        let mut arms: Vec<(Vec<SymbolId>, Route)> = Vec::new();
        for &(token, action) in &decision.entries {
            let route = match token {
                // It is never the next token, but a state that has it does read one.
                SymbolId::ERROR => Route::Error,
                _ => self.route(state, token, action, within),
            };
            match arms.iter_mut().find(|arm| arm.1 == route) {
                Some(arm) => arm.0.push(token),
                None => arms.push((vec![token], route)),
            }
        }
        // A phrase finds for itself that a token is none of its own.
        if default == Route::Error {
            let phrases = arms.iter().filter(|arm| self.is_phrase(arm.1));
            default = phrases.max_by_key(|arm| arm.0.len()).map_or(default, |arm| arm.1);
            arms.retain(|arm| arm.1 != Route::Error || !self.is_phrase(default));
        }
        let must_read = !decision.entries.is_empty() && !self.is_phrase(default);
        arms.retain(|arm| arm.1 != default);
        match arms.is_empty() && !must_read && default != Route::Error {
            true => self.take(&frame, default),
            false => self.node(frame, Task::Switch { arms, default }),
        }
    }

    fn route(
        &mut self,
        state: StateId,
        token: SymbolId,
        action: LrAction,
        within: Option<SymbolId>,
    ) -> Route {
        let mut goals = self.routines.goals(state, token, action);
        goals.truncate(goals.iter().position(|&goal| Some(goal) == within).unwrap_or(goals.len()));
        for &goal in goals.iter().rev() {
            let phrase = self.routines.phrase(state, goal);
            if self.placement(phrase) != Placement::Inline {
                return Route::Call(phrase);
            }
        }
        let branch = self.routines.branches[state].iter().find(|branch| branch.0 == token);
        match (action, branch) {
            (LrAction::Shift(_), Some(&(_, id))) if self.placement(id) != Placement::Inline => {
                Route::Call(id)
            }
            (LrAction::Shift(target), _) => Route::Shift(token, target),
            (LrAction::Reduce(rule), _) => Route::Reduce(rule),
            (LrAction::Error, _) => Route::Error,
        }
    }

    fn is_phrase(&self, route: Route) -> bool {
        matches!(route, Route::Call(id) if matches!(self.routines.all[id].0, Routine::Phrase { .. }))
    }

    fn placement(&self, id: FunctionId) -> Placement {
        self.placements.get(id.index()).copied().unwrap_or(Placement::Function)
    }

    /// The tokens that `state` shifts or reduces on. In a phrase's first state, only its own.
    fn expected(&mut self, state: StateId, frame: &Frame) -> Vec<SymbolId> {
        let automaton = self.routines.automaton;
        let mut tokens = automaton.shifts(state).iter().map(|shift| shift.symbol).collect_vec();
        let reductions = automaton.states[state].reductions.iter();
        tokens.push_all(reductions.flat_map(|it| &it.lookaheads).flat_map(|set| set.iter()));
        if let Some(goal) = self.goal.filter(|_| frame.symbols.is_empty()) {
            tokens.retain(|&it| {
                self.routines.goals(state, it, automaton.action(state, it)).contains(&goal)
            });
        }
        tokens.sort_indirectly();
        tokens.dedup();
        tokens
    }
}
