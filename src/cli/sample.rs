//! `gen sample`.

use super::common::{ScannerFlags, Stop};
use super::workbench::{self, Method, StartFlag};
use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostic, Failed, Warning};
use crate::grammar::{Grammar, RuleId, Spec, SymbolId};
use crate::interpret::input_text::MAX_TEXT_MIB;
use crate::interpret::parse::lr::Table;
use crate::interpret::sample::{MAX_SIZE, Sampler};
use crate::interpret::scan::{self, Unspelt};
use crate::interpret::vocabulary::Vocabulary;
use crate::lexer::Scanner;
use crate::options::Purpose;
use crate::pipeline::Job;
use crate::support::random::Random;
use clap::builder::RangedU64ValueParser;
use std::io::Write;
use std::path::PathBuf;

const DEFAULT_SIZE: usize = 30;

/// How many sentences in a row may have no text before the command gives up.
const SPELLING_ATTEMPTS: usize = 100;

/// Print random sentences of a grammar
#[derive(clap::Args)]
pub struct Args {
    /// The grammar; its actions may be in any language
    grammar: PathBuf,
    /// The number of sentences
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// The most tokens in a sentence [default: 30]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(..=MAX_SIZE as u64))]
    size: Option<usize>,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print as many sentences as it takes to use every rule
    #[arg(long, conflicts_with = "count")]
    cover: bool,
    /// Print token names, which is the default without a scanner
    #[arg(long)]
    tokens: bool,
    /// Print text, which is the default with a scanner
    #[arg(long, conflicts_with = "tokens")]
    text: bool,
    /// Include sentences that the parser refuses because of precedence or conflicts
    #[arg(long)]
    ignore_precedence: bool,
    /// End each sentence with a NUL byte, for text that holds line ends
    #[arg(short = 'z', long)]
    null: bool,
    #[command(flatten)]
    start: StartFlag,
    #[command(flatten)]
    scanner: ScannerFlags,
}

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    args.scanner.apply(&mut job.options);
    let spec = workbench::load(job, &args.grammar)?;
    let grammar = &spec.grammar;
    let start = args.start.rule(grammar)?;
    let scanner = if args.tokens { None } else { job.scanner_of(&spec, Purpose::Inspect)? };
    let mut speller = Speller {
        args,
        grammar,
        vocabulary: Vocabulary::new(grammar),
        scanner,
        random: Random::new(!args.seed),
    };
    if let (true, None, Some(token)) =
        (args.text, &speller.scanner, speller.vocabulary.needs_scanner())
    {
        return Err(job.diagnostics.fail(no_text(grammar, token)).into());
    }
    let parser = if args.ignore_precedence { None } else { choosy_parser(job, &spec)? };
    let mut sampler =
        Sampler::new(grammar, start, parser.as_ref().map(|table| table as &dyn Table), args.seed);
    let size = size(args, &sampler).map_err(|error| job.diagnostics.fail(*error))?;

    if args.cover {
        let (mut first_fault, mut unspelled) = (None, 0);
        let mut take = |sentence: Vec<SymbolId>| match speller.line(&sentence) {
            Ok(line) => out.write_all(line.as_bytes()),
            Err(fault) => {
                (first_fault, unspelled) = (first_fault.or(Some(fault)), unspelled + 1);
                Ok(())
            }
        };
        let unused = job.stage("sample", |_| sampler.cover(size, &mut take))?;
        if let Some(fault) = first_fault {
            let note = format!("{unspelled} of the sentences are left out");
            job.diagnostics.push(explain(grammar, fault).note(note));
        }
        if !unused.is_empty() {
            job.diagnostics.push(missed(grammar, &unused, parser.is_some()));
        }
        return Ok(());
    }
    let (mut printed, mut failures) = (0, 0);
    while printed < args.count {
        let sentence = sampler.sentence(size).ok_or_else(|| {
            let error = Diagnostic::error(format!(
                "found no sentence of up to {size} tokens that the parser accepts"
            ));
            job.diagnostics.fail(error.help("raise `--size`, or pass `--ignore-precedence`"))
        })?;
        match speller.line(&sentence) {
            Ok(line) => {
                out.write_all(line.as_bytes())?;
                (printed, failures) = (printed + 1, 0);
            }
            Err(Unspelt::NoText(_) | Unspelt::Arrangement) if failures < SPELLING_ATTEMPTS => {
                failures += 1
            }
            Err(fault) => return Err(job.diagnostics.fail(explain(grammar, fault)).into()),
        }
    }
    Ok(())
}

/// The grammar's parser, if it is deterministic and may refuse some of the grammar's sentences.
fn choosy_parser(job: &mut Job, spec: &Spec) -> Result<Option<Automaton>, Failed> {
    let method = Method::of(spec);
    if method == Method::Ll1 {
        return Ok(None);
    }
    let automaton = job.automaton(spec)?;
    let choosy = if automaton.conflicts.is_empty() {
        automaton.states.iter().any(|state| !state.resolutions.is_empty())
    } else {
        method != Method::Glr
    };
    Ok(choosy.then_some(automaton))
}

fn size(args: &Args, sampler: &Sampler) -> Result<usize, Box<Diagnostic>> {
    let shortest = sampler
        .shortest()
        .ok_or_else(|| Diagnostic::error("every sentence of the grammar holds `error`"))?;
    let size = args.size.unwrap_or(shortest.clamp(DEFAULT_SIZE, MAX_SIZE));
    if shortest > MAX_SIZE {
        return Err(Diagnostic::error(format!(
            "the shortest sentence has more than {MAX_SIZE} tokens"
        ))
        .into());
    }
    if shortest > size {
        let error = Diagnostic::error(format!("no sentence is as short as `--size {size}`"));
        return Err(error.help(format!("the shortest needs `--size {shortest}`")).into());
    }
    Ok(size)
}

struct Speller<'a> {
    args: &'a Args,
    grammar: &'a Grammar,
    vocabulary: Vocabulary<'a>,
    scanner: Option<Scanner>,
    random: Random,
}

impl Speller<'_> {
    /// The sentence with its terminator.
    fn line(&mut self, sentence: &[SymbolId]) -> Result<String, Unspelt> {
        // A token's name is never much shorter than its literal.
        let length = |&token: &SymbolId| match self.args.text {
            true => self.grammar.name(token).len(),
            false => self.vocabulary.name(token).len(),
        };
        if self.scanner.is_none() && sentence.iter().map(length).sum::<usize>() > MAX_TEXT_MIB << 20
        {
            return Err(Unspelt::TooLong);
        }
        let mut line = match &self.scanner {
            Some(scanner) => scan::spell(scanner, sentence, &mut self.random)?,
            None if self.args.text => self
                .vocabulary
                .write_literals(sentence)
                .ok_or_else(|| Unspelt::NoText(sentence[0]))?,
            None => {
                Vec::from_iter(sentence.iter().map(|&token| self.vocabulary.name(token))).join(" ")
            }
        };
        if self.args.null {
            line.push('\0');
        } else if !line.ends_with('\n') {
            line.push('\n');
        }
        Ok(line)
    }
}

fn explain(grammar: &Grammar, fault: Unspelt) -> Diagnostic {
    match fault {
        Unspelt::NoText(token) => no_text(grammar, token),
        Unspelt::Arrangement => Diagnostic::error(
            "found no text that is scanned as the tokens of a sentence",
        )
        .note("`%layout` gives no empty line and no empty block, and a pattern may look ahead")
        .help("pass `--tokens` for token names"),
        Unspelt::TooLong => {
            Diagnostic::error(format!("a sentence would be longer than {MAX_TEXT_MIB} MiB"))
                .help("lower `--size`")
        }
    }
}

fn no_text(grammar: &Grammar, token: SymbolId) -> Diagnostic {
    Diagnostic::error(format!("found no text that is scanned as {}", grammar.name(token)))
        .at(grammar.symbols[token].span, "")
        .help("give the token a pattern, or pass `--tokens` for token names")
}

fn missed(grammar: &Grammar, rules: &[RuleId], is_checked: bool) -> Diagnostic {
    let message = format!("the sentences leave {} of the rules unused", rules.len());
    let warning = rules
        .iter()
        .take(10)
        .fold(Diagnostic::warning(Warning::Other, message), |warning, &rule| {
            warning.at(grammar.rules[rule].span, grammar.rule_text(rule))
        });
    if is_checked {
        warning.help("the parser's choices in conflicts keep it from them; `--ignore-precedence` covers them too")
    } else {
        warning.note(format!("they need more than {MAX_SIZE} tokens"))
    }
}
