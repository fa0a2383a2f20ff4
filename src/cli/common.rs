//! The flags that every command takes, and the code that runs a command and prints its diagnostics.

use crate::diagnostics::{Diagnostic, Failed, Sources, Style, WarningPolicy, render};
use crate::options::Options;
use crate::pipeline::Job;
use clap::ValueEnum;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
struct Common {
    /// Turn warnings on or off: all, none, error, CATEGORY, no-CATEGORY, error=CATEGORY
    #[arg(short = 'W', long = "warnings", value_name = "CATEGORY", value_parser = warning_flags)]
    warnings: Vec<String>,
    /// Act as `%define NAME VALUE`, overriding the grammar's own
    #[arg(
        short = 'D',
        long = "define",
        short_alias = 'F',
        alias = "force-define",
        value_name = "NAME[=VALUE]"
    )]
    defines: Vec<String>,
    /// Stop when an automaton has more states than this
    #[arg(long, value_name = "N", default_value_t = Options::default().max_states)]
    max_states: usize,
    /// How to print errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
    /// When to colour errors and warnings; alone, it means always
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: Color,
    /// Print the time that each stage took
    #[arg(long)]
    timings: bool,
}

// A command's own arguments, followed by the common ones. A doc comment here would replace the
// first line of every command's help.
#[derive(clap::Args)]
pub struct With<A: clap::Args> {
    #[command(flatten)]
    args: A,
    #[command(flatten)]
    common: Common,
}

impl<A: clap::Args> With<A> {
    pub fn run(self, command: fn(&A, &mut Job, &mut dyn Write) -> Result<(), Stop>) -> ExitCode {
        self.common.run(|job, out| command(&self.args, job, out))
    }
}

/// The flags of the commands that may need a scanner.
#[derive(clap::Args)]
#[command(next_help_heading = "Scanner options")]
pub struct ScannerFlags {
    /// The grammar's scanner, like `%lexer "FILE"`
    #[arg(long, value_name = "FILE")]
    lexer: Option<PathBuf>,
    /// Let a `.l` file's patterns ignore case
    #[arg(short = 'i', long)]
    case_insensitive: bool,
    /// Make text that a `.l` file does not match an error
    #[arg(short = 's', long)]
    nodefault: bool,
}

impl ScannerFlags {
    pub fn apply(&self, options: &mut Options) {
        options.lexer.clone_from(&self.lexer);
        options.case_insensitive = self.case_insensitive;
        options.no_default_rule = self.nodefault;
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum MessageFormat {
    Human,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Color {
    #[value(alias = "tty")]
    Auto,
    #[value(alias = "yes")]
    Always,
    #[value(alias = "no")]
    Never,
}

fn warning_flags(flags: &str) -> Result<String, String> {
    WarningPolicy::default().apply(flags).map(|()| flags.into())
}

/// Why a command stopped.
pub enum Stop {
    /// A fault in the grammar or the input, which the diagnostics describe.
    Failed,
    /// Flags that do not go together.
    Usage(String),
    /// Standard output could not be written.
    Output(io::Error),
}

impl From<Failed> for Stop {
    fn from(_: Failed) -> Self {
        Self::Failed
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl Common {
    /// Runs a command that writes to standard output, then prints its diagnostics.
    fn run(&self, command: impl FnOnce(&mut Job, &mut dyn Write) -> Result<(), Stop>) -> ExitCode {
        let mut job = self.job();
        let mut out = BufWriter::new(io::stdout().lock());
        let result = command(&mut job, &mut out);
        let flushed = out.flush().map_err(Stop::Output);

        let mut messages = String::new();
        if job.progress.is_some() {
            messages.push_str("\r\x1b[K");
        }
        for diagnostic in job.diagnostics.take() {
            messages.push_str(&render(&diagnostic, &job.sources, self.style()));
        }
        for (stage, time) in job.timings.iter().filter(|_| self.timings) {
            let milliseconds = time.as_secs_f64() * 1e3;
            messages.push_str(&match self.style() {
                Style::Json => {
                    let remark = Diagnostic::remark(format!("{stage}: {milliseconds:.1} ms"));
                    render(&remark, &job.sources, Style::Json)
                }
                _ => format!("{stage:<16}{milliseconds:>9.1} ms\n"),
            });
        }
        let _ = io::stderr().write_all(messages.as_bytes());
        match (result, job.diagnostics.check()) {
            (Err(stop @ Stop::Usage(_)), _) => exit_code(Err(stop), self.style()),
            (_, Err(Failed)) => ExitCode::FAILURE,
            (result, Ok(())) => exit_code(result.and(flushed), self.style()),
        }
    }

    fn job(&self) -> Job {
        let mut job = Job::default();
        for flags in &self.warnings {
            job.diagnostics.policy.apply(flags).expect("checked with the arguments");
        }
        for define in &self.defines {
            let (name, value) = define.split_once('=').unwrap_or((define, ""));
            job.options.defines.push((name.into(), value.into()));
        }
        job.options.max_states = self.max_states;
        if io::stderr().is_terminal() && self.style() != Style::Json {
            job.progress = Some(|states| {
                let _ = write!(io::stderr(), "\r{states} states so far\r");
            });
        }
        job
    }

    fn style(&self) -> Style {
        let wanted = || {
            io::stderr().is_terminal()
                && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        };
        match (self.message_format, self.color) {
            (MessageFormat::Json, _) => Style::Json,
            (_, Color::Always) => Style::Colored,
            (_, Color::Auto) if wanted() => Style::Colored,
            _ => Style::Plain,
        }
    }
}

/// Runs a command that reads nothing.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> ExitCode {
    exit_code(write(&mut io::stdout().lock()).map_err(Stop::Output), Style::Plain)
}

fn exit_code(result: Result<(), Stop>, style: Style) -> ExitCode {
    let (message, code) = match result {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Stop::Failed) => return ExitCode::FAILURE,
        Err(Stop::Output(error)) => (format!("cannot write to standard output: {error}"), 1),
        Err(Stop::Usage(message)) => (message, 2),
    };
    let message = render(&Diagnostic::error(message), &Sources::default(), style);
    let _ = writeln!(io::stderr(), "{}", message.trim_end());
    ExitCode::from(code)
}
