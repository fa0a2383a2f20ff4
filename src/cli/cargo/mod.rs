//! `gen cargo`: Cargo, with rustc's messages shown in the grammar.
//!
//! Cargo is asked for JSON. Until it says that the build has finished, its output is read line by
//! line; whatever follows comes from the tests or the program, and is passed on untouched.

mod channel;
mod invocation;
mod relay;

use crate::diagnostics::{Diagnostic, Sources, Style, render};
use channel::Channel;
use invocation::Invocation;
use relay::Relay;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::{Command, ExitCode, ExitStatus};

/// Run Cargo, and show rustc's messages about generated code in the grammar itself
#[derive(clap::Args)]
pub struct Args {
    /// Cargo's command and its arguments: check, build, clippy, test, run, bench or doc
    #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true)]
    #[arg(value_name = "ARGUMENTS")]
    words: Vec<OsString>,
}

pub fn run(Args { words }: Args) -> ExitCode {
    leave_interrupts_to_cargo();
    let status = match Invocation::read(&words) {
        Ok(invocation) => supervise(&invocation),
        Err(remark) => {
            remark.into_iter().for_each(|remark| say(&remark));
            Command::new("cargo").args(&words).status()
        }
    };
    status.map_or_else(
        |error| {
            let error = Diagnostic::error(format!("cannot run cargo: {error}"));
            say(&error.help("`gen cargo` looks for it in `PATH`"));
            ExitCode::FAILURE
        },
        exit_code,
    )
}

fn supervise(invocation: &Invocation) -> io::Result<ExitStatus> {
    // Cargo's own lines and rustc's messages keep their order only if they take one way. They can,
    // unless something has to reach standard output and standard error apart.
    let is_terminal = [io::stdout().is_terminal(), io::stderr().is_terminal()];
    let only_stderr = !invocation.format.json && !invocation.runs_programs;
    let is_shared = only_stderr || !invocation.format.json && is_terminal == [true, true];
    let channel = match only_stderr {
        true => Channel::leading_to(&io::stderr())?,
        false => Channel::leading_to(&io::stdout())?,
    };
    let mut cargo = Command::new("cargo");
    cargo.args(&invocation.words).stdout(channel.writer()?);
    if is_shared {
        cargo.stderr(channel.writer()?);
        // Where no pseudo-terminal is to be had, Cargo has to be told.
        if !channel.is_terminal() && invocation.format.look.colored {
            cargo.env("CARGO_TERM_COLOR", "always");
        }
    }
    let mut child = cargo.spawn()?;
    drop(cargo);
    let rest: &mut dyn Write = if only_stderr { &mut io::stderr() } else { &mut io::stdout() };
    let mut relay = Relay::new(invocation, rest);
    // If the output's reader has gone, Cargo or the program finds out for itself.
    let _ = channel.drain(&mut child, &mut |bytes| relay.take(bytes)).and_then(|()| relay.finish());
    child.wait()
}

/// Control-C reaches every process of the job. A program that survives it still needs its output
/// passed on, and otherwise Cargo ends, and this process with it.
fn leave_interrupts_to_cargo() {
    #[cfg(unix)]
    if io::stdin().is_terminal() {
        let unread = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
        let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, unread);
    }
}

/// After a signal, the status is the one that a shell would give.
fn exit_code(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return ExitCode::from(128 + signal as u8);
    }
    // On Windows, a status has more bits than an `ExitCode`.
    let code = status.code().unwrap_or(1);
    u8::try_from(code).map_or_else(|_| std::process::exit(code), ExitCode::from)
}

fn say(diagnostic: &Diagnostic) {
    let _ =
        io::stderr().write_all(render(diagnostic, &Sources::default(), Style::Plain).as_bytes());
}
