//! LALRPOP's parser, from external tokens without locations.

use super::{cargo, substitute, token_enum, variant, write_main};
use crate::Result;
use crate::bench::{Bench, Folder};
use crate::grammar::{Grammar, Rule};
use crate::workloads::Workload;
use std::path::PathBuf;

/// Without default features, which are for the built-in lexer.
pub const DEPENDENCIES: &str = r#"[dependencies]
lalrpop-util = { version = "=0.23.2", default-features = false, features = ["std"] }
[build-dependencies]
lalrpop = { version = "=0.23.2", default-features = false }"#;

pub const DEFAULT_DEPENDENCIES: &str = r#"[dependencies]
lalrpop-util = "=0.23.2"
[build-dependencies]
lalrpop = "=0.23.2""#;

const BUILD_SCRIPT: &str = r#"fn main() {
    lalrpop::Configuration::new().set_in_dir(".").emit_rerun_directives(true).process().unwrap();
}
"#;

/// The two forms of its code, as the attributes that choose them.
pub const STYLES: [&str; 2] = ["table_driven", "recursive_ascent"];

pub fn build(bench: &Bench, workload: &Workload, style: &str) -> Result<PathBuf> {
    let mut folder = bench.folder(&format!("{}-lalrpop-{style}", workload.name))?;
    write_package(&mut folder, workload, style)?;
    cargo(&mut folder, DEPENDENCIES)
}

/// Writes the package, but for its manifest.
pub fn write_package(folder: &mut Folder, workload: &Workload, style: &str) -> Result<()> {
    let grammar = &workload.grammar;
    folder.write("parser.lalrpop", source(grammar, style))?;
    folder.write("build.rs", BUILD_SCRIPT)?;
    let items = format!("lalrpop_util::lalrpop_mod!(parser);\n{}", token_enum(grammar));
    let parse = format!(
        "parser::{}Parser::new().parse(tokens.iter().copied()).unwrap()",
        spelled(&grammar.start)
    );
    write_main(folder, workload, &items, variant, &parse)
}

fn source(grammar: &Grammar, style: &str) -> String {
    let mut out = format!("use crate::{{Token, values::*}};\n#[{style}]\ngrammar;\n");
    out += "extern {\n  enum Token {\n";
    for name in &grammar.tokens {
        let value = grammar.types.get(name).map_or(String::new(), |ty| format!("(<{ty}>)"));
        out += &format!("    {} => Token::{name}{value},\n", spelled(name));
    }
    out += "  }\n}\n";
    for rules in grammar.nonterminals() {
        let name = &rules[0].lhs;
        let visibility = if *name == grammar.start { "pub " } else { "" };
        let alternatives: String = rules.iter().map(alternative).collect();
        out += &format!(
            "{visibility}{}: {} = {{\n{alternatives}}};\n",
            spelled(name),
            grammar.types[name]
        );
    }
    out
}

fn alternative(rule: &Rule) -> String {
    let Some(action) = &rule.action else { return format!("  {},\n", spelled(&rule.rhs[0])) };
    let binding = |(name, n): (&String, usize)| format!("<v{n}:{}> ", spelled(name));
    let symbols: String = rule.rhs.iter().zip(1..).map(binding).collect();
    format!("  {symbols}=> {},\n", substitute(action, rule.rhs.len(), |n| format!("v{n}")))
}

/// A name that is no keyword.
fn spelled(name: &str) -> String {
    format!("S_{name}")
}
