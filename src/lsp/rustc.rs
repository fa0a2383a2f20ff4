//! rustc's messages at their places in a grammar, from `gen cargo check`.

use super::problems::{Place, Problem};
use super::workspace::Workspace;
use super::{Event, log};
use crate::rustc::message::{items_of, place_of, range_in, text_of};
use crate::support::files;
use lsp_types::{DiagnosticSeverity, MessageType, ShowMessageParams};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::mpsc::Sender;

pub struct Outcome {
    package: PathBuf,
    output: io::Result<Output>,
}

/// One Cargo runs at a time, since a second would only wait for its lock.
#[derive(Default)]
pub struct Compiler {
    /// By the folder of the package.
    pub problems: BTreeMap<PathBuf, Vec<Problem>>,
    wanted: BTreeSet<PathBuf>,
    is_running: bool,
    /// The files that have changed since they were saved, whose places Cargo cannot know.
    edited: BTreeSet<PathBuf>,
}

impl Compiler {
    pub fn saved(&mut self, path: &Path) {
        self.edited.remove(path);
        let package = path.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
        self.wanted.extend(package.map(Path::to_owned));
    }

    pub fn edited(&mut self, path: &Path) {
        self.edited.insert(path.into());
        self.problems.values_mut().for_each(|list| list.retain(|one| one.place.path != path));
    }

    /// The editor has dropped its changes, if it had any.
    pub fn closed(&mut self, path: &Path) {
        self.edited.remove(path);
    }

    pub fn clear(&mut self) {
        self.problems.clear();
        self.wanted.clear();
    }

    pub fn start(&mut self, events: &Sender<Event>) {
        if self.is_running {
            return;
        }
        let Some(package) = self.wanted.pop_first() else { return };
        let events = events.clone();
        self.is_running = true;
        std::thread::spawn(move || {
            let output = std::env::current_exe().and_then(|gen_itself| {
                let mut command = Command::new(gen_itself);
                command.args(["cargo", "check", "--message-format=json"]);
                command.current_dir(&package).stdin(Stdio::null()).output()
            });
            let _ = events.send(Event::Compiled(Outcome { package, output }));
        });
    }

    /// Returns what to tell the user, if Cargo could not even start to build.
    pub fn receive(
        &mut self,
        outcome: Outcome,
        workspace: &Workspace,
    ) -> Option<ShowMessageParams> {
        self.is_running = false;
        let Outcome { package, output } = outcome;
        if self.wanted.contains(&package) {
            return None;
        }
        let problems = self.problems.entry(package.clone()).or_default();
        problems.clear();
        let why = match output {
            Ok(output) if output.status.success() || !output.stdout.is_empty() => {
                let lines = String::from_utf8_lossy(&output.stdout);
                let records =
                    lines.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
                for problem in records.filter_map(|record| problem(&record, &package, workspace)) {
                    if !self.edited.contains(&problem.place.path) && !problems.contains(&problem) {
                        problems.push(problem);
                    }
                }
                return None;
            }
            Ok(output) => String::from_utf8_lossy(&output.stderr).trim().to_owned(),
            Err(error) => error.to_string(),
        };
        log(&why);
        let first = why.lines().find(|line| line.starts_with("error")).unwrap_or(&why);
        let message = format!("`cargo check` failed in {}: {first}", package.display());
        Some(ShowMessageParams { typ: MessageType::WARNING, message })
    }
}

/// `None` unless it lies in a grammar or a scanner. Rust's own files have their own server.
fn problem(record: &Value, package: &Path, workspace: &Workspace) -> Option<Problem> {
    let message = record.get("message")?;
    let spans = items_of(&message["spans"]);
    let is_primary = |span: &Value| span["is_primary"] == true;
    let is_in_rust = |span: &Value| text_of(&span["file_name"]).ends_with(".rs");
    let own = spans.iter().find(|span| is_primary(span) && !is_in_rust(span))?;
    let text = |value: &Value| text_of(value).to_owned();
    let mut paragraphs = vec![text(&message["message"]), text(&own["label"])];
    for child in items_of(&message["children"]) {
        paragraphs.push(format!("{}: {}", text(&child["level"]), text(&child["message"])));
    }
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    // `gen cargo` adds two spans for rust-analyzer, which tell nothing new: a copy of the primary
    // one, and its place in the generated file.
    let is_added =
        |span: &Value| place_of(span) == place_of(own) || is_primary(span) && is_in_rust(span);
    let others = spans.iter().filter(|span| !is_added(span));
    let related =
        others.filter_map(|span| Some((place(span, package, workspace)?, text(&span["label"]))));
    Some(Problem {
        place: place(own, package, workspace)?,
        severity: match message["level"].as_str()? {
            "error" => DiagnosticSeverity::ERROR,
            "warning" => DiagnosticSeverity::WARNING,
            _ => DiagnosticSeverity::INFORMATION,
        },
        source: "rustc",
        code: message["code"]["code"].as_str().map(String::from),
        message: paragraphs.join("\n"),
        related: related.collect(),
        fixes: Vec::new(),
    })
}

/// Cargo names a file from the root of its workspace, which may lie above the package.
fn place(span: &Value, package: &Path, workspace: &Workspace) -> Option<Place> {
    let name = span["file_name"].as_str()?;
    let path = package.ancestors().map(|folder| folder.join(name)).find(|path| path.is_file())?;
    let document = workspace.document(&files::resolve(&path))?;
    let range = document.range(&range_in(span, &document.text));
    Some(Place { path: document.path.clone(), range })
}
