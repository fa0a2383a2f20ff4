//! What the user has asked of Cargo, and what Cargo is asked instead.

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

pub struct Invocation {
    /// Cargo's arguments, with the format that the relay needs.
    pub words: Vec<OsString>,
    pub format: Format,
    /// Whether tests or a program may write to standard output after the build.
    pub runs_programs: bool,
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
    /// It fails if Cargo is best run as it is, with a remark if the user may expect more. Cargo
    /// itself is left to print help, and to refuse what is wrong.
    pub fn read(words: &[OsString]) -> Result<Self, Option<Box<Diagnostic>>> {
        let (own, passed_on) =
            words.split_at(words.iter().position(|w| w == "--").unwrap_or(words.len()));
        let at = command_index(own).ok_or(None)?;
        let command = &*own[at].to_string_lossy();
        let runs_programs = RUNS.contains(&command);
        if !runs_programs && !BUILDS.contains(&command) {
            let remark = Diagnostic::remark(format!("`cargo {command}` is run as it is"));
            let note = "gen moves the messages of check, build, clippy, test, run, bench and doc";
            return Err(Some(remark.note(note).into()));
        }
        if own.iter().any(|word| word == "-h" || word == "--help") {
            return Err(None);
        }
        let (formats, mut kept) = take_values(own, "--message-format");
        let format = Format::read(&formats, is_colored(own)).ok_or(None)?;
        let mut asked = OsString::from("--message-format=json");
        asked.push(if format.look.short { ",json-diagnostic-short" } else { "" });
        asked.push(if format.look.colored { ",json-diagnostic-rendered-ansi" } else { "" });
        kept.insert(command_index(&kept).ok_or(None)? + 1, asked);
        kept.extend_from_slice(passed_on);
        let manifest = take_values(own, "--manifest-path").0.pop();
        Ok(Self { words: kept, format, runs_programs, manifest })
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
    /// `None` for what Cargo refuses.
    fn read(values: &[OsString], colors_text: bool) -> Option<Self> {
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
        format.look.colored = if format.renders { colors_text } else { colors_json };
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

/// As Cargo decides it for standard error, but for its configuration files.
fn is_colored(words: &[OsString]) -> bool {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    match take_values(words, "--color").0.pop().or(variable("CARGO_TERM_COLOR")) {
        Some(when) if when != "auto" => when == "always",
        _ if variable("NO_COLOR").is_some() => false,
        _ if variable("CLICOLOR_FORCE").is_some() => true,
        _ => io::stderr().is_terminal() && variable("TERM").is_none_or(|name| name != "dumb"),
    }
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
