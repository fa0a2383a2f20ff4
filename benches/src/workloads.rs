//! The grammars that are raced, with their actions and their inputs.

use crate::Result;
use crate::bench::Bench;
use crate::contestants::{self, Algorithm};
use crate::grammar::Grammar;
use crate::phrases::Phrases;
use crate::random::{Random, Sampler};
use std::path::PathBuf;
use std::process::Command;

pub const NAMES: [&str; 5] = ["json", "statements", "tree", "thrift", "postgres"];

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

#[derive(Clone)]
pub struct Workload {
    pub name: String,
    pub grammar: Grammar,
    /// What defines the actions' types and functions, and `digest`.
    pub values: Values,
    /// The symbol of which an input is a list.
    unit: &'static str,
    /// The tokens before, between and after the units of a long input.
    glue: [&'static str; 3],
    phrases: &'static str,
}

#[derive(Clone, Copy)]
pub struct Values {
    pub rust: &'static str,
    pub c: &'static str,
}

const SUM: Values =
    Values { rust: include_str!("../programs/sum.rs"), c: include_str!("../programs/sum.h") };
const TREE: Values =
    Values { rust: include_str!("../programs/tree.rs"), c: include_str!("../programs/tree.h") };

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
    /// Those of `names` that were asked for and can be had.
    pub fn chosen(bench: &Bench, names: &[&str]) -> Result<Vec<Self>> {
        let names = names.iter().filter(|name| bench.options.workloads.has(name));
        names.filter_map(|name| Self::named(bench, name).transpose()).collect()
    }

    /// `None` if it needs the corpus, and that is missing.
    pub fn named(bench: &Bench, name: &str) -> Result<Option<Self>> {
        let own = |file: &str| Some(bench.root.join("benches/grammars").join(file));
        let (path, unit, glue, phrases) = match name {
            "json" => {
                (own("json.y"), "value", ["[", ",", "]"], include_str!("../phrases/json.txt"))
            }
            "statements" | "tree" => (
                own("statements.y"),
                "statement",
                [""; 3],
                include_str!("../phrases/statements.txt"),
            ),
            "thrift" => (
                bench.corpus("thrift.y"),
                "Definition",
                [""; 3],
                include_str!("../phrases/thrift.txt"),
            ),
            "postgres" => {
                let phrases = include_str!("../phrases/postgres.txt");
                (bench.corpus("postgres.y"), "stmt", ["", ";", ""], phrases)
            }
            _ => return Err(format!("no workload `{name}`").into()),
        };
        let Some(path) = path else { return Ok(None) };
        let grammar = Grammar::read(&std::fs::read_to_string(path)?)?;
        let (grammar, values) =
            if name == "tree" { (grammar, TREE) } else { (grammar.summing(true), SUM) };
        Ok(Some(Self { name: name.into(), grammar, values, unit, glue, phrases }))
    }

    /// A grammar of numbers, for which the caller makes the inputs.
    pub fn bare(name: &str, grammar: Grammar) -> Self {
        Self { name: name.into(), grammar, values: SUM, unit: "", glue: [""; 3], phrases: "" }
    }

    /// One that needs no corpus.
    pub fn own(bench: &Bench, name: &str) -> Result<Self> {
        Ok(Self::named(bench, name)?.ok_or("a workload of the corpus")?)
    }

    /// The same with an action on the rules that only pass a value through, too.
    pub fn with_every_action(self) -> Self {
        Self { name: self.name + "-actions", grammar: self.grammar.summing(false), ..self }
    }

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
