//! `glr.ambiguity first` on random grammars, against an enumeration of all readings.

use super::tests::{Subject, Texts, budget, graph, inputs, specs};
use crate::analysis::lr::{self, operators};
use crate::analysis::optionals;
use crate::grammar::{Ambiguity, Grammar, LrType, RuleId, SymbolId};
use crate::interpret::parse::trees::Trees;
use crate::support::random::Random;
use crate::testing::{self, Extras};
use std::ops::Range;

/// An input with more readings than this is left out.
const MOST_READINGS: usize = 300;

/// So is one whose enumeration takes more steps.
const MOST_STEPS: usize = 3000;

const NAMES: [&str; 4] = ["S", "T", "U", "V"];

/// A part of a rule, as the user writes it.
#[derive(Clone)]
enum Part {
    Token(char),
    Name(usize),
    /// A right operand, which takes only the operators among so many of its rule's alternatives.
    Operand(usize),
    Group(Alternatives),
    /// `either(x, y)`, a `%rule` with the alternatives `x`, `y x` and `y`.
    Either(Box<[Part; 2]>),
    Repeat(Box<Part>, char),
    /// One of the built-in lists, with `'c'` between its items.
    Separated(&'static str, Box<Part>),
}

type Alternatives = Vec<Vec<Part>>;

fn random_alternatives(random: &mut Random, names: usize, depth: usize) -> Alternatives {
    let count = 1 + random.below(3).max(usize::from(depth > 0));
    let mut alternative = |_| {
        let len = *random.pick(&[0, 1, 1, 1, 2, 2, 2, 3]);
        Vec::from_iter((0..len).map(|_| random_part(random, names, depth)))
    };
    (0..count).map(&mut alternative).collect()
}

fn random_part(random: &mut Random, names: usize, depth: usize) -> Part {
    let kind = random.below([19, 13, 11][depth]);
    let mut inner = || random_part(random, names, depth + 1);
    match kind {
        0..6 => Part::Token(*random.pick(&['a', 'a', 'a', 'b', 'b', 'c'])),
        6..11 => Part::Name(random.below(names)),
        11 | 13 => Part::Group(random_alternatives(random, names, depth + 1)),
        12 | 14..17 => Part::Repeat(inner().into(), *random.pick(&['?', '*', '+'])),
        17 => Part::Either([inner(), inner()].into()),
        _ => {
            let item = inner().into();
            let lists = ["separated_list", "separated_nonempty_list", "trailing_list"];
            let list = *random.pick(&lists);
            Part::Separated(list, item)
        }
    }
}

/// A rule of operators and operands. They have so few tokens that many begin alike.
fn random_operators(random: &mut Random) -> Alternatives {
    let mut alternatives = Alternatives::new();
    for index in 0..2 + random.below(4) {
        let mut parts = vec![Part::Token(*random.pick(&['a', 'b', 'b', 'c']))];
        if random.below(3) == 0 {
            parts.push(random_part(random, 1, 1));
        }
        match random.below(8) {
            0..3 => parts = [vec![Part::Name(0)], parts, vec![Part::Name(0)]].concat(),
            3 => parts = vec![Part::Name(0); 2],
            4 => parts = [Part::Name(0)].into_iter().chain(parts.into_iter().rev()).collect(),
            5 => parts.push(Part::Name(0)),
            _ => {}
        }
        if let [_, .., last @ Part::Name(0)] = &mut parts[..] {
            *last = Part::Operand(index);
        }
        alternatives.push(parts);
    }
    alternatives.push(vec![Part::Token('a')]);
    alternatives
}

fn spell_alternatives(alternatives: &Alternatives) -> String {
    let spell = |parts: &Vec<Part>| match parts.is_empty() {
        true => "%empty".into(),
        false => Vec::from_iter(parts.iter().map(spell)).join(" "),
    };
    Vec::from_iter(alternatives.iter().map(spell)).join(" | ")
}

fn spell(part: &Part) -> String {
    match part {
        Part::Token(token) => format!("'{token}'"),
        Part::Name(name) => NAMES[*name].into(),
        Part::Operand(_) => NAMES[0].into(),
        Part::Group(alternatives) => format!("({})", spell_alternatives(alternatives)),
        Part::Either(both) => format!("either({}, {})", spell(&both[0]), spell(&both[1])),
        Part::Repeat(item, mark) => format!("({}){mark}", spell(item)),
        Part::Separated(list, item) => format!("{list}('c', {})", spell(item)),
    }
}

/// The choices of a reading, from the top down and from left to right, and its text.
type Reading = (Vec<usize>, String);

/// Every way to split the input is tried, on the rules as they were written.
struct Enumeration<'a> {
    rules: &'a [Alternatives],
    /// Whether the first rule is read by precedence climbing.
    has_operators: bool,
    input: Vec<char>,
    /// No phrase may be a part of itself.
    open: Vec<(usize, Range<usize>)>,
    steps: usize,
}

impl Enumeration<'_> {
    fn part(&mut self, part: &Part, range: Range<usize>) -> Vec<Reading> {
        self.steps += 1;
        let nothing = Vec::from_iter(range.is_empty().then(|| (vec![1], String::new())));
        match part {
            _ if self.steps > MOST_STEPS => Vec::new(),
            Part::Token(token) if self.input[range.clone()] == [*token] => {
                vec![(Vec::new(), token.to_string())]
            }
            Part::Token(_) => Vec::new(),
            Part::Operand(limit) => self.climb(*limit, range),
            Part::Name(0) if self.has_operators => self.climb(usize::MAX, range),
            Part::Name(name) if self.open.contains(&(*name, range.clone())) => Vec::new(),
            Part::Name(name) => {
                self.open.push((*name, range.clone()));
                let readings = self.alternatives(&self.rules[*name], range);
                self.open.pop();
                readings
            }
            Part::Group(alternatives) => self.alternatives(alternatives, range),
            Part::Either(both) => {
                let [x, y] = (**both).clone();
                self.alternatives(&vec![vec![x.clone()], vec![y.clone(), x], vec![y]], range)
            }
            Part::Repeat(item, mark) => {
                let item = &[(**item).clone()];
                match mark {
                    '?' => [after(0, self.sequence(item, range)), nothing].concat(),
                    '*' => self.repetitions(item, range),
                    _ => self.list(item, item, range),
                }
            }
            Part::Separated(list, item) => {
                let more = &[Part::Token('c'), (**item).clone()];
                if *list == "separated_nonempty_list" {
                    return self.list(&more[1..], more, range);
                }
                let items = Part::Separated("separated_nonempty_list", item.clone());
                let mut readings = self.sequence(std::slice::from_ref(&items), range.clone());
                readings.iter_mut().for_each(|reading| reading.0.push(1));
                if *list == "trailing_list" {
                    let trailing = self.sequence(&[items, Part::Token('c')], range);
                    readings
                        .extend(trailing.into_iter().map(|it| ([it.0, vec![0]].concat(), it.1)));
                }
                [after(0, readings), nothing].concat()
            }
        }
    }

    fn alternatives(&mut self, alternatives: &Alternatives, range: Range<usize>) -> Vec<Reading> {
        let mut readings = Vec::new();
        for (index, parts) in alternatives.iter().enumerate() {
            let own = after(index, self.sequence(parts, range.clone()));
            readings.extend(labelled(index, parts.len(), own));
        }
        readings
    }

    /// As ANTLR rewrites a left-recursive rule: an operand, and then a loop over the operators that
    /// come before `limit`, the binary ones first.
    fn climb(&mut self, limit: usize, range: Range<usize>) -> Vec<Reading> {
        let alternatives = &self.rules[0];
        // The readings so far, by the number of tokens that they cover.
        let mut covering = vec![Vec::<Reading>::new(); range.len() + 1];
        for len in 1..=range.len() {
            let end = range.start + len;
            for (index, parts) in alternatives.iter().enumerate() {
                let mut readings = Vec::new();
                match &parts[..] {
                    [Part::Name(0), ..] if index >= limit => {}
                    [Part::Name(0), rest @ ..] => {
                        let is_suffix = !matches!(rest.last(), Some(Part::Operand(_)));
                        let choice = index + usize::from(is_suffix) * alternatives.len();
                        for (before, left) in
                            covering[..len].iter().enumerate().filter(|it| !it.1.is_empty())
                        {
                            let right = self.sequence(rest, range.start + before..end);
                            let mut left: Vec<Reading> = left.clone();
                            left.iter_mut().for_each(|it| it.1 = format!("[{}]", it.1));
                            readings.extend(self.product(&left, &after(choice, right)));
                        }
                    }
                    _ => readings = after(index, self.sequence(parts, range.start..end)),
                }
                covering[len].extend(labelled(index, parts.len(), readings));
            }
        }
        self.product(&covering[range.len()], &[(vec![usize::MAX], String::new())])
    }

    fn sequence(&mut self, parts: &[Part], range: Range<usize>) -> Vec<Reading> {
        let Some((first, rest)) = parts.split_first() else {
            return Vec::from_iter(range.is_empty().then(Reading::default));
        };
        let least = if rest.is_empty() { range.end } else { range.start };
        let mut readings = Vec::new();
        for middle in least..=range.end {
            let mut left = self.part(first, range.start..middle);
            left.iter_mut().for_each(|reading| reading.1 = format!("[{}]", reading.1));
            if !left.is_empty() {
                let right = self.sequence(rest, middle..range.end);
                readings.extend(self.product(&left, &right));
            }
        }
        readings
    }

    /// A loop, which would rather go on than stop. A round takes at least one token.
    fn repetitions(&mut self, round: &[Part], range: Range<usize>) -> Vec<Reading> {
        let mut readings = Vec::from_iter(range.is_empty().then(|| (vec![1], String::new())));
        for middle in range.start + 1..=range.end {
            let left = after(0, self.sequence(round, range.start..middle));
            if !left.is_empty() {
                let right = self.repetitions(round, middle..range.end);
                readings.extend(self.product(&left, &right));
            }
        }
        readings
    }

    fn list(&mut self, first: &[Part], round: &[Part], range: Range<usize>) -> Vec<Reading> {
        let mut readings = Vec::new();
        for middle in range.start..=range.end {
            let left = self.sequence(first, range.start..middle);
            if !left.is_empty() {
                let right = self.repetitions(round, middle..range.end);
                readings.extend(self.product(&left, &right));
            }
        }
        readings
    }

    fn product(&mut self, left: &[Reading], right: &[Reading]) -> Vec<Reading> {
        self.steps += left.len() * right.len();
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        let all = pairs.map(|(a, b)| ([&a.0[..], &b.0].concat(), format!("{}{}", a.1, b.1)));
        all.take(if self.steps > MOST_STEPS { 0 } else { usize::MAX }).collect()
    }
}

fn after(choice: usize, mut readings: Vec<Reading>) -> Vec<Reading> {
    readings.iter_mut().for_each(|reading| reading.0.insert(0, choice));
    readings
}

/// Marks the readings as those of an alternative with this index and length.
fn labelled(index: usize, len: usize, mut readings: Vec<Reading>) -> Vec<Reading> {
    for (_, text) in &mut readings {
        *text = match is_silent(index, len) {
            true => text[1..text.len() - 1].into(),
            false => format!("{index}{text}"),
        };
    }
    readings
}

/// Such an alternative leaves no trace in the text, so that the tables may skip it.
fn is_silent(index: usize, len: usize) -> bool {
    index == 1 && len == 1
}

/// The place of a rule among the alternatives that were written with it.
fn index_of(grammar: &Grammar, id: RuleId) -> usize {
    let rule = &grammar.rules[id];
    let earlier = grammar.rules.iter().filter(|it| it.lhs == rule.lhs);
    let starts = earlier.map(|it| it.span.start).filter(|&start| start < rule.span.start);
    std::collections::BTreeSet::from_iter(starts).len()
}

/// The text of a reduction, as [`Enumeration`] writes it.
fn text(grammar: &Grammar, id: RuleId, parts: Vec<String>) -> String {
    let rule = &grammar.rules[id];
    if !rule.reductions.is_empty() {
        let (mut stack, mut shifted) = (Vec::new(), 0);
        for &reduction in &rule.reductions {
            stack.extend_from_slice(&parts[shifted..reduction.after]);
            shifted = reduction.after;
            let written = grammar.reduced_by(reduction);
            let own = stack.split_off(stack.len() - grammar.rules[written].rhs.len());
            stack.push(text(grammar, written, own));
        }
        return stack.concat();
    }
    let symbol = &grammar.symbols[rule.lhs];
    let is_list = symbol.origin == crate::grammar::Origin::Repetition;
    let wrap = |(at, part): (usize, &String)| match at == 0 && is_list && rule.rhs[0] == rule.lhs {
        true => part.clone(),
        false => format!("[{part}]"),
    };
    let wrapped = String::from_iter(parts.iter().enumerate().map(wrap));
    match index_of(grammar, id) {
        _ if symbol.is_built_in => wrapped,
        index if is_silent(index, parts.len()) => parts.concat(),
        index => format!("{index}{wrapped}"),
    }
}

#[test]
fn the_least_of_all_readings_wins() {
    compare_with_enumeration(26, 400, false);
}

#[test]
fn operators_group_as_precedence_climbing_with_backtracking_groups_them() {
    compare_with_enumeration(28, 150, true);
}

#[test]
#[ignore = "takes a minute"]
fn the_least_of_all_readings_wins_in_many_more_grammars() {
    compare_with_enumeration(27, 4000, false);
}

#[test]
#[ignore = "takes a minute"]
fn operators_group_as_precedence_climbing_groups_them_in_many_more_grammars() {
    compare_with_enumeration(29, 1500, true);
}

fn compare_with_enumeration(seed: u64, rounds: usize, has_operators: bool) {
    let mut random = Random::new(seed);
    let (mut ambiguous, mut inlined, mut cyclic) = (0, 0, 0);
    for round in 0..rounds {
        let mut source = String::from("%token 'a' 'b' 'c' 'd'\n%define glr.ambiguity first\n");
        let rules = if has_operators {
            source += "%define glr.left-recursion operators\n";
            vec![random_operators(&mut random)]
        } else {
            let (names, depth) = (1 + random.below(NAMES.len()), [0, 0, 2][round % 3]);
            Vec::from_iter((0..names).map(|_| random_alternatives(&mut random, names, depth)))
        };
        let inlinable = NAMES[1..rules.len()].iter().chain(&["either", "option", "trailing_list"]);
        for name in inlinable.filter(|_| random.below(4) == 0) {
            source += &format!("%inline {name}\n");
        }
        source += "%rule either(X, Y): X | Y X | Y;\n%%\n";
        for (name, alternatives) in NAMES.iter().zip(&rules) {
            source += &format!("{name}: {};\n", spell_alternatives(alternatives));
        }
        let Some(mut spec) = testing::try_spec(&format!("%glr-parser {source}")) else { continue };
        spec.settings.lr_type = *random.pick(&[LrType::Lalr, LrType::Lalr, LrType::Lr0]);
        spec.settings.write_out = Some(round % 2 == 0);
        let written_out =
            optionals::write_out(&spec.grammar, &spec.settings, 500).and_then(|it| it.grammar);
        let grammar = written_out.as_ref().unwrap_or(&spec.grammar);
        let Ok(automaton) = lr::build(grammar, &spec.settings, 500) else { continue };
        let is_skipped = |id: RuleId| {
            let rule = &grammar.rules[id];
            let is_plain = rule.reductions.is_empty() && !grammar.symbols[rule.lhs].is_built_in;
            is_plain && is_silent(index_of(grammar, id), rule.rhs.len())
        };
        let subject = Subject::taking_first(grammar, &automaton, &is_skipped, &mut random);
        // A cycle through an `%inline` symbol is one in the rules that the enumeration follows.
        let as_written =
            testing::try_spec(&format!("%glr-parser {}", source.replace("%inline", "//")));
        let has_cycle = as_written.is_none_or(|spec| has_long_cycle(&spec.grammar));
        let is_inexact = has_cycle || has_operators && may_miss_a_suffix(grammar, &automaton);
        for input in inputs(grammar, &mut random).into_iter().filter(|input| input.len() < 8) {
            let letter = |token: &SymbolId| grammar.name(*token).chars().nth(1).unwrap();
            let letters = Vec::from_iter(input.iter().map(letter));
            let mut all = Enumeration {
                rules: &rules,
                has_operators,
                input: letters,
                open: Vec::new(),
                steps: 0,
            };
            let readings = all.part(&Part::Name(0), 0..input.len());
            if all.steps > MOST_STEPS {
                continue;
            }
            let found = subject.glr_with(&input, &|Texts(values), id| {
                let parts = values.split_off(values.len() - grammar.rules[id].rhs.len());
                let word = |part: Vec<String>| match part[0].split_once('@') {
                    Some((number, _)) => letter(&SymbolId(number.parse().unwrap())).to_string(),
                    None => part.concat(),
                };
                values.push(vec![text(grammar, id, parts.into_iter().map(word).collect())]);
            });
            let case = format!("{:?} in\n{source}", String::from_iter(&all.input));
            assert_eq!(found.is_some(), !readings.is_empty(), "{case}");
            let Some((found, least)) = found.zip(readings.iter().min()) else { continue };
            if is_inexact {
                cyclic += usize::from(has_cycle);
                continue;
            }
            // A start symbol that the tables skip leaves its token as it was shifted.
            if !found.contains('@') {
                assert_eq!(found, least.1, "{case}");
            }
            ambiguous += usize::from(readings.len() > 1);
            inlined += usize::from(readings.len() > 1 && grammar.replaced_rules().count() > 0);
        }
    }
    assert!(
        ambiguous > rounds / 2 && inlined > rounds / 20 && (has_operators || cyclic > rounds / 20),
        "{ambiguous} {inlined} {cyclic}"
    );
}

/// Whether the grammar has the case that the manual names as a difference from ANTLR: a suffix
/// operator comes before a binary one, and some state does not tell the limit of a right operand.
fn may_miss_a_suffix(grammar: &Grammar, automaton: &lr::Automaton) -> bool {
    let bindings = operators::bindings(grammar);
    let operators = bindings.iter().filter(|it| it.looseness.is_some());
    let has_early_suffix =
        operators.skip_while(|it| it.limit.is_some()).any(|it| it.limit.is_some());
    let hides_limit = |state: &lr::State| {
        let mut limits = state.reductions.iter().filter_map(|it| bindings[it.rule].limit);
        limits.any(|own| operators::limit_in(grammar, &bindings, state) != Some(own))
    };
    has_early_suffix && automaton.states.iter().any(hides_limit)
}

/// Whether a symbol derives itself, other than a list by an empty item. Such a grammar may have no
/// least reading, and then any finite one will do.
fn has_long_cycle(grammar: &Grammar) -> bool {
    let nullable = crate::analysis::sets::nullable(grammar);
    let cyclic = grammar.self_deriving(&nullable);
    grammar.nonterminals().any(|symbol| cyclic[symbol] && !grammar.symbols[symbol].is_built_in)
}

/// The readings are those that the graph alone leaves, which other tests compare with Earley's.
#[test]
fn precedence_and_dprec_come_first() {
    let (mut random, mut ambiguous) = (Random::new(27), 0);
    for (source, mut spec, automaton) in
        specs(28, 600, Extras { precedence: true, error_token: false })
    {
        for rule in spec.grammar.rules.iter_mut() {
            rule.dprec = [None, Some(1), Some(1), Some(2)][random.below(4)];
        }
        let grammar = &spec.grammar;
        if has_long_cycle(grammar) {
            continue;
        }
        let subject = Subject::taking_first(grammar, &automaton, &|_| false, &mut random);
        for input in inputs(grammar, &mut random) {
            let rules_of = |ambiguity| {
                let automaton = lr::Automaton { ambiguity, ..automaton.clone() };
                let Ok(forest) = graph(grammar, &automaton, &input) else {
                    return Vec::new();
                };
                let mut trees = Trees::new(grammar, &forest);
                let all = std::iter::from_fn(|| trees.next(&mut budget()).unwrap());
                let nodes = all.take(MOST_READINGS).map(|tree| tree.preorder(grammar).unwrap());
                Vec::from_iter(nodes.map(|it| Vec::from_iter(it.filter_map(|node| node.rule))))
            };
            let readings = rules_of(Ambiguity::Error);
            let Some(least) = readings.iter().min().filter(|_| readings.len() < MOST_READINGS)
            else {
                continue;
            };
            let found = subject.glr_with(&input, &|Texts(values), id| {
                let parts = values.split_off(values.len() - grammar.rules[id].rhs.len()).concat();
                let rules = parts.into_iter().filter(|part| !part.contains('@'));
                values.push(vec![format!("{id} {}", String::from_iter(rules))]);
            });
            let dprecs = Vec::from_iter(grammar.rules.iter().map(|rule| rule.dprec));
            let expected = String::from_iter(least.iter().map(|rule| format!("{rule} ")));
            assert_eq!(found, Some(expected), "{input:?} {dprecs:?}\n{source}");
            assert_eq!(rules_of(Ambiguity::First), [&least[..]], "{input:?} {dprecs:?}\n{source}");
            ambiguous += usize::from(readings.len() > 1);
        }
    }
    assert!(ambiguous > 200, "{ambiguous} ambiguous");
}

/// Unless losers are dropped, a list takes quadratic time if it can begin at any earlier token.
#[test]
fn work_is_linear_and_memory_is_bounded_where_the_stacks_share_a_bottom() {
    for (rules, word, is_bounded) in [
        ("S: 'a'* 'a'*;", "a", true),
        ("S: ('a' | 'b')* 'a'* 'b'*;", "ab", true),
        ("S: T+; T: 'a'+;", "a", false),
        ("S: T*; T: ('a' | 'b')+ 'c'?;", "abbab", false),
        ("S: T 'a'*; T: T 'a' | 'a';", "a", true),
        ("S: T*; T: 'a' T ('b' T)? | 'c';", "aacbc", true),
    ] {
        let spec = testing::spec(&format!("%glr-parser %token 'a' 'b' 'c' 'd' %% {rules}"));
        let grammar = &spec.grammar;
        let automaton = lr::build(grammar, &spec.settings, 500).unwrap();
        let subject = Subject::taking_first(grammar, &automaton, &|_| false, &mut Random::new(1));
        let token = |letter: u8| SymbolId(u32::from(letter - b'a') + 3);
        let [short, long] = [1000, 4000]
            .map(|times| subject.cost(&Vec::from_iter(word.repeat(times).bytes().map(token))));
        let case = format!("{short:?} and {long:?} for {rules}");
        assert!(long.0 < 5 * short.0 && long.0 < 4000 * word.len() * 60, "{case}");
        assert!(!is_bounded || long.1 < 600, "{case}");
    }
}
