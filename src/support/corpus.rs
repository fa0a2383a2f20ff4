//! Large public grammars for the tests. They are not ours, so they lie outside the repository, in
//! the folder that the environment variable `CORPUS` names.
//!
//! A test that reads them fails without them. It is marked `#[ignore]` and has `corpus` in its name,
//! so that `--skip corpus` leaves it out.

use std::path::PathBuf;

pub fn folder() -> PathBuf {
    if let Some(test) = std::thread::current().name().filter(|&name| name != "main") {
        assert!(test.contains("corpus"), "`--skip corpus` would not leave out {test}");
    }
    let folder = std::env::var_os("CORPUS").filter(|value| !value.is_empty());
    let folder = folder.expect("set CORPUS to a folder of grammars, or pass `--skip corpus`");
    // Tests run their commands in other folders.
    let folder = std::path::absolute(folder).unwrap();
    assert!(folder.is_dir(), "CORPUS names {}, which is no folder", folder.display());
    folder
}

/// Every `.y` file of the folder, by name.
pub fn grammars() -> Vec<PathBuf> {
    let folder = folder();
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "y"));
    assert!(!paths.is_empty(), "CORPUS names {}, which holds no grammar", folder.display());
    paths.sort();
    paths
}
