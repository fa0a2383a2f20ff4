//! A workload as a program of each generator. All are run in one way: see programs/runner.rs.

pub mod bison;
pub mod lalrpop;
pub mod lrgen;
pub mod lrpar;
pub mod rusty_lr;

use crate::Result;
use crate::bench::Folder;
use crate::grammar::Grammar;
use crate::workloads::Workload;
use std::path::PathBuf;

pub const RUNNER_RS: &str = include_str!("../../programs/runner.rs");
pub const RUNNER_H: &str = include_str!("../../programs/runner.h");

#[derive(Clone, Copy)]
pub enum Algorithm {
    Lalr,
    Glr,
}

impl Algorithm {
    fn name(self) -> &'static str {
        match self {
            Self::Lalr => "lalr",
            Self::Glr => "glr",
        }
    }

    /// The line that asks for it in a grammar.
    fn directive(self) -> &'static str {
        match self {
            Self::Lalr => "",
            Self::Glr => "%glr-parser\n",
        }
    }
}

/// Builds the folder's main.rs as a package, with link-time optimisation. All such packages share
/// one target folder, so that each crate is compiled once.
pub fn cargo(folder: &mut Folder, dependencies: &str) -> Result<PathBuf> {
    write_manifest(folder, dependencies)?;
    let output = format!("../cargo/release/{}", folder.name());
    folder.build(&["cargo build --release --target-dir ../cargo"], &output)
}

pub fn write_manifest(folder: &mut Folder, dependencies: &str) -> Result<()> {
    let holes = [("name", &*folder.name()), ("dependencies", dependencies)];
    let manifest = fill(include_str!("../../programs/Cargo.toml.in"), &holes);
    folder.write("Cargo.toml", manifest).map(drop)
}

/// Writes the Rust around a parser: `items`, the expression that makes each token from its number,
/// its name and its type, and the expression that parses `tokens`.
fn write_main(
    folder: &mut Folder,
    workload: &Workload,
    items: &str,
    token: impl Fn(usize, &str, Option<&String>) -> String,
    parse: &str,
) -> Result<()> {
    let grammar = &workload.grammar;
    let arm = |(name, number): (&String, usize)| {
        format!("{number} => {},", token(number, name, grammar.types.get(name)))
    };
    let arms = Vec::from_iter(grammar.tokens.iter().zip(1..).map(arm)).join("\n        ");
    let holes = [("items", items), ("arms", &arms), ("parse", parse)];
    folder.write("main.rs", fill(include_str!("../../programs/main.rs.in"), &holes))?;
    folder.write("runner.rs", RUNNER_RS)?;
    folder.write("values.rs", workload.values.rust).map(drop)
}

/// The enum `Token`, for a generator that takes the user's.
fn token_enum(grammar: &Grammar) -> String {
    let declare = |name: &String| match grammar.types.get(name) {
        Some(ty) => format!("{name}({ty}), "),
        None => format!("{name}, "),
    };
    let variants: String = grammar.tokens.iter().map(declare).collect();
    format!("#[derive(Clone, Copy, Debug)]\npub enum Token {{ {variants}}}")
}

/// A variant of an enum `Token`, whose value is the token's place.
fn variant(_number: usize, name: &str, ty: Option<&String>) -> String {
    format!("Token::{name}{}", ty.map_or(String::new(), |ty| format!("(place as {ty})")))
}

/// An action with each `$n` replaced.
fn substitute(action: &str, values: usize, value: impl Fn(usize) -> String) -> String {
    (1..=values)
        .rev()
        .fold(action.into(), |code: String, n| code.replace(&format!("${n}"), &value(n)))
}

/// A template with each `«name»` replaced.
pub fn fill(template: &str, holes: &[(&str, &str)]) -> String {
    holes.iter().fold(template.into(), |text: String, (name, part)| {
        text.replace(&format!("«{name}»"), part)
    })
}
