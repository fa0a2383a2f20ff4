//! Random grammars, and what `%contextual` means for them by its definition.

use crate::support::random::Random;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// The tokens' names and patterns, in their order of priority.
pub const TOKENS: [(char, &str); 7] = [
    ('K', "xx"),
    ('X', "x+"),
    ('T', ">>>"),
    ('S', ">>"),
    ('G', ">"),
    ('R', r"\/[x> ]*\/"),
    ('D', r"\/"),
];
pub const CONTEXTUAL: &str = "KTSR";

/// The length of the longest match of `token` at the start of `text`.
fn length(token: char, text: &str) -> Option<usize> {
    let literal = |word: &str| text.starts_with(word).then_some(word.len());
    match token {
        'K' => literal("xx"),
        'X' => Some(text.len() - text.trim_start_matches('x').len()).filter(|&length| length > 0),
        'T' => literal(">>>"),
        'S' => literal(">>"),
        'G' => literal(">"),
        'R' => Some(text.strip_prefix('/')?.find('/')? + 2),
        _ => literal("/"),
    }
}

/// Tokens are capitals and nonterminals small letters. The start symbol is `a`.
pub struct Grammar {
    rules: Vec<(char, Vec<char>)>,
    /// The rules as gen gets them, some in shorthand.
    pub written: String,
    sets: RefCell<HashMap<String, Rc<[Item]>>>,
}

/// A rule, the dot in it, and the number of tokens before it.
type Item = (usize, usize, usize);

impl Grammar {
    pub fn random(random: &mut Random, merges: bool) -> Self {
        let names = ['a', 'b', 'c', 'd'];
        let token = |random: &mut Random| TOKENS[random.below(TOKENS.len())].0;
        let (mut rules, mut written) = (Vec::new(), String::new());
        for (index, &name) in names.iter().enumerate() {
            let later = &names[index + 1..];
            let symbol = |random: &mut Random, names: &[char]| match random.below(2) {
                0 if !names.is_empty() => names[random.below(names.len())],
                _ => token(random),
            };
            let (item, separator) =
                (later.first().copied().unwrap_or(token(random)), token(random));
            match random.below(if merges || index == 0 { 1 } else { 5 }) {
                1 => {
                    rules.extend([(name, vec![]), (name, vec![item, name])]);
                    written += &format!("{name}: {item}* ;\n");
                }
                2 => {
                    rules.extend(
                        [vec![], vec![item], vec![item, separator, name]].map(|it| (name, it)),
                    );
                    written += &format!("{name}: trailing_list({separator}, {item}) ;\n");
                }
                // The first alternative does not recurse, so every symbol derives a sentence.
                _ => {
                    let first = random.below(TOKENS.len());
                    for alternative in 0..2 + random.below(2) {
                        let from = if alternative == 0 { later } else { &names[..] };
                        let count = random.below(3);
                        let mut rhs = Vec::from_iter((0..count).map(|_| symbol(random, from)));
                        // So that every symbol is used, and conflicts are rare unless they are wanted.
                        if alternative == 1 {
                            rhs.insert(random.below(count + 1), item);
                        }
                        if alternative > 0 && !merges {
                            rhs.insert(0, TOKENS[(first + 3 * alternative) % TOKENS.len()].0);
                        }
                        let text = String::from_iter(rhs.iter().flat_map(|&it| [it, ' ']));
                        written += &format!(
                            "{name}: {text}{} ;\n",
                            if merges { "%merge <both>" } else { "" }
                        );
                        rules.push((name, rhs));
                    }
                }
            }
        }
        rules.push(('^', vec!['a', '$']));
        Self { rules, written, sets: RefCell::default() }
    }

    /// Whether some sentence, with `$` behind it, begins with `tokens`.
    pub fn may_begin(&self, tokens: &str) -> bool {
        !self.items(tokens).is_empty()
    }

    /// Earley's set after `tokens`.
    fn items(&self, tokens: &str) -> Rc<[Item]> {
        if let Some(known) = self.sets.borrow().get(tokens) {
            return known.clone();
        }
        let next = |&(rule, dot, _): &Item| self.rules[rule].1.get(dot).copied();
        let past = |set: &[Item], symbol| {
            let waiting = set.iter().filter(|item| next(item) == Some(symbol));
            Vec::from_iter(waiting.map(|&(rule, dot, origin)| (rule, dot + 1, origin)))
        };
        let (at, mut known) = (tokens.len(), 0);
        let mut set = match tokens.chars().last() {
            Some(token) => past(&self.items(&tokens[..at - 1]), token),
            None => vec![(self.rules.len() - 1, 0, 0)],
        };
        while known < set.len() {
            known = set.len();
            for item @ (rule, _, origin) in set.clone() {
                set.extend(match next(&item) {
                    None if origin == at => past(&set, self.rules[rule].0),
                    None => past(&self.items(&tokens[..origin]), self.rules[rule].0),
                    Some(symbol) => (0..self.rules.len())
                        .filter(|&rule| self.rules[rule].0 == symbol)
                        .map(|rule| (rule, 0, at))
                        .collect(),
                });
            }
            set.sort_unstable();
            set.dedup();
        }
        self.sets.borrow_mut().entry(tokens.into()).or_insert(set.into()).clone()
    }

    /// The tokens of `text` up to the first that does not fit, and where that starts.
    pub fn read(&self, text: &str) -> (String, Option<usize>) {
        let (mut tokens, mut rest) = (String::new(), text.trim_start());
        while !rest.is_empty() {
            let exists = |&token: &char| {
                !CONTEXTUAL.contains(token) || self.may_begin(&format!("{tokens}{token}"))
            };
            let rules = TOKENS.iter().rev().map(|token| token.0);
            let matches = rules.filter_map(|token| Some((length(token, rest)?, token)));
            let best = matches.filter(|it| exists(&it.1)).max_by_key(|it| it.0);
            let (length, token) = best.expect("an ordinary token matches each character");
            tokens.push(token);
            if !self.may_begin(&tokens) {
                return (tokens, Some(text.len() - rest.len()));
            }
            rest = rest[length..].trim_start();
        }
        let error = (!self.may_begin(&format!("{tokens}$"))).then_some(text.len());
        (tokens, error)
    }

    /// The text of tokens that mostly fit, and often touch.
    pub fn text(&self, random: &mut Random) -> String {
        let (mut tokens, mut text) = (String::new(), String::new());
        while tokens.len() < 10 && !(random.below(3) == 0 && self.may_begin(&format!("{tokens}$")))
        {
            let mut all = Vec::from_iter(TOKENS.iter().map(|token| token.0));
            if random.below(12) > 0 {
                all.retain(|token| self.may_begin(&format!("{tokens}{token}")));
            }
            if all.is_empty() {
                break;
            }
            let token = all[random.below(all.len())];
            tokens.push(token);
            text += match token {
                'K' | 'X' => ["xx", "x"][usize::from(token == 'X') * random.below(2)],
                'T' => ">>>",
                'S' => ">>",
                'G' => ">",
                'R' => ["//", "/x/", "/>>/"][random.below(3)],
                _ => "/",
            };
            text += [" ", ""][random.below(2)];
        }
        text
    }
}
