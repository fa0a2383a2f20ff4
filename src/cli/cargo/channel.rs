//! The channel through which this process reads Cargo's output.
//!
//! If the output goes on to a terminal, the channel is a pseudo-terminal, and otherwise a pipe.
//! Cargo then draws its progress bar, and tests and programs use colours, just as they would
//! without gen.

use std::io::{self, IsTerminal, Read};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// After the channel has been silent for this long, gen checks whether Cargo has ended.
const PATIENCE: Duration = Duration::from_millis(500);

#[cfg(unix)]
type End = std::os::fd::OwnedFd;
#[cfg(windows)]
type End = std::os::windows::io::OwnedHandle;

/// Standard output or standard error.
#[cfg(unix)]
pub trait Stream: IsTerminal + std::os::fd::AsFd {}
#[cfg(not(unix))]
pub trait Stream: IsTerminal {}
impl Stream for io::Stdout {}
impl Stream for io::Stderr {}

/// Whether standard output and standard error lead to one place, as after `2>&1`.
#[cfg(unix)]
pub fn streams_are_one() -> bool {
    let identities = [rustix::fs::fstat(io::stdout()), rustix::fs::fstat(io::stderr())];
    let [out, error] = identities.map(|found| found.ok().map(|it| (it.st_dev, it.st_ino)));
    out.is_some() && out == error
}

#[cfg(not(unix))]
pub fn streams_are_one() -> bool {
    io::stdout().is_terminal() && io::stderr().is_terminal()
}

pub struct Channel {
    reader: std::fs::File,
    writer: End,
}

impl Channel {
    pub fn leading_to(stream: &impl Stream) -> io::Result<Self> {
        let terminal = if stream.is_terminal() { pseudo_terminal(stream).ok() } else { None };
        let (reader, writer) = match terminal {
            Some(ends) => ends,
            None => io::pipe().map(|(reader, writer)| (reader.into(), writer.into()))?,
        };
        Ok(Self { reader: reader.into(), writer })
    }

    pub fn is_terminal(&self) -> bool {
        self.writer.is_terminal()
    }

    pub fn writer(&self) -> io::Result<Stdio> {
        Ok(self.writer.try_clone()?.into())
    }

    /// Gives `take` all that comes, until the channel is closed or Cargo has ended. A server that a
    /// test leaves behind may keep it open for ever.
    pub fn drain(
        self,
        cargo: &mut Child,
        take: &mut dyn FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let Self { mut reader, writer } = self;
        drop(writer);
        let (sender, receiver) = mpsc::sync_channel(16);
        std::thread::spawn(move || {
            let mut buffer = vec![0; 1 << 16];
            loop {
                match reader.read(&mut buffer) {
                    Ok(length @ 1..) if sender.send(buffer[..length].to_vec()).is_ok() => {}
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    // A pseudo-terminal ends with an error.
                    _ => return,
                }
            }
        });
        let mut has_ended = false;
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(bytes) => take(&bytes)?,
                Err(RecvTimeoutError::Timeout) if !has_ended => {
                    has_ended = cargo.try_wait()?.is_some()
                }
                Err(_) => return Ok(()),
            }
        }
    }
}

/// Opens a pseudo-terminal of the real one's size, and returns its reader and its writer. It does
/// not translate line ends, since the real one will.
#[cfg(unix)]
fn pseudo_terminal(real: &impl Stream) -> io::Result<(End, End)> {
    use rustix::fs::{Mode, OFlags};
    use rustix::pty::{self, OpenptFlags};
    use rustix::termios::{self, OptionalActions, OutputModes};

    let reader = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&reader, rustix::io::FdFlags::CLOEXEC)?;
    pty::grantpt(&reader)?;
    pty::unlockpt(&reader)?;
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let writer = rustix::fs::open(pty::ptsname(&reader, Vec::new())?, flags, Mode::empty())?;
    let mut modes = termios::tcgetattr(&writer)?;
    modes.output_modes.remove(OutputModes::OPOST);
    termios::tcsetattr(&writer, OptionalActions::Now, &modes)?;
    termios::tcsetwinsize(&writer, termios::tcgetwinsize(real)?)?;
    Ok((reader, writer))
}

#[cfg(not(unix))]
fn pseudo_terminal(_: &impl Stream) -> io::Result<(End, End)> {
    Err(io::ErrorKind::Unsupported.into())
}
