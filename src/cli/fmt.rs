//! `gen fmt`

use super::common::Stop;
use super::files::rewrite;
use crate::diagnostics::Diagnostic;
use crate::format::format;
use crate::pipeline::{Job, is_scanner};
use std::io::Write;
use std::path::{Path, PathBuf};

/// Format grammars in place
#[derive(clap::Args)]
pub struct Args {
    /// The grammars; `-` formats standard input to standard output
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Change nothing, and exit with 1 if a file is not formatted
    #[arg(long)]
    check: bool,
}

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    for path in &args.files {
        match format_file(job, path, args.check, out) {
            // The error is among the diagnostics, and the other files are still formatted.
            Ok(()) | Err(Stop::Failed) => {}
            stop => return stop,
        }
    }
    Ok(())
}

fn format_file(job: &mut Job, path: &Path, check: bool, out: &mut dyn Write) -> Result<(), Stop> {
    if is_scanner(path) {
        let error = Diagnostic::error(format!("{} is a scanner, not a grammar", path.display()));
        let help = "in flex's format white space has meaning, so `gen fmt` leaves it alone";
        return Err(job.diagnostics.fail(error.help(help)).into());
    }
    let file = job.read_source(path)?;
    let source = &job.sources.files[file];
    let fix = format(&source.text, file, &mut job.diagnostics)?;
    if check {
        let Some(first) = fix.edits.first() else { return Ok(()) };
        let error = Diagnostic::error(format!("{} is not formatted", source.path.display()))
            .at(first.span, "the first difference")
            .help("`gen fmt` without `--check` formats it");
        return Err(job.diagnostics.fail(error).into());
    }
    let bytes = fix.saved_bytes(file, &job.sources);
    if path == Path::new("-") {
        return Ok(out.write_all(&bytes)?);
    }
    if !fix.edits.is_empty() {
        rewrite(path, &bytes).map_err(|why| {
            let error = Diagnostic::error(format!("cannot write {}: {why}", path.display()));
            job.diagnostics.fail(error)
        })?;
    }
    Ok(())
}
