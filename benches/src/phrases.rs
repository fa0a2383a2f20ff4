//! Realistic token streams, from the weighted phrases in phrases/.
//!
//! A line is one form of a phrase: the phrase's name, the form's weight, and its words. A word is
//! a phrase or a token. `word?` is there half the time, and `word*3` from 0 to 6 times.

use crate::Result;
use crate::grammar::Grammar;
use crate::random::Random;

pub struct Phrases {
    /// The forms of each phrase, each with its weight. The first phrase is the sentence.
    forms: Vec<Vec<(usize, Vec<Word>)>>,
}

struct Word {
    meaning: Meaning,
    times: std::ops::RangeInclusive<usize>,
}

enum Meaning {
    Token(u16),
    Phrase(usize),
}

impl Phrases {
    pub fn read(text: &str, grammar: &Grammar) -> Result<Self> {
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        let lines: Vec<Vec<&str>> = lines.map(|line| line.split(' ').collect()).collect();
        let phrases = || lines.chunk_by(|a, b| a[0] == b[0]);
        let word = |word: &str| -> Result<Word> {
            let (name, times) = match (word.strip_suffix('?'), word.split_once('*')) {
                _ if word.len() == 1 => (word, 1..=1),
                (Some(name), _) => (name, 0..=1),
                (_, Some((name, mean))) => (name, 0..=2 * mean.parse::<usize>()?),
                _ => (word, 1..=1),
            };
            let meaning = match phrases().position(|forms| forms[0][0] == name) {
                Some(index) => Meaning::Phrase(index),
                None => Meaning::Token(grammar.number(name)?),
            };
            Ok(Word { meaning, times })
        };
        let form = |line: &Vec<&str>| -> Result<_> {
            Ok((line[1].parse()?, line[2..].iter().copied().map(word).collect::<Result<_>>()?))
        };
        let forms = phrases().map(|forms| forms.iter().map(form).collect());
        Ok(Self { forms: forms.collect::<Result<_>>()? })
    }

    pub fn sentence(&self, random: &mut Random) -> Vec<u16> {
        let mut out = Vec::new();
        self.say(0, random, &mut out);
        out
    }

    fn say(&self, phrase: usize, random: &mut Random, out: &mut Vec<u16>) {
        let forms = &self.forms[phrase];
        let lot = random.below(forms.iter().map(|form| form.0).sum());
        let mut sum = 0;
        let chosen = forms.iter().find(|(weight, _)| {
            sum += weight;
            lot < sum
        });
        for Word { meaning, times } in &chosen.expect("a lot below the sum").1 {
            for _ in 0..times.start() + random.below(times.end() - times.start() + 1) {
                match *meaning {
                    Meaning::Token(number) => out.push(number),
                    Meaning::Phrase(index) => self.say(index, random, out),
                }
            }
        }
    }
}
