//! Conflicts explained, IELR, and the commands that study a grammar.

use crate::Result;
use crate::bench::Bench;
use crate::inputs::REALISTIC_LONG;
use crate::measure::{Cost, costs};
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;

const ROUNDS: usize = 3;
const EARLEY_TOKENS: usize = 10_000;

pub fn run(bench: &Bench) -> Result<()> {
    let (Some(awk), Some(postgres), Some(workload)) =
        (bench.corpus("awk.y"), bench.corpus("postgres.y"), Workload::named(bench, "postgres")?)
    else {
        return Ok(());
    };
    let mut folder = bench.folder("analysis")?;
    folder.copy("awk.y", &awk)?;
    folder.copy("postgres.y", &postgres)?;
    let tokens = workload.sentences(bench, REALISTIC_LONG, EARLEY_TOKENS)?.concat();
    let words = Vec::from_iter(tokens.iter().map(|&token| workload.grammar.word(token)));
    folder.write("input", words.join(" "))?;
    let lines = [
        "gen check awk.y -Wcounterexamples",
        "bison postgres.y -o parser.c",
        "gen postgres.y --algorithm ielr -o parser.rs",
        "bison postgres.y -Dlr.type=ielr -o parser.c",
        "gen analyze postgres.y",
        "gen parse postgres.y input --tokens --algorithm earley --format sexp",
    ];
    let [conflicts, bison, ielr, bison_ielr, analyze, earley] =
        costs(bench, lines.map(|line| folder.command(line)), ROUNDS)?;
    let summary = conflicts.messages.lines().rfind(|line| line.contains("conflicts explained"));
    let summary = summary.ok_or("gen did not count its explanations")?.trim_start_matches("note: ");

    table::heading(
        "Analysing grammars",
        "Processor time and peak memory of the whole process.",
        &["Task", "lrgen ms", "lrgen MB", "Beside", "Its ms", "Time ratio"],
    );
    row(&format!("awk.y: {summary}"), &conflicts, Some(("Bison on postgres.y", &bison, 1.0)));
    row("postgres.y with IELR", &ielr, Some(("Bison with IELR", &bison_ielr, 0.2)));
    row("`gen analyze` on postgres.y", &analyze, None);
    row(&format!("Earley on postgres.y, {} tokens", tokens.len()), &earley, None);
    Ok(())
}

/// The `peer` has a name, a cost, and the share of its time that is the goal.
fn row(task: &str, ours: &Cost, peer: Option<(&str, &Cost, f64)>) {
    let theirs = peer.map(|peer| peer.1.seconds * 1e3);
    table::row([
        task.into(),
        figure(ours.seconds * 1e3),
        figure(ours.megabytes),
        peer.map_or("–", |peer| peer.0).into(),
        figure(theirs),
        ratio(ours.seconds * 1e3, theirs, peer.map_or(Goal::None, |peer| Goal::AtMost(peer.2))),
    ]);
}
