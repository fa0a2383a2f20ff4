//! `gen parse`.

mod engine;
mod errors;
mod input;
mod print;
mod recovering;

use super::common::{ScannerFlags, Stop};
use super::workbench::{self, Method, StartFlag};
use crate::diagnostics::{Diagnostic, Failed};
use crate::grammar::{RuleId, Spec};
use crate::interpret::parse::forest::Forest;
use crate::interpret::parse::trace::Trace;
use crate::interpret::parse::trees::Trees;
use crate::interpret::parse::{Failure, Task};
use crate::pipeline::Job;
use crate::report::analysis::grid;
use crate::support::budget::{Budget, Exhausted};
use crate::support::visible::Visible;
use clap::ValueEnum;
pub use engine::Choice;
use engine::{COUNTING_STEPS, Engine, MAX_TOKENS, Parsed, TREE_STEPS, Wanted, count_above};
use errors::{too_many_states, too_much};
use input::Input;
pub use input::Reading;
use print::{Format, Printer};
pub use recovering::{Parse, Recovering, shown_as};
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// Parse an input now, without compiling
#[derive(clap::Args)]
pub struct Args {
    /// The grammar; its actions may be in any language, and are not run
    grammar: PathBuf,
    /// What to parse [default: standard input]
    input: Option<PathBuf>,
    /// Read INPUT as token names separated by white space; `a` stands for `'a'` too
    #[arg(long)]
    tokens: bool,
    /// How to parse [default: as the grammar says, or lalr]
    #[arg(long, value_name = "A")]
    algorithm: Option<Method>,
    /// The number of tokens of lookahead, for slr, lalr, lr1 and ll; 0 turns off that of earley
    #[arg(short, value_name = "N", default_value_t = 1)]
    k: usize,
    #[command(flatten)]
    start: StartFlag,
    /// How to print a tree
    #[arg(long, default_value = "tree")]
    format: Format,
    /// Print the number of parse trees alone
    #[arg(long)]
    count: bool,
    /// Print the first N trees of an ambiguous input
    #[arg(long, value_name = "N", conflicts_with = "count", value_parser = workbench::positive)]
    trees: Option<NonZeroUsize>,
    /// Repair syntax errors, and print all of them and the tree
    #[arg(long)]
    recover: bool,
    /// Print each step; for earley the chart, and for cyk the triangle
    #[arg(short, long)]
    trace: bool,
    /// The order in which backtrack searches
    #[arg(long, value_name = "ORDER", default_value = "depth")]
    search: Order,
    /// Stop after this much work [default: a few seconds' worth]
    #[arg(long, value_name = "N")]
    max_steps: Option<usize>,
    #[command(flatten)]
    scanner: ScannerFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Order {
    Depth,
    Breadth,
}

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    args.scanner.apply(&mut job.options);
    job.options.algorithm = args.algorithm.and_then(Method::algorithm);
    job.options.top_down = matches!(args.algorithm, Some(Method::Ll | Method::Backtrack));
    let spec = workbench::load(job, &args.grammar)?;
    let grammar = &spec.grammar;
    let start = args.start.rule(grammar)?;
    let engine = Engine::new(choice(args), job, &spec)?;
    let mut scanner = None;
    let reading = Reading::by_flag(job, &spec, args.tokens, &mut scanner)?;
    let path = args.input.as_deref().unwrap_or(Path::new("-"));
    Input::lend(job, path, &reading, args.recover, |job, input| {
        answer(args, job, &engine, (&spec, start), input, &mut Visible(out))
    })?
}

fn choice(args: &Args) -> Choice {
    let wanted = match (args.count, args.trees) {
        (true, _) => Wanted::Count,
        (_, Some(_)) => Wanted::SeveralTrees,
        _ => Wanted::OneTree,
    };
    let breadth_first = args.search == Order::Breadth;
    Choice { method: args.algorithm, k: args.k, max_steps: args.max_steps, wanted, breadth_first }
}

fn answer(
    args: &Args,
    job: &mut Job,
    engine: &Engine,
    (spec, start): (&Spec, RuleId),
    input: &mut Input,
    out: &mut dyn Write,
) -> Result<(), Stop> {
    let grammar = &spec.grammar;
    if !scan(args, job, engine, (spec, start), input)? {
        return no_tree(args, out);
    }
    if input.lexemes.tokens.len() == MAX_TOKENS {
        let error = Diagnostic::error(format!("the input has {MAX_TOKENS} tokens or more"));
        return Err(job.diagnostics.fail(error.help("parse it in parts")).into());
    }
    if args.recover {
        job.stage("repair", |job| {
            let tables = errors::repair_tables(job, engine, spec, input.reading)?;
            errors::recover(job, &tables, (spec, start), input)
        })?;
    }
    let task = Task { grammar, start, tokens: &input.lexemes.tokens };
    let mut trace = Trace::new(args.trace);
    let outcome = job.stage("parse", |job| engine.parse(&task, &mut trace, &mut job.diagnostics));
    grid::write(&std::mem::take(&mut trace.rows), out)?;
    if args.trace {
        writeln!(out, "{}", if trace.cut { "  … and more\n" } else { "" })?;
    }
    let parsed = match outcome {
        Ok(parsed) => parsed,
        Err(failure) => {
            let explained = errors::explained(engine, &task, input, &failure);
            let error = explained.unwrap_or_else(|| errors::describe(input, grammar, &failure));
            job.diagnostics.push(engine.advise(error, &failure));
            return match failure {
                Failure::Syntax { .. } | Failure::Refused => no_tree(args, out),
                Failure::Cycle { .. } | Failure::Exhausted | Failure::TooLarge => Err(Stop::Failed),
            };
        }
    };
    // A tree knows its own tokens, and printing it needs their memory.
    input.lexemes.tokens = Vec::new();
    let printer = Printer {
        format: args.format,
        grammar,
        places: &input.lexemes.places,
        input: &input.text,
        is_text: !args.tokens,
    };
    match parsed {
        Parsed::One(_) if args.count => Ok(writeln!(out, "1")?),
        Parsed::One(tree) => printer.print(tree, &mut job.diagnostics, out),
        Parsed::Forest(forest) if args.count => {
            let count =
                forest.count(&mut Budget::new(args.max_steps.unwrap_or(0).max(COUNTING_STEPS)));
            let count =
                count.map_err(|Exhausted| job.diagnostics.fail(too_much("counting the trees")))?;
            Ok(writeln!(out, "{count}")?)
        }
        Parsed::Forest(forest) => {
            if let Some(remark) = engine.is_thorough().then(|| ambiguity(args, &forest)).flatten() {
                job.diagnostics.push(remark);
            }
            print_trees(args, job, &forest, &printer, out)
        }
    }
}

/// As [`Input::scan`]. Where tokens are `%contextual`, a parser asks for them. Under `--recover` a
/// scanner is left to the repair.
fn scan(
    args: &Args,
    job: &mut Job,
    engine: &Engine,
    (spec, start): (&Spec, RuleId),
    input: &mut Input,
) -> Result<bool, Failed> {
    let (grammar, reach) = (&spec.grammar, engine.reach());
    match input.scanner() {
        Some(_) if args.recover => return Ok(true),
        Some(scanner) if !scanner.contextual.is_empty() => {}
        _ => return input.scan(job, grammar, reach),
    }
    let tables = engine.shipped(input.scanner(), None);
    let tables = tables.ok_or_else(|| job.diagnostics.fail(too_many_states("%contextual")))?;
    tables.lend(|shipped| input.run_scanner(job, reach, Some((shipped, start)))).map(|()| true)
}

fn no_tree(args: &Args, out: &mut dyn Write) -> Result<(), Stop> {
    if args.count {
        writeln!(out, "0")?;
    }
    Err(Stop::Failed)
}

/// A remark on the number of trees, if some are not printed.
fn ambiguity(args: &Args, forest: &Forest) -> Option<Diagnostic> {
    let shown = args.trees.map_or(1, NonZeroUsize::get);
    let count = count_above(shown, forest)?;
    let remark = Diagnostic::remark(format!("the input is ambiguous: it has {count} trees"));
    Some(remark.help("`--trees N` prints the first N"))
}

fn print_trees(
    args: &Args,
    job: &mut Job,
    forest: &Forest,
    printer: &Printer,
    out: &mut dyn Write,
) -> Result<(), Stop> {
    let mut trees = Trees::new(printer.grammar, forest);
    for index in 0..args.trees.map_or(1, NonZeroUsize::get) {
        let tree = trees.next(&mut Budget::new(args.max_steps.unwrap_or(0).max(TREE_STEPS)));
        let tree = tree.map_err(|Exhausted| job.diagnostics.fail(too_much("printing the tree")))?;
        let Some(tree) = tree else { break };
        if index > 0 && !matches!(args.format, Format::Sexp | Format::Json) {
            writeln!(out)?;
        }
        printer.print(tree, &mut job.diagnostics, out)?;
    }
    Ok(())
}
