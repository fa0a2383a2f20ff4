//! Runs `gen` and rustc in a scratch folder, as a user would.

#[path = "../../src/support/corpus.rs"]
pub mod corpus;
pub mod engines;
#[path = "../../src/support/random.rs"]
pub mod random;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A path inside the checkout.
pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// How a program ended.
#[derive(Debug)]
pub struct Run {
    /// `None` after a signal.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// The standard output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "\n{}\n{}", self.stdout, self.stderr);
        self.stdout
    }

    /// The standard error of a run that must have found a fault.
    #[track_caller]
    pub fn failed(self) -> String {
        assert_eq!(self.code, Some(1), "\n{}\n{}", self.stdout, self.stderr);
        self.stderr
    }
}

/// An empty folder named after the running test. It stays, for a look after a failure.
pub struct Scratch {
    pub path: PathBuf,
}

impl Scratch {
    pub fn new() -> Self {
        let test = std::thread::current().name().unwrap_or("main").replace("::", "-");
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
        let _ = std::fs::remove_dir_all(&path);
        std::fs::create_dir_all(&path).unwrap();
        Self { path }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path.join(name)).unwrap()
    }

    pub fn lrgen(&self, args: &[&str]) -> Run {
        self.lrgen_with_input(args, "")
    }

    pub fn lrgen_with_input(&self, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        self.run(env!("CARGO_BIN_EXE_gen"), args, input)
    }

    /// Generates `mod parser` from `grammar`, and runs `body` with all its items in scope.
    #[track_caller]
    pub fn try_parser(&self, grammar: &str, flags: &[&str], body: &str) -> Run {
        self.write("parser.y", grammar).lrgen(&[&["parser.y"], flags].concat()).ok();
        let run = self.run(
            self.compile(&format!("mod parser;\nuse parser::*;\nfn main() {{\n{body}\n}}")),
            &[],
            "",
        );
        assert_eq!(run.code, Some(0), "\n{}\n{}", run.stdout, run.stderr);
        run
    }

    /// Compiles `main` with warnings denied, and returns the program.
    #[track_caller]
    pub fn compile(&self, main: &str) -> PathBuf {
        self.write("main.rs", main);
        // The tests keep every core busy, and one unit is less work than many.
        let mut flags = vec!["--edition=2024", "-Dwarnings", "-Ccodegen-units=1", "main.rs"];
        // Without debug assertions a parser runs its states as code. .ci/run tries both ways.
        if std::env::var_os("STATES_AS_CODE").is_some() {
            flags.extend(["-Cdebug-assertions=off", "-Coverflow-checks=on"]);
        }
        self.run("rustc", &flags, "").ok();
        self.path.join("main")
    }

    /// Compiles `main`, runs it, and returns what it printed.
    #[track_caller]
    pub fn compile_and_run(&self, main: &str) -> String {
        self.run(self.compile(main), &[], "").ok()
    }

    pub fn run(&self, program: impl AsRef<Path>, args: &[&str], input: impl AsRef<[u8]>) -> Run {
        let program = program.as_ref();
        let mut command = Command::new(program);
        command.args(args).current_dir(&self.path);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child =
            command.spawn().unwrap_or_else(|error| panic!("{}: {error}", program.display()));
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        Run {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }
}
