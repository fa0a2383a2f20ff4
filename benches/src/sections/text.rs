//! JSON from text to a value: lexer, parser and allocation together.

use crate::bench::Bench;
use crate::contestants::{RUNNER_H, RUNNER_RS, bison, cargo, lrgen};
use crate::measure::race;
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::{Input, TOKENS, Workload};
use crate::{Result, texts};
use std::path::PathBuf;

const DIGEST: &str = include_str!("../../programs/json/digest.rs");

/// `float_roundtrip` makes its numbers exact, as the others' are.
const SERDE: &str = r#"[dependencies]
serde = "1"
serde_json = { version = "1", features = ["float_roundtrip"] }"#;

pub fn run(bench: &Bench) -> Result<()> {
    let peers = &bench.options.peers;
    let programs = [
        Some(ours(bench)?),
        peers.has("bison").then(|| flex_with_bison(bench)).transpose()?,
        peers.has("serde_json").then(|| serde_json(bench)).transpose()?,
    ];
    table::heading(
        "JSON from text to a value",
        "Megabytes a second, and lrgen's speed as a multiple of each peer's. All build and free the \
         same value. serde_json is written by hand for JSON alone, and stands for the limit.",
        &["Input", "lrgen", "flex and Bison", "serde_json", "× flex and Bison", "× serde_json"],
    );
    let workload = Workload::own(bench, "json")?;
    for input in Input::chosen(bench) {
        let sentences = workload.sentences(bench, input, TOKENS)?;
        let may_indent = input.is_long && !input.is_random;
        for is_indented in [false].into_iter().chain(may_indent.then_some(true)) {
            let text = texts::json::spell(&workload.grammar, &sentences, is_indented);
            let name = format!("{}{}", input.name(), if is_indented { "-indented" } else { "" });
            let path = bench.folder("inputs")?.write(&format!("json-{name}.txt"), &text)?;
            let speeds =
                race(bench, &programs, &path)?.map(|time| Some(text.len() as f64 * 1e3 / time?));
            let [ours, bison, serde] = speeds;
            let ratios = [ratio(ours, bison, Goal::AtLeast(1.7)), ratio(ours, serde, Goal::None)];
            table::row([name].into_iter().chain(speeds.map(figure)).chain(ratios));
        }
    }
    Ok(())
}

fn ours(bench: &Bench) -> Result<PathBuf> {
    let mut folder = bench.folder("text-lrgen")?;
    folder.copy("parser.y", &bench.root.join("grammars/json.y"))?;
    let parser = folder.run("gen parser.y -o -")?;
    folder.write("parser.rs", parser)?;
    folder.write("main.rs", include_str!("../../programs/json/lrgen.rs"))?;
    folder.write("digest.rs", DIGEST)?;
    folder.write("runner.rs", RUNNER_RS)?;
    folder.build(&[lrgen::COMPILE], "main")
}

fn flex_with_bison(bench: &Bench) -> Result<PathBuf> {
    let mut folder = bench.folder("text-bison")?;
    folder.write("parser.y", include_str!("../../programs/json/json.y"))?;
    folder.write("lexer.l", include_str!("../../programs/json/json.l"))?;
    folder.write("runner.h", RUNNER_H)?;
    folder.build(&["flex -Cf -o lexer.c lexer.l", bison::GENERATE, bison::COMPILE], "main")
}

fn serde_json(bench: &Bench) -> Result<PathBuf> {
    let mut folder = bench.folder("text-serde")?;
    folder.write("main.rs", include_str!("../../programs/json/serde_json.rs"))?;
    folder.write("digest.rs", DIGEST)?;
    folder.write("runner.rs", RUNNER_RS)?;
    cargo(&mut folder, SERDE)
}
