//! A cold `cargo build` of a small crate that generates its parser from build.rs.

use crate::Result;
use crate::bench::{Bench, Folder};
use crate::contestants::{lalrpop, lrgen, rusty_lr, write_manifest};
use crate::measure::{Cost, costs};
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;

pub fn run(bench: &Bench) -> Result<()> {
    table::heading(
        "A cold `cargo build`",
        "The `tree` workload as a crate, from an empty target folder, with the sources downloaded. \
         Seconds, and lrgen's as a share of each peer's.",
        &["Build dependency", "Wall", "Processor", "Wall ratio", "Processor ratio"],
    );
    let workload = Workload::own(bench, "tree")?;
    let mut folder = bench.folder("cold-lrgen")?;
    lrgen::write_package(&mut folder, &workload)?;
    let ours = cold(bench, folder, &format!("[build-dependencies]\n{}", lrgen::dependency(bench)))?;
    row("lrgen", &ours, None, Goal::None);
    let peers = [
        ("LALRPOP", lalrpop::DEFAULT_DEPENDENCIES),
        ("LALRPOP without its lexer", lalrpop::DEPENDENCIES),
    ];
    for (name, dependencies) in peers.into_iter().filter(|_| bench.options.peers.has("lalrpop")) {
        let mut folder = bench.folder("cold-lalrpop")?;
        lalrpop::write_package(&mut folder, &workload, lalrpop::STYLES[0])?;
        row(name, &cold(bench, folder, dependencies)?, Some(&ours), Goal::AtMost(0.45));
    }
    if bench.options.peers.has("rusty_lr") {
        let mut folder = bench.folder("cold-rusty_lr")?;
        rusty_lr::write_package(&mut folder, &workload)?;
        row("rusty_lr", &cold(bench, folder, rusty_lr::DEPENDENCIES)?, Some(&ours), Goal::None);
    }
    Ok(())
}

fn cold(bench: &Bench, mut folder: Folder, dependencies: &str) -> Result<Cost> {
    write_manifest(&mut folder, dependencies)?;
    folder.run("cargo fetch")?;
    folder.run("cargo clean --target-dir target")?;
    let [cost] = costs(bench, [folder.command("cargo build --offline --target-dir target")], 1)?;
    folder.run("cargo clean --target-dir target")?;
    Ok(cost)
}

fn row(name: &str, cost: &Cost, ours: Option<&Cost>, goal: Goal) {
    table::row([
        name.into(),
        figure(cost.wall_seconds),
        figure(cost.seconds),
        ratio(ours.map(|ours| ours.wall_seconds), cost.wall_seconds, goal),
        ratio(ours.map(|ours| ours.seconds), cost.seconds, Goal::None),
    ]);
}
