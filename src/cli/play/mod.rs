//! `gen play`: a page in the browser on which a grammar and an input are edited side by side.
//!
//! The page owns the texts, and sends them with each question. The questions that it asks after
//! every keystroke go to the thread of [`parsing`], which keeps the tables of the latest grammar.
//! Those that may take long are answered by [`reports`], one at a time, so typing never waits for
//! them. Only [`files`] writes to the disk, and only [`server`] knows HTTP.

mod draft;
mod files;
mod parsing;
mod reports;
mod server;
mod steps;

use super::common::{ScannerFlags, Stop};
use super::workbench;
use crate::diagnostics::Diagnostic;
use crate::pipeline::{Job, job_thread};
use draft::{Draft, Flags};
use files::Files;
use parsing::Parsing;
use serde_json::{Value, json};
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Work on a grammar in the browser, and watch an input's tree as you type
#[derive(clap::Args)]
pub struct Args {
    /// The grammar; its actions may be in any language, and are not run [default: a sample]
    grammar: Option<PathBuf>,
    /// What to parse [default: a text that is never saved]
    input: Option<PathBuf>,
    /// The port on 127.0.0.1 [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Read the input as token names separated by white space
    #[arg(long)]
    tokens: bool,
    #[command(flatten)]
    scanner: ScannerFlags,
}

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    args.scanner.apply(&mut job.options);
    args.grammar.as_deref().map(workbench::refuse_scanner).transpose()?;
    let files = Files::open(args.grammar.as_deref(), args.input.as_deref(), &job.options);
    let files = files.map_err(|why| job.diagnostics.fail(Diagnostic::error(why)))?;
    let (options, policy) = (job.options.clone(), job.diagnostics.policy.clone());
    let playground = Playground::new(Flags { options, policy, reads_names: args.tokens }, files);
    let (address, server) = server::start(playground, args.port).map_err(|why| {
        let error = Diagnostic::error(format!("cannot serve the page: {why}"));
        job.diagnostics.fail(error.help("without `--port`, gen takes any free port"))
    })?;
    writeln!(out, "Open {address} in a browser; Ctrl-C stops the playground")?;
    out.flush()?;
    let _ = server.join();
    Err(job.diagnostics.fail(Diagnostic::error("the server has stopped")).into())
}

/// Answers each question as the server would, but without HTTP.
#[cfg(fuzzing)]
pub fn play_back(paths: [&std::path::Path; 2], max_states: usize, requests: Vec<(&str, Value)>) {
    let options = crate::options::Options { max_states, ..Default::default() };
    let Ok(files) = Files::open(Some(paths[0]), Some(paths[1]), &options) else { return };
    let flags = Flags { options, policy: Default::default(), reads_names: false };
    let playground = Playground::new(flags, files);
    for (question, request) in requests {
        assert!(!matches!(playground.answer(question, request), Err(Refusal::Fault)));
    }
}

struct Playground {
    flags: Flags,
    files: Mutex<Files>,
    parsing: Parsing,
    /// Held while one of the [`reports`] is made.
    slow_work: Mutex<()>,
    /// The latest HTML report, which the page shows in a frame.
    report: Mutex<String>,
}

/// Why a question gets no answer. The texts are for the user.
enum Refusal {
    Unknown,
    Malformed(String),
    TooLarge(String),
    /// A save is refused, as when the file has changed on disk.
    Unsaved(String),
    /// gen has panicked.
    Fault,
}

impl Playground {
    fn new(flags: Flags, files: Files) -> Self {
        let (files, parsing) = (Mutex::new(files), Parsing::start());
        Self { flags, files, parsing, slow_work: Mutex::default(), report: Mutex::default() }
    }

    fn answer(&self, question: &str, request: Value) -> Result<Value, Refusal> {
        let draft = || Draft::new(&request, &lock(&self.files), self.flags.clone());
        match question {
            "files" => Ok(lock(&self.files).news(&request["versions"])),
            "save" => lock(&self.files).save(&request["files"]),
            "parse" => self.parsing.ask(parsing::Question::Tree, draft()?, request),
            "steps" => self.parsing.ask(parsing::Question::Steps, draft()?, request),
            "hover" => self.parsing.ask(parsing::Question::Hover, draft()?, request),
            "check" => self.slowly(draft()?, reports::problems),
            "tables" => self.slowly(draft()?, reports::tables).map(Value::from),
            "report" => {
                let page = self.slowly(draft()?, reports::page)?;
                Ok(json!(page.map(|page| *lock(&self.report) = page).is_some()))
            }
            _ => Err(Refusal::Unknown),
        }
    }

    fn slowly<T: Send>(&self, draft: Draft, work: fn(&Draft) -> T) -> Result<T, Refusal> {
        let _turn = lock(&self.slow_work);
        std::thread::scope(|scope| {
            let thread = job_thread().spawn_scoped(scope, || work(&draft));
            thread.ok().and_then(|thread| thread.join().ok()).ok_or(Refusal::Fault)
        })
    }
}

/// Ignores poisoning: after a panic in one request the others must still work, above all a save.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
