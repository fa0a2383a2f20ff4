//! lrgen's parser, compiled by rustc alone.

use super::{Algorithm, variant, write_main};
use crate::Result;
use crate::bench::{Bench, Folder};
use crate::grammar::Grammar;
use crate::workloads::Workload;
use std::path::PathBuf;

pub const COMPILE: &str = "rustc --edition 2024 -O -C codegen-units=1 main.rs";

const BUILD_SCRIPT: &str = r#"fn main() -> Result<(), lrgen::Error> {
    lrgen::Builder::new("parser.y").build().map(drop)
}
"#;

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
    write_around(&mut folder, workload, "mod parser;")?;
    Ok(folder)
}

/// Writes a package that generates its parser from build.rs, but for its manifest.
pub fn write_package(folder: &mut Folder, workload: &Workload) -> Result<()> {
    folder.write("parser.y", source(&workload.grammar, Algorithm::Lalr))?;
    folder.write("build.rs", BUILD_SCRIPT)?;
    write_around(
        folder,
        workload,
        r#"mod parser { include!(concat!(env!("OUT_DIR"), "/parser.rs")); }"#,
    )
}

/// The line of a manifest that depends on this checkout, as a build script would.
pub fn dependency(bench: &Bench) -> String {
    format!("lrgen = {{ path = {:?}, default-features = false }}", bench.root)
}

fn write_around(folder: &mut Folder, workload: &Workload, module: &str) -> Result<()> {
    let parse = "parser::parse_tokens(tokens.iter().copied()).unwrap()";
    write_main(folder, workload, &format!("{module}\nuse parser::Token;"), variant, parse)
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
