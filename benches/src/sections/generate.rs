//! Generating parsers for the corpus, as whole processes.

use crate::Result;
use crate::bench::{Bench, Folder};
use crate::contestants::{Algorithm, bison, lrgen, write_manifest};
use crate::measure::{Cost, costs};
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;

const CORPUS: [&str; 8] = ["awk", "jq", "nix", "p4", "swig", "thrift", "yara", "postgres"];
const GENERATE: &str = "gen parser.y -o parser.rs";
const ROUNDS: usize = 5;

/// `gen`, as it is installed.
pub fn run(bench: &Bench) -> Result<()> {
    compare(
        bench,
        "Generating",
        "The `gen` command.",
        GENERATE,
        [Goal::AtMost(0.1), Goal::AtMost(2.0)],
    )
}

/// The library, as Cargo compiles it for a build script.
pub fn run_unoptimised(bench: &Bench) -> Result<()> {
    let mut folder = bench.folder("unoptimised")?;
    folder.write("main.rs", include_str!("../../programs/generate.rs"))?;
    let rest =
        format!("[profile.dev]\ndebug = false\n[dependencies]\n{}", lrgen::dependency(bench));
    write_manifest(&mut folder, &rest)?;
    eprintln!("building the library unoptimised");
    folder.run("cargo build --target-dir ../cargo")?;
    compare(
        bench,
        "Generating from build.rs",
        "`lrgen::Builder`, unoptimised and with overflow checks, as in a build script.",
        "../cargo/debug/unoptimised parser.y parser.rs",
        [Goal::AtMost(1.0), Goal::None],
    )
}

/// The `goals` are those for time and memory on postgres.y.
fn compare(bench: &Bench, title: &str, note: &str, line: &str, goals: [Goal; 2]) -> Result<()> {
    table::heading(
        title,
        &format!(
            "{note} Processor time and peak memory of the whole process, and their ratios to Bison's."
        ),
        &["Grammar", "lrgen ms", "Bison ms", "lrgen MB", "Bison MB", "Time ratio", "Memory ratio"],
    );
    let measure = |name: &str, [ours, theirs]: [&Folder; 2], goals: [Goal; 2]| -> Result<()> {
        let both = costs(bench, [ours.command(line), theirs.command(bison::GENERATE)], ROUNDS)?;
        row(name, &both, goals);
        Ok(())
    };
    for name in CORPUS.into_iter().filter(|name| bench.options.workloads.has(name)) {
        let Some(path) = bench.corpus(&format!("{name}.y")) else { continue };
        let mut folder = bench.folder("generate")?;
        folder.copy("parser.y", &path)?;
        measure(
            &format!("{name}.y"),
            [&folder; 2],
            if name == "postgres" { goals } else { [Goal::None; 2] },
        )?;
    }
    for workload in Workload::chosen(bench, &["postgres"])? {
        let workload = workload.with_every_action();
        let ours = lrgen::prepare(bench, &workload, Algorithm::Lalr)?;
        let theirs = bison::prepare(bench, &workload, Algorithm::Lalr)?;
        measure("postgres.y with actions", [&ours, &theirs], goals)?;
    }
    Ok(())
}

fn row(name: &str, [ours, bison]: &[Cost; 2], [time, memory]: [Goal; 2]) {
    let figures = [ours.seconds * 1e3, bison.seconds * 1e3, ours.megabytes, bison.megabytes];
    let ratios =
        [ratio(ours.seconds, bison.seconds, time), ratio(ours.megabytes, bison.megabytes, memory)];
    table::row([name.into()].into_iter().chain(figures.map(figure)).chain(ratios));
}
