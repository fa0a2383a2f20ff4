//! What the user has asked of Cargo, and what Cargo is asked instead.

use crate::backend::source_map::LINTS_CFG;
use crate::diagnostics::Diagnostic;
use crate::rustc::Look;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::{Command, Stdio};

const BUILDS: [&str; 10] =
    ["check", "c", "build", "b", "clippy", "doc", "d", "rustc", "rustdoc", "fix"];
const RUNS: [&str; 5] = ["test", "t", "run", "r", "bench"];

/// Cargo's flags that may stand before its command, and that take the next word.
const GLOBAL_WITH_VALUE: [&str; 5] = ["--color", "--config", "--explain", "-C", "-Z"];

/// The flags of `cargo run` that take the next word. The first word that is neither a flag nor a
/// value begins the program's own arguments.
const RUN_WITH_VALUE: [&str; 13] = [
    "--bin",
    "--color",
    "--config",
    "--example",
    "--features",
    "--jobs",
    "--lockfile-path",
    "--manifest-path",
    "--message-format",
    "--package",
    "--profile",
    "--target",
    "--target-dir",
];
const SHORT_WITH_VALUE: [char; 6] = ['C', 'F', 'Z', 'j', 'm', 'p'];

/// The flags that Cargo accepts only when it fixes files.
const OF_FIXING: [&str; 5] =
    ["--fix", "--allow-dirty", "--allow-no-vcs", "--allow-staged", "--broken-code"];

pub struct Invocation {
    /// Such as `check`.
    pub command: String,
    /// Cargo's arguments, with the format that the relay needs.
    pub words: Vec<OsString>,
    pub format: Format,
    /// Whether tests or a program may write to standard output after the build.
    pub runs_programs: bool,
    pub lists_executables: bool,
    pub is_quiet: bool,
    /// If the command edits files: the arguments for one that only says what it would edit.
    pub without_fixing: Option<Vec<OsString>>,
    manifest: Option<OsString>,
}

/// What `--message-format` and `--color` ask for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Format {
    /// Whether Cargo's JSON goes to standard output.
    pub json: bool,
    /// Whether rustc's messages go to standard error as text, in place of their JSON.
    pub renders: bool,
    pub look: Look,
}

impl Invocation {
    /// An error means that Cargo is to be run unchanged. It holds a remark if the user may have
    /// expected gen to move the messages. Cargo itself is left to print help, and to refuse what is
    /// wrong.
    pub fn read(words: &[OsString]) -> Result<Self, Option<Box<Diagnostic>>> {
        let dashes = words.iter().position(|word| word == "--").unwrap_or(words.len());
        let at = command_index(&words[..dashes]).ok_or(None)?;
        let command = &*words[at].to_string_lossy();
        let end = if matches!(command, "run" | "r") {
            program_index(&words[..dashes], at)
        } else {
            dashes
        };
        let (own, passed_on) = words.split_at(end);
        let has = |flag: &str| own.iter().any(|word| word == flag);
        let runs_programs = RUNS.contains(&command);
        if !runs_programs && !BUILDS.contains(&command) {
            let remark = Diagnostic::remark(format!("`cargo {command}` is run as it is"));
            let note =
                "gen moves the messages of check, build, clippy, fix, test, run, bench and doc";
            return Err(Some(remark.note(note).into()));
        }
        if has("-h") || has("--help") {
            return Err(None);
        }
        if has("--edition") || has("--edition-idioms") {
            let remark = Diagnostic::remark("a change of edition is run as it is");
            return Err(Some(
                remark.note("it edits generated files, and not their grammars").into(),
            ));
        }
        let (formats, mut kept) = take_values(own, "--message-format");
        let format = Format::read(&formats, || is_colored(own)).ok_or(None)?;
        let mut asked = OsString::from("--message-format=json");
        asked.push(if format.look.short { ",json-diagnostic-short" } else { "" });
        asked.push(if format.look.colored { ",json-diagnostic-rendered-ansi" } else { "" });
        kept.insert(command_index(&kept).ok_or(None)? + 1, asked);
        let mut passed_on = passed_on.to_vec();
        if command == "clippy" {
            passed_on
                .splice(..passed_on.len().min(1), ["--", "--cfg", LINTS_CFG].map(OsString::from));
        }
        let fixes = command == "fix" || command == "clippy" && has("--fix");
        let is_quiet = |word: &OsString| {
            let flags = word.to_str().and_then(|word| word.strip_prefix('-')).unwrap_or_default();
            flags == "-quiet"
                || !flags.starts_with('-')
                    && flags.split(SHORT_WITH_VALUE).next().is_some_and(|it| it.contains('q'))
        };
        Ok(Self {
            command: command.into(),
            without_fixing: fixes.then(|| without_fixing(&kept, &passed_on)),
            words: [kept, passed_on].concat(),
            format,
            runs_programs: runs_programs && !has("--no-run"),
            lists_executables: has("--no-run") && !format.json,
            is_quiet: own.iter().any(is_quiet)
                || std::env::var_os("CARGO_TERM_QUIET").is_some_and(|it| it == "true"),
            manifest: take_values(own, "--manifest-path").0.pop(),
        })
    }

    /// The folder from which rustc's messages name their files. None of Cargo's messages has it.
    pub fn workspace_root(&self) -> PathBuf {
        let mut cargo = Command::new("cargo");
        cargo.args(self.words.first().filter(|word| is_toolchain(word)));
        cargo.args(["locate-project", "--workspace", "--message-format=plain"]);
        if let Some(manifest) = &self.manifest {
            cargo.arg("--manifest-path").arg(manifest);
        }
        let printed = cargo.stdin(Stdio::null()).output().map(|output| output.stdout);
        let printed = String::from_utf8(printed.unwrap_or_default()).unwrap_or_default();
        let manifest = PathBuf::from(printed.trim_end_matches(['\n', '\r']));
        manifest.parent().map_or_else(|| std::env::current_dir().unwrap_or_default(), PathBuf::from)
    }
}

impl Format {
    /// Returns `None` for values that Cargo refuses.
    fn read(values: &[OsString], colors_text: impl FnOnce() -> bool) -> Option<Self> {
        let mut format = Self::default();
        let (mut kinds, mut renders_json, mut colors_json) = (0, false, false);
        let mut is_text = false;
        for value in values {
            for word in value.to_str()?.to_ascii_lowercase().split(',') {
                match word {
                    "human" | "json" => {}
                    "short" | "json-diagnostic-short" => format.look.short = true,
                    "json-diagnostic-rendered-ansi" => colors_json = true,
                    "json-render-diagnostics" => renders_json = true,
                    _ => return None,
                }
                kinds += usize::from(!word.starts_with("json-"));
                format.json |= word.starts_with("json");
                is_text |= !word.starts_with("json");
            }
        }
        format.renders = !format.json || renders_json;
        format.look.colored = if format.renders { colors_text() } else { colors_json };
        (kinds <= 1 && !(is_text && format.json)).then_some(format)
    }
}

fn is_toolchain(word: &OsString) -> bool {
    word.as_encoded_bytes().starts_with(b"+")
}

fn command_index(words: &[OsString]) -> Option<usize> {
    let mut at = usize::from(is_toolchain(words.first()?));
    while words.get(at)?.as_encoded_bytes().starts_with(b"-") {
        at += 1 + usize::from(GLOBAL_WITH_VALUE.iter().any(|flag| words[at] == *flag));
    }
    Some(at)
}

/// Where the program's arguments start, after the `run` at the index `at`.
fn program_index(words: &[OsString], mut at: usize) -> usize {
    at += 1;
    let is_flag = |at: usize| {
        words.get(at).is_some_and(|it| it.len() > 1 && it.as_encoded_bytes()[0] == b'-')
    };
    while is_flag(at) {
        let flag = words[at].to_string_lossy();
        let takes_next = match flag.starts_with("--") {
            true => RUN_WITH_VALUE.contains(&&*flag),
            // As in `-rp calc`, but not `-pcalc`.
            false => flag.find(SHORT_WITH_VALUE) == Some(flag.len() - 1),
        };
        at += 1 + usize::from(takes_next && !is_flag(at + 1));
    }
    at.min(words.len())
}

/// The arguments for a run that only reports what a fix would edit. As in a run that fixes, all
/// targets are checked, and no lint stops the build.
fn without_fixing(own: &[OsString], passed_on: &[OsString]) -> Vec<OsString> {
    let is_kept =
        |word: &&OsString| OF_FIXING.iter().chain(&["--all-targets"]).all(|flag| *word != flag);
    let mut words = Vec::from_iter(own.iter().filter(is_kept).cloned());
    words.push("--all-targets".into());
    words.extend_from_slice(passed_on);
    match command_index(&words) {
        Some(at) if words[at] == "fix" => words[at] = "check".into(),
        _ => words.push("--cap-lints=warn".into()),
    }
    words
}

/// The values of `flag`, in both of its spellings, and the other words.
fn take_values(words: &[OsString], flag: &str) -> (Vec<OsString>, Vec<OsString>) {
    let (mut values, mut others, mut words) = (Vec::new(), Vec::new(), words.iter());
    while let Some(word) = words.next() {
        let glued = word.to_str().and_then(|word| word.strip_prefix(flag)?.strip_prefix('='));
        match glued {
            Some(value) => values.push(value.into()),
            None if word == flag => values.push(words.next().cloned().unwrap_or_default()),
            None => others.push(word.clone()),
        }
    }
    (values, others)
}

/// Whether Cargo colours standard error. It has no stable way to print its settings, so it is made
/// to print an error, as it would to the real stream.
fn is_colored(words: &[OsString]) -> bool {
    if let Some(when) = take_values(words, "--color").0.pop().filter(|when| when != "auto") {
        return when == "always";
    }
    let mut cargo = Command::new("cargo");
    cargo.args(words.first().filter(|word| is_toolchain(word)));
    for flag in ["--color", "--config"] {
        take_values(words, flag).0.iter().for_each(|value| _ = cargo.arg(flag).arg(value));
    }
    let is = |name, value: &str| std::env::var_os(name).is_some_and(|found| found == value);
    if io::stderr().is_terminal() && !is("TERM", "dumb") && !is("CLICOLOR", "0") {
        cargo.env("CLICOLOR_FORCE", "1");
    }
    cargo.args(["locate-project", "--manifest-path", "no manifest"]).stdin(Stdio::null());
    cargo.output().is_ok_and(|output| output.stderr.contains(&0x1b))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn asked(line: &str) -> Option<(String, bool, bool)> {
        let words = Vec::from_iter(line.split(' ').map(OsString::from));
        let Invocation { words, format, .. } = Invocation::read(&words).ok()?;
        Some((words.join(" ".as_ref()).into_string().unwrap(), format.json, format.renders))
    }

    #[test]
    fn cargo_is_asked_for_json_in_the_look_that_the_user_wants() {
        let cases = [
            (
                "+nightly --color never -q test -p a -- --message-format x",
                "+nightly --color never -q test --message-format=json -p a -- --message-format x",
                (false, true),
            ),
            (
                "c --message-format short --color=always",
                "c --message-format=json,json-diagnostic-short,json-diagnostic-rendered-ansi --color=always",
                (false, true),
            ),
            (
                "run --color never -rp a --bin b -Fc x --message-format short -h -- y",
                "run --message-format=json --color never -rp a --bin b -Fc x --message-format short -h -- y",
                (false, true),
            ),
            (
                "clippy --color never -- -D warnings",
                "clippy --message-format=json --color never -- --cfg lrgen_lints -D warnings",
                (false, true),
            ),
            (
                "build --color=always --message-format=JSON",
                "build --message-format=json --color=always",
                (true, false),
            ),
            (
                "build --color=never --message-format=json,json-render-diagnostics",
                "build --message-format=json --color=never",
                (true, true),
            ),
        ];
        for (line, words, (json, renders)) in cases {
            assert_eq!(asked(line), Some((words.into(), json, renders)));
        }
        for line in
            ["fmt", "-V", "check -h", "check --message-format", "b --message-format=json,human"]
        {
            assert_eq!(asked(line), None, "{line}");
        }
    }
}
