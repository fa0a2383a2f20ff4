//! JSON from text to a value: lexer, parser and allocation together.

use crate::bench::{Bench, Folder};
use crate::contestants::{RUNNER_H, RUNNER_RS, bison, cargo, lrgen};
use crate::inputs::{Input, TOKENS};
use crate::measure::race;
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;
use crate::{Result, real_files, texts};
use std::path::{Path, PathBuf};

const DIGEST: &str = include_str!("../../programs/json/digest.rs");

/// `float_roundtrip` makes its numbers exact, as the others' are.
const SERDE: &str = r#"[dependencies]
serde = "1"
serde_json = { version = "1", features = ["float_roundtrip"] }"#;

pub fn run(bench: &Bench) -> Result<()> {
    let peers = &bench.options.peers;
    let programs = [
        Some(prepare(bench, "lrgen", "")?.build(&[lrgen::COMPILE], "main")?),
        peers.has("bison").then(|| flex_with_bison(bench)).transpose()?,
        peers.has("serde_json").then(|| serde_json(bench)).transpose()?,
    ];
    table::heading(
        "JSON from text to a value",
        "Megabytes a second, and lrgen's speed as a multiple of each peer's. All build and free the \
         same value. serde_json is written by hand for JSON alone. Real files come first.",
        &["Input", "lrgen", "flex and Bison", "serde_json", "× flex and Bison", "× serde_json"],
    );
    let row = |name: &str, input: &Path, bytes: usize, goal| -> Result<()> {
        let speeds = race(bench, &programs, input)?.map(|time| Some(bytes as f64 * 1e3 / time?));
        let [ours, bison, serde] = speeds;
        let ratios = [ratio(ours, bison, Goal::None), ratio(ours, serde, goal)];
        table::row([name.into()].into_iter().chain(speeds.map(figure)).chain(ratios));
        Ok(())
    };
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let given = real_files::given("json")?.into_iter();
    let mut inputs = Vec::from_iter(given.map(|path| (name(&path), real_files::read(&[path]))));
    let iso_codes = real_files::packaged(bench, "json", "iso-codes")?;
    inputs.push(("Debian's iso-codes".into(), real_files::read(&iso_codes)));
    inputs.push(("40-byte texts, synthetic".into(), texts::json::messages()));
    for (name, texts) in inputs {
        let (path, bytes) = real_files::write_input(bench, "json-files.txt", &texts)?;
        row(&name, &path, bytes, Goal::AtLeast(1.1))?;
    }
    let workload = Workload::own(bench, "json")?;
    for input in Input::chosen(bench) {
        let sentences = workload.sentences(bench, input, TOKENS)?;
        let text = texts::json::spell(&workload.grammar, &sentences, false);
        let path = bench.folder("inputs")?.write(&format!("json-{}.txt", input.name()), &text)?;
        row(&format!("{}, synthetic", input.name()), &path, text.len(), Goal::None)?;
    }
    Ok(())
}

/// Writes the parser of grammars/json.y, and a program around it.
pub fn prepare<'a>(bench: &'a Bench, name: &str, flags: &str) -> Result<Folder<'a>> {
    let mut folder = bench.folder(&format!("text-{name}"))?;
    folder.copy("parser.y", &bench.root.join("grammars/json.y"))?;
    let parser = folder.run(&format!("gen parser.y {flags} -o -"))?;
    folder.write("parser.rs", parser)?;
    folder.write("main.rs", include_str!("../../programs/json/lrgen.rs"))?;
    folder.write("digest.rs", DIGEST)?;
    folder.write("runner.rs", RUNNER_RS)?;
    Ok(folder)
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
