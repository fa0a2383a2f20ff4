//! Random grammars with labels and shorthand, and sentences whose labelled parts are known.

use crate::support::random::Random;
use std::collections::BTreeSet;

pub const LETTERS: &[u8] = b"abcdefghij";
pub const GAPS: &[&str] = &["", "", "", " ", "  ", "\n", "#é#", " ##\n#x#"];

enum Shape {
    Letter(char),
    Rule(usize),
    Error,
    Repeat(Box<Item>, char),
    List(&'static str, Box<Item>),
    Group(Vec<Vec<Item>>),
    /// `%rule both(X, Y): X Y | '<' Y X`
    Both(Box<[Item; 2]>),
}

struct Item {
    shape: Shape,
    label: Option<usize>,
}

/// A rule holds itself or an earlier one only outside its first alternative, so all are productive.
pub struct Grammar {
    /// What its nonterminals' names begin with.
    pub prefix: String,
    rules: Vec<Vec<Vec<Item>>>,
    pub is_inline: Vec<bool>,
}

#[derive(Default)]
pub struct Sentence {
    pub text: String,
    /// A label, with the range of a node that it stands for. An empty range is `0..0`.
    pub parts: Vec<(usize, usize, usize)>,
    tokens: Vec<usize>,
}

impl Grammar {
    pub fn new(random: &mut Random, prefix: String, has_error_rules: bool) -> Self {
        let count = 1 + random.below(3);
        let is_inline = Vec::from_iter((0..count).map(|rule| rule > 0 && random.below(3) == 0));
        let mut rules = Vec::new();
        for rule in 0..count {
            let mut alternatives = Vec::from_iter((0..1 + random.below(3)).map(|index| {
                let first = if index == 0 { rule + 1 } else { 0 };
                sequence(random, first..count, 2)
            }));
            if rule + 1 < count {
                alternatives[0].push(Item { shape: Shape::Rule(rule + 1), label: Some(rule) });
            }
            if has_error_rules && random.below(2) == 0 {
                let mut items = sequence(random, 0..0, 0);
                items.insert(
                    random.below(items.len() + 1),
                    Item { shape: Shape::Error, label: None },
                );
                alternatives.push(items);
            }
            rules.push(alternatives);
        }
        Self { prefix, rules, is_inline }
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for (rule, alternatives) in self.rules.iter().enumerate() {
            let name = format!("{}r{rule}", self.prefix);
            if self.is_inline[rule] {
                text += &format!("%inline {name};\n");
            }
            text += &format!("{name}: {};\n", self.choice(alternatives));
        }
        text
    }

    fn choice(&self, alternatives: &[Vec<Item>]) -> String {
        let one = |items: &Vec<Item>| match &items[..] {
            [] => "%empty".into(),
            _ => Vec::from_iter(items.iter().map(|item| self.spelling(item))).join(" "),
        };
        Vec::from_iter(alternatives.iter().map(one)).join(" | ")
    }

    fn spelling(&self, item: &Item) -> String {
        let text = match &item.shape {
            Shape::Letter(letter) => format!("'{letter}'"),
            Shape::Rule(rule) => format!("{}r{rule}", self.prefix),
            Shape::Error => "error".into(),
            Shape::Repeat(inner, mark) => format!("({}){mark}", self.spelling(inner)),
            Shape::List(name, inner) => format!("{name}(',', {})", self.spelling(inner)),
            Shape::Group(alternatives) => format!("({})", self.choice(alternatives)),
            Shape::Both(two) => {
                format!("both({}, {})", self.spelling(&two[0]), self.spelling(&two[1]))
            }
        };
        item.label.map_or(text.clone(), |label| format!("{text}[l{label}]"))
    }

    /// The labels that the view of `rule` must have.
    pub fn labels(&self, rule: usize) -> BTreeSet<usize> {
        let (mut labels, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = Vec::from_iter(self.rules[rule].iter().flatten());
        while let Some(item) = pending.pop() {
            labels.extend(item.label);
            match &item.shape {
                &Shape::Rule(rule) if self.is_inline[rule] && seen.insert(rule) => {
                    pending.extend(self.rules[rule].iter().flatten())
                }
                Shape::Repeat(inner, _) | Shape::List(_, inner) => pending.push(inner),
                Shape::Group(alternatives) => pending.extend(alternatives.iter().flatten()),
                Shape::Both(two) => pending.extend(&two[..]),
                _ => {}
            }
        }
        labels
    }

    /// Takes the labels off `%inline` symbols, where what they stand for is more than one node.
    pub fn with_plain_labels(mut self) -> Self {
        let mut pending = Vec::from_iter(self.rules.iter_mut().flatten().flatten());
        while let Some(item) = pending.pop() {
            match &mut item.shape {
                Shape::Rule(rule) if self.is_inline[*rule] => item.label = None,
                Shape::Repeat(inner, _) | Shape::List(_, inner) => pending.push(inner),
                Shape::Group(alternatives) => pending.extend(alternatives.iter_mut().flatten()),
                Shape::Both(two) => pending.extend(&mut two[..]),
                _ => {}
            }
        }
        self
    }

    pub fn derive(&self, random: &mut Random, sentence: &mut Sentence) {
        self.item(&Item { shape: Shape::Rule(0), label: None }, random, sentence, 0);
    }

    fn item(&self, item: &Item, random: &mut Random, out: &mut Sentence, depth: usize) {
        let (first, is_long) = (out.tokens.len(), out.tokens.len() > 25 || depth > 12);
        let mut some = |least: usize, most: usize| {
            least + if is_long { 0 } else { random.below(most - least + 1) }
        };
        let token = |c: char| Item { shape: Shape::Letter(c), label: None };
        let (comma, less) = (token(','), token('<'));
        let items = match &item.shape {
            &Shape::Letter(letter) => {
                out.tokens.push(out.text.len());
                out.text.push(letter);
                out.text += *random.pick(GAPS);
                Vec::new()
            }
            &Shape::Rule(rule) => {
                let is_sound =
                    |items: &&Vec<Item>| !items.iter().any(|it| matches!(it.shape, Shape::Error));
                let sound = Vec::from_iter(self.rules[rule].iter().filter(is_sound));
                Vec::from_iter(sound[some(0, sound.len() - 1)])
            }
            Shape::Error => unreachable!(),
            Shape::Repeat(inner, mark) => {
                vec![&**inner; some(usize::from(*mark == '+'), if *mark == '?' { 1 } else { 3 })]
            }
            Shape::List(name, inner) => {
                let mut items =
                    [&**inner, &comma].repeat(some(usize::from(name.contains("non")), 3));
                if *name != "trailing_list" || some(0, 1) == 0 {
                    items.pop();
                }
                items
            }
            Shape::Group(all) => Vec::from_iter(&all[some(0, all.len() - 1)]),
            Shape::Both(two) if some(0, 1) == 0 => vec![&two[0], &two[1]],
            Shape::Both(two) => vec![&less, &two[1], &two[0]],
        };
        items.into_iter().for_each(|item| self.item(item, random, out, depth + 1));
        if let Some(label) = item.label {
            let own = &out.tokens[first..];
            let (start, end) = own.last().map_or((0, 0), |last| (own[0], last + 1));
            out.parts.push((label, start, end));
        }
    }
}

fn sequence(random: &mut Random, rules: std::ops::Range<usize>, depth: usize) -> Vec<Item> {
    let len = *random.pick(&[0, 1, 1, 2, 2, 2, 3, 3]);
    Vec::from_iter((0..len).map(|_| item(random, rules.clone(), depth)))
}

fn item(random: &mut Random, rules: std::ops::Range<usize>, depth: usize) -> Item {
    const LISTS: [&str; 3] = ["separated_list", "separated_nonempty_list", "trailing_list"];
    let inner = |random: &mut Random| item(random, rules.clone(), depth - 1);
    let shape = match random.below(if depth == 0 { 5 } else { 10 }) {
        4 if !rules.is_empty() => Shape::Rule(rules.start + random.below(rules.len())),
        0..=4 => Shape::Letter(*random.pick(LETTERS) as char),
        5 | 6 => Shape::Repeat(inner(random).into(), *random.pick(&['?', '*', '+'])),
        7 => Shape::List(random.pick::<&str>(&LISTS), inner(random).into()),
        8 => Shape::Both([inner(random), inner(random)].into()),
        _ => {
            let all = (0..1 + random.below(2)).map(|_| sequence(random, rules.clone(), depth - 1));
            Shape::Group(all.collect())
        }
    };
    let is_node = matches!(shape, Shape::Letter(_) | Shape::Rule(_));
    Item { shape, label: (is_node && random.below(3) > 0).then(|| random.below(8)) }
}
