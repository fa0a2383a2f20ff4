//! Random scanners, and what they do by the definition, with no automaton.

use crate::support::random::Random;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The first five are ASCII, which is all that flex reads as lrgen does.
const LETTERS: [char; 8] = ['a', 'b', 'c', 'A', '\n', 'é', '→', '😀'];
const CONDITIONS: [&str; 3] = ["INITIAL", "S", "X"];

enum Regex {
    Letter(char),
    Class { negated: bool, letters: Vec<char> },
    Dot,
    Caseless(Box<Regex>),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat(Box<Regex>, usize, Option<usize>),
}

impl Regex {
    fn random(random: &mut Random, letters: &[char], depth: usize) -> Self {
        let part = |random: &mut Random| Self::random(random, letters, depth - 1);
        let parts = |random: &mut Random| (0..2 + random.below(2)).map(|_| part(random)).collect();
        match random.below(if depth == 0 { 8 } else { 24 }) {
            0..5 => Self::Letter(*random.pick(letters)),
            5..7 => Self::Class {
                negated: random.below(3) == 0,
                letters: (0..1 + random.below(4)).map(|_| *random.pick(letters)).collect(),
            },
            7 => Self::Dot,
            8 => Self::Caseless(part(random).into()),
            9..15 => Self::Sequence(parts(random)),
            15..18 => Self::Choice(parts(random)),
            _ => {
                let bounds =
                    [(0, None), (1, None), (1, None), (0, Some(1)), (2, Some(3)), (2, None)];
                let (min, max) = *random.pick(&bounds);
                Self::Repeat(part(random).into(), min, max)
            }
        }
    }

    fn text(&self) -> String {
        let letter = |c: &char| if *c == '\n' { "\\n".into() } else { c.to_string() };
        match self {
            Self::Letter(c) => letter(c),
            Self::Class { negated, letters } => {
                format!(
                    "[{}{}]",
                    if *negated { "^" } else { "" },
                    String::from_iter(letters.iter().map(letter))
                )
            }
            Self::Dot => ".".into(),
            Self::Caseless(inner) => format!("(?i:{})", inner.text()),
            Self::Sequence(parts) => {
                format!("({})", String::from_iter(parts.iter().map(Self::text)))
            }
            Self::Choice(parts) => {
                format!("({})", Vec::from_iter(parts.iter().map(Self::text)).join("|"))
            }
            Self::Repeat(inner, min, max) => match (min, max) {
                (0, None) => format!("({}*)", inner.text()),
                (1, None) => format!("({}+)", inner.text()),
                (0, _) => format!("({}?)", inner.text()),
                (_, None) => format!("({}{{{min},}})", inner.text()),
                (_, Some(max)) => format!("({}{{{min},{max}}})", inner.text()),
            },
        }
    }

    /// Where a match can end that starts at any of `starts`.
    fn ends(&self, input: &str, starts: &BTreeSet<usize>, caseless: bool) -> BTreeSet<usize> {
        let same = |a: char, b: char| a == b || caseless && a.eq_ignore_ascii_case(&b);
        let step = |fits: &dyn Fn(char) -> bool| {
            let next = |&at: &usize| {
                input[at..].chars().next().filter(|&c| fits(c)).map(|c| at + c.len_utf8())
            };
            starts.iter().filter_map(next).collect()
        };
        match self {
            Self::Letter(letter) => step(&|c| same(c, *letter)),
            Self::Class { negated, letters } => {
                step(&|c| letters.iter().any(|&l| same(c, l)) != *negated)
            }
            Self::Dot => step(&|c| c != '\n'),
            Self::Caseless(inner) => inner.ends(input, starts, true),
            Self::Sequence(parts) => {
                parts.iter().fold(starts.clone(), |at, part| part.ends(input, &at, caseless))
            }
            Self::Choice(parts) => {
                parts.iter().flat_map(|part| part.ends(input, starts, caseless)).collect()
            }
            Self::Repeat(inner, min, max) => {
                let mut fresh =
                    (0..*min).fold(starts.clone(), |at, _| inner.ends(input, &at, caseless));
                let mut all = fresh.clone();
                for _ in *min..max.unwrap_or(usize::MAX) {
                    fresh = &inner.ends(input, &fresh, caseless) - &all;
                    if fresh.is_empty() {
                        break;
                    }
                    all.extend(&fresh);
                }
                all
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Token,
    Skip,
    Echo,
    More,
    /// It copies the text first, so that every match that is tried shows.
    Reject,
    /// The match has at least two characters, so that the input shrinks.
    Unput(char),
    Input,
}

struct Rule {
    /// Empty for a rule that names none.
    conditions: Vec<usize>,
    at_line_start: bool,
    head: Regex,
    tail: Option<Regex>,
    begin: Option<usize>,
    ending: Ending,
}

pub struct Scanner {
    rules: Vec<Rule>,
    letters: &'static [char],
    /// The condition that has an `<<EOF>>` rule.
    end_rule: Option<usize>,
    /// It has a rule that no input holds, with too many states to be emitted as code.
    is_large: bool,
}

impl Scanner {
    /// `for_flex` keeps to what flex gets right: it can cut a match in the wrong place if both
    /// the head and the context vary in length, unless a letter between them is in neither.
    pub fn random(random: &mut Random, for_flex: bool) -> Self {
        let letters = &LETTERS[..if for_flex { 5 } else { *random.pick(&[3, 5, 8, 8]) }];
        let has_modes = random.below(3) != 0;
        let rule = |random: &mut Random| {
            let regex = |random: &mut Random, depth| Regex::random(random, letters, depth);
            let mut rare = |odds| has_modes && random.below(odds) == 0;
            let (listed, at_line_start, has_tail, begins) = (rare(3), rare(6), rare(3), rare(3));
            let (mut head, mut tail) = (regex(random, 3), None);
            if has_tail {
                let fixed = Regex::Sequence(vec![regex(random, 0), regex(random, 0)]);
                let solid =
                    |random: &mut Random, part| Regex::Sequence(vec![regex(random, 0), part]);
                let varying = regex(random, 2);
                (head, tail) = match random.below(4) {
                    0 => (solid(random, head), Some(Regex::Letter('\n'))),
                    1 => (solid(random, head), Some(fixed)),
                    2 => (fixed, Some(varying)),
                    _ if for_flex => {
                        let head = Regex::Repeat(Regex::Letter('a').into(), 1, None);
                        let rest = Regex::Repeat(Regex::Letter('c').into(), 0, None);
                        (head, Some(Regex::Sequence(vec![Regex::Letter('b'), rest])))
                    }
                    _ => (solid(random, head), Some(varying)),
                };
            }
            use Ending::*;
            Rule {
                conditions: if listed {
                    random.pick(&[&[0][..], &[1], &[2], &[0, 2], &[0, 1, 2]]).to_vec()
                } else {
                    Vec::new()
                },
                at_line_start,
                ending: *random.pick(&[
                    Token,
                    Token,
                    Token,
                    Token,
                    Token,
                    Skip,
                    Echo,
                    if has_tail { Token } else { More },
                ]),
                head,
                tail,
                begin: begins.then(|| random.below(3)),
            }
        };
        let mut rules: Vec<Rule> = (0..2 + random.below(6)).map(|_| rule(random)).collect();
        if random.below(2) == 0 {
            let letters = vec![*random.pick(letters), *random.pick(letters)];
            let head = Regex::Repeat(Regex::Class { negated: false, letters }.into(), 1, None);
            let (conditions, ending) =
                (vec![0, 1, 2], *random.pick(&[Ending::Skip, Ending::Skip, Ending::Token]));
            rules.insert(
                0,
                Rule { conditions, at_line_start: false, head, tail: None, begin: None, ending },
            );
        }
        let mut moves_text = false;
        for rule in rules.iter_mut().filter(|_| has_modes) {
            let letter = *random.pick(&letters[..letters.len().min(5)]);
            let new = [Ending::Reject, Ending::Reject, Ending::Unput(letter), Ending::Input];
            let Some(&ending) = new.get(random.below(14)) else { continue };
            if ending == Ending::Unput(letter) {
                let head = std::mem::replace(&mut rule.head, Regex::Dot);
                let start = [(); 2].map(|()| Regex::random(random, letters, 0));
                rule.head = Regex::Sequence(start.into_iter().chain([head]).collect());
            }
            (rule.ending, moves_text) = (ending, moves_text || ending != Ending::Reject);
        }
        if moves_text || for_flex && rules.iter().any(|rule| rule.tail.is_some()) {
            // flex miscounts a fixed head after `yymore()`, and `unput` and `input()` spoil its text.
            rules
                .iter_mut()
                .filter(|rule| rule.ending == Ending::More)
                .for_each(|rule| rule.ending = Ending::Skip);
        }
        let has_more = rules.iter().any(|rule| rule.ending == Ending::More);
        let end_rule = (has_modes && !has_more).then(|| random.below(3));
        Self { rules, letters, end_rule, is_large: random.below(6) == 0 }
    }

    pub fn text(&self) -> String {
        let mut text = String::from("%option noyywrap\n%s S\n%x X\n%%\n");
        for (index, rule) in self.rules.iter().enumerate() {
            text += &match rule.conditions.len() {
                0 => String::new(),
                3 => "<*>".into(),
                _ => format!(
                    "<{}>",
                    Vec::from_iter(rule.conditions.iter().map(|&c| CONDITIONS[c])).join(",")
                ),
            };
            text += if rule.at_line_start { "^" } else { "" };
            text += &rule.head.text();
            text += &match &rule.tail {
                None => String::new(),
                Some(Regex::Letter('\n')) => "$".into(),
                Some(tail) => format!("/{}", tail.text()),
            };
            text += &rule
                .begin
                .map_or(" ".into(), |condition| format!(" BEGIN({}); ", CONDITIONS[condition]));
            text += &match rule.ending {
                Ending::Token => format!("return T{index};\n"),
                Ending::Skip => ";\n".into(),
                Ending::Echo => "ECHO;\n".into(),
                Ending::More => "yymore();\n".into(),
                Ending::Reject => "ECHO; REJECT;\n".into(),
                Ending::Unput(c) => format!("unput({c:?}); return T{index};\n"),
                Ending::Input => "input();\n".into(),
            };
        }
        if let Some(condition) = self.end_rule {
            text += &format!("<{}><<EOF>> return T9;\n", CONDITIONS[condition]);
        }
        text + if self.is_large { "z{700} ;\n" } else { "" }
    }

    pub fn input(&self, random: &mut Random) -> String {
        let run = |random: &mut Random| {
            random.pick(self.letters).to_string().repeat(*random.pick(&[1, 1, 1, 1, 1, 2, 3, 11]))
        };
        (0..random.below(40)).map(|_| run(random)).collect()
    }

    /// A line `NAME START END` for each token, and the text that is copied.
    pub fn scan(&self, input: &str) -> (String, String) {
        let (mut tokens, mut copied) = (String::new(), String::new());
        let (mut start, mut at, mut condition) = (0, 0, 0);
        let (mut input, mut at_line_start) = (input.to_owned(), true);
        while let Some(first) = input[at..].chars().next() {
            let mut matches = self.matches(&input, at, condition, at_line_start).into_iter();
            let (mut end, ending) = loop {
                let Some((end, index)) = matches.next() else {
                    break (at + first.len_utf8(), Ending::Echo);
                };
                let rule = &self.rules[index];
                condition = rule.begin.unwrap_or(condition);
                match rule.ending {
                    Ending::Token | Ending::Unput(_) => {
                        tokens += &format!("T{index} {start} {end}\n")
                    }
                    Ending::Reject => copied += &input[start..end],
                    _ => {}
                }
                if rule.ending != Ending::Reject {
                    break (end, rule.ending);
                }
            };
            match ending {
                Ending::Echo => copied += &input[start..end],
                Ending::Input => end += input[end..].chars().next().map_or(0, char::len_utf8),
                _ => {}
            }
            at_line_start = input[..end].ends_with('\n');
            if let Ending::Unput(c) = ending {
                end -= 1;
                input = format!("{}{c}{}", " ".repeat(end), &input[end + 1..]);
            }
            at = end;
            start = if ending == Ending::More { start } else { at };
        }
        if self.end_rule == Some(condition) {
            tokens += &format!("T9 {at} {at}\n");
        }
        (tokens, copied)
    }

    /// Each match at `at` as the end of its head and its rule: the longest first, then the earliest.
    fn matches(
        &self,
        input: &str,
        at: usize,
        condition: usize,
        at_line_start: bool,
    ) -> Vec<(usize, usize)> {
        // Of the ways to cut one match, the longest head comes last and stays.
        let mut cuts = BTreeMap::new();
        for (index, rule) in self.rules.iter().enumerate() {
            let is_active = rule.conditions.contains(&condition)
                || rule.conditions.is_empty() && condition != 2;
            if !is_active || rule.at_line_start && !at_line_start {
                continue;
            }
            for cut in rule.head.ends(input, &[at].into(), false) {
                let ends = rule
                    .tail
                    .as_ref()
                    .map_or([cut].into(), |tail| tail.ends(input, &[cut].into(), false));
                cuts.extend(
                    ends.into_iter()
                        .filter(|&end| end > at)
                        .map(|end| ((Reverse(end), index), cut)),
                );
            }
        }
        cuts.into_iter().map(|((_, index), cut)| (cut, index)).collect()
    }
}
