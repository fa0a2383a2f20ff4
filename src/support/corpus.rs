//! Large public grammars for the tests. They are not ours, so they lie outside the repository, in
//! the folder that the environment variable `CORPUS` names.

use std::io::Write;
use std::path::PathBuf;

/// The folder, or `None` after a notice that the calling test leaves the corpus out.
pub fn folder() -> Option<PathBuf> {
    let Some(folder) = std::env::var_os("CORPUS").filter(|value| !value.is_empty()) else {
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        // `eprintln!` would be swallowed, since the test passes.
        let _ = writeln!(std::io::stderr(), "{test}: the corpus is left out, as CORPUS is not set");
        return None;
    };
    // Tests run their commands in other folders.
    let folder = std::path::absolute(folder).unwrap();
    assert!(folder.is_dir(), "CORPUS names {}, which is no folder", folder.display());
    Some(folder)
}

/// Every `.y` file of the folder, by name.
pub fn grammars() -> Vec<PathBuf> {
    let Some(folder) = folder() else { return Vec::new() };
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "y"));
    assert!(!paths.is_empty(), "CORPUS names {}, which holds no grammar", folder.display());
    paths.sort();
    paths
}
