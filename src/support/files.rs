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

/// Whether a [`resolve`]d path leads into `folder`, or below it. Where a folder on its way does not
/// exist, the path may still hold `..`, and so lead anywhere once that is made.
#[cfg(feature = "cli")]
pub fn lies_in(resolved: &Path, folder: &Path) -> bool {
    resolved.components().all(|part| part != std::path::Component::ParentDir)
        && std::path::absolute(resolved).is_ok_and(|path| path.starts_with(folder))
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
    /// This new file will take the place of the old one.
    Beside(PathBuf),
    /// The old file has to stay, so it will be overwritten. The copy beside it, if its folder takes
    /// one, has shown that there is room, and holds the contents if the writing is cut short.
    InPlace(Option<PathBuf>),
}

impl<'a> Staged<'a> {
    /// A file that holds `contents` already keeps its time stamp. Any other keeps its permissions,
    /// its owner and its links. A read-only file cannot be written, so it is always replaced.
    pub fn new(path: &Path, contents: &'a [u8]) -> io::Result<Self> {
        let mut staged = Self { target: resolve(path), contents, stage: Stage::Done };
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let old = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
            _ if names_folder => return Err(io::Error::other("it names a folder")),
            Ok(old) if old.len() == contents.len() as u64 && starts_with(path, contents) => {
                return Ok(staged);
            }
            Ok(old) => Some(old),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let may_overwrite = || check_writable(path).is_ok();
        match create_beside(&staged.target) {
            Ok((temporary, mut file)) => {
                staged.stage = Stage::Beside(temporary.clone());
                if let Some(old) = old {
                    if !take_identity(&file, &old) && may_overwrite() {
                        staged.stage = Stage::InPlace(Some(temporary));
                    }
                    file.set_permissions(old.permissions())?;
                }
                file.write_all(contents)?;
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Err(io::Error::new(ErrorKind::NotFound, "its folder does not exist"));
            }
            Err(error) if error.kind() == ErrorKind::PermissionDenied && may_overwrite() => {
                staged.stage = Stage::InPlace(None);
            }
            Err(error) => return Err(error),
        }
        Ok(staged)
    }

    pub fn commit(mut self) -> io::Result<()> {
        match &self.stage {
            Stage::Done => Ok(()),
            Stage::InPlace(_) => self.overwrite(),
            Stage::Beside(temporary) => match fs::rename(temporary, &self.target) {
                // A file that is mounted by itself, as into a container, cannot be replaced.
                Err(error) if error.kind() == ErrorKind::ResourceBusy => self.overwrite(),
                renamed => renamed.map(|()| self.stage = Stage::Done),
            },
        }
    }

    fn overwrite(&mut self) -> io::Result<()> {
        let mut file = File::create(&self.target)?;
        file.write_all(self.contents).map_err(|error| {
            let Some(copy) = self.temporary() else { return error };
            let why = format!("{error}; its new text is in {}", copy.display());
            self.stage = Stage::Done;
            io::Error::new(error.kind(), why)
        })
    }

    fn temporary(&self) -> Option<&Path> {
        match &self.stage {
            Stage::Beside(path) | Stage::InPlace(Some(path)) => Some(path),
            Stage::Done | Stage::InPlace(None) => None,
        }
    }
}

impl Drop for Staged<'_> {
    fn drop(&mut self) {
        if let Some(temporary) = self.temporary() {
            let _ = fs::remove_file(temporary);
        }
    }
}

/// Fails unless the file exists and may be written. A read-only file may not, even by root.
pub fn check_writable(path: &Path) -> io::Result<()> {
    if path.metadata()?.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    File::options().write(true).open(path).map(drop)
}

/// A new file in the folder of `target`. Its name is short, since the target's may be as long as a
/// name can be.
fn create_beside(target: &Path) -> io::Result<(PathBuf, File)> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    loop {
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let path = target.with_file_name(format!(".lrgen-{}-{count}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return Ok((path, created?)),
        }
    }
}

/// Gives `new` the owner and the group of the old file, and tells whether it can now stand in for
/// that. It cannot if this process may not give files away, or if the old one has other hard links.
#[cfg(unix)]
fn take_identity(new: &File, old: &fs::Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let (owner, group) = (old.uid(), old.gid());
    let is_owned_alike = new.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (owner, group));
    (is_owned_alike || fchown(new, Some(owner), Some(group)).is_ok()) && old.nlink() == 1
}

#[cfg(not(unix))]
fn take_identity(_: &File, _: &fs::Metadata) -> bool {
    true
}

/// It reads in pieces, since a report may fill a good part of the memory.
fn starts_with(path: &Path, contents: &[u8]) -> bool {
    let (Ok(mut file), mut buffer) = (File::open(path), vec![0; 1 << 16]) else { return false };
    contents.chunks(buffer.len()).all(|piece| {
        file.read_exact(&mut buffer[..piece.len()]).is_ok() && buffer[..piece.len()] == *piece
    })
}
