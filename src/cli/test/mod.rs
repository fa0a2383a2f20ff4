//! `gen test`: inputs, each with a record of its errors and its tree beside it.

mod coverage;
mod difference;
mod record;

use super::common::{ScannerFlags, Stop};
use super::files::with_suffix;
use super::parse::{Choice, Reading, Recovering};
use super::workbench::{self, StartFlag};
use crate::diagnostics::{Diagnostic, Failed, Warning};
use crate::interpret::parse::trace::Trace;
use crate::pipeline::Job;
use crate::support::files::{self, Staged};
use crate::support::visible::Visible;
use coverage::Coverage;
use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const EXTENSION: &str = "tree";

/// Where a line of progress cannot overwrite the last, as in a log, one is printed after this many
/// inputs.
const PROGRESS_STRIDE: usize = 100;

/// Compare the errors and trees of inputs with the `.tree` files beside them
#[derive(clap::Args)]
pub struct Args {
    /// The grammar; its actions may be in any language, and are not run
    grammar: PathBuf,
    /// The inputs, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Write the `.tree` files that are missing or differ
    #[arg(long)]
    update: bool,
    /// Of an input with errors, compare only the line of the first
    #[arg(long)]
    loose: bool,
    /// Read the inputs as token names separated by white space
    #[arg(long)]
    tokens: bool,
    #[command(flatten)]
    start: StartFlag,
    #[command(flatten)]
    scanner: ScannerFlags,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Passed,
    Written,
    Failed,
}

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    let out = &mut Visible(&mut Unbroken(out));
    args.scanner.apply(&mut job.options);
    let spec = workbench::load(job, &args.grammar)?;
    let start = args.start.rule(&spec.grammar)?;
    let mut scanner = None;
    let reading = Reading::by_flag(job, &spec, args.tokens, &mut scanner)?;
    let parser = Recovering::new(job, (&spec, start), Choice::GENERATED, reading)?;
    job.diagnostics.check()?;

    let inputs = inputs(job, &args.paths)?;
    let mut coverage = Coverage::new(&spec.grammar);
    let mut outcomes = Vec::new();
    for input in &inputs {
        show_progress(job, outcomes.len(), inputs.len(), out)?;
        let record = parser.parse(job, input, (0, &mut Trace::default()), |job, parse| {
            record::write(&parser, &job.sources, parse, &mut |rule| coverage.note(rule))
        });
        if job.progress.is_some() {
            let _ = write!(io::stderr(), "\r\x1b[K");
        }
        outcomes.push(match record {
            Ok(record) => judge(args, job, input, &record, out)?,
            Err(Failed) => Outcome::Failed,
        });
        out.flush()?;
    }

    let count = |wanted| outcomes.iter().filter(|&&outcome| outcome == wanted).count();
    let (passed, failed) = (count(Outcome::Passed), count(Outcome::Failed));
    write!(out, "{passed} passed, {failed} failed")?;
    if args.update {
        write!(out, ", {} written", count(Outcome::Written))?;
    } else if failed > 0 {
        write!(out, "; `--update` records what the parser does now")?;
    }
    writeln!(out)?;
    coverage.write(&job.sources, out)?;
    if failed == 0 { Ok(()) } else { Err(Stop::Failed) }
}

/// Compares `new` with the record beside `input`, and says how they differ or writes it.
fn judge(
    args: &Args,
    job: &mut Job,
    input: &Path,
    new: &str,
    out: &mut dyn Write,
) -> io::Result<Outcome> {
    let path = record_of(input);
    let saved = match std::fs::read(&path) {
        Ok(bytes) => Some(String::from_utf8_lossy(&bytes).into_owned()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => {
            job.cannot_read(&path, error);
            return Ok(Outcome::Failed);
        }
    };
    match saved.as_deref().map(record::normalized) {
        Some(old) if old == new || args.loose && record::agree_loosely(&old, new) => {
            return Ok(Outcome::Passed);
        }
        _ if args.update => {}
        Some(old) => {
            writeln!(out, "FAILED {}: it differs from {}", input.display(), path.display())?;
            difference::write(&old, new, out)?;
            return Ok(Outcome::Failed);
        }
        None => {
            writeln!(out, "FAILED {}: there is no {}", input.display(), path.display())?;
            difference::write("", new, out)?;
            return Ok(Outcome::Failed);
        }
    }
    let line_end = if saved.is_some_and(|text| text.contains("\r\n")) { "\r\n" } else { "\n" };
    let text = new.replace('\n', line_end);
    if let Err(why) = Staged::new(&path, text.as_bytes()).and_then(Staged::commit) {
        job.diagnostics.push(Diagnostic::error(format!("cannot write {}: {why}", path.display())));
        return Ok(Outcome::Failed);
    }
    writeln!(out, "wrote {}", path.display())?;
    Ok(Outcome::Written)
}

/// The input's own extension stays, so that `a.c` and `a.h` have a record each.
fn record_of(input: &Path) -> PathBuf {
    with_suffix(input, &format!(".{EXTENSION}"))
}

/// The files that `paths` name, each once. A folder stands for the files in and below it, but for
/// hidden ones, records and the grammar's own.
fn inputs(job: &mut Job, paths: &[PathBuf]) -> Result<Vec<PathBuf>, Stop> {
    let own = job.sources.files.iter().map(|file| files::resolve(&file.path));
    let mut seen = BTreeSet::from_iter(own);
    let (mut pending, mut inputs) = (Vec::from_iter(paths.iter().rev().cloned()), Vec::new());
    while let Some(path) = pending.pop() {
        let kind = path.metadata().map_err(|error| job.cannot_read(&path, error))?;
        if !seen.insert(files::resolve(&path)) {
            continue;
        }
        if kind.is_dir() {
            let entries = entries(&path).map_err(|why| {
                let message = format!("cannot read the folder {}: {why}", path.display());
                job.diagnostics.fail(Diagnostic::error(message))
            })?;
            pending.extend(entries.into_iter().rev());
        } else if !kind.is_file() {
            let message = format!("cannot test {}: it is no plain file", path.display());
            return Err(job.diagnostics.fail(Diagnostic::error(message)).into());
        } else if path.extension().is_none_or(|extension| extension != EXTENSION) {
            inputs.push(path);
        } else if !path.with_extension("").exists() {
            let message = format!("{} is the record of no input", path.display());
            let help = format!("delete it, or bring back {}", path.with_extension("").display());
            job.diagnostics.push(Diagnostic::warning(Warning::Hint, message).help(help));
        }
    }
    if inputs.is_empty() {
        let error = Diagnostic::error("there is no input to test")
            .help("name the inputs or their folder, and not their `.tree` files");
        return Err(job.diagnostics.fail(error).into());
    }
    Ok(inputs)
}

fn entries(folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
    let is_hidden =
        |entry: &std::fs::DirEntry| entry.file_name().to_string_lossy().starts_with('.');
    let entries = folder.read_dir()?.filter(|entry| !entry.as_ref().is_ok_and(is_hidden));
    entries.map(|entry| Ok(entry?.path())).collect()
}

fn show_progress(job: &Job, done: usize, total: usize, out: &mut dyn Write) -> io::Result<()> {
    if job.progress.is_some() {
        let _ = write!(io::stderr(), "{done} of {total} inputs");
    } else if done > 0 && done.is_multiple_of(PROGRESS_STRIDE) {
        writeln!(out, "{done} of {total} inputs")?;
    }
    out.flush()
}

/// A writer that ignores a broken pipe. Other commands end with success when their reader stops
/// early, but here that would hide a failed test, so the run goes on without its output.
struct Unbroken<'a>(&'a mut dyn Write);

impl Write for Unbroken<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).or_else(|error| unless_broken(error).map(|()| bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().or_else(unless_broken)
    }
}

fn unless_broken(error: io::Error) -> io::Result<()> {
    if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
}
