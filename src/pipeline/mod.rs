//! The stages in order, shared by the command and the builder.

mod ascent;
mod automaton;
mod conflicts;
mod descent;
#[cfg(feature = "cli")]
mod editor;
mod emit;
mod generate;
mod grammar;
mod lists;
mod load;
mod optionals;
mod reports;
mod scanner;
mod write;

#[cfg(feature = "cli")]
pub use editor::{Unsaved, job_thread};
pub use generate::Request;
#[cfg(feature = "cli")]
pub use generate::{SCANNER_EXTENSIONS, is_scanner};
#[cfg(feature = "cli")]
pub use load::shown;
pub use write::Output;

use crate::diagnostics::{Diagnostics, FileId, Sources};
use crate::options::{Options, Purpose};
use std::time::{Duration, Instant};

/// One run: its options, the files it has read, and what it has to say.
#[derive(Default)]
pub struct Job {
    pub options: Options,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
    #[cfg(feature = "cli")]
    pub editor: editor::Editor,
    /// Called now and then with the number of states of an automaton that takes long.
    pub progress: Option<fn(usize)>,
    /// The hint for a file that is out of date, if the caller is not the command.
    pub how_to_update: Option<&'static str>,
    pub timings: Vec<(&'static str, Duration)>,
    /// The main file of the grammar and why it was read, so that an edited copy can be read alike.
    root: Option<(FileId, Purpose)>,
    conflicts: conflicts::Known,
}

impl Job {
    /// Runs one stage, and notes its time for `--timings`.
    pub fn stage<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> T) -> T {
        #[cfg(feature = "cli")]
        self.editor.before_stage.inspect(|hook| hook());
        let start = Instant::now();
        let result = work(self);
        self.timings.push((name, start.elapsed()));
        result
    }
}
