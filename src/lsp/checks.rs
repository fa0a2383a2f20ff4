//! Runs `gen check` on the editor's texts, away from the thread that answers requests.
//!
//! An edit makes a running check stale. It then stops at its next stage, or in the middle of its
//! automaton, and whatever it found is dropped. A first check explains a few conflicts, as the
//! command does. If there are more, a second explains them all once typing pauses.

use super::facts::Facts;
use super::lines::Encoding;
use super::problems::{self, Problem};
use super::workspace::Workspace;
use super::{Event, survive};
use crate::diagnostics::{Diagnostic, Severity, Warning};
use crate::options::Purpose;
use crate::pipeline::{Job, Unsaved, job_thread};
use crate::support::files;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;
use std::time::Duration;

/// Several checks may run at once, since a stale one cannot be stopped while it searches for an
/// example, and must not hold up the next.
const MAX_RUNNING: usize = 3;
/// How long typing must pause before all conflicts are explained.
const PAUSE: Duration = Duration::from_millis(300);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    FewConflicts,
    AllConflicts,
}

pub enum Outcome {
    Found {
        id: u64,
        findings: Findings,
        has_more: bool,
    },
    /// The last message of every check, stale or not.
    Ended {
        id: u64,
        facts: Option<Box<Facts>>,
    },
}

#[derive(Default)]
pub struct Findings {
    pub problems: Vec<Problem>,
    /// The files that were checked.
    pub files: Vec<PathBuf>,
    /// Whether no file has changed since, so that the fixes still fit.
    pub is_current: bool,
}

struct Running {
    main: PathBuf,
    depth: Depth,
    is_stale: Arc<AtomicBool>,
}

/// The state of all checks. The maps are keyed by a grammar's main file, or by a scanner that
/// stands alone.
#[derive(Default)]
pub struct Checks {
    pub findings: BTreeMap<PathBuf, Findings>,
    /// The facts about the last version that had no error.
    pub facts: BTreeMap<PathBuf, Facts>,
    wanted: BTreeMap<PathBuf, Depth>,
    running: BTreeMap<u64, Running>,
    started: u64,
}

impl Checks {
    /// Asks for a new check of `main`.
    pub fn renew(&mut self, main: &Path) {
        self.stop(main);
        self.findings.entry(main.into()).or_default().is_current = false;
        self.wanted.insert(main.into(), Depth::FewConflicts);
    }

    pub fn forget(&mut self, main: &Path) {
        self.stop(main);
        self.findings.remove(main);
        self.facts.remove(main);
        self.wanted.remove(main);
    }

    #[cfg(fuzzing)]
    pub fn is_running(&self) -> bool {
        !self.running.is_empty()
    }

    fn stop(&self, main: &Path) {
        let own = self.running.values().filter(|running| running.main == main);
        own.for_each(|running| running.is_stale.store(true, Ordering::Relaxed));
    }

    pub fn start(&mut self, workspace: &Workspace, events: &Sender<Event>) {
        for (main, depth) in self.wanted.clone() {
            let is_deep = |running: &Running| running.depth == Depth::AllConflicts;
            if self.running.len() == MAX_RUNNING
                || depth == Depth::AllConflicts && self.running.values().any(is_deep)
            {
                continue;
            }
            self.started += 1;
            let is_stale = Arc::new(AtomicBool::new(false));
            let files = workspace.files_of(&main);
            let scanners = files.iter().filter(|file| file.is_scanner());
            let check = Check {
                id: self.started,
                main: main.clone(),
                depth,
                files: files.iter().map(|file| file.path.clone()).collect(),
                scanners: scanners.map(|file| file.path.clone()).collect(),
                unsaved: workspace.unsaved(),
                revision: workspace.revision,
                encoding: workspace.encoding,
            };
            let (flag, events) = (is_stale.clone(), events.clone());
            if job_thread().spawn(move || check.run(flag, &events)).is_ok() {
                self.wanted.remove(&main);
                self.running.insert(self.started, Running { main, depth, is_stale });
            }
        }
    }

    /// Takes in what a check says. Returns its main file if there are new findings.
    pub fn receive(&mut self, outcome: Outcome) -> Option<PathBuf> {
        match outcome {
            Outcome::Found { id, findings, has_more } => {
                let running =
                    self.running.get(&id).filter(|one| !one.is_stale.load(Ordering::Relaxed))?;
                if has_more {
                    self.wanted.insert(running.main.clone(), Depth::AllConflicts);
                }
                self.findings.insert(running.main.clone(), findings);
                Some(running.main.clone())
            }
            Outcome::Ended { id, facts } => {
                let main = self.running.remove(&id)?.main;
                let is_newer = |new: &Facts| {
                    self.facts.get(&main).is_none_or(|old| old.revision < new.revision)
                };
                let facts =
                    facts.filter(|facts| is_newer(facts) && self.findings.contains_key(&main))?;
                self.facts.insert(main, *facts);
                None
            }
        }
    }
}

thread_local! {
    /// The flag of the check that this thread runs.
    static IS_STALE: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

fn is_stale() -> bool {
    IS_STALE.with(|flag| flag.get().is_some_and(|flag| flag.load(Ordering::Relaxed)))
}

/// Unwinds out of the stages, as rust-analyzer does. Unlike a panic, this prints nothing.
fn stop_if_stale() {
    if is_stale() {
        std::panic::resume_unwind(Box::new(()));
    }
}

struct Check {
    id: u64,
    main: PathBuf,
    /// The main file, and all that it names.
    files: Vec<PathBuf>,
    /// Those of them that are scanners.
    scanners: Vec<PathBuf>,
    depth: Depth,
    unsaved: Unsaved,
    revision: u64,
    encoding: Encoding,
}

impl Check {
    fn run(self, flag: Arc<AtomicBool>, events: &Sender<Event>) {
        IS_STALE.with(|own| _ = own.set(flag));
        let mut job = Job::default();
        if survive(|| self.check(&mut job)).is_none() {
            job.diagnostics.push(Diagnostic::error("a fault in gen ended the check of this file"));
        }
        if let Some(found) = survive(|| self.findings(&mut job)) {
            let _ = events.send(Event::Checked(found));
        }
        let has_facts = self.depth == Depth::FewConflicts && !self.scanners.contains(&self.main);
        let facts = || Facts::of(&self.main, self.unsaved, self.revision).map(Box::new);
        let facts = if has_facts && !is_stale() { survive(facts).flatten() } else { None };
        let _ = events.send(Event::Checked(Outcome::Ended { id: self.id, facts }));
    }

    fn check(&self, job: &mut Job) {
        job.editor.unsaved = self.unsaved.clone();
        job.editor.is_scanner = Some(self.scanners.contains(&self.main));
        job.editor.before_stage = Some(stop_if_stale);
        job.progress = Some(|_| stop_if_stale());
        if self.depth == Depth::AllConflicts {
            std::thread::sleep(PAUSE);
            let _ = job.diagnostics.policy.apply(Warning::Counterexamples.name());
        }
        job.check_file(&self.main);
        // A grammar with an error never gets to its scanner, whose own errors need not wait.
        for scanner in self.scanners.iter().filter(|path| **path != self.main) {
            if job.sources.files.iter().all(|read| files::resolve(&read.path) != *scanner) {
                let mut found = std::mem::take(&mut job.diagnostics);
                let _ = job
                    .read_source(scanner)
                    .and_then(|file| job.scanner_alone(file, Purpose::Inspect));
                let own = job.diagnostics.take().into_iter();
                own.filter(|one| one.severity == Severity::Error && !one.labels.is_empty())
                    .for_each(|error| found.push(error));
                job.diagnostics = found;
            }
        }
    }

    fn findings(&self, job: &mut Job) -> Outcome {
        let mut diagnostics = job.diagnostics.take();
        let is_summary = |one: &Diagnostic| one.severity == Severity::Note && one.labels.is_empty();
        let has_more = self.depth == Depth::FewConflicts
            && diagnostics.iter().any(Diagnostic::is_conflict)
            && diagnostics.iter().any(is_summary);
        if self.depth == Depth::AllConflicts {
            // These are the conflicts that a rule's `%expect` covers.
            diagnostics.retain(|one| one.category != Some(Warning::Counterexamples));
        }
        let findings = Findings {
            problems: problems::of(diagnostics, &job.sources, &self.main, self.encoding),
            files: self.files.clone(),
            is_current: true,
        };
        Outcome::Found { id: self.id, findings, has_more }
    }
}
