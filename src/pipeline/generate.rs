//! The main job: from an input file to code and reports.

use super::{Job, Output};
use crate::analysis::lr::Automaton;
use crate::backend;
use crate::diagnostics::{Diagnostic, Failed, FileId};
use crate::grammar::Spec;
use crate::options::{Algorithm, Purpose, ReportParts};
use std::io::Write;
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
    /// Whether to write nothing, and fail unless the files are what would be written.
    pub only_verify: bool,
}

impl Job {
    /// Writes what `request` asks for.
    /// Reports are written even when the run fails on its conflicts; code is not.
    pub fn generate(&mut self, request: &Request, stdout: &mut dyn Write) -> Result<(), Failed> {
        let file = self.read_source(&request.input)?;
        let purpose = match (&request.code, self.options.tree || self.options.views) {
            (None, _) => Purpose::Inspect,
            (Some(_), true) => Purpose::Tree,
            (Some(_), false) => Purpose::Rust,
        };
        let mut outputs = Vec::new();
        let is_scanner = is_scanner(&request.input);
        #[cfg(feature = "cli")]
        let is_scanner = self.editor.is_scanner.unwrap_or(is_scanner);
        let made = if is_scanner {
            self.lexer_outputs(file, self.purpose_of_scanner(file, purpose), request, &mut outputs)
        } else {
            self.parser_outputs(file, purpose, request, &mut outputs)
        };
        if request.only_verify {
            return made.and_then(|()| self.verify(&outputs));
        }
        self.stage("write", |job| job.write(&outputs, stdout))?;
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
        let scanner = self.scanner_of(&spec, purpose);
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
        let automaton = self.automaton(spec)?;
        self.review_conflicts(spec, &automaton);
        self.automaton_reports(spec, &automaton, request, outputs)?;
        Ok(automaton)
    }

    /// Reviews a grammar for LL(1), and adds its report. Only `$0` and the like need an automaton.
    fn descent_outputs(
        &mut self,
        spec: &Spec,
        request: &Request,
        outputs: &mut Vec<Output>,
    ) -> Result<Option<Automaton>, Failed> {
        self.check_ll_size(&spec.grammar)?;
        self.review_descent(spec);
        self.descent_reports(spec, request, outputs)?;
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
        if request.html.is_some() {
            let error = Diagnostic::error("a scanner has no HTML report");
            return Err(self.diagnostics.fail(error.help("`--report` and `--graph` show its DFA")));
        }
        let scanner = self.scanner_alone(file, purpose)?;
        self.scanner_reports(&scanner, request, outputs)?;
        self.diagnostics.check()?;
        if let Some(path) = &request.code {
            outputs.push(Output { path: path.clone(), text: self.lexer_code(&scanner, path) });
        }
        Ok(())
    }
}

pub const SCANNER_EXTENSIONS: [&str; 7] = ["l", "ll", "lex", "flex", "lpp", "lxx", "l++"];

/// Whether the file's name says that it is in flex's format.
pub fn is_scanner(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    SCANNER_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}
