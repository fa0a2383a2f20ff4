//! `gen cargo`: Cargo, with rustc's messages shown in the grammar.
//!
//! Cargo is asked for JSON. Until it says that the build has finished, its output is read line by
//! line; whatever follows comes from the tests or the program, and is passed on untouched.

mod channel;
mod fix;
mod invocation;
mod process;
mod relay;
mod summary;

use crate::diagnostics::{Diagnostic, Sources, Style, render};
use crate::rustc::message::text_of;
use channel::Channel;
use fix::Plan;
use invocation::Invocation;
use relay::Relay;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{ExitCode, ExitStatus};

/// Run Cargo, and show rustc's messages about generated code in the grammar itself
#[derive(clap::Args)]
pub struct Args {
    /// Cargo's command and its arguments: check, build, clippy, fix, test, run, bench or doc
    #[arg(required = true, trailing_var_arg = true, allow_hyphen_values = true)]
    #[arg(value_name = "ARGUMENTS")]
    words: Vec<OsString>,
}

pub fn run(Args { words }: Args) -> ExitCode {
    let outcome = match process::tie_to_parent() {
        true => process::become_cargo(&words).map(process::exit_code),
        false => start(&words),
    };
    outcome.unwrap_or_else(|error| {
        let error = Diagnostic::error(format!("cannot run cargo: {error}"));
        say(&error.help("`gen cargo` looks for it in `PATH`"));
        ExitCode::FAILURE
    })
}

fn start(words: &[OsString]) -> io::Result<ExitCode> {
    let invocation = match Invocation::read(words) {
        Ok(invocation) => invocation,
        Err(remark) => {
            remark.into_iter().for_each(|remark| say(&remark));
            return process::become_cargo(words).map(process::exit_code);
        }
    };
    let plan = invocation.without_fixing.as_ref().map(|words| Plan::new(&invocation, words));
    let plan = plan.transpose()?.unwrap_or_default();
    let status = supervise(&invocation, &plan)?;
    Ok(if plan.carry_out(&invocation) { process::exit_code(status) } else { ExitCode::FAILURE })
}

fn supervise(invocation: &Invocation, plan: &Plan) -> io::Result<ExitStatus> {
    // Cargo's own lines, rustc's messages and a program's two streams keep their order only if they
    // share one channel. That is possible unless standard output is in use and leads to another
    // place than standard error.
    let only_stderr = !invocation.format.json && !invocation.runs_programs;
    let is_shared = only_stderr || channel::streams_are_one();
    let channel = match only_stderr {
        true => Channel::leading_to(&io::stderr())?,
        false => Channel::leading_to(&io::stdout())?,
    };
    let mut cargo = process::cargo(&invocation.words);
    cargo.stdout(channel.writer()?);
    if is_shared {
        cargo.stderr(channel.writer()?);
        // Without a pseudo-terminal, Cargo uses colours only if it is told to.
        if !channel.is_terminal() && invocation.format.renders && invocation.format.look.colored {
            cargo.env("CARGO_TERM_COLOR", "always");
        }
    }
    let mut child = cargo.spawn()?;
    drop(cargo);
    process::forward_signals(&child);
    let rest: &mut dyn Write = if only_stderr { &mut io::stderr() } else { &mut io::stdout() };
    let mut relay = Relay::new(invocation, plan, rest);
    // If the output's reader has gone, Cargo or the program finds out for itself.
    let _ = channel.drain(&mut child, &mut |bytes| relay.take(bytes)).and_then(|()| relay.finish());
    child.wait()
}

/// The folder of the package that one of Cargo's messages is about.
fn package_of(event: &serde_json::Value) -> PathBuf {
    let manifest = Path::new(text_of(&event["manifest_path"]));
    manifest.parent().unwrap_or(manifest).to_owned()
}

fn say(diagnostic: &Diagnostic) {
    let _ =
        io::stderr().write_all(render(diagnostic, &Sources::default(), Style::Plain).as_bytes());
}
