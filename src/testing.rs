//! Grammars for the unit tests.

use crate::grammar::Spec;
use crate::options::Purpose;
use crate::pipeline::Job;
use crate::support::random::Random;
use std::path::Path;

/// The grammar in `text`, or `None` if it has an error.
pub fn try_spec(text: &str) -> Option<Spec> {
    let mut job = Job::default();
    let file = job.sources.add("test.y".into(), text.into());
    job.grammar(file, Purpose::Inspect).ok()
}

pub fn spec(text: &str) -> Spec {
    try_spec(text).unwrap_or_else(|| panic!("this grammar has an error:\n{text}"))
}

/// Each grammar of the corpus with its file name.
pub fn corpus() -> Vec<(String, Spec)> {
    let paths = crate::support::corpus::grammars();
    let load = |path: &Path| spec(&std::fs::read_to_string(path).unwrap());
    paths
        .iter()
        .map(|path| (path.file_name().unwrap().to_string_lossy().into(), load(path)))
        .collect()
}

/// What random grammars may hold besides plain rules.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub precedence: bool,
    pub error_token: bool,
}

/// `count` small random grammars with their texts. Their tokens are `'a'`, `'b'` and so on.
pub fn random_specs(
    seed: u64,
    count: usize,
    extras: Extras,
) -> impl Iterator<Item = (String, Spec)> {
    let mut random = Random::new(seed);
    let texts = std::iter::repeat_with(move || random_grammar(&mut random, extras));
    texts.filter_map(|text| try_spec(&text).map(|spec| (text, spec))).take(count)
}

fn random_grammar(random: &mut Random, extras: Extras) -> String {
    let tokens = &["'a'", "'b'", "'c'", "'d'"][..2 + random.below(3)];
    let nonterminals = &["S", "T", "U", "V", "W"][..1 + random.below(5)];
    let mut text = String::new();
    for token in tokens.iter().filter(|_| extras.precedence) {
        if let Some(kind) = ["left", "right", "nonassoc", "precedence"].get(random.below(7)) {
            text += &format!("%{kind} {token}\n");
        }
    }
    text += "%%\n";
    for lhs in nonterminals {
        for _ in 0..1 + random.below(3) {
            text += &format!("{lhs}:");
            for _ in 0..*random.pick(&[0, 1, 1, 1, 2, 2, 3, 3, 4]) {
                let symbol = match random.below(12) {
                    0 if extras.error_token => &"error",
                    0..7 => random.pick(tokens),
                    _ => random.pick(nonterminals),
                };
                text += &format!(" {symbol}");
            }
            text += ";\n";
        }
    }
    text
}
