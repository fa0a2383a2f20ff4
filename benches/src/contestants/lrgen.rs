//! lrgen's parser, compiled by rustc alone.

use super::{Algorithm, variant, write_main};
use crate::Result;
use crate::bench::{Bench, Folder};
use crate::grammar::Grammar;
use crate::workloads::Workload;
use std::path::PathBuf;

pub const COMPILE: &str = "rustc --edition 2024 -O -C codegen-units=1 main.rs";

pub fn build(bench: &Bench, workload: &Workload, algorithm: Algorithm) -> Result<PathBuf> {
    prepare(bench, workload, algorithm)?.build(&[COMPILE], "main")
}

/// Writes all that `COMPILE` reads.
pub fn prepare<'a>(
    bench: &'a Bench,
    workload: &Workload,
    algorithm: Algorithm,
) -> Result<Folder<'a>> {
    let mut folder = bench.folder(&format!("{}-lrgen-{}", workload.name, algorithm.name()))?;
    folder.write("parser.y", source(&workload.grammar, algorithm))?;
    let parser = folder.run("gen parser.y -o -")?;
    folder.write("parser.rs", parser)?;
    let parse = "parser::parse_tokens(tokens.iter().copied()).unwrap()";
    write_main(&mut folder, workload, "mod parser;\nuse parser::Token;", variant, parse)?;
    Ok(folder)
}

pub fn source(grammar: &Grammar, algorithm: Algorithm) -> String {
    format!(
        "%{{\nuse crate::values::*;\n%}}\n{}{}\n%start {}\n%%\n{}",
        algorithm.directive(),
        grammar.declarations(),
        grammar.start,
        grammar.yacc_rules(str::to_owned),
    )
}
