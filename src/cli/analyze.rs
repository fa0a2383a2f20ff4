//! `gen analyze`.

use super::common::Stop;
use super::workbench::{self, Method};
use crate::analysis::classes::{Analysis, Limits, MAX_STEPS, Verdict};
use crate::diagnostics::Diagnostic;
use crate::grammar::{DefaultReduction, Spec};
use crate::pipeline::Job;
use crate::report::analysis::lr_table::{self, MAX_CELLS, MAX_COLUMNS, Unwritten};
use crate::report::analysis::{Report, json};
use crate::support::visible::Visible;
use clap::ValueEnum;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// Show NULL, FIRST, FOLLOW, the LL table and the grammar's classes
#[derive(clap::Args)]
pub struct Args {
    /// The grammar; its actions may be in any language
    grammar: PathBuf,
    /// The number of tokens of lookahead
    #[arg(short, value_name = "N", default_value = "1", value_parser = workbench::positive)]
    k: NonZeroUsize,
    /// Also print the ACTION and GOTO table of this algorithm
    #[arg(long, visible_alias = "algorithm", value_name = "A", value_parser = Method::among(&TABLES))]
    table: Option<Method>,
    /// How to print the analysis
    #[arg(long, default_value = "text")]
    format: Format,
    /// The work allowed for the sets, and for each class, when N is above 1
    #[arg(long, value_name = "N", default_value_t = MAX_STEPS)]
    max_steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

const TABLES: [Method; 5] = [Method::Lr0, Method::Slr, Method::Lalr, Method::Ielr, Method::Lr1];

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    let out = &mut Visible(out);
    if args.table.is_some() && args.format == Format::Json {
        return Err(Stop::Usage(
            "`--table` prints text, so it does not go with `--format json`".into(),
        ));
    }
    job.options.algorithm = args.table.and_then(Method::algorithm);
    job.options.top_down = args.table.is_none();
    let mut spec = workbench::load(job, &args.grammar)?;
    spec.settings.default_reduction = Some(DefaultReduction::Accepting);
    let (grammar, k) = (&spec.grammar, args.k.get());
    job.check_ll_size(grammar)?;
    let limits = Limits { states: job.options.max_states, steps: args.max_steps };
    let analysis = job.stage("analysis", |_| Analysis::new(grammar, k, limits));
    let report = Report { grammar, analysis: &analysis };
    if args.format == Format::Json {
        json::write(&report, out)?;
    } else {
        report.write_tables(out)?;
        if let Some(method) = args.table {
            write_lr_table(args, method, &spec, job, out)?;
        }
        report.write_classes(out)?;
    }
    let classes = &analysis.classes;
    let verdicts =
        [&classes.strong_ll, &classes.ll, &classes.lr0, &classes.slr, &classes.lalr, &classes.lr];
    if verdicts.contains(&&Verdict::Unknown) || (k > 1 && analysis.ll_table.is_none()) {
        let remark =
            Diagnostic::remark("a limit cut the analysis short, so a part of it is unknown");
        job.diagnostics.push(workbench::advise_on_lookahead(remark, grammar, k));
    }
    Ok(())
}

fn write_lr_table(
    args: &Args,
    method: Method,
    spec: &Spec,
    job: &mut Job,
    out: &mut dyn Write,
) -> Result<(), Stop> {
    let k = args.k.get();
    let heading = format!("\n{} table: ACTION | GOTO\n", method.title(k));
    let written = if let Some(kind) = method.wide_kind().filter(|_| k > 1) {
        let table = workbench::wide_table(job, &spec.grammar, kind, k, args.max_steps)?;
        writeln!(out, "{heading}")?;
        lr_table::write_wide(&spec.grammar, &table, out)
    } else {
        let automaton = job.automaton(spec)?;
        writeln!(out, "{heading}")?;
        lr_table::write(&spec.grammar, &automaton, out)
    };
    written.map_err(|why| match why {
        Unwritten::Output(error) => error.into(),
        Unwritten::TooLarge => {
            let error = Diagnostic::error(format!(
                "the table has more than {MAX_CELLS} cells or {MAX_COLUMNS} columns"
            ));
            let help = "`gen check --report` and `--html` list only the cells that are not blank";
            job.diagnostics.fail(error.help(help)).into()
        }
    })
}
