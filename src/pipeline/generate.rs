//! The main job: from an input file to code and reports.

use super::Job;
use crate::analysis::lr::Automaton;
use crate::backend;
use crate::diagnostics::{Diagnostic, Failed, FileId};
use crate::grammar::Spec;
use crate::options::{Algorithm, Purpose, ReportParts};
use crate::support::files::{self, Staged};
use std::path::{Path, PathBuf};

/// What to make of an input file, and where to put it. The path `-` is standard output.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub input: PathBuf,
    pub code: Option<PathBuf>,
    /// `None` asks for a report only if the grammar says `%verbose`.
    pub report: Option<ReportParts>,
    pub report_file: PathBuf,
    pub graph: Option<PathBuf>,
    pub html: Option<PathBuf>,
}

impl Request {
    fn report_parts(&self, spec: &Spec) -> Option<ReportParts> {
        self.report.or(spec.settings.verbose.then(ReportParts::default))
    }
}

pub struct Output {
    pub path: PathBuf,
    pub text: String,
}

impl Job {
    /// Writes what `request` asks for, and adds to `printed` what is meant for standard output.
    /// Reports are written even when the run fails on its conflicts; code is not.
    pub fn generate(&mut self, request: &Request, printed: &mut String) -> Result<(), Failed> {
        let file = self.read_source(&request.input)?;
        let purpose = match (&request.code, self.options.tree) {
            (None, _) => Purpose::Inspect,
            (Some(_), true) => Purpose::Tree,
            (Some(_), false) => Purpose::Rust,
        };
        let mut outputs = Vec::new();
        let made = if is_scanner(&request.input) {
            self.lexer_outputs(file, purpose, request, &mut outputs)
        } else {
            self.parser_outputs(file, purpose, request, &mut outputs)
        };
        self.stage("write", |job| job.write(&outputs, printed))?;
        made
    }

    fn parser_outputs(
        &mut self,
        file: FileId,
        purpose: Purpose,
        request: &Request,
        outputs: &mut Vec<Output>,
    ) -> Result<(), Failed> {
        let spec = self.grammar(file, purpose)?;
        let scanner = self.scanner_of(&spec, file, purpose);
        let automaton = match spec.settings.algorithm {
            Algorithm::Ll1 => self.descent_outputs(&spec, request, outputs)?,
            _ => Some(self.automaton_outputs(&spec, request, outputs)?),
        };
        let scanner = scanner?;
        self.diagnostics.check()?;
        if let Some(path) = &request.code {
            let text = self.parser_code(&spec, automaton.as_ref(), scanner.as_ref(), path)?;
            outputs.push(Output { path: path.clone(), text });
        }
        Ok(())
    }

    /// Builds and reviews the automaton, and adds its reports.
    fn automaton_outputs(
        &mut self,
        spec: &Spec,
        request: &Request,
        outputs: &mut Vec<Output>,
    ) -> Result<Automaton, Failed> {
        let mut add = |path: &PathBuf, text| outputs.push(Output { path: path.clone(), text });
        let automaton = self.automaton(spec)?;
        self.review_conflicts(spec, &automaton);
        if let Some(parts) = request.report_parts(spec) {
            add(&request.report_file, self.report(spec, &automaton, parts)?);
        }
        if let Some(path) = &request.graph {
            add(path, self.graph(spec, &automaton)?);
        }
        if let Some(path) = &request.html {
            let title = request.input.file_name().unwrap_or_default().to_string_lossy();
            add(path, self.html(spec, &automaton, &title));
        }
        Ok(automaton)
    }

    /// Reviews a grammar for LL(1), and adds its report. Only `$0` and the like need an automaton.
    fn descent_outputs(
        &mut self,
        spec: &Spec,
        request: &Request,
        outputs: &mut Vec<Output>,
    ) -> Result<Option<Automaton>, Failed> {
        self.review_descent(spec);
        if request.report_parts(spec).is_some() {
            let text = self.descent_report(spec);
            outputs.push(Output { path: request.report_file.clone(), text });
        }
        if request.graph.is_some() || request.html.is_some() {
            let error =
                Diagnostic::error("an LL(1) parser has no automaton for `--graph` or `--html`");
            return Err(self.diagnostics.fail(error.help("`--report` shows its predictions")));
        }
        let is_needed = request.code.is_some() && backend::reaches_under_a_rule(spec);
        is_needed.then(|| self.automaton(spec)).transpose()
    }

    fn lexer_outputs(
        &mut self,
        file: FileId,
        purpose: Purpose,
        request: &Request,
        outputs: &mut Vec<Output>,
    ) -> Result<(), Failed> {
        let mut add = |path: &PathBuf, text| outputs.push(Output { path: path.clone(), text });
        if request.html.is_some() {
            let error = Diagnostic::error("a scanner has no HTML report");
            return Err(self.diagnostics.fail(error.help("`--report` and `--graph` show its DFA")));
        }
        let scanner = self.scanner_alone(file, purpose)?;
        if request.report.is_some() {
            add(&request.report_file, self.scanner_report(&scanner));
        }
        if let Some(path) = &request.graph {
            add(path, self.scanner_graph(&scanner));
        }
        self.diagnostics.check()?;
        if let Some(path) = &request.code {
            add(path, self.lexer_code(&scanner, path));
        }
        Ok(())
    }

    /// Writes all of the outputs or, as far as the file system allows, none.
    pub fn write(&mut self, outputs: &[Output], printed: &mut String) -> Result<(), Failed> {
        let cannot = |path: &Path, why: &dyn std::fmt::Display| {
            Diagnostic::error(format!("cannot write {}: {why}", path.display()))
        };
        let inputs: Vec<PathBuf> =
            self.sources.files.iter().map(|file| files::resolve(&file.path)).collect();
        let mut targets = Vec::new();
        let mut staged = Vec::new();
        for Output { path, text } in outputs {
            if path == Path::new("-") {
                printed.push_str(text);
                continue;
            }
            let target = files::resolve(path);
            if inputs.contains(&target)
                || (targets.contains(&target) && !target.starts_with("/dev"))
            {
                let why = if inputs.contains(&target) {
                    "it is an input"
                } else {
                    "two outputs have this name"
                };
                return Err(self
                    .diagnostics
                    .fail(cannot(path, &why).help("choose another name for the output")));
            }
            targets.push(target);
            let file =
                Staged::new(path, text).map_err(|why| self.diagnostics.fail(cannot(path, &why)))?;
            staged.push((path, file));
        }
        for (path, file) in staged {
            file.commit().map_err(|why| self.diagnostics.fail(cannot(path, &why)))?;
        }
        Ok(())
    }
}

/// Whether the file's name says that it is in flex's format.
pub fn is_scanner(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["l", "ll", "lex", "flex", "lpp", "lxx", "l++"]
        .iter()
        .any(|known| extension.eq_ignore_ascii_case(known))
}
