//! The packed tables, and the real driver on them, against the automaton run as yacc runs it.

use super::*;
use crate::analysis::lr::{self, LrAction};
use crate::grammar::{LrType, Spec};
use crate::runtime::input::Ending;
use crate::runtime::lr::grammar::{self as driver, Values};
use crate::runtime::lr::{Failure, Machine};
use crate::runtime::span::Span;
use crate::runtime::stand_ins::TokenKind;
use crate::runtime::tables::{Done, Tables, moves};
use crate::support::index::Id;
use crate::support::random::Random;
use crate::testing::{self, Extras};

const EVERYTHING: Extras = Extras { precedence: true, error_token: true };

fn automaton(spec: &Spec) -> Automaton {
    lr::build(&spec.grammar, &spec.settings, 100_000).unwrap()
}

/// The first four tokens of a grammar, and the end.
const KINDS: &[TokenKind] = &[TokenKind(3), TokenKind(4), TokenKind(5), TokenKind(6), TokenKind(0)];

pub(super) fn tables(grammar: &Grammar, packed: &Packed) -> Tables<'static, u32> {
    Tables {
        kinds: KINDS,
        cells: packed.cells.clone().leak(),
        templates: packed.templates.clone().leak(),
        reductions: packed.reductions.clone().leak(),
        usual_gotos: packed.usual_gotos.clone().leak(),
        max_depth: 1000,
        recovers: true,
        ..packed.lend(grammar)
    }
}

/// Reads back every action and goto of tables without shortcuts.
fn check_cells(spec: &Spec, most_dense_cells: usize, name: &str) {
    let (grammar, automaton) = (&spec.grammar, automaton(spec));
    let effects = IdVec::filled(Effect::NONE, grammar.rule_count());
    let packed = pack(
        grammar,
        &automaton,
        &effects,
        Packing { entries: Entries::Reachable, trace: true, most_dense_cells },
    );
    let tables = tables(grammar, &packed);
    let state_of = |step: usize| {
        packed.entries[packed.entries.partition_point(|entry| (entry.0 as usize) < step)].1
    };
    for &(step, state) in &packed.entries {
        let step = step as usize;
        for token in grammar.tokens().filter(|_| step != tables.accept) {
            let expected = automaton.action(state, token);
            let found = match step
                .checked_sub(tables.reducing)
                .ok_or_else(|| tables.action(step, token.index()))
            {
                Ok(reduction) => LrAction::Reduce(packed.rules[reduction]),
                Err(cell) if cell == tables.accept + 1 => LrAction::Error,
                Err(cell) if cell < tables.reduce || cell == tables.accept => {
                    LrAction::Shift(state_of(cell))
                }
                Err(cell) => LrAction::Reduce(packed.rules[cell - tables.reduce]),
            };
            assert_eq!(found, expected, "state {state} on {}:\n{name}", grammar.name(token));
        }
        for goto in automaton.states[state].gotos.iter().filter(|_| step < tables.reducing) {
            let reduction =
                packed.rules.iter().position(|&rule| grammar.rules[rule].lhs == goto.symbol);
            let found =
                reduction.map(|number| state_of(tables.goto(step, tables.reduction(number))));
            assert!(found.is_none_or(|found| found == goto.target), "goto from {state}:\n{name}");
        }
    }
    assert_eq!(state_of(packed.starts[0] as usize), StateId(0), "{name}");
}

#[test]
fn packed_cells_equal_unpacked_ones() {
    for (index, (text, _)) in testing::random_specs(1, 300, EVERYTHING).enumerate() {
        let unused: String = (0..index % 70).map(|token| format!("%token T{token}\n")).collect();
        for most_dense_cells in [0, MOST_DENSE_CELLS] {
            check_cells(&testing::spec(&format!("{unused}{text}")), most_dense_cells, &text);
        }
    }
}

#[test]
fn rows_that_share_templates_keep_their_differences() {
    let mut random = Random::new(2);
    for _ in 0..10 {
        let mut text =
            format!("%token{}\n%%\n", String::from_iter((0..60).map(|token| format!(" T{token}"))));
        for group in 0..12 {
            let tokens =
                (0..60).filter(|token| (token % 3 == group % 3) != (random.below(12) == 0));
            let names: Vec<String> = tokens.map(|token| format!("T{token}")).collect();
            text +=
                &format!("s: T{group} g{group} | T{group} s; g{group}: {};\n", names.join(" | "));
        }
        for lr_type in [LrType::Lalr, LrType::Canonical] {
            let mut spec = testing::spec(&text);
            spec.settings.lr_type = lr_type;
            check_cells(&spec, 0, &text);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn packed_cells_equal_unpacked_ones_on_the_corpus() {
    for (name, spec) in testing::corpus() {
        check_cells(&spec, 0, &name);
    }
}

/// What a parse did, as far as a user can tell.
#[derive(Debug, Default, PartialEq)]
struct Story {
    effects: Vec<Effect>,
    /// The index of the token, and the tokens expected there.
    errors: Vec<(usize, Vec<SymbolId>)>,
    accepted: bool,
}

/// Reduces until `token` can be shifted, and shifts it. `None` if that does not end.
fn feed(
    grammar: &Grammar,
    automaton: &Automaton,
    stack: &mut Vec<StateId>,
    token: SymbolId,
    rules: &mut Vec<RuleId>,
) -> Option<bool> {
    for _ in 0..2000 {
        match automaton.action(*stack.last()?, token) {
            LrAction::Error => return Some(false),
            LrAction::Shift(target) => {
                stack.push(target);
                return Some(true);
            }
            LrAction::Reduce(rule) => {
                stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                stack.push(automaton.goto(*stack.last()?, grammar.rules[rule].lhs)?);
                rules.push(rule);
            }
        }
    }
    None
}

/// yacc's loop, with the expected tokens found by trying each on a copy of the stack.
fn naive(
    grammar: &Grammar,
    automaton: &Automaton,
    effects: &IdVec<RuleId, Effect>,
    mut input: &[SymbolId],
) -> Option<Story> {
    let (mut story, mut rules, length) = (Story::default(), Vec::new(), input.len());
    let (mut stack, mut quiet) = (vec![StateId(0)], 0);
    loop {
        let (before, token) = (stack.clone(), input.first().copied().unwrap_or(SymbolId::END));
        if feed(grammar, automaton, &mut stack, token, &mut rules)? {
            story.accepted = token == SymbolId::END;
            let Some(rest) = input.get(1..) else { break };
            (input, quiet) = (rest, 0.max(quiet - 1));
            continue;
        }
        if quiet == 0 {
            let candidates = grammar.tokens().skip(3).chain([SymbolId::END]);
            let fits = |&token: &SymbolId| {
                feed(grammar, automaton, &mut before.clone(), token, &mut Vec::new()) == Some(true)
            };
            story.errors.push((length - input.len(), candidates.filter(fits).collect()));
        }
        if quiet == 3 {
            let Some(rest) = input.get(1..) else { break };
            input = rest;
        }
        quiet = 3;
        let Some(landing) =
            stack.iter().rposition(|&state| automaton.shift(state, SymbolId::ERROR).is_some())
        else {
            break;
        };
        stack.truncate(landing + 1);
        stack.extend(automaton.shift(stack[landing], SymbolId::ERROR));
    }
    story.effects =
        rules.iter().map(|&rule| effects[rule]).filter(|&effect| effect != Effect::NONE).collect();
    Some(story)
}

struct NoValues;

impl Values for NoValues {
    type Grammar = &'static Tables<'static, u32>;
    type Token = SymbolId;

    fn number(token: &SymbolId) -> usize {
        token.index()
    }

    fn shift(&mut self, _: usize, _: Option<SymbolId>, _: Span) {}
}

impl driver::Grammar for &'static Tables<'static, u32> {
    type Cell = u32;

    fn tables(&self) -> &Tables<'_, u32> {
        self
    }

    fn recover<V: Values<Grammar = Self>>(machine: &mut Machine<V>, failure: Failure) {
        machine.recover(failure);
    }
}

fn drive(
    grammar: &Grammar,
    (packed, tables): (&Packed, &'static Tables<u32>),
    effects: &IdVec<RuleId, Effect>,
    input: &[SymbolId],
) -> Story {
    let (mut machine, mut tokens) =
        (Machine::new(tables, NoValues, packed.starts[0] as usize), input.iter().copied());
    let mut done = Vec::new();
    machine.run(
        &mut done,
        |_, _| tokens.next(),
        Ending::AfterLastToken,
        |_: &mut _, number: usize, _: &mut _, done: &mut Vec<_>| {
            done.extend(
                Some(effects[packed.rules[number]]).filter(|&effect| effect != Effect::NONE),
            );
            let rule = &grammar.rules[packed.rules[number]];
            let widen = |cell: Option<u32>| cell.map(|cell| cell as usize);
            // Dense tables serve both ways of giving the move, so they take turns.
            match packed.gotos.get(number).filter(|_| (number + input.len()).is_multiple_of(2)) {
                Some(goto) => {
                    moves(rule.rhs.len(), rule.lhs.index(), widen(goto.from), widen(goto.to))
                }
                None => Ok(Done::Key(number as u64)),
            }
        },
    );
    let (value, errors) = machine.finish(0, |_| Some(())).recovering();
    let errors = errors.iter().map(|error| {
        (error.span().start, error.expected().iter().map(|&kind| SymbolId(kind.0)).collect())
    });
    Story { effects: done, errors: errors.collect(), accepted: value.is_some() }
}

/// Every word of up to three tokens, and longer ones that mostly keep to the grammar.
fn inputs(grammar: &Grammar, automaton: &Automaton, random: &mut Random) -> Vec<Vec<SymbolId>> {
    let tokens: Vec<SymbolId> = grammar.tokens().skip(2).collect();
    let mut words = vec![Vec::new()];
    for shorter in 0..1 + tokens.len() + tokens.len().pow(2) {
        words.extend(
            tokens
                .iter()
                .map(|&token| [&words[shorter][..], &[token]].concat())
                .collect::<Vec<_>>(),
        );
    }
    for _ in 0..20 {
        let (mut word, mut stack) = (Vec::new(), vec![StateId(0)]);
        for _ in 0..random.below(30) {
            let (token, mut next) = (*random.pick(&tokens), stack.clone());
            let fits = feed(grammar, automaton, &mut next, token, &mut Vec::new()) == Some(true);
            word.extend((fits || random.below(8) == 0).then_some(token));
            stack = if fits { next } else { stack };
        }
        words.push(word);
    }
    words
}

#[test]
fn the_driver_acts_as_yacc_does_and_expects_what_trying_every_token_finds() {
    let mut random = Random::new(3);
    let (mut loops, mut recoveries) = (0, 0);
    for (index, (text, _)) in testing::random_specs(4, 400, EVERYTHING).enumerate() {
        let mut spec = testing::spec(&format!("%token 'a' 'b' 'c' 'd'\n{text}"));
        spec.settings.lr_type =
            [LrType::Lalr, LrType::Lalr, LrType::Slr, LrType::Lr0, LrType::Canonical][index % 5];
        let (grammar, automaton) = (&spec.grammar, automaton(&spec));
        if find_loop(grammar, &automaton).is_some() {
            loops += 1;
            continue;
        }
        let effects = grammar
            .rule_ids()
            .map(|rule| *random.pick(&[Effect::NONE, Effect::NONE, Effect(1), Effect(rule.0 + 2)]))
            .collect();
        let most_dense_cells = [MOST_DENSE_CELLS, MOST_DENSE_CELLS, 0][index % 3];
        let packing = Packing { entries: Entries::Reachable, trace: false, most_dense_cells };
        let packed = pack(grammar, &automaton, &effects, packing);
        let tables = &*Box::leak(Box::new(tables(grammar, &packed)));
        for input in inputs(grammar, &automaton, &mut random) {
            let expected = naive(grammar, &automaton, &effects, &input)
                .unwrap_or_else(|| panic!("a loop was missed:\n{text}"));
            assert_eq!(
                drive(grammar, (&packed, tables), &effects, &input),
                expected,
                "{input:?}, {:?}:\n{text}",
                spec.settings.lr_type
            );
            recoveries += usize::from(expected.accepted && !expected.errors.is_empty());
        }
    }
    assert!(loops > 10 && recoveries > 1000, "{loops} loops, {recoveries} recoveries");
}

#[test]
fn loops_are_named_and_harmless_cycles_pass() {
    let message = |text: &str| {
        let spec = testing::spec(text);
        find_loop(&spec.grammar, &automaton(&spec)).map(|diagnostic| diagnostic.message)
    };
    let reduces = |rules: &str| Some(format!("the parser would reduce {rules} for ever"));
    assert_eq!(message("%% s: 'y' c; a: b | 'x'; b: a; c: a;"), reduces("`a: b`, `b: a`"));
    assert_eq!(
        message("%left 'y' %left P %% s: e s 'x' | 'y'; e: %prec P;"),
        reduces("`e: %empty`")
    );
    assert_eq!(message("%token END 0 %% s: l 'x'; l: | l END;"), reduces("`l: l END`"));
    assert_eq!(message("%define lr.default-reduction accepting %% s: s | 'x';"), None);
    assert_eq!(message("%% s: e 'x' s | e; e: ;"), None);
}
