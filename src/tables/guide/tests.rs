//! Explanations and repairs by the real drivers on random grammars, against Earley and brute force.

use super::{GuideTables, InsertionTables};
use crate::analysis::lr::{self, Automaton};
use crate::grammar::{Grammar, RuleId, Spec, SymbolId};
use crate::interpret::parse::shipped::Built;
use crate::runtime::actions::Signal;
use crate::runtime::error::account::{Edit, account_of};
use crate::runtime::error::{ParseError, ParseErrorKind};
use crate::runtime::explain::Scene;
use crate::runtime::explain::guide::{Guidance, Guide, Insertions};
use crate::runtime::glr::tables::{GlrTables, RULE_CELLS};
use crate::runtime::glr::{Glr, GlrGrammar, GlrValues, Glue};
use crate::runtime::input::{Ending, IntoToken, Oracle};
use crate::runtime::lr::grammar::{self as driver, Act, Context, Values};
use crate::runtime::lr::guided::Guided;
use crate::runtime::lr::trial::{Moves, Trial};
use crate::runtime::lr::{Failure, Machine};
use crate::runtime::repair::driver::{Bound, Driver, Repairing};
use crate::runtime::repair::front::Waiting;
use crate::runtime::repair::planner::Cut;
use crate::runtime::span::Span;
use crate::runtime::stand_ins::TokenKind;
use crate::runtime::tables::{Done, Reduced, Tables};
use crate::support::index::{Id, IdVec};
use crate::support::random::Random;
use crate::tables::glr::tests::{earley, inputs, specs};
use crate::tables::glr::{Whole, deterministic_part, number_reductions};
use crate::tables::{Effect, Entries, Packed, Packing, find_loop, pack, tests::tables};
use crate::testing::{self, Extras};
use std::cell::Cell;
use std::rc::Rc;

type Lent = &'static (Tables<'static, u32>, Glue<'static>, Guidance<'static>);

/// The count of the `Rc` is that of the tokens alive.
#[derive(Clone)]
struct Token(SymbolId, #[allow(dead_code)] Rc<()>);

/// A symbol's value is its tokens.
struct Leaves(Vec<Vec<Token>>);

impl Values for Leaves {
    type Grammar = Lent;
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

impl driver::Grammar for Lent {
    type Cell = u32;

    fn tables(&self) -> &Tables<'_, u32> {
        &self.0
    }

    fn recover<V: Values<Grammar = Self>>(machine: &mut Machine<V>, failure: Failure) {
        machine.recover(failure);
    }
}

impl Guided for Lent {
    fn guidance(&self) -> &Guidance<'_> {
        &self.2
    }
}

impl GlrGrammar for Lent {
    fn glue(&self) -> &Glue<'_> {
        &self.1
    }
}

impl GlrValues for Leaves {
    type Value = Vec<Token>;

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
    lent: Lent,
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
            tables: GlrTables { states, keys, values, rules, orders: &[] },
            steps: packed.steps.clone().leak(),
            rows,
            row_states,
            reductions,
            tracked: &[],
            types: vec![0; grammar.symbol_count()].leak(),
            names: vec!["symbol"; grammar.symbol_count()].leak(),
            merges: false,
            limit: 1 << 20,
        };
        let InsertionTables { tokens, shortest, .. } =
            InsertionTables::new(spec, None, &|token| token != barred, false);
        let has_error_rules =
            grammar.rule_ids().any(|rule| grammar.rules[rule].rhs.contains(&SymbolId::ERROR));
        let insertions = Insertions {
            tokens: tokens.leak(),
            shortest: shortest.leak(),
            lookahead: 1000,
            has_error_rules,
            texts: vec![&[][..]; grammar.token_count()].leak(),
            ..Insertions::NONE
        };
        let guidance = Guidance {
            guide: leaked(GuideTables::new(spec, None, automaton)),
            rows,
            row_states,
            explains: true,
            insertions,
        };
        let tables = Tables { tracks_spans: true, max_depth: 100_000, ..tables(grammar, &packed) };
        let lent = Box::leak(Box::new((tables, glue, guidance)));
        Some(Self { grammar, packed, lent, effects, is_glr, failing: None })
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
            true => self.drive(Glr::new(self.lent, Leaves(Vec::new()), start), input, pushes),
            false => self.drive(Machine::new(self.lent, Leaves(Vec::new()), start), input, pushes),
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
        driver: impl Driver<Values = Leaves>,
        input: &[SymbolId],
        pushes: bool,
    ) -> Outcome {
        let mut alive = Rc::new(());
        let mut parser = Repairing::new(driver);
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
            parser.run(
                &mut alive,
                &mut (),
                |_, _, _| tokens.next(),
                Ending::AfterLastToken,
                act,
                missing,
            );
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
    let tables = &*Box::leak(Box::new(tables));
    tables.lend(Vec::from_iter(tables.words.iter().map(String::as_str)).leak(), &[])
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
            Edit::Insert { token, at } => (Span { start: at, end: at }, Some(SymbolId(token.0))),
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
        let can_start = InsertionTables::new(&spec, None, &|token| token != barred, false)
            .can_make(grammar.accept());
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
        let built = Built::new(&spec, None, &automaton, !is_glr, None).unwrap();
        for input in broken(grammar, &mut random) {
            let (value, errors) = subject.parse(&input);
            let case = format!("{input:?} gave {value:?}, {errors:?} under {text}");
            assert!(value.is_none_or(|leaves| edited(&input, &errors) == leaves), "{case}");
            let Some(error) = errors.first().filter(|error| error.kind() == ParseErrorKind::Syntax)
            else {
                continue;
            };
            let mut expected =
                Vec::from_iter(error.expected().iter().map(|&kind| SymbolId(kind.0)));
            expected.sort();
            let explanation = &account_of(error).explanation;
            let (named, guide) = (&explanation.named, subject.lent.2.guide);
            assert!(named.len() <= 3 && named.is_empty() == expected.is_empty(), "{case}");
            assert!(
                named.iter().all(|&it| expected.iter().any(|token| guide.begins_with(it, token.0))),
                "{case}"
            );
            if let Some(opener) = explanation.opener {
                assert_eq!(
                    (input[opener.span.start].0, opener.span.range().len()),
                    (opener.token, 1),
                    "{case}"
                );
            }
            if !is_glr {
                let mut tokens = input.iter().copied();
                let other = built.lend(|it| it.recognize(RuleId(0), &mut |_| tokens.next()));
                let other = account_of(&other.unwrap_err()).explanation.clone();
                assert_eq!((&other.named, other.others), (named, explanation.others), "{case}");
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

/// A driver whose tables may be consulted only so many more times.
struct Counted(Machine<Leaves>, Rc<Cell<usize>>);

struct CountedMoves<'a>(&'a dyn Moves, &'a Cell<usize>);

fn count(left: &Cell<usize>) {
    left.set(left.get().checked_sub(1).expect("the work is within its bound"));
}

impl Moves for CountedMoves<'_> {
    fn at(&self, row: u32, token: Option<u32>, choice: usize) -> Option<Trial> {
        count(self.1);
        self.0.at(row, token, choice)
    }

    fn after(&self, row: u32, reduction: u32) -> u32 {
        self.0.after(row, reduction)
    }
}

impl Driver for Counted {
    type Values = Leaves;

    fn machine(&self) -> &Machine<Leaves> {
        &self.0
    }

    fn machine_mut(&mut self) -> &mut Machine<Leaves> {
        &mut self.0
    }

    fn run_alone<P, I: IntoToken<Token>>(
        &mut self,
        params: &mut P,
        next: impl FnMut(&mut P, Oracle) -> Option<I>,
        ending: Ending,
        act: &mut impl Act<Leaves, P>,
    ) -> bool {
        self.0.run_alone(params, next, ending, act)
    }

    fn give<P>(
        &mut self,
        params: &mut P,
        token: Option<Waiting<Token>>,
        ending: Ending,
        act: &mut dyn Act<Leaves, P>,
    ) {
        self.0.give(params, token, ending, act);
    }

    fn fits(&mut self, token: usize) -> bool {
        let mut fits = false;
        self.look(&mut |scene| {
            let (mut stacks, tops) = scene.stacks();
            fits = stacks.takes(tops[0], token as u32);
        });
        fits
    }

    fn expected(&self) -> Vec<TokenKind> {
        self.0.expected()
    }

    fn look(&self, at: &mut dyn FnMut(&Scene)) {
        self.0.look(&mut |scene| {
            let states = &|row| (count(&self.1), (scene.states)(row)).1;
            at(&Scene { moves: &CountedMoves(scene.moves, &self.1), states, ..*scene });
        });
    }

    fn cut(&mut self, cut: Cut, act: Bound<Leaves>) {
        self.0.cut(cut, act);
    }
}

/// The tables are consulted a bounded number of times for each token.
fn check_work(spec: &Spec, tokens: &[SymbolId], name: &str) {
    let automaton = lr::build(&spec.grammar, &spec.settings, 10_000).unwrap();
    if !automaton.conflicts.is_empty() {
        return;
    }
    let subject =
        Subject::new(spec, &automaton, false, SymbolId::END, &mut Random::new(1)).unwrap();
    let machine = Machine::new(subject.lent, Leaves(Vec::new()), subject.packed.starts[0] as usize);
    let left = Rc::new(Cell::new(4 * (3_000_000 + 400 * tokens.len())));
    let (value, errors) = subject.drive(Counted(machine, left), tokens, false);
    assert!(value.is_some() && !errors.is_empty(), "{name}");
}

#[test]
#[ignore = "slow without optimisation"]
fn the_work_is_linear_however_wrong_the_input() {
    let mut random = Random::new(1);
    let mut noise = |from, to, count| {
        Vec::from_iter(
            (0..count).map(|_| SymbolId(from + random.below((to - from) as usize) as u32)),
        )
    };
    for (text, _) in testing::random_specs(1, 6, Extras::default()) {
        let spec = testing::spec(&format!("%token 'a' 'b' 'c' 'd'\n{text}"));
        check_work(&spec, &noise(2, spec.grammar.token_count() as u32, 5000), &text);
    }
    // Each wrong token reduces the whole stack before it fails. Without a bound, that is quadratic.
    let text = "%token 'a' 'b' 'c' 'd' %% s: list | 'c' list 'b'; list: 'a' list | 'a';";
    let (a, b) = (SymbolId(3), SymbolId(4));
    check_work(
        &testing::spec(text),
        &[[a].repeat(20_000), [b, a, a, a].repeat(5000)].concat(),
        text,
    );
}
