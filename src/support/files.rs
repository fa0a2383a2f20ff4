//! Writing files so that none is ever lost or left half written.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Linux gives up on a chain of more symbolic links too.
const MAX_LINKS: usize = 40;

/// What writing to a path means.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    /// `-`, or a path such as `/dev/stdout`.
    StandardOutput,
    StandardError,
    /// A device, a pipe, or a file that the process has been given open, such as `/dev/fd/3`.
    /// Replacing it would cut off whoever else holds it.
    Stream(PathBuf),
    /// A file, which need not exist yet, by its [`resolve`]d path.
    File(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> Self {
        if path == Path::new("-") {
            return Self::StandardOutput;
        }
        // `/dev/stdout` leads through `/proc/self/fd/1` to whatever the shell has opened, so the
        // links are followed one by one, to see the descriptor on the way.
        let own = Path::new("/dev/fd").canonicalize().ok();
        for link in links(path) {
            if own.is_some() && link.parent() == own.as_deref() {
                return match link.file_name().and_then(|name| name.to_str()) {
                    Some("1") => Self::StandardOutput,
                    Some("2") => Self::StandardError,
                    _ => Self::Stream(link),
                };
            }
        }
        match fs::metadata(path) {
            Ok(found) if !found.is_file() && !found.is_dir() => Self::Stream(path.into()),
            _ => Self::File(resolve(path)),
        }
    }
}

/// One spelling for all paths to a file, which need not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().ok().or_else(|| links(path).last()).unwrap_or_else(|| path.into())
}

/// `path`, and then what each symbolic link names, with their folders resolved.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let in_folder = |path: &Path| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new(".")).canonicalize().ok();
        folder.zip(path.file_name()).map_or(path.into(), |(folder, name)| folder.join(name))
    };
    let follow =
        move |link: &PathBuf| Some(in_folder(&link.parent()?.join(link.read_link().ok()?)));
    std::iter::successors(Some(in_folder(path)), follow).take(MAX_LINKS)
}

/// Adds `contents` to what a stream has been given so far.
pub fn append(stream: &Path, contents: &str) -> io::Result<()> {
    File::options().append(true).open(stream)?.write_all(contents.as_bytes())
}

/// New contents for a file, written beside it. Dropping it leaves the file as it was.
pub struct Staged<'a> {
    target: PathBuf,
    contents: &'a [u8],
    stage: Stage,
}

enum Stage {
    Done,
    Beside(PathBuf),
    /// The file may be written, but its folder takes no new one.
    InPlace,
}

impl<'a> Staged<'a> {
    /// A file that holds `contents` already keeps its time stamp. A symbolic link stays a link.
    pub fn new(path: &Path, contents: &'a [u8]) -> io::Result<Self> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let mut staged = Self { target: resolve(path), contents, stage: Stage::Done };
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let old = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
            _ if names_folder => return Err(io::Error::other("it names a folder")),
            Ok(old) if old.len() == contents.len() as u64 && starts_with(path, contents) => {
                return Ok(staged);
            }
            Ok(old) if old.permissions().readonly() => {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
            }
            // Renaming asks only the folder, so the file's own permission is tried here.
            Ok(old) => File::options().write(true).open(path).map(|_| Some(old))?,
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // The name is short, since the target's may be as long as a name can be.
        let (temporary, created) = loop {
            let count = COUNT.fetch_add(1, Ordering::Relaxed);
            let name = format!(".lrgen-{}-{count}.tmp", std::process::id());
            let temporary = staged.target.with_file_name(name);
            match File::create_new(&temporary) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                created => break (temporary, created),
            }
        };
        match created {
            Ok(mut file) => {
                staged.stage = Stage::Beside(temporary);
                file.write_all(contents)?;
                old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(io::Error::new(ErrorKind::NotFound, "its folder does not exist"));
            }
            Err(error) if old.is_some() && error.kind() == ErrorKind::PermissionDenied => {
                staged.stage = Stage::InPlace;
            }
            Err(error) => return Err(error),
        }
        Ok(staged)
    }

    pub fn commit(mut self) -> io::Result<()> {
        match &self.stage {
            Stage::Done => Ok(()),
            Stage::InPlace => fs::write(&self.target, self.contents),
            Stage::Beside(temporary) => match fs::rename(temporary, &self.target) {
                // A file that is mounted by itself, as into a container, cannot be replaced.
                Err(error) if error.kind() == ErrorKind::ResourceBusy => {
                    fs::write(&self.target, self.contents)
                }
                renamed => renamed.map(|()| self.stage = Stage::Done),
            },
        }
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        if let Stage::Beside(temporary) = &self.stage {
            let _ = fs::remove_file(temporary);
        }
    }
}

/// It reads in pieces, since a report may fill a good part of the memory.
fn starts_with(path: &Path, contents: &[u8]) -> bool {
    let (Ok(mut file), mut buffer) = (File::open(path), vec![0; 1 << 16]) else { return false };
    contents.chunks(buffer.len()).all(|piece| {
        file.read_exact(&mut buffer[..piece.len()]).is_ok() && buffer[..piece.len()] == *piece
    })
}
