//! Lexing alone. lrgen and flex read the same `.l` file, and logos has the same tokens.

use crate::bench::Bench;
use crate::contestants::{RUNNER_H, RUNNER_RS, cargo, fill, lrgen};
use crate::inputs::{REALISTIC_LONG, TOKENS};
use crate::measure::race;
use crate::table::{self, Goal, figure, ratio};
use crate::workloads::Workload;
use crate::{Result, texts};
use std::path::PathBuf;

const MAIN: &str = include_str!("../../programs/lexing/main.rs.in");

pub fn run(bench: &Bench) -> Result<()> {
    let json = build(bench, "Json", include_str!("../../programs/lexing/json.l"))?;
    let c = build(bench, "C", include_str!("../../programs/lexing/c.l"))?;
    let workload = Workload::own(bench, "json")?;
    let records = workload.sentences(bench, REALISTIC_LONG, TOKENS)?;
    table::heading(
        "Lexing",
        "Megabytes a second, and lrgen's speed as a multiple of each peer's.",
        &["Input", "lrgen", "logos", "flex -Cf", "× logos", "× flex"],
    );
    for (name, programs, text) in [
        ("json", &json, texts::json::spell(&workload.grammar, &records, false)),
        ("json-indented", &json, texts::json::spell(&workload.grammar, &records, true)),
        ("json-numbers", &json, texts::json::coordinates(TOKENS / 6)),
        ("c", &c, texts::c::program()),
    ] {
        let path = bench.folder("inputs")?.write(&format!("lexing-{name}.txt"), &text)?;
        let speeds =
            race(bench, programs, &path)?.map(|time| Some(text.len() as f64 * 1e3 / time?));
        let [ours, logos, flex] = speeds;
        let ratios =
            [ratio(ours, logos, Goal::AtLeast(1.0)), ratio(ours, flex, Goal::AtLeast(1.5))];
        table::row([name.into()].into_iter().chain(speeds.map(figure)).chain(ratios));
    }
    Ok(())
}

/// `language` names an enum in programs/lexing/logos.rs.
fn build(bench: &Bench, language: &str, scanner: &str) -> Result<[Option<PathBuf>; 3]> {
    let folder = |peer| bench.folder(&format!("lexing-{}-{peer}", language.to_lowercase()));
    let ours = || {
        let mut folder = folder("lrgen")?;
        folder.write("lexer.l", scanner)?;
        let lexer = folder.run("gen lexer.l -o -")?;
        folder.write("lexer.rs", lexer)?;
        folder.write("main.rs", fill(MAIN, &[("tokens", "lexer::Lexer::new(text)")]))?;
        folder.write("runner.rs", RUNNER_RS)?;
        folder.build(&[lrgen::COMPILE], "main")
    };
    let logos = || {
        let mut folder = folder("logos")?;
        let tokens = format!("logos::Lexer::<lexer::{language}>::new(text).spanned()");
        folder.write("lexer.rs", include_str!("../../programs/lexing/logos.rs"))?;
        folder.write("main.rs", fill(MAIN, &[("tokens", &tokens)]))?;
        folder.write("runner.rs", RUNNER_RS)?;
        cargo(&mut folder, "[dependencies]\nlogos = \"=0.16.2\"")
    };
    let flex = || {
        let mut folder = folder("flex")?;
        let tokens = scanner.split(" return ").skip(1).filter_map(|rest| rest.split(';').next());
        let holes = [("tokens", &*Vec::from_iter(tokens).join(", ")), ("scanner", scanner)];
        folder.write("lexer.l", fill(include_str!("../../programs/lexing/flex.l.in"), &holes))?;
        folder.write("runner.h", RUNNER_H)?;
        folder.build(&["flex -Cf -8 -o lexer.c lexer.l", "gcc -O2 lexer.c -o main"], "main")
    };
    let peers = &bench.options.peers;
    Ok([
        Some(ours()?),
        peers.has("logos").then(logos).transpose()?,
        peers.has("flex").then(flex).transpose()?,
    ])
}
