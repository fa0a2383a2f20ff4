//! The parser of grmtools, without error recovery.

use super::{cargo, substitute, write_main};
use crate::Result;
use crate::bench::Bench;
use crate::grammar::{Grammar, Rule};
use crate::workloads::Workload;
use std::path::PathBuf;

const DEPENDENCIES: &str = r#"[dependencies]
cfgrammar = "=0.15.0"
lrlex = "=0.15.0"
lrpar = "=0.15.0"
[build-dependencies]
lrlex = "=0.15.0"
lrpar = "=0.15.0""#;

const BUILD_SCRIPT: &str = r#"fn main() {
    lrpar::CTParserBuilder::<lrlex::DefaultLexerTypes>::new()
        .recoverer(lrpar::RecoveryKind::None)
        .warnings_are_errors(false)
        .grammar_path("parser.y")
        .output_path(std::env::var("OUT_DIR").unwrap() + "/parser.y.rs")
        .mod_name("parser")
        .build()
        .unwrap();
}
"#;

const ITEMS: &str = r#"mod lexer;
use lrpar::Lexeme;
include!(concat!(env!("OUT_DIR"), "/parser.y.rs"));"#;

pub fn build(bench: &Bench, workload: &Workload) -> Result<PathBuf> {
    let mut folder = bench.folder(&format!("{}-lrpar", workload.name))?;
    folder.write("parser.y", source(&workload.grammar))?;
    folder.write("build.rs", BUILD_SCRIPT)?;
    folder.write("lexer.rs", include_str!("../../programs/lrpar.rs"))?;
    // Its tokens are numbered from 0, in the order of their declarations.
    let token = |number: usize, _: &str, _: Option<&String>| {
        format!("lrlex::DefaultLexeme::new({}, place, 1)", number - 1)
    };
    write_main(
        &mut folder,
        workload,
        ITEMS,
        token,
        "parser::parse(&lexer::Tokens(tokens)).0.unwrap()",
    )?;
    cargo(&mut folder, DEPENDENCIES)
}

fn source(grammar: &Grammar) -> String {
    let (start, tokens) = (&grammar.start, grammar.tokens.join(" "));
    let mut out =
        format!("%grmtools {{ yacckind: Grmtools }}\n%start {start}\n%token {tokens}\n%%\n");
    for rules in grammar.nonterminals() {
        let name = &rules[0].lhs;
        let alternatives = Vec::from_iter(rules.iter().map(|rule| alternative(grammar, rule)));
        out += &format!("{name} -> {}: {};\n", grammar.types[name], alternatives.join("\n  | "));
    }
    out + "%%\nuse crate::{lexer, values::*};\n"
}

/// Every rule needs an action here, so one that passes its value through says so.
fn alternative(grammar: &Grammar, rule: &Rule) -> String {
    let value = |n: usize| match (&rule.rhs[n - 1], grammar.types.get(&rule.rhs[n - 1])) {
        (name, Some(ty)) if grammar.tokens.contains(name) => format!("lexer::value(#{n}) as {ty}"),
        _ => format!("#{n}"),
    };
    let action = substitute(rule.action.as_deref().unwrap_or("$1"), rule.rhs.len(), value);
    format!("{} {{ {} }}", rule.rhs.join(" "), action.replace('#', "$"))
}
