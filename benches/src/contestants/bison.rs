//! Bison's C parser: pure, with raw token numbers, and with `yylex` where gcc can inline it.

use super::{Algorithm, RUNNER_H, fill};
use crate::Result;
use crate::bench::{Bench, Folder};
use crate::workloads::Workload;
use std::collections::BTreeSet;
use std::path::PathBuf;

pub const GENERATE: &str = "bison parser.y -o parser.c";
pub const COMPILE: &str = "gcc -O2 parser.c -o main";

pub fn build(bench: &Bench, workload: &Workload, algorithm: Algorithm) -> Result<PathBuf> {
    prepare(bench, workload, algorithm)?.build(&[GENERATE, COMPILE], "main")
}

/// Writes all that `GENERATE` and `COMPILE` read.
pub fn prepare<'a>(
    bench: &'a Bench,
    workload: &Workload,
    algorithm: Algorithm,
) -> Result<Folder<'a>> {
    let grammar = &workload.grammar;
    let types: BTreeSet<&String> = grammar.types.values().collect();
    let fields: String = types.iter().map(|ty| format!("{ty} {ty}; ")).collect();
    let kinds: String = grammar.tokens.iter().map(|name| format!("T_{name}, ")).collect();
    let case = |name: &String| {
        Some(format!("case T_{name}: value.{} = place; break;", grammar.types.get(name)?))
    };
    let holes = [
        ("result", grammar.types[&grammar.start].as_str()),
        ("fields", &fields),
        ("declarations", &(algorithm.directive().to_owned() + &grammar.declarations())),
        ("start", &grammar.start),
        ("rules", &grammar.yacc_rules(|action| format!("$$ = {action};"))),
        ("kinds", &kinds),
        ("cases", &Vec::from_iter(grammar.tokens.iter().filter_map(case)).join("\n    ")),
    ];
    let mut folder = bench.folder(&format!("{}-bison-{}", workload.name, algorithm.name()))?;
    folder.write("parser.y", fill(include_str!("../../programs/bison.y.in"), &holes))?;
    folder.write("runner.h", RUNNER_H)?;
    folder.write("values.h", workload.values.c)?;
    Ok(folder)
}
