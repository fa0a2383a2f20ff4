//! The answers that may take long: those of `gen check`, `--html` and `gen analyze`.

use super::draft::Draft;
use crate::analysis::classes::{Analysis, Limits, MAX_STEPS};
use crate::cli::workbench::Method;
use crate::grammar::{DefaultReduction, Spec};
use crate::options::Algorithm;
use crate::pipeline::Job;
use crate::report::analysis::{Report, lr_table};
use crate::support::visible::Visible;
use serde_json::Value;
use std::io::{self, Write};

const MAX_PAGE_BYTES: usize = 50_000_000;
const MAX_TABLES_BYTES: usize = 2_000_000;

/// Nobody reads a larger grid, and the report lists each state's actions.
const MAX_CELLS: usize = 30_000;

pub fn problems(draft: &Draft) -> Value {
    let mut job = draft.job();
    job.check_file(&draft.main().path);
    draft.problems(job.diagnostics.take(), &job.sources)
}

/// `None` if there is no automaton, or the page is too large.
pub fn page(draft: &Draft) -> Option<String> {
    let mut job = draft.job();
    let spec = draft.spec(&mut job).filter(|spec| spec.settings.algorithm != Algorithm::Ll1)?;
    let title = draft.main().path.file_name().unwrap_or_default().to_string_lossy();
    job.html_report(&spec, &title, MAX_PAGE_BYTES)
}

/// `None` if the grammar has an error.
pub fn tables(draft: &Draft) -> Option<String> {
    let mut job = draft.job();
    let mut spec = draft.spec(&mut job)?;
    spec.settings.default_reduction = Some(DefaultReduction::Accepting);
    job.check_ll_size(&spec.grammar).ok()?;
    let mut text = io::Cursor::new(vec![0; MAX_TABLES_BYTES].into_boxed_slice());
    let is_whole = write_tables(&mut job, &spec, &mut Visible(&mut text)).is_ok();
    let written = String::from_utf8_lossy(&text.get_ref()[..text.position() as usize]);
    Some(
        written.into_owned()
            + if is_whole { "" } else { "\n  … `gen analyze` prints the rest\n" },
    )
}

fn write_tables(job: &mut Job, spec: &Spec, out: &mut dyn Write) -> io::Result<()> {
    let grammar = &spec.grammar;
    let limits = Limits { states: job.options.max_states, steps: MAX_STEPS };
    let report = Report { grammar, analysis: &Analysis::new(grammar, 1, limits) };
    report.write_tables(out)?;
    if spec.settings.algorithm != Algorithm::Ll1
        && let Ok(automaton) = job.automaton(spec)
    {
        writeln!(out, "\n{} table: ACTION | GOTO\n", Method::of(spec).title(1))?;
        if automaton.states.len() * grammar.symbol_count() > MAX_CELLS {
            writeln!(
                out,
                "  It is too large for a grid. The tab States lists each state's actions."
            )?;
        } else {
            lr_table::write(grammar, &automaton, out).map_err(|_| io::ErrorKind::WriteZero)?;
        }
    }
    report.write_classes(out)
}
