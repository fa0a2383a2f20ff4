//! rustc's messages at their places in a grammar, from `gen cargo check`.

use super::problems::{Place, Problem};
use super::workspace::Workspace;
use super::{Event, log};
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
    let spans = message["spans"].as_array()?;
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let own = spans
        .iter()
        .find(|span| span["is_primary"] == true && !text(&span["file_name"]).ends_with(".rs"))?;
    let mut paragraphs = vec![text(&message["message"]), text(&own["label"])];
    let children = message["children"].as_array().into_iter().flatten();
    paragraphs.extend(
        children.map(|child| format!("{}: {}", text(&child["level"]), text(&child["message"]))),
    );
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    // The spans that are there for rust-analyzer say nothing more.
    let is_there = |span: &Value| {
        ["file_name", "byte_start", "byte_end"].iter().all(|&key| span[key] == own[key])
    };
    let is_in_rust =
        |span: &Value| span["is_primary"] == true && text(&span["file_name"]).ends_with(".rs");
    let others = spans.iter().filter(|span| !is_there(span) && !is_in_rust(span));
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

/// Cargo names a file from the root of its workspace, and counts characters from 1.
fn place(span: &Value, package: &Path, workspace: &Workspace) -> Option<Place> {
    let name = span["file_name"].as_str()?;
    let path = package.ancestors().map(|folder| folder.join(name)).find(|path| path.is_file())?;
    let document = workspace.document(&files::resolve(&path))?;
    let offset = |line: &str, column: &str| {
        let [line, column] = [line, column].map(|key| span[key].as_u64()?.checked_sub(1));
        let (line, column) = (document.lines.line_range(line? as usize), column? as usize);
        let found = document.slice(&line).char_indices().nth(column);
        Some(found.map_or(line.end, |(at, _)| line.start + at))
    };
    let range = offset("line_start", "column_start")?..offset("line_end", "column_end")?;
    Some(Place { path: document.path.clone(), range: document.range(&range) })
}
