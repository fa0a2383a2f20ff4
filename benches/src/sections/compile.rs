//! Compiling generated parsers, and their size in the program.

use super::{lua, text};
use crate::Result;
use crate::bench::{Bench, Folder};
use crate::contestants::{Algorithm, bison, lrgen};
use crate::measure::costs;
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;

pub const OPTIMISED: &str = "rustc --edition 2024 -O main.rs";

/// gcc's value numbering looks for an earlier copy of each load among those of all the other
/// actions, which is quadratic in these thousands of like sums, and takes several times as long as
/// all the rest. Three passes use it. Without them gcc is the harder peer.
const GCC: &str = "gcc -O2 -fno-tree-fre -fno-tree-pre -fno-code-hoisting parser.c -o main";

const DEBUG: &str = "rustc --edition 2024 -g main.rs";

pub fn run(bench: &Bench) -> Result<()> {
    states_as_code(bench)?;
    postgres(bench)
}

/// What the faster parser costs its user in each build.
fn states_as_code(bench: &Bench) -> Result<()> {
    const TABLES: &str = "-D lr.states=tables";
    let lua = |name, flags| lua::prepare(bench, name, flags, lua::OURS);
    let parsers = [
        ("json.y", [text::prepare(bench, "lrgen", "")?, text::prepare(bench, "tables", TABLES)?]),
        ("lua.y", [lua("lrgen", "")?, lua("tables", TABLES)?]),
    ];
    table::heading(
        "Compiling states as code",
        "Processor seconds of rustc for a program with the parser.",
        &["Grammar", "Build", "As generated", "With tables alone", "Ratio"],
    );
    for (grammar, folders) in &parsers {
        for (build, command) in [("`-O`", OPTIMISED), ("debug", DEBUG)] {
            let commands = folders.each_ref().map(|folder| folder.command(command));
            let [code, tables] = costs(bench, commands, 2)?.map(|cost| cost.seconds);
            let ratio = ratio(code, tables, Goal::AtMost(1.5));
            table::row([(*grammar).into(), build.into(), figure(code), figure(tables), ratio]);
        }
    }
    Ok(())
}

fn postgres(bench: &Bench) -> Result<()> {
    let Some(workload) = Workload::named(bench, "postgres")? else { return Ok(()) };
    let workload = workload.with_every_action();
    let ours = lrgen::prepare(bench, &workload, Algorithm::Lalr)?;
    let theirs = bison::prepare(bench, &workload, Algorithm::Lalr)?;
    theirs.run(bison::GENERATE)?;
    table::heading(
        "Compiling postgres.y",
        &format!(
            "With a summing action on each of its {} rules. gcc runs without value numbering, which is quadratic on them.",
            workload.grammar.rules.len()
        ),
        &["Measure", "lrgen", "Bison", "Ratio"],
    );
    let row = |name: &str, [ours, theirs]: [f64; 2], goal| {
        table::row([name.into(), figure(ours), figure(theirs), ratio(ours, theirs, goal)]);
    };
    let twice = Goal::AtMost(2.0);

    let debug = [ours.command(DEBUG), theirs.command("gcc -g parser.c -o main")];
    let debug = costs(bench, debug, 1)?;
    let optimised = costs(bench, [ours.command(OPTIMISED), theirs.command(GCC)], 1)?;
    let each = optimised.each_ref();
    row("`rustc -O` and `gcc -O2`, processor seconds", each.map(|cost| cost.seconds), twice);
    row("The same, wall seconds", each.map(|cost| cost.wall_seconds), twice);
    row("The same, peak MB", each.map(|cost| cost.megabytes), Goal::None);
    row("`rustc -g` and `gcc -g`, processor seconds", debug.map(|cost| cost.seconds), Goal::None);
    row("Tables in the program, kB", [tables(&ours, "YY_")?, tables(&theirs, "yy")?], twice);
    ours.run("strip main")?;
    theirs.run("strip main")?;
    let size =
        |folder: &Folder| folder.path.join("main").metadata().map(|file| file.len() as f64 / 1e3);
    row(
        "The stripped program, kB (Rust's holds its `std`)",
        [size(&ours)?, size(&theirs)?],
        Goal::None,
    );
    Ok(())
}

/// The kilobytes of the data symbols that have `mark` in their names.
fn tables(folder: &Folder, mark: &str) -> Result<f64> {
    let symbols = folder.run("nm --print-size --radix=d main")?;
    let size = |line: &str| match *Vec::from_iter(line.split(' ')) {
        [_, size, "r" | "R" | "d" | "D", name] if name.contains(mark) => size.parse::<f64>().ok(),
        _ => None,
    };
    let bytes = symbols.lines().filter_map(size).reduce(|a, b| a + b);
    Ok(bytes.ok_or(format!("{} has no table named with `{mark}`", folder.name()))? / 1e3)
}
