//! `gen import`

use super::common::Stop;
use super::files::{is_file, with_suffix};
use crate::diagnostics::{Diagnostic, Failed};
use crate::import::import;
use crate::pipeline::{Job, Output};
use std::io::Write;
use std::path::PathBuf;

/// Turn a grammar for ANTLR 4 into one for gen
#[derive(clap::Args)]
pub struct Args {
    /// A combined grammar, or a lexer's and a parser's; those that they import are found beside them
    #[arg(value_name = "FILE.g4", required = true)]
    files: Vec<PathBuf>,
    /// The grammar to write; a lexer with modes goes beside it, as a `.l` file [default: the
    /// parser's file, with `.y`]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The rule for a whole input; may be repeated [default: the first that ends in EOF]
    #[arg(long, value_name = "RULE")]
    start: Vec<String>,
}

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    let mut outputs = import(job, &args.files, &args.start, args.output.as_deref())?;
    if outputs.len() > 1 && !is_file(&outputs[0].path) {
        let message = "this lexer needs a `.l` file beside the grammar, so `-o` must name a file";
        return Err(Stop::Usage(message.into()));
    }
    let mut copies = Vec::new();
    for output in &outputs {
        copies.extend(copy_of_old(job, output)?);
    }
    let notes = Vec::from_iter(copies.iter().map(|copy| {
        let old = copy.path.with_extension("");
        format!("what {} held before is kept as {}", old.display(), copy.path.display())
    }));
    outputs.splice(..0, copies);
    job.write(&outputs, out)?;
    notes.into_iter().for_each(|note| job.diagnostics.push(Diagnostic::remark(note)));
    Ok(())
}

/// People go on working in an imported grammar, so a second import must not wipe that out.
fn copy_of_old(job: &mut Job, Output { path, text }: &Output) -> Result<Option<Output>, Failed> {
    if !is_file(path) || !path.is_file() {
        return Ok(None);
    }
    let old = std::fs::read_to_string(path).map_err(|why| {
        let error = Diagnostic::error(format!("cannot keep a copy of {}: {why}", path.display()));
        job.diagnostics.fail(error.help("move it away, or choose another name for the output"))
    })?;
    if old.is_empty() || old == *text {
        return Ok(None);
    }
    let suffixes = [".old".into()].into_iter().chain((2..).map(|number| format!(".old{number}")));
    let mut names = suffixes.map(|suffix| with_suffix(path, &suffix));
    let free = names.find(|name| name.symlink_metadata().is_err());
    Ok(free.map(|path| Output { path, text: old }))
}
