//! The GLR driver and the graph on random grammars, against Earley and the shift-reduce driver.

use super::*;
use crate::analysis::lr;
use crate::analysis::sets::Sets;
use crate::grammar::{Ambiguity, LrType, Spec};
use crate::interpret::parse::earley::Earley;
use crate::interpret::parse::forest::Forest;
use crate::interpret::parse::trace::Trace;
use crate::interpret::parse::trees::Trees;
use crate::interpret::parse::{self, Failure, Outcome, Task};
use crate::runtime::actions::Signal;
use crate::runtime::error::{ParseError, ParseErrorKind};
use crate::runtime::glr::{Glr, GlrGrammar, GlrValues, Glue};
use crate::runtime::input::Ending;
use crate::runtime::lr::grammar::{self as driver, Context, Values};
use crate::runtime::lr::{self as lr_driver, Machine};
use crate::runtime::span::Span;
use crate::runtime::tables::{Done, Reduced, Tables};
use crate::support::budget::Budget;
use crate::support::index::Id;
use crate::support::random::Random;
use crate::tables::{Effect, Entries, Packing, pack, tests::tables};
use crate::testing::{self, Extras};

/// Inputs with more trees than this are only counted.
const MOST_TREES: usize = 40;

type Lent = &'static (Tables<'static, u32>, Glue<'static>);

/// A symbol's value is the text of all its trees.
pub struct Texts(pub Vec<Vec<String>>);

impl Values for Texts {
    type Grammar = Lent;
    type Token = SymbolId;

    fn number(token: &SymbolId) -> usize {
        token.index()
    }

    fn shift(&mut self, number: usize, _: Option<SymbolId>, span: Span) {
        self.0.push(vec![format!("{number}@{:?}", span.range())]);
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

    fn recover<V: Values<Grammar = Self>>(machine: &mut Machine<V>, failure: lr_driver::Failure) {
        machine.recover(failure);
    }
}

impl GlrGrammar for Lent {
    fn glue(&self) -> &Glue<'_> {
        &self.1
    }
}

impl GlrValues for Texts {
    type Value = Vec<String>;

    fn take(&mut self, _: usize) -> Vec<String> {
        self.0.pop().unwrap()
    }

    fn put(&mut self, value: Vec<String>) {
        self.0.push(value);
    }

    fn copy(value: &Vec<String>) -> Vec<String> {
        value.clone()
    }

    fn merge(_: usize, first: Vec<String>, second: Vec<String>) -> Vec<String> {
        first.into_iter().chain(second).take(MOST_TREES + 1).collect()
    }
}

pub struct Subject<'a> {
    grammar: &'a Grammar,
    packed: Packed,
    lent: Lent,
    /// Some rules of one symbol have no effect, so that the tables skip them.
    effects: IdVec<RuleId, Effect>,
    /// The rule that says `YYERROR`, and the one that says `yyerrok`.
    macros: Option<(RuleId, RuleId)>,
}

/// The trees in order, and each error's kind, place and expected tokens.
type Story = (Option<Vec<String>>, Vec<(ParseErrorKind, usize, Vec<SymbolId>)>);

impl<'a> Subject<'a> {
    fn new(grammar: &'a Grammar, whole: &Automaton, part: &Automaton, random: &mut Random) -> Self {
        let effect = |rule: RuleId| match grammar.rules[rule].rhs.len() {
            1 if random.below(2) == 0 => Effect::NONE,
            _ => Effect(rule.0 + 1),
        };
        let effects = grammar.rule_ids().map(effect).collect();
        Self::with(grammar, [whole, part], effects, Orders::default(), random)
    }

    pub fn taking_first(
        grammar: &'a Grammar,
        whole: &Automaton,
        is_skipped: &dyn Fn(RuleId) -> bool,
        random: &mut Random,
    ) -> Self {
        let effect =
            |rule: RuleId| if is_skipped(rule) { Effect::NONE } else { Effect(rule.0 + 1) };
        let (effects, part) = (grammar.rule_ids().map(effect), deterministic_part(grammar, whole));
        Self::with(
            grammar,
            [whole, &part],
            effects.collect(),
            Orders::new(grammar, &Automaton { ambiguity: Ambiguity::First, ..whole.clone() }),
            random,
        )
    }

    fn with(
        grammar: &'a Grammar,
        [whole, part]: [&Automaton; 2],
        effects: IdVec<RuleId, Effect>,
        orders: Orders,
        random: &mut Random,
    ) -> Self {
        let most_dense_cells = *random.pick(&[0, 60_000, 60_000]);
        let mut packed = pack(
            grammar,
            part,
            &orders.set_apart(&effects),
            Packing { entries: Entries::All, trace: false, most_dense_cells },
        );
        let graph = Box::leak(Box::new(GraphTables::new(grammar, whole, &mut packed, orders)));
        let glue = Glue {
            tables: graph.whole.lend(),
            steps: packed.steps.clone().leak(),
            rows: Vec::from_iter(packed.rows.iter().map(|row| row.0)).leak(),
            row_states: Vec::from_iter(packed.rows.iter().map(|row| row.1.0)).leak(),
            reductions: &graph.reductions,
            tracked: &graph.tracked,
            types: vec![0; grammar.symbol_count()].leak(),
            names: vec!["symbol"; grammar.symbol_count()].leak(),
            merges: !graph.whole.merges.is_empty(),
            limit: 1 << 20,
        };
        let tables = Tables { tracks_spans: true, ..tables(grammar, &packed) };
        Self { grammar, packed, lent: Box::leak(Box::new((tables, glue))), effects, macros: None }
    }

    fn act(&self, values: &mut Texts, number: usize, context: &mut Context) -> Reduced {
        let rule = self.packed.rules[number];
        if self.effects[rule] == Effect::NONE {
            return Ok(Done::Key(number as u64));
        }
        let parts = values.0.split_off(values.0.len() - self.grammar.rules[rule].rhs.len());
        match self.macros {
            Some((fails, _)) if fails == rule => return Err(context.control.raise(Signal::Error)),
            Some((_, resumes)) if resumes == rule => context.control.end_recovery(),
            _ => {}
        }
        let mut texts = vec![format!("({rule}@{:?}", context.spans.result.range())];
        for part in parts {
            let longer =
                texts.iter().flat_map(|text| part.iter().map(move |last| format!("{text} {last}")));
            texts = longer.take(MOST_TREES + 1).collect();
        }
        values.0.push(texts.into_iter().map(|text| text + ")").collect());
        Ok(Done::Key(number as u64))
    }

    /// For inputs of an odd length, it sweeps its graph as often as it can.
    fn driver(&self, input: &[SymbolId]) -> Glr<Texts> {
        let mut glr = Glr::new(self.lent, Texts(Vec::new()), self.start());
        if input.len() % 2 == 1 {
            glr.least_swept = 0;
        }
        glr
    }

    fn glr(&self, input: &[SymbolId]) -> Story {
        let (mut glr, mut tokens) = (self.driver(input), input.iter().copied());
        glr.run(
            &mut (),
            |_, _| tokens.next(),
            Ending::AfterLastToken,
            |v: &mut _, n, c: &mut _, _: &mut ()| self.act(v, n, c),
        );
        story(glr.finish(0, only_value).recovering())
    }

    /// The value that `reduce` makes of the input, if that is valid.
    pub fn glr_with(
        &self,
        input: &[SymbolId],
        reduce: &dyn Fn(&mut Texts, RuleId),
    ) -> Option<String> {
        let (mut glr, mut tokens) = (self.driver(input), input.iter().copied());
        let act = |values: &mut Texts, number: usize, _: &mut Context, _: &mut ()| {
            reduce(values, self.packed.rules[number]);
            Ok(Done::Key(number as u64))
        };
        glr.run(&mut (), |_, _| tokens.next(), Ending::AfterLastToken, act);
        glr.finish(0, only_value).strict().ok().map(|texts| texts.concat())
    }

    /// The entries that the forest gains or that a sweep keeps, and the most that it holds.
    pub fn cost(&self, input: &[SymbolId]) -> (usize, usize) {
        let (mut glr, mut made, mut most) = (self.driver(&[]), 0, 0);
        glr.least_swept = 500;
        let act = |values: &mut Texts, number: usize, _: &mut Context, _: &mut ()| {
            let len = self.grammar.rules[self.packed.rules[number]].rhs.len();
            values.0.truncate(values.0.len() - len);
            values.0.push(Vec::new());
            Ok(Done::Key(number as u64))
        };
        for item in input.iter().copied().map(Some).chain([None]) {
            let before = glr.graph.forest.size();
            glr.push(&mut (), item, act).unwrap();
            let after = glr.graph.forest.size();
            (made, most) = (made + after.checked_sub(before).unwrap_or(after), most.max(after));
        }
        assert!(glr.finish(0, only_value).strict().is_ok());
        (made, most)
    }

    fn pushed(&self, input: &[SymbolId]) -> Story {
        let mut glr = self.driver(input);
        for item in input.iter().copied().map(Some).chain([None]) {
            let _ =
                glr.push(&mut (), item, |v: &mut _, n, c: &mut _, _: &mut ()| self.act(v, n, c));
        }
        story(glr.finish(0, only_value).recovering())
    }

    fn lr(&self, input: &[SymbolId]) -> Story {
        let (mut lr, mut tokens) =
            (Machine::new(self.lent, Texts(Vec::new()), self.start()), input.iter().copied());
        lr.run(
            &mut (),
            |_, _| tokens.next(),
            Ending::AfterLastToken,
            |v: &mut _, n, c: &mut _, _: &mut ()| self.act(v, n, c),
        );
        story(lr.finish(0, only_value).recovering())
    }

    fn start(&self) -> usize {
        self.packed.starts[0] as usize
    }

    /// The first trees of a forest, as the actions would write them.
    fn texts(&self, forest: &Forest) -> Vec<String> {
        let (mut trees, mut texts) = (Trees::new(self.grammar, forest), Vec::new());
        while let Some(tree) =
            trees.next(&mut budget()).unwrap().filter(|_| texts.len() <= MOST_TREES)
        {
            let (mut text, mut open) = (String::new(), Vec::new());
            for node in tree.preorder(self.grammar).unwrap() {
                while open.pop_if(|depth| *depth >= node.depth).is_some() {
                    text.push(')');
                }
                match node.rule {
                    None => text += &format!(" {}@{:?}", node.symbol, node.tokens),
                    Some(rule) if self.effects[rule] == Effect::NONE => {}
                    Some(rule) => {
                        text += &format!(" ({rule}@{:?}", node.tokens);
                        open.push(node.depth);
                    }
                }
            }
            texts.push(text.trim_start().to_owned() + &")".repeat(open.len()));
        }
        texts.sort();
        texts
    }
}

fn only_value(values: &mut Texts) -> Option<Vec<String>> {
    assert_eq!(values.0.len(), 1);
    values.0.pop()
}

fn story((mut value, errors): (Option<Vec<String>>, Vec<ParseError>)) -> Story {
    value.iter_mut().for_each(|texts| texts.sort());
    let facts = |error: &ParseError| {
        let mut expected = Vec::from_iter(error.expected().iter().map(|&kind| SymbolId(kind.0)));
        expected.sort();
        (error.kind(), error.span().start, expected)
    };
    (value, errors.iter().map(facts).collect())
}

pub fn budget() -> Budget {
    Budget::new(10_000_000)
}

/// Random grammars with the four tokens of the stand-ins, under several kinds of automaton.
pub fn specs(
    seed: u64,
    count: usize,
    extras: Extras,
) -> impl Iterator<Item = (String, Spec, Automaton)> {
    testing::random_specs(seed, count, extras).enumerate().map(|(index, (text, _))| {
        let mut spec = testing::spec(&format!("%token 'a' 'b' 'c' 'd'\n{text}"));
        spec.settings.lr_type =
            [LrType::Lalr, LrType::Lr0, LrType::Lalr, LrType::Canonical][index % 4];
        let automaton = lr::build(&spec.grammar, &spec.settings, 100_000).unwrap();
        (format!("{:?}\n{text}", spec.settings.lr_type), spec, automaton)
    })
}

/// Words that the grammar derives, some with a token changed, added or left out.
pub fn inputs(grammar: &Grammar, random: &mut Random) -> Vec<Vec<SymbolId>> {
    let mut words = vec![Vec::new()];
    for _ in 0..24 {
        let (mut word, mut pending) = (Vec::new(), Vec::from_iter(grammar.starts()));
        for _ in 0..40 {
            match pending.pop().filter(|_| word.len() < 9) {
                None => break,
                Some(SymbolId::ERROR) => word.push(SymbolId::new(3 + random.below(4))),
                Some(token) if grammar.is_token(token) => word.push(token),
                Some(symbol) => pending
                    .extend(grammar.rules[*random.pick(grammar.rules_of(symbol))].rhs.iter().rev()),
            }
        }
        words.push(word.clone());
        let at = random.below(word.len() + 1);
        let end = word.len().min(at + random.below(2));
        word.splice(at..end, (random.below(3) > 0).then(|| SymbolId::new(3 + random.below(4))));
        words.push(word);
    }
    words.sort();
    words.dedup();
    words
}

pub fn task<'a>(grammar: &'a Grammar, tokens: &'a [SymbolId]) -> Task<'a> {
    Task { grammar, start: RuleId(0), tokens }
}

pub fn earley(grammar: &Grammar, input: &[SymbolId]) -> Outcome {
    let (sets, task) = (Sets::new(grammar), task(grammar, input));
    let earley = Earley::new(grammar, &sets, false);
    match earley.parse(&task, &mut budget(), &mut Trace::default()) {
        Err(Failure::Refused) => Err(earley.diagnose(&task, &budget()).unwrap()),
        outcome => outcome,
    }
}

pub fn graph(grammar: &Grammar, automaton: &Automaton, input: &[SymbolId]) -> Outcome {
    let glr = parse::glr::Glr::new(grammar, automaton);
    glr.parse(&task(grammar, input), &mut budget(), &mut Trace::default())
}

#[test]
fn the_graph_counts_the_trees_that_earley_counts() {
    let count =
        |outcome: Outcome| outcome.map(|forest| forest.count(&mut budget()).unwrap().to_string());
    let (mut random, mut infinite, mut several) = (Random::new(1), 0, 0);
    for (text, Spec { grammar, .. }, automaton) in specs(2, 400, Extras::default()) {
        for input in inputs(&grammar, &mut random) {
            let expected = count(earley(&grammar, &input));
            assert_eq!(count(graph(&grammar, &automaton, &input)), expected, "{input:?}\n{text}");
            match expected.as_deref() {
                Ok("infinite") => infinite += 1,
                Ok("1") | Err(_) => {}
                Ok(_) => several += 1,
            }
        }
    }
    assert!(infinite > 100 && several > 100, "{infinite} infinite, {several} several");
}

/// Without precedence the reference is Earley. With it, it is the graph alone.
#[test]
fn the_driver_gives_the_one_tree_or_merges_them_all() {
    let (mut random, mut merged, mut ambiguous) = (Random::new(3), 0, 0);
    let settled = specs(5, 200, Extras { precedence: true, error_token: false });
    for (index, (text, mut spec, automaton)) in
        specs(4, 400, Extras::default()).chain(settled).enumerate()
    {
        let merges = random.below(2) == 0;
        for rule in spec.grammar.rules.iter_mut().filter(|_| merges) {
            rule.merge = Some(("both".into(), rule.span));
        }
        let (grammar, part) = (&spec.grammar, deterministic_part(&spec.grammar, &automaton));
        assert!(find_loop(grammar, &part).is_none(), "{text}");
        let subject = Subject::new(grammar, &automaton, &part, &mut random);
        for input in inputs(grammar, &mut random) {
            let (value, errors) = subject.glr(&input);
            let is_ambiguous =
                errors.first().is_some_and(|error| error.0 == ParseErrorKind::Ambiguous);
            let case = format!("{input:?} {value:?} {errors:?}\n{text}");
            match if index < 400 {
                earley(grammar, &input)
            } else {
                graph(grammar, &automaton, &input)
            } {
                // An ambiguity before the error ends the parse first.
                Err(_) if is_ambiguous => {}
                Err(Failure::Syntax { position, expected }) => {
                    assert_eq!(errors, [(ParseErrorKind::Syntax, position, expected)], "{case}")
                }
                Err(failure) => panic!("{failure:?} {case}"),
                Ok(forest) => {
                    let count = forest.count(&mut budget()).unwrap().to_string();
                    assert_eq!(
                        is_ambiguous,
                        count == "infinite" || count != "1" && !merges,
                        "{case}"
                    );
                    ambiguous += usize::from(is_ambiguous);
                    if !is_ambiguous && count.parse().is_ok_and(|count: usize| count <= MOST_TREES)
                    {
                        assert_eq!(value, Some(subject.texts(&forest)), "{case}");
                        merged += usize::from(count != "1");
                    }
                }
            }
        }
    }
    assert!(merged > 100 && ambiguous > 100, "{merged} merged, {ambiguous} ambiguous");
}

#[test]
fn without_conflicts_the_driver_recovers_as_the_lr_driver_does() {
    let (mut random, mut recoveries) = (Random::new(6), 0);
    for (text, Spec { grammar, .. }, automaton) in
        specs(7, 700, Extras { precedence: true, error_token: true })
    {
        if has_choices(&grammar, &automaton) {
            continue;
        }
        let mut subject = Subject::new(&grammar, &automaton, &automaton, &mut random);
        let mut any_rule = || RuleId::new(random.below(2 * grammar.rule_count()));
        subject.macros = Some((any_rule(), any_rule()));
        for input in inputs(&grammar, &mut random) {
            let expected = subject.lr(&input);
            assert_eq!(subject.glr(&input), expected, "{input:?}\n{text}");
            recoveries += usize::from(expected.0.is_some() && !expected.1.is_empty());
        }
    }
    assert!(recoveries > 300, "{recoveries} recoveries");
}

#[test]
fn recovery_among_several_stacks_ends_and_is_the_same_when_pushed() {
    let (mut random, mut recoveries) = (Random::new(8), 0);
    for (text, mut spec, automaton) in specs(9, 500, Extras { precedence: true, error_token: true })
    {
        if !has_choices(&spec.grammar, &automaton) {
            continue;
        }
        for rule in spec.grammar.rules.iter_mut() {
            rule.merge = Some(("both".into(), rule.span));
            rule.dprec = Some(1 + random.below(2) as u32);
        }
        let (grammar, part) = (&spec.grammar, deterministic_part(&spec.grammar, &automaton));
        let mut subject = Subject::new(grammar, &automaton, &part, &mut random);
        let mut any_rule = || RuleId::new(random.below(2 * grammar.rule_count()));
        subject.macros = Some((any_rule(), any_rule()));
        for input in inputs(grammar, &mut random) {
            let story = subject.glr(&input);
            assert_eq!(subject.pushed(&input), story, "{input:?}\n{text}");
            assert!(story.0.is_some() || !story.1.is_empty(), "{input:?}\n{text}");
            recoveries += usize::from(story.0.is_some() && !story.1.is_empty());
        }
    }
    assert!(recoveries > 300, "{recoveries} recoveries");
}

#[test]
fn each_reduction_of_a_conflict_is_found_by_its_number() {
    let wide = testing::spec(&format!("%glr-parser %% e: e '+' e{};", " | 'n'".repeat(300)));
    let automaton = lr::build(&wide.grammar, &wide.settings, 100).unwrap();
    let random = specs(8, 100, Extras { precedence: true, error_token: true });
    for (text, Spec { grammar, .. }, automaton) in random.chain([("wide".into(), wide, automaton)])
    {
        let whole = Whole::new(&grammar, &automaton);
        let tables = whole.lend();
        for (id, state) in automaton.states.entries() {
            for token in grammar.tokens() {
                let actions = tables.actions(id.0, token.0);
                let found = (0..).map_while(|index| tables.nth_reduction(actions, index));
                let listed = state.reductions.iter().filter(|reduction| {
                    reduction.lookaheads.as_ref().is_some_and(|tokens| tokens.contains(token))
                });
                let mut rules = Vec::from_iter(listed.map(|reduction| reduction.rule));
                if rules.is_empty() && automaton.shift(id, token).is_none() {
                    rules.extend(state.default_reduction);
                }
                rules.retain(|&rule| {
                    grammar.rules[rule].lhs != grammar.accept() && !state.errors.contains(&token)
                });
                assert!(found.map(RuleId).eq(rules), "{id}, {token} in {text}");
            }
        }
    }
}
