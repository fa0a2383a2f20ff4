//! The grammars that are raced, with their actions.

use crate::Result;
use crate::bench::Bench;
use crate::grammar::Grammar;

pub const NAMES: [&str; 5] = ["json", "statements", "tree", "thrift", "postgres"];

#[derive(Clone)]
pub struct Workload {
    pub name: String,
    pub grammar: Grammar,
    /// What defines the actions' types and functions, and `digest`.
    pub values: Values,
    /// The symbol of which an input is a list.
    pub unit: &'static str,
    /// The tokens before, between and after the units of a long input.
    pub glue: [&'static str; 3],
    pub phrases: &'static str,
}

#[derive(Clone, Copy)]
pub struct Values {
    pub rust: &'static str,
    pub c: &'static str,
}

const SUM: Values =
    Values { rust: include_str!("../programs/sum.rs"), c: include_str!("../programs/sum.h") };
const TREE: Values =
    Values { rust: include_str!("../programs/tree.rs"), c: include_str!("../programs/tree.h") };

impl Workload {
    /// Those of `names` that were asked for and can be had.
    pub fn chosen(bench: &Bench, names: &[&str]) -> Result<Vec<Self>> {
        let names = names.iter().filter(|name| bench.options.workloads.has(name));
        names.filter_map(|name| Self::named(bench, name).transpose()).collect()
    }

    /// `None` if it needs the corpus, and that is missing.
    pub fn named(bench: &Bench, name: &str) -> Result<Option<Self>> {
        let own = |file: &str| Some(bench.root.join("benches/grammars").join(file));
        let (path, unit, glue, phrases) = match name {
            "json" => {
                (own("json.y"), "value", ["[", ",", "]"], include_str!("../phrases/json.txt"))
            }
            "statements" | "tree" => (
                own("statements.y"),
                "statement",
                [""; 3],
                include_str!("../phrases/statements.txt"),
            ),
            "thrift" => (
                bench.corpus("thrift.y"),
                "Definition",
                [""; 3],
                include_str!("../phrases/thrift.txt"),
            ),
            "postgres" => {
                let phrases = include_str!("../phrases/postgres.txt");
                (bench.corpus("postgres.y"), "stmt", ["", ";", ""], phrases)
            }
            _ => return Err(format!("no workload `{name}`").into()),
        };
        let Some(path) = path else { return Ok(None) };
        let grammar = Grammar::read(&std::fs::read_to_string(path)?)?;
        let (grammar, values) =
            if name == "tree" { (grammar, TREE) } else { (grammar.summing(true), SUM) };
        Ok(Some(Self { name: name.into(), grammar, values, unit, glue, phrases }))
    }

    /// A grammar of numbers, for which the caller makes the inputs.
    pub fn bare(name: &str, grammar: Grammar) -> Self {
        Self { name: name.into(), grammar, values: SUM, unit: "", glue: [""; 3], phrases: "" }
    }

    /// One that needs no corpus.
    pub fn own(bench: &Bench, name: &str) -> Result<Self> {
        Ok(Self::named(bench, name)?.ok_or("a workload of the corpus")?)
    }

    /// The same with an action on the rules that only pass a value through, too.
    pub fn with_every_action(self) -> Self {
        Self { name: self.name + "-actions", grammar: self.grammar.summing(false), ..self }
    }
}
