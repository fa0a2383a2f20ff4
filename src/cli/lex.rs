//! `gen lex`.

use super::common::{ScannerFlags, Stop};
use super::line_ends::StrayReturns;
use crate::diagnostics::{Diagnostic, Span};
use crate::interpret::scan::{Decoder, Event, Interpreter, Log};
use crate::lexer::Scanner;
use crate::options::Purpose;
use crate::pipeline::{Job, is_scanner, shown};
use crate::runtime::lexer::trace;
use crate::support::visible::steers;
use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::ops::{ControlFlow, Range};
use std::path::{Path, PathBuf};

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
}

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    args.scanner.apply(&mut job.options);
    let scanner = scanner(job, args)?;
    job.warn_of_guesses(&scanner);
    job.diagnostics.check()?;
    let path = args.input.as_deref().unwrap_or(Path::new("-"));
    let mut input = job.open(path)?;
    print_tokens(job, &scanner, path, &mut input, out)
}

fn scanner(job: &mut Job, args: &Args) -> Result<Scanner, Stop> {
    let file = job.read_source(&args.file)?;
    if is_scanner(&args.file) {
        return Ok(job.scanner_alone(file, Purpose::Inspect)?);
    }
    let spec = job.grammar(file, Purpose::Inspect)?;
    job.scanner_of(&spec, Purpose::Inspect)?.ok_or_else(|| {
        let error = Diagnostic::error("this grammar has no lexer");
        job.diagnostics
            .fail(error.help("give its tokens patterns, or name a `.l` file with `--lexer`"))
            .into()
    })
}

/// A lexical error, with its range in the decoded text, and its line and offset in the input.
struct Fault {
    message: String,
    range: Range<usize>,
    line: usize,
    offset: usize,
}

fn print_tokens(
    job: &mut Job,
    scanner: &Scanner,
    path: &Path,
    input: &mut dyn Read,
    out: &mut dyn Write,
) -> Result<(), Stop> {
    let (log, out) = (RefCell::new(Log::default()), RefCell::new(out));
    let copies = RefCell::new(io::BufWriter::new(io::stderr().lock()));
    // Whoever types the input may be waiting for the tokens.
    let flush = || _ = (out.borrow_mut().flush(), copies.borrow_mut().flush());
    let (mut written, mut line_is_open) = (Ok(()), false);
    let (mut faults, mut errors, mut returns) = (Vec::<Fault>::new(), 0, StrayReturns::default());
    let (mut refused_return, mut has_token) = (None, false);
    let mut input = Decoder::new(input, scanner.bytes, &log, &flush);
    let outcome = Interpreter::new(scanner).run(&mut input, &mut |event, range, text| {
        let mut log = log.borrow_mut();
        let mut line = |name: &str| {
            let (start, end) = (log.offset(range.start), log.offset(range.end));
            has_token = true;
            written = writeln!(out.borrow_mut(), "{name}\t{start}\t{end}\t{}", escaped(text));
        };
        match event {
            Event::Token(token) => line(&scanner.lexicon.tokens[token].name),
            Event::Character(c) => line(&format!("{c:?}")),
            Event::Echo => {
                let _ = copies.borrow_mut().write_all(text);
                line_is_open = !text.ends_with(b"\n");
            }
            Event::Match(rule) => {
                if let Some(refused) = refused_return.take().filter(|_| text.starts_with(b"\n")) {
                    errors -= 1;
                    faults.truncate(errors);
                    returns.skip(refused);
                }
                if scanner.lexicon.settings.debug {
                    flush();
                    trace((rule != Span::NOWHERE).then(|| job.sources.line(rule)), text);
                }
                // A gathered token or a `DEDENT` may start far back, so with those the offsets are
                // forgotten only after a token has been printed.
                let looks_back = scanner.gathering.is_some() || scanner.layout.is_some();
                if !looks_back || std::mem::take(&mut has_token) {
                    log.forget(range.start);
                }
            }
            Event::Error(cause, line) => {
                refused_return = Some(range.clone()).filter(|_| text == b"\r" && !scanner.bytes);
                errors += 1;
                if errors <= MAX_ERRORS {
                    let offset = log.offset(range.start);
                    faults.push(Fault { message: cause.to_string(), range, line, offset });
                }
            }
        }
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    if line_is_open {
        let _ = copies.borrow_mut().write_all(b"\n");
    }
    let Log { head, first_guess, error, .. } = log.take();
    if let Some(error) = error {
        return Err(job.cannot_read(path, error).into());
    }
    // Messages can quote only the start of the input, which is all that has been kept.
    let head = if scanner.bytes { String::new() } else { String::from_utf8_lossy(&head).into() };
    let (file, kept) = (job.sources.next_id(), head.len());
    let place = |range: Range<usize>| {
        Some(Span::new(file, range.clone())).filter(|_| range.end <= kept && !scanner.bytes)
    };
    job.sources.add(shown(path).into(), head);
    if let Some((at, c)) = first_guess {
        job.warn_of_latin(place(at..at + c.len_utf8()).unwrap_or(Span::NOWHERE), c);
    }
    for Fault { message, range, line, offset } in faults {
        job.diagnostics.push(match place(range) {
            Some(span) => Diagnostic::error(message).at(span, "here"),
            None if scanner.bytes => Diagnostic::error(format!("{message} at offset {offset}")),
            None => Diagnostic::error(format!("{message} at offset {offset}, on line {line}")),
        });
    }
    returns.report_within(file, kept, &mut job.diagnostics);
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
                _ if steers(c) => out.extend(c.escape_unicode()),
                _ => out.push(c),
            }
        }
        out += &chunk.invalid().escape_ascii().to_string();
    }
    out
}
