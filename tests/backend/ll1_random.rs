//! Recursive descent against LALR, on random grammars.
//!
//! Many grammars go into one file, each under a start symbol of its own, so rustc runs once.

use crate::support::Scratch;
use crate::support::random::Random;

const TOKENS: [&str; 5] = ["A", "B", "C", "D", "E"];

const DECLARATIONS: &str = "
%{
use crate::Log;
%}
%parse-param { log: &mut Log }
%define api.value.type {u64}
%token <u64> A B C D E
";

/// Every action goes through `Log::note`, which mixes all that it is given into the result.
const MAIN: &str = r#"
mod lalr;
mod ll1;
#[allow(dead_code)]
mod random;
use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};

#[derive(Default)]
pub struct Log { lines: Vec<String>, stop_at: usize }
pub trait Value: Debug { fn touch(&mut self) {} }
impl Value for u64 { fn touch(&mut self) { *self ^= 1; } }
impl<T: Debug> Value for Vec<T> { fn touch(&mut self) { self.reverse(); } }
impl<T: Debug> Value for Option<T> {}

impl Log {
    pub fn note(&mut self, action: u32, values: &mut [&mut dyn Value], spans: &[&dyn Debug]) -> u64 {
        self.lines.push(format!("{action} {values:?} {spans:?}"));
        values.iter_mut().for_each(|value| value.touch());
        let mut hasher = DefaultHasher::new();
        self.lines.last().hash(&mut hasher);
        hasher.finish() % 1000
    }
    pub fn stops(&self) -> bool { self.lines.len() == self.stop_at }
}

/// The value or the error, the actions, and the tokens expected at the end of the word.
type Parsed = (Result<String, String>, Vec<String>, Vec<usize>);
type Parse = fn(&[usize], usize) -> Parsed;

macro_rules! parser {
    ($module:ident, $parse:ident) => {
        (|word: &[usize], stop_at: usize| {
            use $module::{Token::*, TokenKind};
            let tokens = word.iter().enumerate().map(|(at, &kind)| {
                let token = [A, B, C, D, E].get(kind).map(|make| make(at as u64)).ok_or(());
                (token, at * 3 + 1..at * 3 + 3)
            });
            let mut log = Log { stop_at, ..Log::default() };
            let result = $module::$parse(tokens, &mut log);
            let kinds = [TokenKind::A, TokenKind::B, TokenKind::C, TokenKind::D, TokenKind::E];
            let next = (0..5).filter(|&it| result.as_ref().is_err_and(|error| error.expected().contains(&kinds[it])));
            let next = next.collect();
            (result.map(|value| format!("{value:?}")).map_err(|error| format!("{error:?}")), log.lines, next)
        }) as Parse
    };
}

fn main() {
    let (mut random, mut sentences, mut actions) = (random::Random::new(1), 0, 0);
    for (index, (lalr, ll1)) in [PARSERS].into_iter().enumerate() {
        for _ in 0..12 {
            // An invalid token shows where the word can go on.
            let mut word = Vec::new();
            while word.len() < 24 {
                for last in 0..6 {
                    let word = [&word[..], &[last]].concat();
                    assert_eq!(lalr(&word, 0).0, ll1(&word, 0).0, "g{index} {word:?}");
                }
                let whole = lalr(&word, 0);
                assert_eq!(whole.0, ll1(&word, 0).0, "g{index} {word:?}");
                if whole.0.is_ok() {
                    (sentences, actions) = (sentences + 1, actions + whole.1.len());
                    for stop_at in [0, random.below(whole.1.len() + 1)] {
                        let [lalr, ll1] = [lalr, ll1].map(|parse| parse(&word, stop_at));
                        assert_eq!(lalr.1, ll1.1, "g{index} {word:?} {stop_at}");
                        // Its place is that of the token read last, which is up to the algorithm.
                        let early = |result: &Result<_, String>| result.as_ref().is_err_and(|it| it.contains("YYACCEPT"));
                        assert!(lalr.0 == ll1.0 || early(&lalr.0) && early(&ll1.0), "g{index} {word:?} {stop_at} {lalr:?} {ll1:?}");
                    }
                }
                let next = lalr(&[&word[..], &[5]].concat(), 0).2;
                if next.is_empty() {
                    break;
                }
                word.push(*random.pick(&next));
            }
        }
    }
    print!("{sentences} {actions}");
}
"#;

#[derive(Clone, Copy, PartialEq)]
enum Variety {
    Values,
    Spans,
    /// `?`, `YYABORT` and `YYACCEPT`
    Stops,
    Tree,
}

struct Writer {
    random: Random,
    variety: Variety,
    actions: usize,
}

impl Writer {
    /// The rules of a grammar whose start symbol is `name`.
    fn grammar(&mut self, name: &str) -> String {
        let count = 2 + self.random.below(3);
        // Two values under the first symbol let every rule reach `$0` and `$-1`.
        let inherits = self.random.below(2) == 0;
        let front = if inherits { "<u64>{ 7 } <u64>{ 8 }" } else { "" };
        let mut text = format!("{name}: {front} {name}_0[all] {{ $all }};\n");
        // Most candidates should pass: rules tend to begin differently, only the later rules of a
        // symbol recurse, and each symbol uses the next.
        for lhs in 0..count {
            let (alternatives, first_token) = (1 + self.random.below(3), self.random.below(5));
            for alternative in 0..alternatives {
                text += &format!("{name}_{lhs}:");
                let mut len = 0;
                let (is_last, goes_on) = (alternative + 1 == alternatives, lhs + 1 < count);
                let symbols = match alternative {
                    _ if is_last && goes_on => 1 + self.random.below(3),
                    0 => self.random.below(3),
                    _ => 1 + self.random.below(4),
                };
                let next_at = (is_last && goes_on).then(|| self.random.below(symbols));
                for index in 0..symbols {
                    if self.random.below(6) == 0 {
                        text += &format!(" <u64>{}", self.action(len, inherits));
                        len += 1;
                    }
                    let token = *self.random.pick(&TOKENS);
                    let symbol = match self.random.below(4) {
                        _ if next_at == Some(index) => format!("{name}_{}", lhs + 1),
                        _ if index == 0 => TOKENS[(first_token + alternative) % 5].into(),
                        0 if alternative > 0 => format!("{name}_{}", self.random.below(count)),
                        1 if alternative > 0 => format!("{name}_{lhs}"),
                        _ => token.into(),
                    };
                    text += &match self.random.below(32) {
                        0 => format!(" {symbol}*"),
                        1 => format!(" {symbol}+"),
                        2 => format!(" {symbol}?"),
                        3 => format!(" separated_list({token}, {symbol})"),
                        4 => format!(" <u64>({token} {symbol} {})*", self.action(2, false)),
                        _ => format!(" {symbol}"),
                    };
                    len += 1;
                }
                text += &match self.random.below(8) {
                    0 if len > 0 && !text.ends_with(['*', '+', '?', ')']) => {
                        format!(" {{ ${len} }};\n")
                    }
                    _ => format!(" {};\n", self.action(len, inherits)),
                };
            }
        }
        text
    }

    fn action(&mut self, len: i32, inherits: bool) -> String {
        self.actions += 1;
        let lowest = if inherits { 1 - *self.random.pick(&[0, 0, 1, 2]) } else { 1 };
        let values: String = (lowest..=len).map(|at| format!("&mut ${at}, ")).collect();
        let spans = match self.variety {
            Variety::Spans => {
                (lowest..=len).map(|at| format!("&@{at}, ")).collect::<String>() + "&@$"
            }
            _ => String::new(),
        };
        let stop = match self.variety {
            Variety::Stops => *self.random.pick(&["YYACCEPT", "YYABORT", "Err::<(), _>(\"no\")?"]),
            _ => "",
        };
        let note = format!("log.note({}, &mut [{values}], &[{spans}])", self.actions);
        match self.random.below(2) {
            0 => format!("{{ $$ = {note}; if log.stops() {{ {stop}; }} }}"),
            _ => format!("{{ let value = {note}; if log.stops() {{ {stop}; }} value }}"),
        }
        .replace("{ ; }", "{}")
    }
}

fn compare(variety: Variety, seed: u64, count: usize) {
    let scratch = Scratch::new();
    let mut writer = Writer { random: Random::new(seed), variety, actions: 0 };
    let (mut starts, mut rules, mut parsers) = (String::new(), String::new(), String::new());
    for index in 0..count {
        rules += &loop {
            let rules = writer.grammar(&format!("g{index}"));
            scratch.write("one.y", format!("{DECLARATIONS}%%\n{rules}"));
            let passes = |flags: &[&str]| {
                let run = scratch.lrgen(
                    &[&["one.y", "-Werror=conflicts-sr,error=conflicts-rr"], flags].concat(),
                );
                assert!(matches!(run.code, Some(0 | 1)), "{rules}\n{}", run.stderr);
                run.code == Some(0)
            };
            if passes(&["--algorithm=ll1"]) && passes(&[]) {
                break rules;
            }
        };
        starts += &format!(" g{index}");
        parsers += &format!(
            "(parser!(lalr, parse_g{index}_tokens), parser!(ll1, parse_g{index}_tokens)), "
        );
    }
    scratch.write("all.y", format!("{DECLARATIONS}%start{starts}\n%%\n{rules}"));
    let mut main = MAIN.replace("PARSERS", &parsers);
    let mut flags = vec!["all.y"];
    if variety == Variety::Tree {
        flags.push("--tree");
        main = main.replace("(tokens, &mut log)", "(tokens).map(|tree| { log.lines.extend(tree.root().descendants().map(|it| format!(\"{:?}\", it.span()))); tree })");
        main = main.replace("make(at as u64)", "*make");
    }
    for algorithm in ["lalr", "ll1"] {
        let output = format!("{algorithm}.rs");
        scratch.lrgen(&[&flags[..], &["--algorithm", algorithm, "-o", &output]].concat()).ok();
    }
    scratch.write("random.rs", include_str!("../../src/support/random.rs"));
    let printed = scratch.compile_and_run(&main);
    let counts: Vec<usize> = printed.split(' ').map(|count| count.parse().unwrap()).collect();
    assert!(
        counts[0] > 10 * count && counts[1] > 50 * count,
        "too few sentences and actions: {printed}"
    );
}

#[test]
fn actions_get_the_same_values_in_the_same_order() {
    compare(Variety::Values, 1, 7);
}

#[test]
fn spans_are_the_same() {
    compare(Variety::Spans, 2, 4);
}

#[test]
fn actions_stop_the_parse_in_the_same_way() {
    compare(Variety::Stops, 3, 7);
}

#[test]
fn trees_are_the_same() {
    compare(Variety::Tree, 4, 4);
}

#[test]
#[ignore = "slow"]
fn many_more_grammars_agree() {
    let varieties = [Variety::Values, Variety::Spans, Variety::Stops, Variety::Tree];
    for (seed, variety) in (1..).zip(varieties) {
        compare(variety, seed, 20);
    }
}
