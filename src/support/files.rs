//! Writing files so that none is ever lost or left half written.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// New contents for a file, written beside it. Dropping it leaves the file as it was.
pub struct Staged(Stage);

enum Stage {
    Done,
    Beside {
        temporary: PathBuf,
        target: PathBuf,
    },
    /// A device or a pipe, which renaming would replace.
    Direct {
        target: PathBuf,
        contents: Vec<u8>,
    },
}

impl Staged {
    /// A file that holds `contents` already keeps its time stamp. A symbolic link stays a link.
    pub fn new(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<Self> {
        let contents = contents.as_ref();
        let old = fs::metadata(path).ok();
        match &old {
            Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
            Some(old) if !old.is_file() => {
                return Ok(Self(Stage::Direct { target: path.into(), contents: contents.into() }));
            }
            Some(old) if old.len() == contents.len() as u64 && fs::read(path)? == contents => {
                return Ok(Self(Stage::Done));
            }
            _ => {}
        }
        let target = resolve(path);
        let mut temporary = target.clone().into_os_string();
        temporary.push(format!(".{}.tmp", std::process::id()));
        let staged = Self(Stage::Beside { temporary: temporary.clone().into(), target });
        fs::write(&temporary, contents)?;
        if let Some(old) = old {
            fs::set_permissions(&temporary, old.permissions())?;
        }
        Ok(staged)
    }

    pub fn commit(mut self) -> io::Result<()> {
        match &self.0 {
            Stage::Done => {}
            Stage::Beside { temporary, target } => fs::rename(temporary, target)?,
            Stage::Direct { target, contents } => fs::write(target, contents)?,
        }
        self.0 = Stage::Done;
        Ok(())
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if let Stage::Beside { temporary, .. } = &self.0 {
            let _ = fs::remove_file(temporary);
        }
    }
}

/// One spelling for all paths to a file, which need not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    let in_folder = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Some(folder.unwrap_or(Path::new(".")).canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}
