//! The sections of the report. Each prints its own tables.

mod analysis;
mod build;
mod compile;
mod editor;
mod errors;
mod generate;
mod glr;
mod lexing;
mod lua;
mod mistakes;
mod scaling;
mod streams;
mod text;
mod tokens;
mod trees;

use crate::Result;
use crate::bench::Bench;
use std::process::Command;

type Section = fn(&Bench) -> Result<()>;

pub const ALL: [(&str, Section); 16] = [
    ("text", text::run),
    ("lua", lua::run),
    ("trees", trees::run),
    ("tokens", tokens::run),
    ("lexing", lexing::run),
    ("streams", streams::run),
    ("glr", glr::run),
    ("errors", errors::run),
    ("mistakes", mistakes::run),
    ("generate", generate::run),
    ("unoptimised", generate::run_unoptimised),
    ("analysis", analysis::run),
    ("editor", editor::run),
    ("build", build::run),
    ("compile", compile::run),
    ("scaling", scaling::run),
];

pub fn run(bench: &Bench) -> Result<()> {
    describe_machine(bench)?;
    let mut chosen = ALL.iter().filter(|(name, _)| bench.options.sections.has(name));
    chosen.try_for_each(|(_, section)| section(bench))
}

fn describe_machine(bench: &Bench) -> Result<()> {
    let processors = std::fs::read_to_string("/proc/cpuinfo")?;
    let model =
        processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = std::thread::available_parallelism()?;
    println!(
        "# Benchmarks\n\n- {}, {cores} cores",
        model.map_or("unknown processor", |model| model.1)
    );
    for tool in ["rustc", "gcc", "bison", "flex"] {
        if let Ok(version) = bench.run(Command::new(tool).arg("--version")) {
            println!("- {}", version.lines().next().unwrap_or(tool));
        }
    }
    Ok(())
}
