//! The reports that a request asks for. Together they have one limit, since all are held at once.

use super::{Job, Output, Request};
use crate::analysis::conflicts::Scope;
use crate::analysis::lr::Automaton;
use crate::diagnostics::{Diagnostic, Failed};
use crate::grammar::Spec;
use crate::lexer::Scanner;
use crate::options::ReportParts;
use crate::report::{MAX_BYTES, descent, dfa, graph, html, output, within};
use std::fmt::Display;
use std::path::Path;

const HTML_IS_SMALLER: &str = "`--html` alone holds each rule and name only once";
const WORKBENCH_PRINTS: &str = "`gen analyze` prints the sets and tables as it goes, at any length";

impl Job {
    pub(super) fn automaton_reports(
        &mut self,
        spec: &Spec,
        automaton: &Automaton,
        request: &Request,
        outputs: &mut Vec<Output>,
    ) -> Result<(), Failed> {
        if let Some(parts) = request.report_parts(spec) {
            let counterexamples = &match parts.counterexamples {
                true => self.counterexamples(spec, automaton),
                false => Vec::new(),
            };
            let (grammar, algorithm) = (&spec.grammar, spec.settings.algorithm);
            let report = output::Report { grammar, algorithm, automaton, parts, counterexamples };
            let added = self.stage("report", |_| add(outputs, &request.report_file, &report));
            added.map_err(|error| self.diagnostics.fail(error.help(HTML_IS_SMALLER)))?;
        }
        if let Some(path) = &request.graph {
            let added =
                self.stage("graph", |_| add(outputs, path, &graph::Graph { spec, automaton }));
            added.map_err(|error| self.diagnostics.fail(error.help(HTML_IS_SMALLER)))?;
        }
        if let Some(path) = &request.html {
            let explanations = &self.explain(spec, automaton, Scope::All);
            let title = &request.input.file_name().unwrap_or_default().to_string_lossy();
            let added = self.stage("html", |Job { sources, .. }| {
                add(outputs, path, &html::Page { spec, automaton, explanations, sources, title })
            });
            added.map_err(|error| self.diagnostics.fail(error.help(WORKBENCH_PRINTS)))?;
        }
        Ok(())
    }

    pub(super) fn descent_reports(
        &mut self,
        spec: &Spec,
        request: &Request,
        outputs: &mut Vec<Output>,
    ) -> Result<(), Failed> {
        if request.report_parts(spec).is_some() {
            let added = self.stage("report", |_| {
                add(outputs, &request.report_file, &descent::Report::new(&spec.grammar))
            });
            added.map_err(|error| self.diagnostics.fail(error.help(WORKBENCH_PRINTS)))?;
        }
        if request.graph.is_some() || request.html.is_some() {
            let error =
                Diagnostic::error("an LL(1) parser has no automaton for `--graph` or `--html`");
            return Err(self.diagnostics.fail(error.help("`--report` shows its predictions")));
        }
        Ok(())
    }

    pub(super) fn scanner_reports(
        &mut self,
        scanner: &Scanner,
        request: &Request,
        outputs: &mut Vec<Output>,
    ) -> Result<(), Failed> {
        if request.report.is_some() {
            let added = self.stage("report", |Job { sources, .. }| {
                add(outputs, &request.report_file, &dfa::Text { scanner, sources })
            });
            added.map_err(|error| self.diagnostics.fail(*error))?;
        }
        if let Some(path) = &request.graph {
            let added = self.stage("graph", |Job { sources, .. }| {
                add(outputs, path, &dfa::Graph { scanner, sources })
            });
            added.map_err(|error| self.diagnostics.fail(*error))?;
        }
        Ok(())
    }
}

impl Request {
    /// `%verbose` asks for a report too, but a project that checks its parser in need not keep it.
    fn report_parts(&self, spec: &Spec) -> Option<ReportParts> {
        self.report.or((spec.settings.verbose && !self.only_verify).then(ReportParts::default))
    }
}

fn add(
    outputs: &mut Vec<Output>,
    path: &Path,
    report: &dyn Display,
) -> Result<(), Box<Diagnostic>> {
    let room = MAX_BYTES - outputs.iter().map(|output| output.text.len()).sum::<usize>();
    let text = within(room, report).ok_or_else(|| {
        let (path, megabytes) = (path.display(), MAX_BYTES / 1_000_000);
        Diagnostic::error(format!("with {path}, the reports would pass {megabytes} MB"))
    })?;
    outputs.push(Output { path: path.into(), text });
    Ok(())
}
