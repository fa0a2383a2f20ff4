//! The sentences that a workload is raced on.

use crate::Result;
use crate::bench::Bench;
use crate::contestants::{self, Algorithm};
use crate::phrases::Phrases;
use crate::random::Random;
use crate::sampler::Sampler;
use crate::workloads::Workload;
use std::path::PathBuf;
use std::process::Command;

pub const INPUTS: [Input; 4] = [
    Input { is_random: true, is_long: true },
    Input { is_random: true, is_long: false },
    REALISTIC_LONG,
    Input { is_random: false, is_long: false },
];

pub const REALISTIC_LONG: Input = Input { is_random: false, is_long: true };

/// The tokens in an input: too many for a branch predictor to learn.
pub const TOKENS: usize = 1_000_000;

/// The random sentences that are kept have at least this many tokens, and at most some `SPARE`.
const SHORTEST: usize = 5;
const SPARE: usize = 100;

/// Random sentences or realistic ones; joined into one input, or each parsed alone.
#[derive(Clone, Copy)]
pub struct Input {
    pub is_random: bool,
    pub is_long: bool,
}

impl Input {
    pub fn chosen(bench: &Bench) -> impl Iterator<Item = Self> {
        INPUTS.into_iter().filter(|input| bench.options.inputs.has(input.name()))
    }

    pub fn name(self) -> &'static str {
        match (self.is_random, self.is_long) {
            (true, true) => "random-long",
            (true, false) => "random-short",
            (false, true) => "realistic-long",
            (false, false) => "realistic-short",
        }
    }
}

impl Workload {
    /// Sentences of about `tokens` tokens in all, as token numbers.
    pub fn sentences(&self, bench: &Bench, input: Input, tokens: usize) -> Result<Vec<Vec<u16>>> {
        let mut random = Random::default();
        let units = if input.is_random {
            let sampler = Sampler::new(&self.grammar, self.unit);
            let all = std::iter::repeat_with(|| sampler.sentence(SPARE, &mut random));
            self.sift(bench, take_tokens(all.filter(|unit| unit.len() >= SHORTEST), tokens))?
        } else {
            let phrases = Phrases::read(self.phrases, &self.grammar)?;
            take_tokens(std::iter::repeat_with(|| phrases.sentence(&mut random)), tokens)
        };
        if !input.is_long {
            return Ok(units);
        }
        let [before, between, after] = self.glue.map(|words| {
            Result::<Vec<u16>>::from_iter(
                words.split_whitespace().map(|word| self.grammar.number(word)),
            )
        });
        Ok(vec![[before?, units.join(between?.as_slice()), after?].concat()])
    }

    /// `sentences`, written. Returns the file and the number of tokens.
    pub fn input(&self, bench: &Bench, input: Input, tokens: usize) -> Result<(PathBuf, usize)> {
        self.write(
            bench,
            &format!("{}-{tokens}", input.name()),
            &self.sentences(bench, input, tokens)?,
        )
    }

    /// Writes sentences as the contestants read them. Returns the file and the number of tokens.
    pub fn write(
        &self,
        bench: &Bench,
        name: &str,
        sentences: &[Vec<u16>],
    ) -> Result<(PathBuf, usize)> {
        let numbers = sentences.iter().flat_map(|sentence| sentence.iter().chain(&[0]));
        let bytes: Vec<u8> = numbers.flat_map(|number| number.to_le_bytes()).collect();
        let path = bench.folder("inputs")?.write(&format!("{}-{name}", self.name), bytes)?;
        Ok((path, sentences.iter().map(Vec::len).sum()))
    }

    /// Precedence makes a parser refuse some sentences of its rules. Bison's decides which.
    fn sift(&self, bench: &Bench, mut sentences: Vec<Vec<u16>>) -> Result<Vec<Vec<u16>>> {
        if !self.grammar.precedence.is_empty() {
            let program = contestants::bison::build(bench, self, Algorithm::Lalr)?;
            let (input, _) = self.write(bench, "unsifted", &sentences)?;
            let verdicts = bench.run(Command::new(program).arg(input).arg("sift"))?;
            let mut verdicts = verdicts.chars();
            sentences.retain(|_| verdicts.next() == Some('y'));
        }
        Ok(sentences)
    }
}

fn take_tokens(sentences: impl Iterator<Item = Vec<u16>>, tokens: usize) -> Vec<Vec<u16>> {
    let mut taken = 0;
    let has_room = |sentence: &Vec<u16>| {
        let before = taken;
        taken += sentence.len();
        before < tokens
    };
    sentences.take_while(has_room).collect()
}
