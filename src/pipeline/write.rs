//! Putting the outputs in their places, or checking that they are there.

use super::Job;
use crate::diagnostics::{Diagnostic, Failed};
use crate::support::collect::CollectVec;
use crate::support::files::{self, Destination, Staged};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub struct Output {
    /// `-` is standard output.
    pub path: PathBuf,
    pub text: String,
}

impl Job {
    /// Writes all of the outputs or, as far as the file system allows, none.
    pub fn write(&mut self, outputs: &[Output], stdout: &mut dyn Write) -> Result<(), Failed> {
        let inputs: Vec<PathBuf> =
            self.sources.files.iter().map(|file| files::resolve(&file.path)).collect_vec();
        let (mut targets, mut staged, mut streams) = (Vec::new(), Vec::new(), Vec::new());
        for output @ Output { path, text } in outputs {
            let target = match Destination::of(path) {
                Destination::File(target) => target,
                stream => {
                    streams.push((stream, output));
                    continue;
                }
            };
            if inputs.contains(&target) || targets.contains(&target) {
                let why = match inputs.contains(&target) {
                    true => "it is an input",
                    false => "two outputs have this name",
                };
                let error = cannot_write(path, &why).help("choose another name for the output");
                return Err(self.diagnostics.fail(error));
            }
            targets.push(target);
            let file = Staged::new(path, text.as_bytes());
            staged
                .push((path, file.map_err(|why| self.diagnostics.fail(cannot_write(path, &why)))?));
        }
        for (stream, Output { path, text }) in streams {
            let written = match stream {
                Destination::Stream(stream) => files::append(&stream, text),
                Destination::StandardError => io::stderr().write_all(text.as_bytes()),
                _ => stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()),
            };
            // A reader that has had enough, as `head` soon has, is no fault.
            if let Some(why) = written.err().filter(|why| why.kind() != io::ErrorKind::BrokenPipe) {
                let path =
                    if path == Path::new("-") { Path::new("to standard output") } else { path };
                return Err(self.diagnostics.fail(cannot_write(path, &why)));
            }
        }
        for (path, file) in staged {
            file.commit().map_err(|why| self.diagnostics.fail(cannot_write(path, &why)))?;
        }
        Ok(())
    }

    /// Fails unless each output's file holds its text. Line ends may differ, since Git changes
    /// them on Windows and rustc reads both kinds alike.
    pub(super) fn verify(&mut self, outputs: &[Output]) -> Result<(), Failed> {
        for Output { path, text } in outputs {
            let name = path.display();
            let error = match read_at_most(path, 2 * text.len() + 1) {
                Ok(found) => match first_difference(&found, text.as_bytes()) {
                    None => continue,
                    Some(line) => Diagnostic::error(format!("{name} is out of date"))
                        .note(format!("from line {line} on, it is not what gen would write")),
                },
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    Diagnostic::error(format!("{name} does not exist"))
                }
                Err(error) => Diagnostic::error(format!("cannot read {name}: {error}")),
            };
            let hint = self.how_to_update.unwrap_or("run the same command without `--check`");
            self.diagnostics.push(error.help(hint));
        }
        self.diagnostics.check()
    }
}

fn cannot_write(path: &Path, why: &dyn Display) -> Diagnostic {
    Diagnostic::error(format!("cannot write {}: {why}", path.display()))
}

fn read_at_most(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    io::Read::read_to_end(
        &mut io::Read::take(std::fs::File::open(path)?, limit as u64),
        &mut bytes,
    )?;
    Ok(bytes)
}

/// The number of the first line that differs.
fn first_difference(found: &[u8], wanted: &[u8]) -> Option<usize> {
    fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
        text.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line))
    }
    let (mut found, mut wanted) = (lines(found), lines(wanted));
    let mut number = 0;
    loop {
        number += 1;
        match (found.next(), wanted.next()) {
            (None, None) => return None,
            (a, b) if a != b => return Some(number),
            _ => {}
        }
    }
}
