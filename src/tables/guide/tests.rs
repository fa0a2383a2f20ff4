//! Explanations and repairs by the real drivers on random grammars, against Earley and brute force.

use super::{GuideTables, InsertionTables};
use crate::analysis::lr::Automaton;
use crate::grammar::{Grammar, RuleId, Spec, SymbolId};
use crate::interpret::parse::errors::Explainer;
use crate::runtime::actions::{Context, Signal, Values};
use crate::runtime::error::account::Guidance;
use crate::runtime::error::edit::Edit;
use crate::runtime::error::{ParseError, ParseErrorKind};
use crate::runtime::explain::guide::Guide;
use crate::runtime::glr::tables::{GlrTables, RULE_CELLS};
use crate::runtime::glr::{Glr, GlrGrammar, Glue};
use crate::runtime::input::Ending;
use crate::runtime::lr::repairing::{Driver, Repairing};
use crate::runtime::lr::{self as driver, Machine};
use crate::runtime::repair::insertions::Insertions;
use crate::runtime::span::Span;
use crate::runtime::tables::{Done, Reduced, Tables};
use crate::support::index::{Id, IdVec};
use crate::support::random::Random;
use crate::tables::glr::tests::{earley, inputs, specs, task};
use crate::tables::glr::{Whole, deterministic_part, number_reductions};
use crate::tables::{Effect, Entries, Packed, Packing, find_loop, pack, tests::tables};
use crate::testing::Extras;
use std::cell::Cell;
use std::rc::Rc;

thread_local!(static CURRENT: Cell<Option<&'static (Tables<u32>, Glue, Guidance)>> = const { Cell::new(None) });

/// The count of the `Rc` is that of the tokens alive.
#[derive(Clone)]
struct Token(SymbolId, #[allow(dead_code)] Rc<()>);

/// A symbol's value is its tokens.
struct Leaves(Vec<Vec<Token>>);

impl Values for Leaves {
    type Token = Token;

    fn number(token: &Token) -> usize {
        token.0.index()
    }

    fn shift(&mut self, _: usize, token: Option<Token>, _: Span) {
        self.0.push(Vec::from_iter(token));
    }

    fn discard(&mut self, _: usize) {
        self.0.pop().unwrap();
    }
}

impl driver::Grammar for Leaves {
    type Cell = u32;

    fn tables() -> &'static Tables<u32> {
        &CURRENT.get().unwrap().0
    }

    fn guidance() -> Option<&'static Guidance> {
        Some(&CURRENT.get().unwrap().2)
    }
}

impl GlrGrammar for Leaves {
    type Value = Vec<Token>;

    fn glr() -> &'static Glue {
        &CURRENT.get().unwrap().1
    }

    fn take(&mut self, _: usize) -> Vec<Token> {
        self.0.pop().unwrap()
    }

    fn put(&mut self, value: Vec<Token>) {
        self.0.push(value);
    }

    fn copy(value: &Vec<Token>) -> Vec<Token> {
        value.clone()
    }

    fn merge(_: usize, first: Vec<Token>, _: Vec<Token>) -> Vec<Token> {
        first
    }
}

/// The leaves of the value, and the errors.
type Outcome = (Option<Vec<SymbolId>>, Vec<ParseError>);

struct Subject<'a> {
    grammar: &'a Grammar,
    packed: Packed,
    effects: IdVec<RuleId, Effect>,
    is_glr: bool,
    /// The rule whose action says `YYERROR`.
    failing: Option<RuleId>,
}

impl<'a> Subject<'a> {
    /// `None` if the tables would reduce for ever. The token `barred` cannot be inserted.
    fn new(
        spec: &'a Spec,
        automaton: &Automaton,
        is_glr: bool,
        barred: SymbolId,
        random: &mut Random,
    ) -> Option<Self> {
        let grammar = &spec.grammar;
        let part = if is_glr { deterministic_part(grammar, automaton) } else { automaton.clone() };
        if find_loop(grammar, &part).is_some() {
            return None;
        }
        let effect = |rule: RuleId| match grammar.rules[rule].rhs.len() {
            1 if random.below(2) == 0 => Effect::NONE,
            _ => Effect(rule.0 + 1),
        };
        let effects = grammar.rule_ids().map(effect).collect();
        let mut packed = pack(
            grammar,
            &part,
            &effects,
            Packing {
                entries: if is_glr { Entries::All } else { Entries::Reachable },
                trace: false,
                most_dense_cells: *random.pick(&[0, 60_000]),
            },
        );
        let reductions = number_reductions(grammar, &mut packed).leak();
        let (rows, row_states): (Vec<u32>, Vec<u32>) =
            packed.rows.iter().map(|row| (row.0, row.1.0)).unzip();
        let (rows, row_states) = (&*rows.leak(), &*row_states.leak());

        let Whole { states, keys, values, mut rules, .. } = Whole::new(grammar, automaton);
        // Every rule has a `%merge`, which takes the first reading.
        rules.chunks_mut(RULE_CELLS).for_each(|rule| rule[3] = 1);
        let [states, keys, values, rules] = [states, keys, values, rules].map(|run| &*run.leak());
        let glue = Glue {
            tables: GlrTables { states, keys, values, rules },
            steps: packed.steps.clone().leak(),
            rows,
            row_states,
            reductions,
            types: vec![0; grammar.symbol_count()].leak(),
            names: vec!["symbol"; grammar.symbol_count()].leak(),
            merges: false,
            limit: 1 << 20,
        };
        let InsertionTables { tokens, shortest, .. } =
            InsertionTables::new(spec, &|token| token != barred, false);
        let has_error_rules =
            grammar.rule_ids().any(|rule| grammar.rules[rule].rhs.contains(&SymbolId::ERROR));
        let insertions = Insertions {
            tokens: tokens.leak(),
            shortest: shortest.leak(),
            lookahead: 1000,
            has_error_rules,
        };
        let guidance = Guidance {
            guide: leaked(GuideTables::new(spec, automaton)),
            rows,
            row_states,
            explains: true,
            insertions,
        };
        let tables = Tables { tracks_spans: true, ..tables(grammar, &packed) };
        CURRENT.set(Some(Box::leak(Box::new((tables, glue, guidance)))));
        Some(Self { grammar, packed, effects, is_glr, failing: None })
    }

    fn act(&self, values: &mut Leaves, number: usize, context: &mut Context) -> Reduced {
        let rule = self.packed.rules[number];
        if self.effects[rule] != Effect::NONE {
            let parts = values.0.split_off(values.0.len() - self.grammar.rules[rule].rhs.len());
            if self.failing == Some(rule) {
                return Err(context.control.raise(Signal::Error));
            }
            values.0.push(parts.concat());
        }
        Ok(Done::Key(number as u64))
    }

    /// Checks that pushing the tokens gives the same, and that no value is left over.
    fn parse(&self, input: &[SymbolId]) -> Outcome {
        let start = self.packed.starts[0] as usize;
        let [whole, pushed] = [false, true].map(|pushes| match self.is_glr {
            true => self.drive(Glr::new(Leaves(Vec::new()), start), input, pushes),
            false => self.drive(Machine::new(Leaves(Vec::new()), start), input, pushes),
        });
        let story = |outcome: &Outcome| {
            Vec::from_iter(
                outcome.1.iter().map(|error| (error.to_string(), error.repair().to_vec())),
            )
        };
        assert_eq!((&whole.0, story(&whole)), (&pushed.0, story(&pushed)));
        whole
    }

    fn drive(
        &self,
        driver: impl Driver<Grammar = Leaves>,
        input: &[SymbolId],
        pushes: bool,
    ) -> Outcome {
        let mut alive = Rc::new(());
        let mut parser = Repairing::new(driver, &CURRENT.get().unwrap().2);
        let missing: fn(usize, &mut Rc<()>) -> Token =
            |number, alive| Token(SymbolId::new(number), alive.clone());
        let mut tokens =
            Vec::from_iter(input.iter().map(|&token| Token(token, alive.clone()))).into_iter();
        let act = |values: &mut Leaves, number, context: &mut Context, _: &mut Rc<()>| {
            self.act(values, number, context)
        };
        if pushes {
            for item in tokens.by_ref().map(Some).chain([None]) {
                let _ = parser.push(&mut alive, item, act, missing);
            }
        } else {
            parser.run(&mut alive, |_| tokens.next(), Ending::AfterLastToken, act, missing);
        }
        let only_value = |values: &mut Leaves| {
            let [value] = &std::mem::take(&mut values.0)[..] else {
                panic!("not one value is left")
            };
            Some(Vec::from_iter(value.iter().map(|token| token.0)))
        };
        let outcome = parser.finish(0, only_value).recovering();
        drop((parser, tokens));
        assert_eq!(Rc::strong_count(&alive), 1);
        outcome
    }
}

fn leaked(tables: GuideTables) -> Guide<'static> {
    let GuideTables {
        token_count,
        states,
        kernels,
        gotos,
        items,
        rules,
        symbols,
        mentions,
        firsts,
        words,
    } = tables;
    let [states, kernels, gotos, items, rules, symbols, mentions, firsts] =
        [states, kernels, gotos, items, rules, symbols, mentions, firsts].map(|run| &*run.leak());
    let words = Vec::from_iter(words.into_iter().map(|words| &*words.leak())).leak();
    Guide { token_count, states, kernels, gotos, items, rules, symbols, mentions, firsts, words }
}

/// It panics if edits overlap.
fn edited(input: &[SymbolId], errors: &[ParseError]) -> Vec<SymbolId> {
    let mut edits = Vec::from_iter(errors.iter().flat_map(ParseError::repair));
    edits.sort_by_key(|edit| match **edit {
        Edit::Insert { at, .. } => (at, 0),
        Edit::Delete { span } => (span.start, 1),
    });
    let (mut tokens, mut next) = (Vec::new(), 0);
    for &edit in edits {
        let (span, token) = match edit {
            Edit::Insert { token, at } => {
                (Span { start: at, end: at }, Some(SymbolId(token as u32)))
            }
            Edit::Delete { span } => (span, None),
        };
        tokens.extend(input[next..span.start].iter().copied().chain(token));
        next = span.end;
    }
    [&tokens, &input[next..]].concat()
}

/// Sentences, some with a wrong token, and longer noise in which invalid tokens occur too.
fn broken(grammar: &Grammar, random: &mut Random) -> Vec<Vec<SymbolId>> {
    let mut all = inputs(grammar, random);
    all.retain(|_| random.below(3) == 0);
    for _ in 0..4 {
        all.push((0..random.below(20)).map(|_| SymbolId::new(2 + random.below(5))).collect());
    }
    all
}

fn has_one_edit_repair(grammar: &Grammar, input: &[SymbolId], at: usize) -> bool {
    let deletion = (at < input.len()).then(|| [&input[..at], &input[at + 1..]].concat());
    let insertions = (3..7).map(|token| [&input[..at], &[SymbolId(token)], &input[at..]].concat());
    insertions.chain(deletion).any(|word| earley(grammar, &word).is_ok())
}

#[test]
fn the_edits_make_a_sentence_whose_tokens_are_the_leaves_of_the_value() {
    check_edits(2, 10);
}

#[test]
#[ignore = "slow without optimisation"]
fn the_edits_make_a_sentence_under_many_grammars() {
    check_edits(7, 120);
}

fn check_edits(seed: u64, grammars: usize) {
    let (mut random, mut counts) = (Random::new(1), [0; 3]);
    for (index, (text, spec, automaton)) in specs(seed, grammars, Extras::default()).enumerate() {
        let (grammar, is_glr) = (&spec.grammar, !automaton.conflicts.is_empty());
        let barred = if index % 3 == 0 { SymbolId(3) } else { SymbolId::END };
        let Some(subject) = Subject::new(&spec, &automaton, is_glr, barred, &mut random) else {
            continue;
        };
        let can_start =
            InsertionTables::new(&spec, &|token| token != barred, false).can_make(grammar.accept());
        for input in broken(grammar, &mut random) {
            let (value, errors) = subject.parse(&input);
            let case = format!("{input:?} gave {value:?}, {errors:?} under {text}");
            // A symbol that derives itself has no end of readings.
            if errors.last().is_some_and(|error| error.kind() == ParseErrorKind::Ambiguous)
                || (value.is_none() && !can_start)
            {
                continue;
            }
            let leaves = value.unwrap_or_else(|| panic!("no value: {case}"));
            assert_eq!(edited(&input, &errors), leaves, "{case}");
            assert!(earley(grammar, &leaves).is_ok(), "{case}");
            assert_eq!(errors.is_empty(), earley(grammar, &input).is_ok(), "{case}");
            let Some(first) = errors.first() else { continue };
            if barred == SymbolId::END
                && !is_glr
                && has_one_edit_repair(grammar, &input, first.span().start)
            {
                assert_eq!((errors.len(), first.repair().len()), (1, 1), "{case}");
                counts[2] += 1;
            }
            counts[usize::from(is_glr)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > grammars / 3), "{counts:?}");
}

#[test]
fn a_message_names_only_what_could_come_and_gen_parse_says_the_same() {
    let (mut random, mut count) = (Random::new(3), 0);
    for (index, (text, spec, automaton)) in
        specs(4, 80, Extras { precedence: true, error_token: false }).enumerate()
    {
        let (grammar, is_glr) = (&spec.grammar, index % 2 == 0);
        let Some(subject) = Subject::new(&spec, &automaton, is_glr, SymbolId::END, &mut random)
        else {
            continue;
        };
        let explainer = Explainer::new(&spec, &automaton, !is_glr);
        for input in broken(grammar, &mut random) {
            let (value, errors) = subject.parse(&input);
            let case = format!("{input:?} gave {value:?}, {errors:?} under {text}");
            assert!(value.is_none_or(|leaves| edited(&input, &errors) == leaves), "{case}");
            let Some(error) = errors.first().filter(|error| error.kind() == ParseErrorKind::Syntax)
            else {
                continue;
            };
            let mut expected =
                Vec::from_iter(error.expected().iter().map(|&kind| SymbolId(kind as u32)));
            expected.sort();
            let account = error.account().unwrap();
            let (named, guide) = (&account.explanation.named, account.guidance.guide);
            assert!(named.len() <= 3 && named.is_empty() == expected.is_empty(), "{case}");
            assert!(
                named.iter().all(|&it| expected.iter().any(|token| guide.begins_with(it, token.0))),
                "{case}"
            );
            if let Some(opener) = account.explanation.opener {
                assert_eq!(
                    (input[opener.span.start].0, opener.span.range().len()),
                    (opener.token, 1),
                    "{case}"
                );
            }
            if !is_glr {
                let other = explainer
                    .explain(&task(grammar, &input), error.span().start, &expected)
                    .unwrap();
                assert_eq!(
                    (&other.named, other.others),
                    (named, account.explanation.others),
                    "{case}"
                );
            }
            count += 1;
        }
    }
    assert!(count > 300, "{count}");
}

#[test]
fn repair_ends_beside_error_rules_and_actions_that_undo_it() {
    let (mut random, mut values) = (Random::new(5), 0);
    for (index, (_, spec, automaton)) in
        specs(6, 60, Extras { precedence: true, error_token: true }).enumerate()
    {
        let Some(mut subject) =
            Subject::new(&spec, &automaton, index % 2 == 0, SymbolId::END, &mut random)
        else {
            continue;
        };
        subject.failing = Some(RuleId::new(random.below(spec.grammar.rule_count())));
        for input in broken(&spec.grammar, &mut random) {
            let (value, errors) = subject.parse(&input);
            assert!(value.is_some() || !errors.is_empty());
            values += usize::from(value.is_some() && !errors.is_empty());
        }
    }
    assert!(values > 100, "{values}");
}
