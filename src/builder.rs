//! The library's interface: generating from a build script.

use crate::diagnostics::{Diagnostic, Failed, Style, render};
use crate::options::{Algorithm, Options, ReportParts};
use crate::pipeline::{Job, Request};
use crate::support::files::{self, Destination};
use std::fmt;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The code that this process has written, each file with the input that it came from.
static BUILT: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());

/// Generates a parser from a `.y` file, or a lexer from a `.l` file. Each method is a flag of `gen`.
///
/// ```no_run
/// // build.rs
/// fn main() -> Result<(), lrgen::Error> {
///     lrgen::Builder::new("src/calc.y").build()?; // $OUT_DIR/calc.rs
///     Ok(())
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is generated until `build` is called"]
pub struct Builder {
    input: PathBuf,
    output: Option<PathBuf>,
    options: Options,
    warnings: Vec<String>,
    report: Option<String>,
    report_file: Option<PathBuf>,
    graph: Option<PathBuf>,
    html: Option<PathBuf>,
}

impl Builder {
    /// Starts from a grammar or a scanner. In a build script, paths are relative to the package.
    pub fn new(input: impl AsRef<Path>) -> Self {
        Self {
            input: input.as_ref().into(),
            output: None,
            options: Options::default(),
            warnings: Vec::new(),
            report: None,
            report_file: None,
            graph: None,
            html: None,
        }
    }

    /// `-o`: where to write the code. The default is the input's name with `.rs`, in `$OUT_DIR`.
    /// Of two inputs that would get one name, such as `a/parser.y` and `b/parser.y`, the second needs this.
    pub fn output(mut self, path: impl AsRef<Path>) -> Self {
        self.output = Some(path.as_ref().into());
        self
    }

    /// `--algorithm`: overrides `%define lr.type` and `%glr-parser`.
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.options.algorithm = Some(algorithm);
        self
    }

    /// `--lexer`: the grammar's scanner.
    pub fn lexer(mut self, path: impl AsRef<Path>) -> Self {
        self.options.lexer = Some(path.as_ref().into());
        self
    }

    /// `--tree`: ignores all user code and types, and makes the parser return a syntax tree.
    pub fn tree(mut self, on: bool) -> Self {
        self.options.tree = on;
        self
    }

    /// `--views`: as [`tree`](Self::tree), but the tree has typed views, and a scanner that is
    /// written in Rust keeps its code.
    pub fn views(mut self, on: bool) -> Self {
        self.options.views = on;
        self
    }

    /// `-t`: makes the parser print its shifts and reductions.
    pub fn trace(mut self, on: bool) -> Self {
        self.options.trace = on;
        self
    }

    /// `-D`: acts as `%define name value`, overriding the grammar's own.
    pub fn define(mut self, name: &str, value: &str) -> Self {
        self.options.defines.push((name.into(), value.into()));
        self
    }

    /// `-W`: takes a list such as `"all,error"` or `"no-other"`.
    pub fn warnings(mut self, flags: &str) -> Self {
        self.warnings.push(flags.into());
        self
    }

    /// `--max-states`: the limit on any automaton.
    pub fn max_states(mut self, limit: usize) -> Self {
        self.options.max_states = limit;
        self
    }

    /// `-i`: lets the patterns of a `.l` file ignore case.
    pub fn case_insensitive(mut self, on: bool) -> Self {
        self.options.case_insensitive = on;
        self
    }

    /// `-s`: makes text that a `.l` file does not match an error.
    pub fn nodefault(mut self, on: bool) -> Self {
        self.options.no_default_rule = on;
        self
    }

    /// `--report`: takes a list such as `"states"` or `"all"`. The report goes beside the code,
    /// with the extension `.output`.
    pub fn report(mut self, things: &str) -> Self {
        self.report = Some(things.into());
        self
    }

    /// `--report-file`: writes the report here.
    pub fn report_file(mut self, path: impl AsRef<Path>) -> Self {
        self.report_file = Some(path.as_ref().into());
        self
    }

    /// `--graph`: writes the automaton for Graphviz.
    pub fn graph(mut self, path: impl AsRef<Path>) -> Self {
        self.graph = Some(path.as_ref().into());
        self
    }

    /// `--html`: writes the report as one page.
    pub fn html(mut self, path: impl AsRef<Path>) -> Self {
        self.html = Some(path.as_ref().into());
        self
    }

    /// Generates the code and returns its path. A file that is up to date is left untouched.
    ///
    /// In a build script it tells Cargo which files to watch, and shows warnings as Cargo's.
    /// Elsewhere warnings go to standard error.
    ///
    /// # Errors
    ///
    /// If the input has an error or a file cannot be read or written. Earlier code stays as it was.
    pub fn build(&self) -> Result<PathBuf, Error> {
        self.run_and_report(false)
    }

    /// `--check`: writes nothing, and fails unless the files are what [`build`](Self::build) would
    /// write. With this in a test, a library can check its parser in and have lrgen as a
    /// dev-dependency, which its own users never compile.
    ///
    /// ```no_run
    /// fn the_parser_is_up_to_date() -> Result<(), lrgen::Error> {
    ///     let parser = lrgen::Builder::new("src/calc.y").output("src/parser.rs");
    ///     if std::env::var_os("UPDATE_PARSER").is_some() {
    ///         parser.build()?;
    ///     }
    ///     parser.check()
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// If the input has an error, or if a file is missing or differs in more than its line ends.
    pub fn check(&self) -> Result<(), Error> {
        self.run_and_report(true).map(drop)
    }

    fn run_and_report(&self, only_verify: bool) -> Result<PathBuf, Error> {
        let out_dir = std::env::var_os("OUT_DIR").map(PathBuf::from);
        let mut job = Job::default();
        job.options = self.options.clone();
        let in_build_script = out_dir.is_some() && std::env::var_os("TARGET").is_some();
        // Cargo obeys a build script's standard output, so no text of the grammar may go there.
        let stdout: &mut dyn io::Write =
            if in_build_script { &mut io::stderr() } else { &mut io::stdout() };
        let result = self.run(&mut job, out_dir.as_deref(), only_verify, stdout);

        if in_build_script {
            // A file that could not be read needs no watching: Cargo reruns a script that failed.
            for file in job.sources.files.iter() {
                println!("cargo:rerun-if-changed={}", watched(&file.path));
            }
            if let Some(code) = self.output.as_ref().filter(|_| only_verify) {
                println!("cargo:rerun-if-changed={}", watched(code));
            }
        }
        let diagnostics = job.diagnostics.take();
        let text: String = diagnostics
            .iter()
            .map(|diagnostic| render(diagnostic, &job.sources, Style::Plain))
            .collect();
        let summary = if only_verify { "lrgen's check failed" } else { "lrgen generated nothing" };
        let path = result.map_err(|Failed| Error { summary, text: text.trim_end().into() })?;
        for line in text.trim_end().lines() {
            if in_build_script { println!("cargo:warning={line}") } else { eprintln!("{line}") }
        }
        Ok(path)
    }

    fn run(
        &self,
        job: &mut Job,
        out_dir: Option<&Path>,
        only_verify: bool,
        stdout: &mut dyn io::Write,
    ) -> Result<PathBuf, Failed> {
        let diagnostics = &mut job.diagnostics;
        for flags in &self.warnings {
            diagnostics
                .policy
                .apply(flags)
                .map_err(|why| diagnostics.fail(Diagnostic::error(why)))?;
        }
        let things = self.report.as_deref().or(self.report_file.as_ref().map(|_| "states"));
        let report = ReportParts::read(things.unwrap_or("none"))
            .map_err(|why| diagnostics.fail(Diagnostic::error(why)))?;
        let default = out_dir.map(|folder| {
            folder.join(self.input.file_name().unwrap_or("parser".as_ref())).with_extension("rs")
        });
        let Some(code) = self.output.clone().or(default) else {
            let error = Diagnostic::error("there is no `OUT_DIR` to write to");
            return Err(diagnostics
                .fail(error.help("outside a build script, name the file with `Builder::output`")));
        };
        if !only_verify {
            self.claim(&code).map_err(|error| diagnostics.fail(*error))?;
        } else if matches!(Destination::of(&code), Destination::File(_)) {
            job.how_to_update = Some("`Builder::build` with the same settings writes it");
        } else {
            let error = Diagnostic::error(format!("{} is not a file to check", code.display()));
            return Err(diagnostics.fail(error.help("name the file with `Builder::output`")));
        }
        let request = Request {
            input: self.input.clone(),
            code: Some(code.clone()),
            report,
            report_file: self.report_file.clone().unwrap_or_else(|| code.with_extension("output")),
            graph: self.graph.clone(),
            html: self.html.clone(),
            only_verify,
        };
        job.generate(&request, stdout).map(|()| code)
    }

    /// Refuses to replace the code of another input by a name that nobody chose.
    fn claim(&self, code: &Path) -> Result<(), Box<Diagnostic>> {
        let target = files::resolve(code);
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = built.iter().position(|(earlier, _)| *earlier == target) {
            let other = &built[index].1;
            let is_other = files::resolve(other) != files::resolve(&self.input);
            if is_other && self.output.is_none() && target.exists() {
                let (other, input, code) = (other.display(), self.input.display(), code.display());
                let error = Diagnostic::error(format!(
                    "{other} and {input} would both be written to {code}"
                ));
                return Err(error
                    .help("give one of them another name with `Builder::output`")
                    .into());
            }
            built.remove(index);
        }
        built.push((target, self.input.clone()));
        Ok(())
    }
}

/// The path that Cargo should watch for `path`. Cargo reads trimmed lines of UTF-8, so if the name
/// would not survive that, it is given the nearest enclosing folder whose name does.
fn watched(path: &Path) -> &str {
    let is_plain =
        |name: &&str| !name.is_empty() && name.trim() == *name && !name.contains(['\n', '\r']);
    path.ancestors().filter_map(Path::to_str).find(is_plain).unwrap_or(".")
}

/// Why nothing was generated, or why a check failed. Both `Display` and `Debug` give the full
/// diagnostics, so that returning it from `main` or from a test prints them.
#[derive(Clone)]
pub struct Error {
    summary: &'static str,
    text: String,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n\n{}", self.summary, self.text)
    }
}

impl std::error::Error for Error {}
