//! Files that other people wrote: those in the folder `FILES`, or those in Debian's packages.

use crate::Result;
use crate::bench::Bench;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Some 1,500 files by many hands: a window manager, a chat server, a scanner's scripts, libraries.
pub const LUA_PACKAGES: &str = "awesome lua-busted lua-check lua-ldoc lua-luassert lua-penlight \
                                luarocks nmap-common prosody prosody-modules";

pub const JSON_PACKAGES: &str =
    "iso-codes npm node-ajv node-babel7 node-css-loader node-webpack-sources webpack eslint";

/// The files in `FILES` with this extension, or, if it has none, those in the packages.
pub fn given_or_packaged(bench: &Bench, extension: &str, packages: &str) -> Result<Vec<PathBuf>> {
    let given = given(extension)?;
    if given.is_empty() { packaged(bench, extension, packages) } else { Ok(given) }
}

pub fn given(extension: &str) -> Result<Vec<PathBuf>> {
    match std::env::var_os("FILES") {
        Some(folder) => find(std::path::absolute(folder)?, extension),
        None => Ok(Vec::new()),
    }
}

/// The packages, whose names stand between blanks, are downloaded and unpacked but not installed.
pub fn packaged(bench: &Bench, extension: &str, packages: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for package in packages.split_whitespace() {
        let folder = bench.folder(&format!("packages/{package}"))?;
        let contents = folder.path.join("contents");
        if !contents.exists() {
            folder.run(&format!("apt-get download {package}"))?;
            for archive in find(folder.path.clone(), "deb")? {
                bench.run(Command::new("dpkg").arg("-x").args([&archive, &contents]))?;
            }
        }
        found.extend(find(contents, extension)?);
    }
    Ok(found)
}

/// Writes texts as the contestants read them. Returns the file and the number of bytes.
pub fn write_input(bench: &Bench, name: &str, texts: &[String]) -> Result<(PathBuf, usize)> {
    let joined: String = texts.iter().flat_map(|text| [text, "\0"]).collect();
    Ok((bench.folder("inputs")?.write(name, joined)?, texts.iter().map(String::len).sum()))
}

/// The same, in a file of one contestant's own, so that runs on other languages can go on beside it.
pub fn write_input_for(bench: &Bench, program: &Path, texts: &[String]) -> Result<PathBuf> {
    let contestant = program.parent().and_then(Path::file_name).unwrap_or_default();
    Ok(write_input(bench, &format!("for-{}.txt", contestant.display()), texts)?.0)
}

/// Whether a contestant accepts each of the texts.
pub fn verdicts(bench: &Bench, program: &Path, texts: &[String]) -> Result<Vec<bool>> {
    let input = write_input_for(bench, program, texts)?;
    let verdicts = bench.run(Command::new(program).arg(input).arg("sift"))?;
    Ok(verdicts.chars().map(|verdict| verdict == 'y').collect())
}

/// Some files are templates, or in another version of the language. A parser that gives up on one
/// would seem fast, so only those that all accept are timed.
pub fn sift(
    bench: &Bench,
    programs: &[Option<PathBuf>],
    mut texts: Vec<String>,
) -> Result<Vec<String>> {
    for program in programs.iter().flatten() {
        let mut verdicts = verdicts(bench, program, &texts)?.into_iter();
        texts.retain(|_| verdicts.next() == Some(true));
    }
    if texts.is_empty() { Err("no file that every parser accepts".into()) } else { Ok(texts) }
}

/// The texts of those files that are UTF-8, and have no zero byte, which ends a text in an input.
pub fn read(paths: &[PathBuf]) -> Vec<String> {
    let texts = paths.iter().filter_map(|path| std::fs::read_to_string(path).ok());
    texts.filter(|text| !text.contains('\0')).collect()
}

/// Links are not followed, so that no file counts twice.
pub fn find(folder: PathBuf, extension: &str) -> Result<Vec<PathBuf>> {
    let (mut folders, mut found) = (vec![folder], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().map_err(|error| format!("{}: {error}", folder.display()))? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            if kind.is_dir() {
                folders.push(path);
            } else if kind.is_file() && path.extension().is_some_and(|it| it == extension) {
                found.push(path);
            }
        }
    }
    found.sort();
    Ok(found)
}
