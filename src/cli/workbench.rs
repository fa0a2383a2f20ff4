//! What the commands share that inspect a grammar and generate no code, such as `gen parse`.

use super::common::Stop;
use crate::analysis::classes::lr::{Kind, LrTable};
use crate::analysis::classes::words::{Packing, WordSets};
use crate::diagnostics::{Diagnostic, Failed};
use crate::grammar::{Grammar, RuleId, Spec};
use crate::options::{Algorithm, Purpose};
use crate::pipeline::{Job, is_scanner};
use crate::support::budget::{Budget, Exhausted};
use crate::support::index::Id;
use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::num::NonZeroUsize;
use std::path::Path;

/// A way to parse: those that code is generated for, and those that only `gen parse` has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Method {
    Lalr,
    Lr0,
    Slr,
    Ielr,
    Lr1,
    Glr,
    Ll1,
    Ll,
    Earley,
    Cyk,
    Backtrack,
}

pub const GENERATED: [(Method, Algorithm); 7] = [
    (Method::Lalr, Algorithm::Lalr),
    (Method::Lr0, Algorithm::Lr0),
    (Method::Slr, Algorithm::Slr),
    (Method::Ielr, Algorithm::Ielr),
    (Method::Lr1, Algorithm::Lr1),
    (Method::Glr, Algorithm::Glr),
    (Method::Ll1, Algorithm::Ll1),
];

impl Method {
    /// Reads a flag's value, which must name one of `methods`.
    pub fn among(methods: &[Self]) -> impl TypedValueParser<Value = Self> + use<> {
        let names = PossibleValuesParser::new(methods.iter().filter_map(Self::to_possible_value));
        names.try_map(|name| Self::from_str(&name, false))
    }

    /// The one that the grammar asks for.
    pub fn of(spec: &Spec) -> Self {
        let own = GENERATED.iter().find(|&&(_, algorithm)| algorithm == spec.settings.algorithm);
        own.map_or(Self::Lalr, |&(method, _)| method)
    }

    pub fn algorithm(self) -> Option<Algorithm> {
        GENERATED.iter().find(|&&(method, _)| method == self).map(|&(_, algorithm)| algorithm)
    }

    /// The kind of table for several tokens of lookahead. There IELR stands for canonical LR, which
    /// acts alike.
    pub fn wide_kind(self) -> Option<Kind> {
        match self {
            Self::Slr => Some(Kind::Slr),
            Self::Lalr => Some(Kind::Lalr),
            Self::Ielr | Self::Lr1 => Some(Kind::Canonical),
            _ => None,
        }
    }

    pub fn title(self, k: usize) -> String {
        match self {
            Self::Lalr => format!("LALR({k})"),
            Self::Lr0 => "LR(0)".into(),
            Self::Slr => format!("SLR({k})"),
            Self::Ielr if k == 1 => "IELR(1)".into(),
            Self::Ielr | Self::Lr1 => format!("LR({k})"),
            Self::Glr => "GLR".into(),
            Self::Ll1 | Self::Ll => format!("LL({k})"),
            Self::Earley => "Earley".into(),
            Self::Cyk => "CYK".into(),
            Self::Backtrack => "backtracking".into(),
        }
    }
}

#[derive(clap::Args)]
pub struct StartFlag {
    /// The start symbol, in a grammar with several [default: the first]
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
}

impl StartFlag {
    pub fn rule(&self, grammar: &Grammar) -> Result<RuleId, Stop> {
        start_rule(grammar, self.start.as_deref())
    }
}

pub fn positive(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "it must be a whole number, 1 or more")
}

pub fn refuse_scanner(path: &Path) -> Result<(), Stop> {
    if is_scanner(path) {
        let path = path.display();
        return Err(Stop::Usage(format!("{path} is a scanner, but this command takes a grammar")));
    }
    Ok(())
}

pub fn load(job: &mut Job, path: &Path) -> Result<Spec, Stop> {
    refuse_scanner(path)?;
    let file = job.read_source(path)?;
    Ok(job.grammar(file, Purpose::Inspect)?)
}

/// The `$accept` rule of the start symbol that `--start` names, or of the first.
pub fn start_rule(grammar: &Grammar, name: Option<&str>) -> Result<RuleId, Stop> {
    let names: Vec<&str> = grammar.starts().map(|start| grammar.name(start)).collect();
    let name = name.unwrap_or(names[0]);
    names.iter().position(|&start| start == name).map(RuleId::new).ok_or_else(|| {
        Stop::Usage(format!("`{name}` is not a start symbol; `%start` gives {}", names.join(", ")))
    })
}

pub fn wide_table<'a>(
    job: &mut Job,
    grammar: &'a Grammar,
    kind: Kind,
    k: usize,
    max_steps: usize,
) -> Result<LrTable<'a>, Failed> {
    let table = job.stage("automaton", |job| {
        let sets = WordSets::new(grammar, k, &mut Budget::new(max_steps))?;
        LrTable::new(grammar, &sets, kind, job.options.max_states, &mut Budget::new(max_steps))
    });
    table.map_err(|Exhausted| job.diagnostics.fail(table_too_large(grammar, k)))
}

pub fn table_too_large(grammar: &Grammar, k: usize) -> Diagnostic {
    let error = Diagnostic::error(format!("the table for {k} tokens of lookahead is too large"));
    advise_on_lookahead(error, grammar, k)
}

pub fn advise_on_lookahead(diagnostic: Diagnostic, grammar: &Grammar, k: usize) -> Diagnostic {
    diagnostic.help(match Packing::max_k(grammar) {
        _ if k == 1 => "raise `--max-states`".into(),
        max if k > max => format!("with this grammar's tokens, `-k` can be at most {max}"),
        _ => "use a smaller `-k`, or raise `--max-steps` and `--max-states`".into(),
    })
}
