//! Turns a grammar for ANTLR 4 into one for lrgen, whose trees are the same.

mod check;
mod files;
mod lexer;
mod names;
mod operators;
mod reader;
mod sets;
mod start;
mod syntax;
mod vocabulary;
mod write;

use crate::diagnostics::{Diagnostic, Failed, Warning};
use crate::format::format;
use crate::pipeline::{Job, Output};
use lexer::Lexer;
use std::path::{Path, PathBuf};
use write::Writer;

/// Returns the `.y` file, and then the `.l` file if there is one. By default they go beside the
/// parser's `.g4` file. If `starts` is empty, the start rule is guessed.
pub fn import(
    job: &mut Job,
    inputs: &[PathBuf],
    starts: &[String],
    output: Option<&Path>,
) -> Result<Vec<Output>, Failed> {
    let (mut grammar, main) = files::load(job, inputs)?;
    let diagnostics = &mut job.diagnostics;
    check::check(&mut grammar, diagnostics)?;
    let lexer = Lexer::new(&grammar, diagnostics)?;
    let starts = start::choose(&grammar, starts, diagnostics)?;
    start::drop_final_eof(&mut grammar);
    let inline = vocabulary::write_out_sets(&mut grammar, &lexer, diagnostics);
    let reachable = start::reachable(&grammar, &starts);
    let precedence = operators::rank(&mut grammar, &lexer, &reachable);
    diagnostics.check()?;

    let writer = Writer::new(&grammar, &lexer, &precedence);
    let path = match output {
        Some(path) => path.to_owned(),
        None if inputs.iter().any(|input| input == Path::new("-")) => "-".into(),
        None => main.with_extension("y"),
    };
    let scanner =
        writer.scanner_if_needed().map(|text| Output { path: path.with_extension("l"), text });
    let scanner_name = scanner.as_ref().and_then(|it| it.path.file_name());
    let scanner_name = scanner_name.map(|name| name.to_string_lossy());
    let text = formatted(job, writer.grammar(&starts, &inline, scanner_name.as_deref()))?;
    Ok([Output { path, text }].into_iter().chain(scanner).collect())
}

/// This fails where the result passes one of the limits on a `.y` file.
fn formatted(job: &mut Job, text: String) -> Result<String, Failed> {
    let file = job.sources.add("<imported>".into(), text);
    let fix = format(&job.sources.files[file].text, file, &mut job.diagnostics)?;
    Ok(String::from_utf8_lossy(&fix.saved_bytes(file, &job.sources)).into())
}

/// Says that something is not carried over as it is.
fn warning(message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(Warning::Other, message)
}
