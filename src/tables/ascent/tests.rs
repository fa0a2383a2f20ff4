//! Plans, interpreted, against the automaton run as yacc runs it.

use super::*;
use crate::analysis::lr::{self, LrAction, StateId};
use crate::grammar::{DefaultReduction, LrType, Spec};
use crate::support::random::Random;
use crate::tables::{accepts, find_loop};
use crate::testing::{self, Extras};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Event {
    Read,
    Shift(SymbolId),
    Reduce(RuleId),
    Accept,
    Error,
}

/// What a parser did, and its stack as the last token that it read found it.
#[derive(Debug, Default, PartialEq)]
struct Story {
    events: Vec<Event>,
    as_read: Vec<SymbolId>,
}

fn next_token(input: &[SymbolId], at: usize) -> SymbolId {
    input.get(at).copied().unwrap_or(SymbolId::END)
}

fn by_automaton(grammar: &Grammar, automaton: &Automaton, input: &[SymbolId]) -> Story {
    let (mut states, mut at, mut is_read) = (vec![StateId(0)], 0, false);
    let mut story = Story::default();
    loop {
        let top = states[states.len() - 1];
        let (state, token) = (&automaton.states[top], next_token(input, at));
        let default = state.default_reduction.map(LrAction::Reduce);
        if !is_read && grammar.tokens().any(|it| Some(automaton.action(top, it)) != default) {
            let symbols = states[1..].iter().map(|&it| automaton.states[it].accessing_symbol);
            (story.as_read, is_read) = (symbols.collect(), true);
            story.events.push(Event::Read);
        }
        story.events.push(match automaton.action(top, token) {
            LrAction::Error => Event::Error,
            LrAction::Shift(target) if accepts(grammar, automaton, target) => Event::Accept,
            LrAction::Shift(target) => {
                states.push(target);
                (at, is_read) = (at + 1, false);
                Event::Shift(token)
            }
            LrAction::Reduce(id) => {
                let rule = &grammar.rules[id];
                states.truncate(states.len() - rule.rhs.len());
                states.push(automaton.goto(states[states.len() - 1], rule.lhs).unwrap());
                Event::Reduce(id)
            }
        });
        if matches!(story.events.last(), Some(Event::Accept | Event::Error)) {
            return story;
        }
    }
}

struct Interpreter<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    input: &'a [SymbolId],
    at: usize,
    ahead: Ahead,
    stack: Vec<SymbolId>,
    /// The reductions that the generated code would log.
    log: Vec<RuleId>,
    events: Vec<Event>,
}

impl Interpreter<'_> {
    /// Whether the function gives a value. The depth was last `checked` at so many symbols.
    fn call(&mut self, id: FunctionId, mut checked: usize) -> bool {
        let function = self.plan.functions[id].as_ref().unwrap();
        let (base, mut at) = (self.stack.len() - function.arguments.len(), function.entry);
        loop {
            let node = &function.nodes[at];
            if matches!(node.op, Op::Spill(_) | Op::Leave) {
                return false;
            }
            assert_eq!(node.frame, self.stack[base..]);
            assert!(node.ahead.may_be(self.ahead));
            let is_check = matches!(node.op, Op::CheckDepth { .. });
            assert!(is_check || self.stack.len() <= checked + self.plan.slack);
            at = match node.op {
                Op::CheckDepth { next, .. } => {
                    checked = base;
                    next
                }
                Op::Switch { ref arms, default, .. } => {
                    if self.ahead == Ahead::UNREAD {
                        (self.ahead, self.log) = (Ahead::FRESH, Vec::new());
                        self.events.push(Event::Read);
                    }
                    let token = next_token(self.input, self.at);
                    arms.iter().find(|arm| arm.0.contains(&token)).map_or(default, |arm| arm.1)
                }
                Op::Shift(token, next) => {
                    assert!(
                        self.ahead != Ahead::UNREAD && token == next_token(self.input, self.at)
                    );
                    (self.at, self.ahead) = (self.at + 1, Ahead::UNREAD);
                    self.stack.push(token);
                    self.events.push(Event::Shift(token));
                    next
                }
                Op::Reduce(id, next) => {
                    let rule = &self.grammar.rules[id];
                    assert_eq!(self.stack.split_off(self.stack.len() - rule.rhs.len()), rule.rhs);
                    self.stack.push(rule.lhs);
                    self.log.extend(node.ahead.logs(rule.rhs.len()).then_some(id));
                    self.events.push(Event::Reduce(id));
                    if self.ahead == Ahead::FRESH {
                        self.ahead = Ahead::USED;
                    }
                    next
                }
                Op::Call { function, next, .. } if self.call(function, checked) => next,
                Op::Return => {
                    assert_eq!(self.stack[base..], [function.result]);
                    return true;
                }
                _ => return false,
            };
        }
    }
}

/// Returns whether the code got to the end of the parse, without the tables.
fn compare(
    spec: &Spec,
    automaton: &Automaton,
    plan: &Plan,
    input: &[SymbolId],
    name: &str,
) -> bool {
    let grammar = &spec.grammar;
    let expected = by_automaton(grammar, automaton, input);
    let (stack, log, events) = Default::default();
    let mut run =
        Interpreter { grammar, plan, input, at: 0, ahead: Ahead::UNREAD, stack, log, events };
    let is_accepted = run.call(plan.starts[0], 0);
    assert!(expected.events.starts_with(&run.events), "{input:?}\n{name}");
    let last = if is_accepted { Event::Accept } else { Event::Error };
    if expected.events[run.events.len()] != last {
        assert!(!is_accepted, "{input:?}\n{name}");
        return false;
    }
    run.events.push(last);
    for &rule in run.log.iter().rev() {
        run.stack.pop();
        run.stack.extend(&grammar.rules[rule].rhs);
    }
    assert_eq!(Story { events: run.events, as_read: run.stack }, expected, "{input:?}\n{name}");
    true
}

/// Walks that mostly keep to tokens which the parser takes. Returns how many the code finished.
fn check(spec: &Spec, random: &mut Random, walks: usize, name: &str) -> Option<usize> {
    let grammar = &spec.grammar;
    let automaton = lr::build(grammar, &spec.settings, 100_000).unwrap();
    if find_loop(grammar, &automaton).is_some() {
        return None;
    }
    let reaches = IdVec::filled(Some(0), grammar.rule_count());
    let plan = Plan::new(grammar, &automaton, &reaches, 100_000).ok()?;
    let tokens = Vec::from_iter(grammar.tokens().filter(|&token| token > SymbolId::ERROR));
    let mut finished = 0;
    for _ in 0..walks {
        let mut input = Vec::new();
        for _ in 0..random.below(24) {
            let fits = |input: &[SymbolId]| {
                let events = by_automaton(grammar, &automaton, input).events;
                events.iter().filter(|it| matches!(it, Event::Shift(_))).count() == input.len()
            };
            let first = random.below(tokens.len());
            let mut choices = tokens[first..].iter().chain(&tokens[..first]);
            input.extend(choices.find(|&&token| fits(&[&input[..], &[token]].concat())));
        }
        input.extend((random.below(2) == 0).then(|| *random.pick(&tokens)));
        finished += usize::from(compare(spec, &automaton, &plan, &input, name));
    }
    Some(finished)
}

#[test]
fn the_code_takes_the_automatons_steps() {
    let (mut random, mut plans, mut finished) = (Random::new(7), 0, 0);
    let extras = Extras { precedence: true, error_token: true };
    for (text, mut spec) in testing::random_specs(7, 500, extras) {
        spec.settings.lr_type = *random.pick(&[LrType::Lalr, LrType::Slr, LrType::Canonical]);
        spec.settings.default_reduction = *random.pick(&[None, Some(DefaultReduction::Consistent)]);
        if let Some(count) = check(&spec, &mut random, 8, &text) {
            (plans, finished) = (plans + 1, finished + count);
        }
    }
    assert!(plans > 350 && finished > 7 * plans, "{plans} {finished}");
}

#[test]
fn operators_share_one_function_and_never_need_the_tables() {
    let operators = ["'+'", "'-'", "'*'", "'/'", "'<'", "'='", "'^'"];
    let levels: String = operators.iter().map(|it| format!("%left {it}\n")).collect();
    let rules: String = operators.iter().map(|it| format!("| e {it} e ")).collect();
    let spec = testing::spec(&format!("{levels}%%\ne: 'n' | '(' e ')' | '[' e* ']' {rules};"));
    assert_eq!(check(&spec, &mut Random::new(1), 100, "operators"), Some(100));
    let automaton = lr::build(&spec.grammar, &spec.settings, 1000).unwrap();
    let reaches = IdVec::filled(Some(0), spec.grammar.rule_count());
    let plan = Plan::new(&spec.grammar, &automaton, &reaches, 1000).unwrap();
    let nodes = plan.functions.iter().flatten().flat_map(|function| function.nodes.iter());
    let is_operator = |token: SymbolId| operators.contains(&spec.grammar.name(token));
    let shifts = nodes.filter(|node| matches!(node.op, Op::Shift(token, _) if is_operator(token)));
    assert!(shifts.count() <= 2 * operators.len());
}

#[test]
#[ignore = "needs the corpus"]
fn the_code_takes_the_automatons_steps_on_the_corpus() {
    for (name, spec) in testing::corpus().iter().filter(|it| it.1.grammar.rule_count() < 400) {
        assert!(check(spec, &mut Random::new(3), 40, name).is_some(), "{name}");
    }
}
