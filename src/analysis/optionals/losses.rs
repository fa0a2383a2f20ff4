//! Looks for an input that one parser accepts and another rejects, although their grammars have the
//! same language.
//!
//! The question is undecidable, so this tries random sentences. A parser can lose an input only
//! where it had several actions and dropped one. So each sentence begins with a random path to a
//! conflict of either automaton, followed by that conflict's token. It ends with a random
//! completion of the stack that the first parser then has. The random numbers are seeded, so every
//! run tries the same sentences.

use crate::analysis::lr::{Automaton, LrAction, StateId};
use crate::analysis::shortest::Shortest;
use crate::grammar::{Grammar, ItemId, SymbolId};
use crate::support::collect::{CollectVec, PushAll};
use crate::support::index::IdVec;
use crate::support::random::Random;

/// The steps of one search: symbols that are derived, shifted or reduced to.
const MAX_STEPS: usize = 200_000;
/// Once an input is found, so many more steps go to finding a shorter one.
const STEPS_TO_SHORTEN: usize = 30_000;
/// A sentence is given up after so many steps.
const MAX_STEPS_EACH: usize = 2_000;

/// A grammar, and the automaton whose conflicts are settled as yacc settles them.
#[derive(Clone, Copy)]
pub struct Parser<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
}

/// The tokens of an input that `old` takes and `new` refuses. They number their tokens alike.
pub fn find(old: Parser, new: Parser) -> Option<Vec<SymbolId>> {
    let states = &new.automaton.states;
    if new.automaton.conflicts.is_empty() && states.iter().all(|it| it.resolutions.is_empty()) {
        return None;
    }
    let samplers = [old, new].map(Sampler::new);
    let mut run = Run { random: Random::new(1), steps: 0, limit: 0 };
    let (mut found, mut end): (Option<Vec<SymbolId>>, _) = (None, MAX_STEPS);
    while run.steps < end {
        run.steps += 1;
        run.limit = run.steps + MAX_STEPS_EACH;
        let beginning = run.random.pick(&samplers).beginning(&mut run);
        let Some(input) = beginning.and_then(|it| samplers[0].finished(it, &mut run)) else {
            continue;
        };
        if found.as_ref().is_none_or(|found| input.len() < found.len())
            && new.takes(&input, &mut run) == Some(false)
            && old.takes(&input, &mut run) == Some(true)
        {
            end = if found.is_none() { run.steps + STEPS_TO_SHORTEN } else { end };
            found = Some(input);
        }
    }
    found
}

struct Run {
    random: Random,
    steps: usize,
    /// The step at which the sentence in hand is given up.
    limit: usize,
}

impl Run {
    fn step(&mut self) -> Option<()> {
        self.steps += 1;
        (self.steps < self.limit).then_some(())
    }

    /// Whether to leave the shortest way.
    fn strays(&mut self) -> bool {
        self.random.below(3) == 0
    }
}

impl Parser<'_> {
    /// Whether the parser accepts `input`, or `None` if the steps ran out.
    fn takes(&self, input: &[SymbolId], run: &mut Run) -> Option<bool> {
        let mut stack = vec![StateId(0)];
        Some(
            self.shifts(&mut stack, input, run)?
                && self.shifts(&mut stack, &[SymbolId::END], run)?,
        )
    }

    /// Whether the parser shifts all of `tokens` onto `stack`.
    fn shifts(&self, stack: &mut Vec<StateId>, tokens: &[SymbolId], run: &mut Run) -> Option<bool> {
        for &token in tokens {
            loop {
                run.step()?;
                match self.automaton.action(*stack.last()?, token) {
                    LrAction::Shift(target) => break stack.push(target),
                    LrAction::Reduce(rule) => {
                        let rule = &self.grammar.rules[rule];
                        self.replace(stack, rule.rhs.len(), rule.lhs)?;
                    }
                    LrAction::Error => return Some(false),
                }
            }
        }
        Some(true)
    }

    /// Puts `symbol` in the place of the top `count` symbols.
    fn replace(&self, stack: &mut Vec<StateId>, count: usize, symbol: SymbolId) -> Option<()> {
        stack.truncate(stack.len() - count);
        stack.push(self.automaton.goto(*stack.last()?, symbol)?);
        Some(())
    }
}

struct Sampler<'a> {
    parser: Parser<'a>,
    shortest: Shortest,
    /// The states that lead to each. The first lies on a shortest way from the start.
    predecessors: IdVec<StateId, Vec<StateId>>,
    /// The states in which precedence has settled something.
    settled: Vec<StateId>,
}

impl<'a> Sampler<'a> {
    fn new(parser: Parser<'a>) -> Self {
        let Parser { grammar, automaton } = parser;
        let mut predecessors = IdVec::filled(Vec::new(), automaton.states.len());
        let (mut reached, mut next) = (vec![StateId(0)], 0);
        while let Some(&state) = reached.get(next) {
            let transitions = automaton.shifts(state).iter().chain(&automaton.states[state].gotos);
            for transition in transitions.filter(|it| it.symbol > SymbolId::UNDEFINED) {
                let known = &mut predecessors[transition.target];
                reached.push_all(known.is_empty().then_some(transition.target));
                known.push(state);
            }
            next += 1;
        }
        let length = |token| if token > SymbolId::UNDEFINED { 1 } else { MAX_STEPS_EACH as u32 };
        reached.retain(|&state| !automaton.states[state].resolutions.is_empty());
        Self { parser, shortest: Shortest::new(grammar, &length), predecessors, settled: reached }
    }

    /// The tokens on some way to some conflict, and then that conflict's token.
    fn beginning(&self, run: &mut Run) -> Option<Vec<SymbolId>> {
        let automaton = self.parser.automaton;
        let (mut state, token) = self.contested(run)?;
        let mut symbols = Vec::from_iter((token != SymbolId::END).then_some(token));
        while state != StateId(0) {
            run.step()?;
            symbols.push(automaton.states[state].accessing_symbol);
            let (before, nearest) = (&self.predecessors[state], self.predecessors[state].first()?);
            state = if run.strays() { *run.random.pick(before) } else { *nearest };
        }
        symbols.reverse();
        let mut tokens = Vec::new();
        self.derive(&symbols, &mut tokens, run)?;
        Some(tokens)
    }

    /// A random state and token with several actions. Unresolved conflicts are few, so half of the
    /// draws are from them, and half from the conflicts that precedence has resolved.
    fn contested(&self, run: &mut Run) -> Option<(StateId, SymbolId)> {
        let Automaton { conflicts, states, .. } = self.parser.automaton;
        if !conflicts.is_empty() && (self.settled.is_empty() || run.random.below(2) == 0) {
            let conflict = run.random.pick(conflicts);
            return Some((conflict.state, conflict.token));
        }
        let state = *self.settled.get(run.random.below(self.settled.len().max(1)))?;
        Some((state, run.random.pick(&states[state].resolutions).token))
    }

    /// A whole sentence that begins with `tokens`, if the parser shifts those.
    fn finished(&self, mut tokens: Vec<SymbolId>, run: &mut Run) -> Option<Vec<SymbolId>> {
        let Parser { grammar, automaton } = self.parser;
        let mut stack = vec![StateId(0)];
        self.parser.shifts(&mut stack, &tokens, run).filter(|&is_shifted| is_shifted)?;
        loop {
            run.step()?;
            let state = &automaton.states[*stack.last()?];
            // A left-recursive rule leaves the stack as it was.
            let gets_on = |&item: &ItemId| {
                let lhs = grammar.lhs_of(item);
                grammar.dot(item) != 1 || lhs != state.accessing_symbol
            };
            let items = state.kernel.iter().copied().filter(gets_on).collect_vec();
            let items = if run.strays() || items.is_empty() { &state.kernel } else { &items[..] };
            let item = *run.random.pick(items);
            let (rule, dot) = (&grammar.rules[grammar.rule_of(item)], grammar.dot(item));
            if rule.lhs == grammar.accept() {
                self.derive(rule.rhs[dot..].split_last()?.1, &mut tokens, run)?;
                return Some(tokens);
            }
            self.derive(&rule.rhs[dot..], &mut tokens, run)?;
            self.parser.replace(&mut stack, dot, rule.lhs)?;
        }
    }

    /// Adds to `tokens` something short that `symbols` derive, and that an input can hold.
    fn derive(
        &self,
        symbols: &[SymbolId],
        tokens: &mut Vec<SymbolId>,
        run: &mut Run,
    ) -> Option<()> {
        const DETOURS: usize = 4;
        let grammar = self.parser.grammar;
        let mut pending = symbols.iter().rev().copied().collect_vec();
        let mut detours = run.random.below(DETOURS + 1);
        while let Some(symbol) = pending.pop() {
            run.step().filter(|()| symbol > SymbolId::UNDEFINED)?;
            let Some(mut rule) = self.shortest.rule(symbol) else {
                tokens.push(symbol);
                continue;
            };
            if detours > 0 && run.strays() {
                (rule, detours) = (*run.random.pick(grammar.rules_of(symbol)), detours - 1);
            }
            pending.extend(grammar.rules[rule].rhs.iter().rev());
        }
        Some(())
    }
}
