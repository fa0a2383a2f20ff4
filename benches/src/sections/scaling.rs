//! Ten times the input, and ten times the rules.

use super::compile::OPTIMISED;
use crate::Result;
use crate::bench::Bench;
use crate::contestants::{Algorithm, lrgen};
use crate::inputs::{REALISTIC_LONG, TOKENS};
use crate::measure::{Cost, costs, race};
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Ten, and a tenth more for noise.
const LINEAR: Goal = Goal::AtMost(11.0);

const DEPTH: usize = 40_000;

pub fn run(bench: &Bench) -> Result<()> {
    heading("Ten times the input, and ten times the rules");
    for name in ["statements", "tree"] {
        let workload = Workload::own(bench, name)?;
        let program = lrgen::build(bench, &workload, Algorithm::Lalr)?;
        let [small, large] =
            [1, 10].map(|times| workload.input(bench, REALISTIC_LONG, times * TOKENS));
        parsing(
            bench,
            &format!("Parsing {name}, {TOKENS} tokens"),
            &program,
            [small?.0, large?.0],
        )?;
    }

    let json = Workload::own(bench, "json")?;
    let brackets = [json.grammar.number("[")?, json.grammar.number("]")?];
    let [small, large] = [DEPTH, 10 * DEPTH].map(|depth| {
        json.write(
            bench,
            &format!("nested-{depth}"),
            &[brackets.map(|token| vec![token; depth]).concat()],
        )
    });
    let program = lrgen::build(bench, &json, Algorithm::Lalr)?;
    parsing(bench, &format!("Parsing json, nested {DEPTH} deep"), &program, [small?.0, large?.0])?;

    let statements = Workload::own(bench, "statements")?.grammar;
    let steps = [
        ("Generating", "gen parser.y -o parser.rs", 3, 10),
        ("Generating", "gen parser.y -o parser.rs", 3, 100),
        ("`rustc -O`", OPTIMISED, 1, 10),
    ];
    for (task, line, rounds, copies) in steps {
        let [small, large] = [copies, 10 * copies].map(|copies| {
            Workload::bare(&format!("copies{copies}"), statements.repeated(copies).summing(true))
        });
        let command = |workload| {
            lrgen::prepare(bench, workload, Algorithm::Lalr).map(|folder| folder.command(line))
        };
        let both = costs(bench, [command(&small)?, command(&large)?], rounds)?;
        let name = format!("{task}, {} rules", small.grammar.rules.len());
        row(&name, both.each_ref().map(|cost| Some(cost.seconds * 1e3)), &both);
    }
    Ok(())
}

pub fn heading(title: &str) {
    table::heading(
        title,
        "Processor time, and the peak memory of the process, which holds its input. \
         The goal is linear growth, with a tenth allowed for noise.",
        &["Task at its first size", "ms", "ms at 10×", "Growth", "MB", "MB at 10×", "Growth"],
    );
}

/// The row of a contestant on an input, and on one ten times as long.
pub fn parsing(bench: &Bench, name: &str, program: &Path, inputs: [PathBuf; 2]) -> Result<()> {
    let time =
        |input| race(bench, &[Some(program.to_owned())], input).map(|[time]| Some(time? / 1e6));
    let once = |input| {
        let mut command = Command::new(program);
        command.arg(input).arg("1");
        command
    };
    row(
        name,
        [time(&inputs[0])?, time(&inputs[1])?],
        &costs(bench, inputs.each_ref().map(once), 1)?,
    );
    Ok(())
}

fn row(name: &str, times: [Option<f64>; 2], costs: &[Cost; 2]) {
    let cells = |[small, large]: [Option<f64>; 2]| {
        [figure(small), figure(large), ratio(large, small, LINEAR)]
    };
    let memory = costs.each_ref().map(|cost| Some(cost.megabytes));
    table::row([name.into()].into_iter().chain(cells(times)).chain(cells(memory)));
}
