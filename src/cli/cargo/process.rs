//! Cargo as a child that lives and dies as if it were this process.
//!
//! `cargo run` becomes the program, so whoever stops `gen cargo run` means to stop that.

use std::ffi::OsString;
use std::io;
use std::process::{Child, Command, ExitCode, ExitStatus};

/// This environment variable marks a `gen cargo` whose only job is to become Cargo. It holds the
/// parent's process id.
const PARENT: &str = "LRGEN_CARGO_PARENT";

/// A command that runs Cargo with these arguments.
///
/// No process can pass on `SIGKILL`, but on Linux a child can ask to be killed with its parent. To
/// ask between `fork` and `exec` takes `unsafe`, so a second gen asks, and then becomes Cargo.
pub fn cargo(words: &[OsString]) -> Command {
    let itself = std::env::current_exe().ok().filter(|it| cfg!(target_os = "linux") && it.exists());
    let mut command = Command::new(itself.as_deref().unwrap_or("cargo".as_ref()));
    if itself.is_some() {
        command.arg("cargo").env(PARENT, std::process::id().to_string());
    }
    command.args(words);
    command
}

/// Whether this process is that second gen. If so, it will now be killed with its parent.
pub fn tie_to_parent() -> bool {
    let Some(_parent) = std::env::var_os(PARENT) else { return false };
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Signal, set_parent_process_death_signal};
        let _ = set_parent_process_death_signal(Some(Signal::KILL));
        if _parent != *std::os::unix::process::parent_id().to_string() {
            std::process::exit(1);
        }
    }
    true
}

/// Runs Cargo in the place of this process, where the system can.
pub fn become_cargo(words: &[OsString]) -> io::Result<ExitStatus> {
    let mut command = Command::new("cargo");
    command.args(words).env_remove(PARENT);
    #[cfg(unix)]
    return Err(std::os::unix::process::CommandExt::exec(&mut command));
    #[cfg(not(unix))]
    command.status()
}

/// From now on, a signal that would end this process goes to `child`. A program that survives it
/// still needs its output passed on, and otherwise it ends, and this process with it.
///
/// Call this after the child has started, so that the child still ignores the signals that `nohup`
/// has made this process ignore.
#[cfg(unix)]
pub fn forward_signals(child: &Child) {
    use rustix::process::{Pid, Signal, kill_process};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2};
    use signal_hook::iterator::{SignalsInfo, exfiltrator::WithRawSiginfo};
    use std::io::IsTerminal;

    let all = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2];
    let Ok(mut signals) = SignalsInfo::<WithRawSiginfo>::new(all) else { return };
    let child = Pid::from_child(child);
    std::thread::spawn(move || {
        for info in &mut signals {
            // A terminal sends these to every process of the job. On Linux, a positive code shows
            // that the kernel sent the signal, and no other process.
            let is_typed = matches!(info.si_signo, SIGINT | SIGQUIT)
                && if cfg!(target_os = "linux") {
                    info.si_code > 0
                } else {
                    io::stdin().is_terminal()
                };
            if let Some(signal) = Signal::from_named_raw(info.si_signo).filter(|_| !is_typed) {
                let _ = kill_process(child, signal);
            }
        }
    });
}

#[cfg(not(unix))]
pub fn forward_signals(_: &Child) {}

/// If a signal has asked Cargo to end, this process ends by it too, so that a shell's loop stops.
/// After any other signal, the status is the one that a shell would give.
pub fn exit_code(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
        if matches!(signal, SIGHUP | SIGINT | SIGTERM) {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        return ExitCode::from(128 + signal as u8);
    }
    // On Windows, a status has more bits than an `ExitCode`.
    let code = status.code().unwrap_or(1);
    u8::try_from(code).map_or_else(|_| std::process::exit(code), ExitCode::from)
}
