//! The lines that Cargo leaves out when it is asked for JSON: the count of each crate's warnings,
//! and the executables of `--no-run`.

use super::invocation::Invocation;
use crate::diagnostics::counted;
use crate::rustc::message::{machine_edits, text_of};
use crate::support::hash::HashSet;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

pub struct Summary<'a> {
    invocation: &'a Invocation,
    /// The warnings that no line has counted yet.
    pending: BTreeMap<Target, Vec<Warning>>,
    counted: HashSet<String>,
    executables: BTreeMap<Target, String>,
}

/// In the order in which Cargo lists them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Target {
    package: String,
    /// The place of its kind in `KINDS`.
    kind: usize,
    name: String,
}

const KINDS: [&str; 6] = ["lib", "bin", "test", "bench", "example", "custom-build"];

struct Warning {
    text: String,
    is_fixable: bool,
}

impl Target {
    fn of(event: &Value) -> Self {
        // An id ends in `#name@version`, or in `name#version`.
        let id = text_of(&event["package_id"]);
        let (place, fragment) = id.rsplit_once('#').unwrap_or(("", id));
        let folder = place.rsplit('/').next().unwrap_or_default();
        Self {
            package: fragment.split_once('@').map_or(folder, |(name, _)| name).into(),
            kind: KINDS.iter().position(|&kind| event["target"]["kind"][0] == kind).unwrap_or(0),
            name: text_of(&event["target"]["name"]).into(),
        }
    }

    /// As in `bin "calc"`, which after `--` is also the flag that selects it.
    fn words(&self) -> String {
        match KINDS[self.kind] {
            "lib" => "lib".into(),
            "custom-build" => "build script".into(),
            kind => format!("{kind} {:?}", self.name),
        }
    }
}

impl<'a> Summary<'a> {
    pub fn new(invocation: &'a Invocation) -> Self {
        let (pending, counted, executables) = Default::default();
        Self { invocation, pending, counted, executables }
    }

    pub fn note_message(&mut self, event: &Value) {
        let message = &event["message"];
        if message["level"] == "warning" {
            let text = message["rendered"].to_string();
            let warning = Warning { text, is_fixable: machine_edits(message).is_some() };
            self.pending.entry(Target::of(event)).or_default().push(warning);
        }
    }

    /// The line for a crate that has been compiled.
    pub fn finished(&mut self, event: &Value) -> String {
        let (target, is_test) = (Target::of(event), event["profile"]["test"] == true);
        if let Some(path) = event["executable"].as_str().filter(|_| is_test) {
            let here = std::env::current_dir().unwrap_or_default();
            let source = text_of(&event["target"]["src_path"]);
            let kind = match KINDS[target.kind] {
                "test" | "bench" => "",
                _ if self.invocation.command == "bench" => "benches ",
                _ => "unittests ",
            };
            let source = relative(source, &super::package_of(event));
            let line = format!("{kind}{source} ({})", relative(path, &here));
            self.executables.insert(target.clone(), line);
        }
        self.count(&target, is_test)
    }

    /// The lines for the crates of these packages that have failed, and so never finish.
    pub fn failed(&mut self, is_meant: impl Fn(&str) -> bool) -> String {
        let has_news = |all: &[Warning]| all.iter().any(|it| !self.counted.contains(&it.text));
        let failed = self.pending.iter().filter(|(it, all)| is_meant(&it.package) && has_news(all));
        let targets = Vec::from_iter(failed.map(|(target, _)| target.clone()));
        targets.iter().map(|target| self.count(target, false)).collect()
    }

    /// A target may be compiled twice at once, with and without its tests, and a message does not
    /// say for which. So each line counts one copy of every warning, and leaves the rest to the next.
    fn count(&mut self, target: &Target, is_test: bool) -> String {
        let (mut own, mut duplicates, mut fixable) = (HashSet::default(), 0, 0);
        self.pending.entry(target.clone()).or_default().retain(|warning| {
            let is_first = own.insert(warning.text.clone());
            if is_first && !self.counted.insert(warning.text.clone()) {
                duplicates += 1;
            } else if is_first {
                fixable += usize::from(warning.is_fixable);
            }
            !is_first
        });
        if own.is_empty() || self.invocation.is_quiet {
            return String::new();
        }
        let (package, words, kind) = (&target.package, target.words(), KINDS[target.kind]);
        let is_test = is_test && !matches!(kind, "test" | "bench");
        let mode = match &*self.invocation.command {
            _ if is_test => " test",
            "doc" | "d" | "rustdoc" => " doc",
            _ => "",
        };
        let look = self.invocation.format.look;
        let heading = if look.colored { "\x1b[1m\x1b[33mwarning\x1b[0m" } else { "warning" };
        let count = counted(own.len(), "warning");
        let mut line = format!("{heading}: `{package}` ({words}{mode}) generated {count}");
        if duplicates > 0 {
            line += &format!(" ({})", counted(duplicates, "duplicate"));
        }
        if fixable > 0 && kind != "custom-build" && mode != " doc" {
            let fix = if self.invocation.command == "clippy" { "clippy --fix" } else { "fix" };
            let (tests, count) =
                (if is_test { " --tests" } else { "" }, counted(fixable, "suggestion"));
            line +=
                &format!(" (run `gen cargo {fix} --{words} -p {package}{tests}` to apply {count})");
        }
        line + "\n"
    }

    /// Cargo lists them after a build that has succeeded.
    pub fn executables(&self) -> String {
        let Invocation { lists_executables, is_quiet, format, .. } = *self.invocation;
        let lines = self.executables.values().filter(|_| lists_executables && !is_quiet);
        lines.map(|line| status("Executable", line, format.look.colored)).collect()
    }
}

/// A line in the style of Cargo's "Compiling".
pub fn status(verb: &str, text: &str, is_colored: bool) -> String {
    let (on, off) = if is_colored { ("\x1b[1m\x1b[92m", "\x1b[0m") } else { ("", "") };
    format!("{on}{verb:>12}{off} {text}\n")
}

fn relative(path: &str, folder: &Path) -> String {
    Path::new(path).strip_prefix(folder).map_or(path.into(), |path| path.display().to_string())
}
