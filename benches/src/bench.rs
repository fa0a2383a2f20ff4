//! The folders and tools of a run, and the cache of built programs.

use crate::Result;
use crate::options::Options;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

pub struct Bench {
    pub options: Options,
    /// The lrgen package.
    pub root: PathBuf,
    /// The `gen` command.
    pub generator: PathBuf,
    corpus: PathBuf,
}

/// A folder under benches/target/work, which knows the hash of what was written to it.
pub struct Folder<'a> {
    bench: &'a Bench,
    pub path: PathBuf,
    hash: DefaultHasher,
}

impl Bench {
    pub fn new(options: Options) -> Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().ok_or("no package")?.to_owned();
        let path = |variable, default| {
            std::path::absolute(env::var_os(variable).map_or(root.join(default), PathBuf::from))
        };
        let (generator, corpus) = (path("GEN", "target/release/gen")?, path("CORPUS", "corpus")?);
        let bench = Self { options, root, generator, corpus };
        if env::var_os("GEN").is_none() {
            eprintln!("building gen");
            let build = ["build", "--release", "--target-dir", "target"];
            bench.run(Command::new("cargo").args(build).current_dir(&bench.root))?;
        }
        Ok(bench)
    }

    /// The large grammars are not ours, and not in the project. What needs a missing one is left out.
    pub fn corpus(&self, name: &str) -> Option<PathBuf> {
        let path = self.corpus.join(name);
        if !path.exists() {
            eprintln!("left out: {} is missing (set CORPUS)", path.display());
        }
        path.exists().then_some(path)
    }

    pub fn folder(&self, name: &str) -> Result<Folder<'_>> {
        let path = self.root.join("benches/target/work").join(name);
        fs::create_dir_all(&path)?;
        Ok(Folder { bench: self, path, hash: DefaultHasher::new() })
    }

    /// Runs a command that must succeed, and returns its standard output.
    pub fn run(&self, command: &mut Command) -> Result<String> {
        Ok(String::from_utf8(self.output(command)?.stdout)?)
    }

    pub fn output(&self, command: &mut Command) -> Result<Output> {
        if self.options.verbose {
            eprintln!("{command:?}");
        }
        let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
        if !output.status.success() {
            let errors = String::from_utf8_lossy(&output.stderr);
            return Err(format!("{command:?}: {}\n{errors:.4000}", output.status).into());
        }
        Ok(output)
    }
}

impl Folder<'_> {
    /// A file that is up to date is left untouched, so that Cargo does not rebuild.
    pub fn write(&mut self, name: &str, content: impl AsRef<[u8]>) -> Result<PathBuf> {
        let (path, content) = (self.path.join(name), content.as_ref());
        (name, content).hash(&mut self.hash);
        if !fs::read(&path).is_ok_and(|old| old == content) {
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            fs::write(&path, content)?;
        }
        Ok(path)
    }

    pub fn copy(&mut self, name: &str, source: &Path) -> Result<PathBuf> {
        self.write(name, fs::read(source)?)
    }

    /// A command to run in this folder, from words between blanks. `gen` is the one being measured.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = match words.next() {
            Some("gen") => Command::new(&self.bench.generator),
            program => Command::new(program.unwrap_or_default()),
        };
        command.args(words).current_dir(&self.path);
        command
    }

    pub fn run(&self, line: &str) -> Result<String> {
        self.bench.run(&mut self.command(line))
    }

    /// Runs the steps, which make `output`, unless they have been run on the same files before.
    pub fn build(&self, steps: &[&str], output: &str) -> Result<PathBuf> {
        let mut hash = self.hash.clone();
        steps.hash(&mut hash);
        for tool in steps.iter().filter_map(|step| step.split(' ').next()) {
            self.run(&format!("{tool} --version"))?.hash(&mut hash);
        }
        let program = self.path.join(format!("program-{:016x}", hash.finish()));
        if !program.exists() {
            eprintln!("building {}", self.name());
            steps.iter().try_for_each(|step| self.run(step).map(drop))?;
            fs::rename(self.path.join(output), &program)?;
        }
        Ok(program)
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into()
    }
}
