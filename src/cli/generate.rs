//! `gen FILE` and `gen check FILE`.

use super::common::{ScannerFlags, Stop};
use super::files::{is_file, with_suffix};
use super::workbench::{GENERATED, Method};
use crate::options::ReportParts;
use crate::pipeline::{Job, Request};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// A grammar (.y) or a scanner (.l)
    #[arg(required = true)]
    file: Option<PathBuf>,
    /// Write nothing; fail if the files are not what would be written
    #[arg(long)]
    check: bool,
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
    #[arg(short, long, aliases = ["output-file", "outfile"], value_name = "FILE")]
    output: Option<PathBuf>,
    /// Ignore all user code and types; the parser returns a syntax tree
    #[arg(long)]
    tree: bool,
    /// As --tree, but with typed views, and a scanner in Rust keeps its code
    #[arg(long)]
    views: bool,
    /// Make the parser print its shifts and reductions
    #[arg(short = 't', long = "debug")]
    trace: bool,
    /// Accepted as in Bison; the token type is always public
    #[arg(short = 'd', short_alias = 'H', long = "header", alias = "defines", value_name = "FILE", num_args = 0..=1, require_equals = true)]
    header: Option<Option<PathBuf>>,
    /// The kind of parser; overrides `%define lr.type` and `%glr-parser` [default: lalr]
    #[arg(long, value_name = "A", value_parser = Method::among(&GENERATED.map(|pair| pair.0)))]
    algorithm: Option<Method>,
    /// Write the report, with any of: states, itemsets, lookaheads, solved, counterexamples, all, none
    #[arg(long, value_name = "THINGS", num_args = 0..=1, require_equals = true, default_missing_value = "states")]
    report: Vec<String>,
    #[command(flatten)]
    synonyms: Synonyms,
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
    #[arg(short, long, alias = "fixed-output-files")]
    yacc: bool,
    #[command(flatten)]
    ignored: Ignored,
    #[command(flatten)]
    scanner: ScannerFlags,
}

/// These flags are declared only so that the help lists them. `arguments.rs` turns each into
/// `--report` before clap sees it, which keeps their order.
#[derive(clap::Args)]
struct Synonyms {
    /// Write the report of states and conflicts, like `--report`
    #[arg(short, long)]
    verbose: bool,
    /// The same as `--report=THINGS`
    #[arg(short = 'r', value_name = "THINGS")]
    short_report: Vec<String>,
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

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    let (input, shared) = (args.file.as_deref().expect("a required argument"), &args.shared);
    let code = match &shared.output {
        Some(path) => path.clone(),
        None if input == Path::new("-") && shared.prefix().is_none() => input.into(),
        None => shared.default_code_path(input),
    };
    job.options.tree = shared.tree;
    job.options.views = shared.views;
    job.options.trace = shared.trace;
    let request = Request { code: Some(code), only_verify: args.check, ..shared.request(input)? };
    shared.generate(job, out, &request)
}

pub fn check(args: &CheckArgs, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    args.shared.generate(job, out, &args.shared.request(&args.file)?)
}

impl Shared {
    fn prefix(&self) -> Option<&Path> {
        self.file_prefix.as_deref().or(self.yacc.then_some(Path::new("y")))
    }

    /// For standard input, which has no name, the prefix is yacc's `y`.
    fn default_code_path(&self, input: &Path) -> PathBuf {
        let prefix = self.prefix().or((input == Path::new("-")).then_some(Path::new("y")));
        prefix.map_or_else(|| input.with_extension("rs"), |prefix| with_suffix(prefix, ".rs"))
    }

    /// The request for the reports, without the code. A report that is given no name is named after
    /// the code's file, even if no code is written. If that is a device such as `/dev/null`, it is
    /// named after the default file.
    fn request(&self, input: &Path) -> Result<Request, Stop> {
        let report = match self.report.as_slice() {
            [] => self.report_file.is_some().then(ReportParts::default),
            lists => ReportParts::read(&lists.join(",")).map_err(Stop::Usage)?,
        };
        let model = self.output.clone().filter(|path| is_file(path));
        let model = model.unwrap_or_else(|| self.default_code_path(input));
        let named = |path: &Option<PathBuf>, extension| {
            let path = path.clone().filter(|path| !path.as_os_str().is_empty());
            path.unwrap_or_else(|| model.with_extension(extension))
        };
        Ok(Request {
            input: input.into(),
            code: None,
            report,
            report_file: named(&self.report_file, "output"),
            graph: self.graph.as_ref().map(|path| named(path, "gv")),
            html: self.html.as_ref().map(|path| named(path, "html")),
            only_verify: false,
        })
    }

    fn generate(&self, job: &mut Job, out: &mut dyn Write, request: &Request) -> Result<(), Stop> {
        job.options.algorithm = self.algorithm.and_then(Method::algorithm);
        self.scanner.apply(&mut job.options);
        let report = request.report.map(|_| &request.report_file);
        let paths = [request.code.as_ref(), report, request.graph.as_ref(), request.html.as_ref()];
        if request.only_verify
            && let Some(path) = paths.into_iter().flatten().find(|path| !is_file(path))
        {
            let path = path.display();
            return Err(Stop::Usage(format!("`--check` compares files, and `{path}` is not one")));
        }
        Ok(job.generate(request, out)?)
    }
}
