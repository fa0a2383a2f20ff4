//! `gen FILE` and `gen check FILE`.

use super::common::{Common, ScannerFlags, Stop};
use crate::options::{Algorithm, ReportParts};
use crate::pipeline::{Job, Request};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    /// A grammar (.y) or a scanner (.l)
    #[arg(required = true)]
    file: Option<PathBuf>,
    #[command(flatten)]
    shared: Shared,
}

/// Check a grammar or a scanner and write its reports, but no code; actions may be in any language
#[derive(clap::Args)]
pub struct CheckArgs {
    /// A grammar (.y) or a scanner (.l)
    file: PathBuf,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
struct Shared {
    /// Where to write the code; `-` is standard output [default: FILE.rs]
    #[arg(short, long, alias = "output-file", value_name = "FILE")]
    output: Option<PathBuf>,
    /// Ignore all user code and types; the parser returns a syntax tree
    #[arg(long)]
    tree: bool,
    /// Make the parser print its shifts and reductions
    #[arg(short = 't', long = "debug")]
    trace: bool,
    /// Accepted as in Bison; the token type is always public
    #[arg(short = 'd', short_alias = 'H', long = "header", alias = "defines", value_name = "FILE", num_args = 0..=1, require_equals = true)]
    header: Option<Option<PathBuf>>,
    /// The kind of parser; overrides `%define lr.type` and `%glr-parser` [default: lalr]
    #[arg(long, value_name = "A", value_parser = algorithm())]
    algorithm: Option<Algorithm>,
    /// Write the report of states and conflicts, like `--report`
    #[arg(short, long)]
    verbose: bool,
    /// Write the report, with any of: states, itemsets, lookaheads, solved, counterexamples, all
    #[arg(long, value_name = "THINGS", num_args = 0..=1, require_equals = true, default_missing_value = "states")]
    report: Vec<String>,
    /// The same as `--report=THINGS`
    #[arg(short = 'r', value_name = "THINGS")]
    short_report: Vec<String>,
    /// Where to write the report; `-` is standard output [default: the code's name with .output]
    #[arg(long, value_name = "FILE")]
    report_file: Option<PathBuf>,
    /// Write the automaton for Graphviz [default: the code's name with .gv]
    #[arg(short, long, value_name = "FILE", num_args = 0..=1, require_equals = true)]
    graph: Option<Option<PathBuf>>,
    /// Write the report as one page [default: the code's name with .html]
    #[arg(long, value_name = "FILE", num_args = 0..=1, require_equals = true)]
    html: Option<Option<PathBuf>>,
    /// Name the outputs PREFIX.rs, PREFIX.output and so on
    #[arg(short = 'b', long, value_name = "PREFIX")]
    file_prefix: Option<PathBuf>,
    /// Name the outputs y.rs and y.output, and warn of what POSIX yacc lacks
    #[arg(short, long)]
    yacc: bool,
    #[command(flatten)]
    ignored: Ignored,
    #[command(flatten)]
    scanner: ScannerFlags,
    #[command(flatten)]
    common: Common,
}

/// Bison's flags that only shape C output, so that a Makefile's options can stay.
#[derive(clap::Args)]
struct Ignored {
    #[arg(short = 'l', long, hide = true)]
    no_lines: bool,
    #[arg(short = 'k', long, hide = true)]
    token_table: bool,
    #[arg(long, hide = true)]
    locations: bool,
    #[arg(short = 'p', long, hide = true)]
    name_prefix: Option<String>,
}

fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    use Algorithm::*;
    const NAMES: [(&str, Algorithm); 7] = [
        ("lalr", Lalr),
        ("lr0", Lr0),
        ("slr", Slr),
        ("ielr", Ielr),
        ("lr1", Lr1),
        ("glr", Glr),
        ("ll1", Ll1),
    ];
    let by_name =
        |name: String| NAMES.iter().find(|entry| entry.0 == name).expect("a listed name").1;
    PossibleValuesParser::new(NAMES.map(|entry| entry.0)).map(by_name)
}

pub fn run(args: Args) -> ExitCode {
    let (input, shared) = (args.file.expect("a required argument"), args.shared);
    let code = match &shared.output {
        Some(path) => path.clone(),
        None if input == Path::new("-") && shared.prefix().is_none() => input.clone(),
        None => shared.default_code_path(&input),
    };
    shared.common.run(|job, out| {
        job.options.tree = shared.tree;
        job.options.trace = shared.trace;
        shared.generate(job, out, input, Some(code))
    })
}

pub fn check(CheckArgs { file, shared }: CheckArgs) -> ExitCode {
    shared.common.run(|job, out| shared.generate(job, out, file, None))
}

impl Shared {
    fn prefix(&self) -> Option<&Path> {
        self.file_prefix.as_deref().or(self.yacc.then_some(Path::new("y")))
    }

    /// Standard input has no name to lend, so it takes yacc's.
    fn default_code_path(&self, input: &Path) -> PathBuf {
        let Some(prefix) = self.prefix().or((input == Path::new("-")).then_some(Path::new("y")))
        else {
            return input.with_extension("rs");
        };
        let mut path = prefix.as_os_str().to_owned();
        path.push(".rs");
        path.into()
    }

    /// Reports without a name of their own take that of the code, even where none is written.
    fn generate(
        &self,
        job: &mut Job,
        out: &mut dyn Write,
        input: PathBuf,
        code: Option<PathBuf>,
    ) -> Result<(), Stop> {
        job.options.algorithm = self.algorithm;
        self.scanner.apply(&mut job.options);
        if self.yacc {
            job.diagnostics.policy.apply("yacc").map_err(Stop::Usage)?;
        }
        let report = match [self.report.as_slice(), &self.short_report].concat().as_slice() {
            [] => (self.verbose || self.report_file.is_some()).then(ReportParts::default),
            lists => Some(lists.join(",").parse().map_err(Stop::Usage)?),
        };
        let model = self.output.clone().filter(|path| path != Path::new("-"));
        let model = model.unwrap_or_else(|| self.default_code_path(&input));
        let named = |path: &Option<PathBuf>, extension| {
            path.clone().unwrap_or_else(|| model.with_extension(extension))
        };
        let request = Request {
            input,
            code,
            report,
            report_file: named(&self.report_file, "output"),
            graph: self.graph.as_ref().map(|path| named(path, "gv")),
            html: self.html.as_ref().map(|path| named(path, "html")),
        };
        let mut printed = String::new();
        let result = job.generate(&request, &mut printed);
        out.write_all(printed.as_bytes())?;
        Ok(result?)
    }
}
