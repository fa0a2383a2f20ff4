//! `gen lex`.

use super::common::{Common, ScannerFlags, Stop};
use super::line_ends::StrayReturns;
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::interpret::scan::{Event, Machine};
use crate::lexer::Scanner;
use crate::options::Purpose;
use crate::pipeline::{Job, is_scanner};
use crate::runtime::lexer::trace;
use std::io::{self, Write};
use std::ops::{ControlFlow, Range};
use std::path::PathBuf;
use std::process::ExitCode;

/// Errors past these are only counted.
const MAX_ERRORS: usize = 20;

/// Print the tokens of an input, one a line: name, start, end and text, separated by tabs
///
/// Text that the scanner copies, by ECHO or because no rule matches, goes to standard error.
#[derive(clap::Args)]
pub struct Args {
    /// A scanner (.l), or a grammar (.y) that has a lexer
    file: PathBuf,
    /// The text to scan [default: standard input]
    input: Option<PathBuf>,
    #[command(flatten)]
    scanner: ScannerFlags,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> ExitCode {
    args.common.run(|job, out| {
        args.scanner.apply(&mut job.options);
        let scanner = scanner(job, &args)?;
        job.warn_of_guesses(&scanner);
        job.diagnostics.check()?;
        let (bytes, file) = if scanner.bytes {
            (job.read_bytes(args.input.as_deref())?, None)
        } else {
            let file = job.read_input(args.input.as_deref())?;
            (job.sources.files[file].text.clone().into_bytes(), Some(file))
        };
        print_tokens(job, &scanner, &bytes, file, out)
    })
}

fn scanner(job: &mut Job, args: &Args) -> Result<Scanner, Stop> {
    let file = job.read_source(&args.file)?;
    if is_scanner(&args.file) {
        return Ok(job.scanner_alone(file, Purpose::Inspect)?);
    }
    let spec = job.grammar(file, Purpose::Inspect)?;
    job.scanner_of(&spec, file, Purpose::Inspect)?.ok_or_else(|| {
        let error = Diagnostic::error("this grammar has no lexer");
        job.diagnostics
            .fail(error.help("give its tokens patterns, or name a `.l` file with `--lexer`"))
            .into()
    })
}

fn print_tokens(
    job: &mut Job,
    scanner: &Scanner,
    input: &[u8],
    file: Option<FileId>,
    out: &mut dyn Write,
) -> Result<(), Stop> {
    let mut copies = io::BufWriter::new(io::stderr().lock());
    let (mut written, mut errors, mut line_is_open) = (Ok(()), 0, false);
    let mut returns = StrayReturns::default();
    let outcome = Machine::new(scanner).run(input, &mut |event, span: Range<usize>| {
        let text = &input[span.clone()];
        let mut line =
            |name: &str| writeln!(out, "{name}\t{}\t{}\t{}", span.start, span.end, escaped(text));
        match event {
            Event::Token(token) => written = line(&scanner.lexicon.tokens[token].name),
            Event::Character(c) => written = line(&format!("{c:?}")),
            Event::Echo => {
                let _ = copies.write_all(text);
                line_is_open = !text.ends_with(b"\n");
            }
            Event::Match(rule) if scanner.lexicon.settings.debug => {
                let _ = copies.flush();
                let line = (rule != Span::NOWHERE).then(|| job.sources.line(rule));
                trace(line, text);
            }
            Event::Match(_) => {}
            Event::Error(_) if file.is_some() && returns.skips(input, &span) => {}
            Event::Error(cause) => {
                errors += 1;
                if errors <= MAX_ERRORS {
                    job.diagnostics.push(match file {
                        Some(file) => {
                            Diagnostic::error(cause.to_string()).at(Span::new(file, span), "here")
                        }
                        None => Diagnostic::error(format!("{cause} at offset {}", span.start)),
                    });
                }
            }
        }
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    if line_is_open {
        let _ = copies.write_all(b"\n");
    }
    if let Some(file) = file {
        returns.report(file, &mut job.diagnostics);
    }
    if errors > MAX_ERRORS {
        job.diagnostics
            .push(Diagnostic::remark(format!("{} more errors are not shown", errors - MAX_ERRORS)));
    }
    outcome.map_err(|error| job.diagnostics.fail(*error))?;
    Ok(written?)
}

/// `text` without tabs, line ends, other controls and bytes that are not UTF-8.
fn escaped(text: &[u8]) -> String {
    let mut out = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\\' | '\0'..' ' | '\x7f' => out += &(c as u8).escape_ascii().to_string(),
                '\u{80}'..='\u{9f}' | '\u{2028}' | '\u{2029}' => out.extend(c.escape_unicode()),
                _ => out.push(c),
            }
        }
        out += &chunk.invalid().escape_ascii().to_string();
    }
    out
}
