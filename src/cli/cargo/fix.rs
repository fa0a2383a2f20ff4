//! `cargo fix` and `cargo clippy --fix`, with the edits made in the grammar.
//!
//! Cargo edits the files that rustc names, and so the generated ones. A first run that changes
//! nothing therefore collects the suggestions, with their places in the grammars. Then Cargo fixes
//! as it would: it refuses a folder with uncommitted changes, and undoes edits that do not compile.
//! Each generated file that it has changed after that is put back, and its grammar gets the edits.

use super::invocation::Invocation;
use super::summary::status;
use super::{process, say};
use crate::cli::files::rewrite;
use crate::diagnostics::{Diagnostic, Fix, Span};
use crate::pipeline::Job;
use crate::rustc::Rewriter;
use crate::rustc::message::{machine_edits, range_in, text_of};
use crate::support::files::Staged;
use serde_json::Value;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

#[derive(Default)]
pub struct Plan {
    root: PathBuf,
    /// The generated files, by the names that rustc uses for them.
    generated: BTreeMap<String, Generated>,
}

struct Generated {
    bytes: Vec<u8>,
    /// The spans of each suggestion, whose edits are made together or not at all.
    suggestions: Vec<Vec<Value>>,
}

impl Plan {
    /// `words` ask Cargo for the same messages as the invocation does, but for no edit.
    pub fn new(invocation: &Invocation, words: &[OsString]) -> io::Result<Self> {
        let output = process::cargo(words).stdin(Stdio::null()).output()?;
        let mut plan = Self { root: invocation.workspace_root(), ..Self::default() };
        let mut rewriter = Rewriter::new(plan.root.clone());
        for line in output.stdout.split(|&byte| byte == b'\n') {
            let Ok(mut event) = serde_json::from_slice::<Value>(line) else { continue };
            let package = super::package_of(&event);
            let Some(message) = event.get_mut("message") else { continue };
            let edit = machine_edits(message).map(|spans| &spans[0]["file_name"]);
            let Some(name) = edit.and_then(Value::as_str).map(String::from) else { continue };
            if !rewriter.is_generated(&name, &package) {
                continue;
            }
            let bytes = std::fs::read(plan.root.join(&name))?;
            let file = plan.generated.entry(name.clone());
            let file = file.or_insert(Generated { bytes, suggestions: Vec::new() });
            let is_moved = rewriter.rewrite(message, &package, invocation.format.look);
            let is_in_grammar = |spans: &&[Value]| spans.iter().all(|it| it["file_name"] != name);
            let spans = machine_edits(message).filter(|_| is_moved).filter(is_in_grammar);
            file.suggestions.extend(spans.map(<[Value]>::to_vec));
        }
        Ok(plan)
    }

    /// Whether Cargo's line says that it has fixed a file which will be put back.
    pub fn undoes(&self, line: &str) -> bool {
        self.generated
            .keys()
            .any(|name| line.contains("Fixed") && line.contains(&format!(" {name} (")))
    }

    /// Tells whether every file could be written.
    pub fn carry_out(self, invocation: &Invocation) -> bool {
        let (mut by_grammar, mut stale, mut is_done) = (BTreeMap::new(), Vec::new(), true);
        let mut report = |name: &str, outcome: io::Result<()>| {
            if let Err(why) = outcome {
                say(&Diagnostic::error(format!("cannot fix {name}: {why}")));
                is_done = false;
            }
        };
        for (name, Generated { bytes, suggestions }) in &self.generated {
            let path = self.root.join(name);
            if std::fs::read(&path).is_ok_and(|now| now == *bytes) {
                continue;
            }
            report(name, Staged::new(&path, bytes).and_then(Staged::commit));
            for spans in suggestions {
                let grammar = text_of(&spans[0]["file_name"]);
                if spans.iter().all(|span| span["file_name"] == grammar) {
                    by_grammar.entry(grammar).or_insert_with(Vec::new).push(&spans[..]);
                }
            }
            // A build script's files have absolute paths, and the next build generates them again.
            stale
                .extend((!suggestions.is_empty() && Path::new(name).is_relative()).then_some(name));
        }
        for (name, suggestions) in by_grammar {
            let tell = |count| {
                let text = format!("{name} ({count} {})", if count == 1 { "fix" } else { "fixes" });
                let line = status("Fixed", &text, invocation.format.look.colored);
                let _ =
                    io::stderr().write_all(if invocation.is_quiet { b"" } else { line.as_bytes() });
            };
            report(name, apply(&self.root.join(name), &suggestions).map(tell));
        }
        for name in stale {
            say(&Diagnostic::remark(format!("{name} is out of date now; generate it again")));
        }
        is_done
    }
}

/// Applies each suggestion that does not touch an earlier one, and returns their number.
fn apply(path: &Path, suggestions: &[&[Value]]) -> io::Result<usize> {
    let mut job = Job::default();
    let file = job.read_source(path).map_err(|_| io::Error::other("it cannot be read"))?;
    let source = &job.sources.files[file];
    let place = |span: &Value| Span::new(file, range_in(span, &source.text));
    let (mut fix, mut count) = (Fix::new(""), 0);
    for spans in suggestions {
        let meets = |new: Span| {
            fix.edits.iter().any(|it| it.span.start <= new.end && new.start <= it.span.end)
        };
        if spans.iter().map(place).any(meets) {
            continue;
        }
        for span in *spans {
            let text = text_of(&span["suggested_replacement"]);
            fix = fix.replace(place(span), text.replace(source.saved_line_end(), "\n"));
        }
        count += 1;
    }
    rewrite(path, &fix.saved_bytes(file, &job.sources))?;
    Ok(count)
}
