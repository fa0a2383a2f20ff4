//! What several commands do with the files that they write.

use crate::support::files::{self, Destination, Staged};
use std::io;
use std::path::{Path, PathBuf};

/// Whether writing to `path` makes a file, unlike writing to `-` or to a device.
pub fn is_file(path: &Path) -> bool {
    matches!(Destination::of(path), Destination::File(_))
}

/// `path` with `suffix` after its extension.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

/// Replaces the contents of one of the user's own files, unless that is read-only.
pub fn rewrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // Renaming a new file over it would get round its protection.
    files::check_writable(path)?;
    Staged::new(path, bytes)?.commit()
}
