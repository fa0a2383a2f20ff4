//! `gen transform`.

use super::common::Stop;
use super::workbench;
use crate::diagnostics::Diagnostic;
use crate::grammar::transform::{Form, MAX_MEGABYTES, MAX_STEPS, transform};
use crate::pipeline::{Job, Output};
use crate::support::budget::Exhausted;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::io::Write;
use std::path::{Path, PathBuf};

const FORMS: [(&str, Form, &str); 8] = [
    ("reduced", Form::Reduced, "No useless symbols or rules"),
    ("no-empty", Form::NoEmpty, "No empty rule, but for the empty sentence"),
    ("no-unit", Form::NoUnit, "No rule of a single nonterminal"),
    ("no-left-recursion", Form::NoLeftRecursion, "No direct, indirect or hidden left recursion"),
    ("left-factored", Form::LeftFactored, "No two alternatives begin with the same symbol"),
    ("chomsky", Form::Chomsky, "Each rule is one token or two nonterminals"),
    ("greibach", Form::Greibach, "Each rule is one token, then nonterminals"),
    ("bnf", Form::Bnf, "Shorthand expanded to plain rules"),
];

/// Print an equivalent grammar in another form
#[derive(clap::Args)]
pub struct Args {
    /// The grammar; its actions may be in any language, and are dropped
    grammar: PathBuf,
    /// The form to reach; several, separated by commas, are applied in turn
    #[arg(long, value_name = "FORM", required = true, value_delimiter = ',', value_parser = form())]
    to: Vec<Form>,
    /// Where to write the grammar; `-` is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

fn form() -> impl TypedValueParser<Value = Form> {
    let names = FORMS.map(|(name, _, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(|name| {
        FORMS.iter().find(|known| known.0 == name).map(|known| known.1).ok_or("no such form")
    })
}

pub fn run(args: &Args, job: &mut Job, out: &mut dyn Write) -> Result<(), Stop> {
    job.options.top_down = true;
    let mut spec = workbench::load(job, &args.grammar)?;
    // The result takes the place of the main file, so the path in an included file's `%lexer` must
    // be made relative to the main file.
    if let Some((name, span)) = &mut spec.settings.lexer {
        let path = job.path_beside(span.file, name);
        let folder = args.grammar.with_file_name("");
        if Path::new(name).is_relative() {
            *name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned();
        }
    }
    let result = job.stage("transform", |_| transform(&spec, &args.to)).map_err(|Exhausted| {
        let error = Diagnostic::error(format!(
            "in this form the grammar grows past {MAX_STEPS} symbols or {MAX_MEGABYTES} MB"
        ));
        job.diagnostics
            .fail(error.help("transform a smaller part of it, by naming another `%start`"))
    })?;
    if result.drops_actions {
        job.diagnostics.push(Diagnostic::remark("actions, types and other code are dropped"));
    }
    if result.drops_precedence {
        let remark = Diagnostic::remark(
            "precedence is dropped, since the rules that it ranked have changed",
        );
        job.diagnostics.push(remark.note("the conflicts that it settled are open again"));
    }
    job.diagnostics.check()?;
    Ok(job.write(&[Output { path: args.output.clone(), text: result.text }], out)?)
}
