//! Parsing from an array of tokens.

use crate::Result;
use crate::bench::Bench;
use crate::contestants::{Algorithm, bison, lalrpop, lrgen, lrpar, rusty_lr};
use crate::inputs::{Input, TOKENS};
use crate::measure::race;
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::{NAMES, Workload};
use std::path::PathBuf;

pub fn run(bench: &Bench) -> Result<()> {
    let workloads = Workload::chosen(bench, &NAMES)?;
    let programs =
        Result::<Vec<_>>::from_iter(workloads.iter().map(|workload| build(bench, workload)))?;
    #[rustfmt::skip]
    let columns = [
        "Workload", "Input", "lrgen", "Bison", "LALRPOP", "Ascent", "lrpar", "rusty_lr",
        "× Bison", "× LALRPOP", "× ascent", "× lrpar", "× rusty_lr",
    ];
    table::heading(
        "Parsing from tokens",
        "Nanoseconds a token, and lrgen's speed as a multiple of each peer's. LALRPOP is its \
         default, table-driven parser. Ascent is its `#[recursive_ascent]`, which nests on the \
         call stack.",
        &columns,
    );
    for (workload, programs) in workloads.iter().zip(&programs) {
        let [to_bison, to_lalrpop] = match workload.name.as_str() {
            "json" | "statements" => [Goal::AtLeast(1.7), Goal::AtLeast(2.5)],
            "thrift" | "postgres" => [Goal::AtLeast(1.3), Goal::None],
            _ => [Goal::None; 2],
        };
        let goals = [to_bison, to_lalrpop, Goal::AtLeast(1.0), Goal::None, Goal::None];
        for input in Input::chosen(bench) {
            let (path, tokens) = workload.input(bench, input, TOKENS)?;
            let [ours, peers @ ..] =
                race(bench, programs, &path)?.map(|time| Some(time? / tokens as f64));
            let ratios = peers.iter().zip(goals).map(|(&peer, goal)| ratio(peer, ours, goal));
            let first = [workload.name.clone(), input.name().into(), figure(ours)];
            table::row(first.into_iter().chain(peers.map(figure)).chain(ratios));
        }
    }
    Ok(())
}

fn build(bench: &Bench, workload: &Workload) -> Result<[Option<PathBuf>; 6]> {
    let peers = &bench.options.peers;
    // LALRPOP lacks yacc's precedence, and postgres.y is left to the two that take it in seconds.
    let is_small = workload.name != "postgres";
    let [tables, ascent] = lalrpop::STYLES.map(|style| {
        (is_small && peers.has("lalrpop"))
            .then(|| lalrpop::build(bench, workload, style))
            .transpose()
    });
    Ok([
        Some(lrgen::build(bench, workload, Algorithm::Lalr)?),
        peers.has("bison").then(|| bison::build(bench, workload, Algorithm::Lalr)).transpose()?,
        tables?,
        ascent?,
        (is_small && peers.has("lrpar")).then(|| lrpar::build(bench, workload)).transpose()?,
        (is_small && peers.has("rusty_lr"))
            .then(|| rusty_lr::build(bench, workload))
            .transpose()?,
    ])
}
