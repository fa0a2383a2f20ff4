//! From a checked grammar or scanner to the text of its Rust file.

use super::Job;
use crate::analysis::lr::Automaton;
use crate::backend::{self, Effects, Engine, ErrorTables, File, Unit};
use crate::diagnostics::{Failed, Severity};
use crate::grammar::Spec;
use crate::lexer::Scanner;
use crate::options::Algorithm;
use crate::support::collect::CollectVec;
use crate::support::files::{self, Destination};
use crate::tables::ParserTables;
use std::path::{Component, Path, PathBuf};

impl Job {
    /// The parser that is to be written to `path`. An LL(1) parser seldom needs an automaton.
    pub(super) fn parser_code(
        &mut self,
        spec: &Spec,
        automaton: Option<&Automaton>,
        scanner: Option<&Scanner>,
        path: &Path,
    ) -> Result<String, Failed> {
        let options = &self.options.clone();
        let mut unit = self.stage("actions", |job| {
            Unit::new(spec, scanner, automaton, options, &mut job.diagnostics)
        })?;
        let Some(automaton) = automaton.filter(|_| spec.settings.algorithm != Algorithm::Ll1)
        else {
            return Ok(self.print(path, &|| backend::parser(&unit, &Engine::Descent)));
        };
        let effects = Effects::new(&unit);
        let tables = self.stage("tables", |_| {
            let kind = (spec.settings.algorithm == Algorithm::Glr, spec.settings.trace);
            ParserTables::new(&spec.grammar, automaton, kind, &effects.of_rule)
        });
        let tables = tables.map_err(|mut endless| {
            (endless.severity, endless.category) = (Severity::Error, None);
            self.diagnostics.fail(*endless)
        })?;
        unit.ascent = self.ascent(spec, &unit, automaton, &tables)?;
        let errors = ErrorTables::new(&unit, automaton, &mut self.diagnostics);
        self.diagnostics.check()?;
        let engine = Engine::Tables(&tables, &effects, errors.as_ref());
        Ok(self.print(path, &|| backend::parser(&unit, &engine)))
    }

    pub(super) fn lexer_code(&mut self, scanner: &Scanner, path: &Path) -> String {
        self.print(path, &|| backend::lexer::alone(scanner))
    }

    fn print(&mut self, path: &Path, file: &dyn Fn() -> File) -> String {
        self.stage("emit", |job| {
            let inputs = job.sources.files.iter().map(|it| files::resolve(&it.path)).collect_vec();
            let base = base_folder(path, &inputs[0]);
            file().print(&job.sources, &inputs.iter().map(|it| relative(it, &base)).collect_vec())
        })
    }
}

/// The folder from which the generated file names its sources. It is chosen so that the file is
/// the same wherever the project lies, and from whatever folder gen is run.
fn base_folder(output: &Path, input: &Path) -> PathBuf {
    let folder = |name| std::env::var_os(name).map(|it| files::resolve(Path::new(&it)));
    let file = match Destination::of(output) {
        Destination::File(file) => file,
        _ => input.into(),
    };
    match (folder("OUT_DIR"), folder("CARGO_MANIFEST_DIR")) {
        (Some(out_dir), Some(package)) if file.starts_with(&out_dir) => package,
        _ => file.parent().unwrap_or(&file).into(),
    }
}

/// The way from the folder `base` to `path`, with `/` on every system.
fn relative(path: &Path, base: &Path) -> String {
    let shared = path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return path.to_string_lossy().into();
    }
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    let parts = up.chain(path.components().skip(shared));
    parts.map(|part| part.as_os_str().to_string_lossy()).collect_vec().join("/")
}
