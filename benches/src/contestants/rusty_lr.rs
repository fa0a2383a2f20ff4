//! The parser of rusty_lr, generated from build.rs and fed one token at a time.

use super::{cargo, substitute, token_enum, variant, write_main};
use crate::Result;
use crate::bench::{Bench, Folder};
use crate::grammar::{Grammar, Rule};
use crate::workloads::Workload;
use std::path::PathBuf;

pub const DEPENDENCIES: &str = r#"[dependencies]
rusty_lr = "=4.7.0"
[build-dependencies]
rusty_lr = { version = "=4.7.0", features = ["build"] }"#;

const BUILD_SCRIPT: &str = r#"fn main() {
    let output = std::env::var("OUT_DIR").unwrap() + "/parser.rs";
    rusty_lr::build::Builder::new().file("parser.rustylr").build(&output);
}
"#;

pub fn build(bench: &Bench, workload: &Workload) -> Result<PathBuf> {
    let mut folder = bench.folder(&format!("{}-rusty_lr", workload.name))?;
    write_package(&mut folder, workload)?;
    cargo(&mut folder, DEPENDENCIES)
}

/// Writes the package, but for its manifest.
pub fn write_package(folder: &mut Folder, workload: &Workload) -> Result<()> {
    let grammar = &workload.grammar;
    folder.write("parser.rustylr", source(grammar))?;
    folder.write("build.rs", BUILD_SCRIPT)?;
    let module = r#"mod parser { include!(concat!(env!("OUT_DIR"), "/parser.rs")); }"#;
    let parse = format!(
        "{{
        let mut context = parser::S{}Context::with_default_userdata();
        tokens.iter().for_each(|&token| context.feed(token).ok().unwrap());
        context.accept().ok().unwrap().0
    }}",
        grammar.start
    );
    write_main(folder, workload, &format!("{module}\n{}", token_enum(grammar)), variant, &parse)
}

/// Each name gets an `S` in front, so that none is a keyword.
fn source(grammar: &Grammar) -> String {
    let mut out = "use crate::{Token, values::*};\n%%\n%lalr;\n%tokentype Token;\n".to_owned();
    out += &format!("%start S{};\n", grammar.start);
    for name in &grammar.tokens {
        let value = if grammar.types.contains_key(name) { "(_)" } else { "" };
        out += &format!("%token S{name} Token::{name}{value};\n");
    }
    for rules in grammar.nonterminals() {
        let name = &rules[0].lhs;
        let alternatives = Vec::from_iter(rules.iter().map(|rule| alternative(grammar, rule)));
        out += &format!("S{name}({}): {};\n", grammar.types[name], alternatives.join("\n  | "));
    }
    out
}

/// An action is given the whole token, and takes the value out of it.
fn alternative(grammar: &Grammar, rule: &Rule) -> String {
    let value = |n: usize| match &rule.rhs[n - 1] {
        name if grammar.tokens.contains(name) => {
            format!("(match v{n} {{ Token::{name}(value) => value, _ => unreachable!() }})")
        }
        _ => format!("v{n}"),
    };
    let symbols: String =
        rule.rhs.iter().zip(1..).map(|(name, n)| format!("v{n}=S{name} ")).collect();
    let action = substitute(rule.action.as_deref().unwrap_or("$1"), rule.rhs.len(), value);
    format!("{symbols}{{ {action} }}")
}
