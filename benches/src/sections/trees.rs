//! Real files to lossless trees: the speed, the memory, and the time to reparse as one types.

use crate::bench::Bench;
use crate::contestants::{RUNNER_RS, cargo, lrgen};
use crate::languages::Language;
use crate::measure::race_in_modes;
use crate::table::{self, Goal, figure, ratio};
use crate::{Result, real_files};
use std::path::{Path, PathBuf};
use std::process::Command;

const FRAME: &str = include_str!("../../programs/trees/frame.rs");

/// The file that is typed in is the one whose size is nearest to this.
const TYPED_FILE: usize = 200_000;

struct Peer {
    name: &'static str,
    main: &'static str,
    crates: &'static str,
    /// For our speed, as a multiple of the peer's.
    goal: Goal,
}

const RUFF: Peer = Peer {
    name: "ruff",
    main: include_str!("../../programs/trees/ruff.rs"),
    crates: r#"rustpython-ruff_python_parser = "=0.15.8""#,
    goal: Goal::AtLeast(1.5),
};

const SQLPARSER: Peer = Peer {
    name: "sqlparser",
    main: include_str!("../../programs/trees/sqlparser.rs"),
    crates: r#"sqlparser = "=0.64.0""#,
    goal: Goal::AtLeast(4.0),
};

const FULL_MOON: Peer = Peer {
    name: "full_moon",
    main: include_str!("../../programs/trees/full_moon.rs"),
    crates: r#"full_moon = { version = "=3.0.0", default-features = false, features = ["lua54"] }"#,
    goal: Goal::None,
};

const TREE_SITTER_PYTHON: Peer = Peer {
    name: "tree-sitter",
    main: include_str!("../../programs/trees/tree_sitter.rs"),
    crates: r#"tree-sitter = "=0.27.3"
grammar = { package = "tree-sitter-python", version = "=0.25.0" }"#,
    goal: Goal::None,
};

const TREE_SITTER_LUA: Peer = Peer {
    crates: r#"tree-sitter = "=0.27.3"
grammar = { package = "tree-sitter-lua", version = "=0.5.0" }"#,
    ..TREE_SITTER_PYTHON
};

pub fn run(bench: &Bench) -> Result<()> {
    let contests = [
        (Language::Python, [Some(RUFF), Some(TREE_SITTER_PYTHON)]),
        (Language::Sql, [Some(SQLPARSER), None]),
        (Language::Lua, [Some(FULL_MOON), Some(TREE_SITTER_LUA)]),
    ];
    let mut chosen = contests.into_iter().filter(|it| bench.options.languages.has(it.0.name()));
    chosen.try_for_each(|(language, peers)| run_language(bench, language, peers))
}

fn run_language(bench: &Bench, language: Language, peers: [Option<Peer>; 2]) -> Result<()> {
    let Some(ours) = ours(bench, language)? else { return Ok(()) };
    let peers = peers.map(|peer| peer.filter(|peer| bench.options.peers.has(peer.name)));
    let [first, second] =
        peers.each_ref().map(|it| it.as_ref().map(|it| peer(bench, language, it)).transpose());
    let programs = [Some(ours), first?, second?];
    let all = Vec::from_iter(language.sources(bench)?.into_iter().map(|source| source.text));
    let count = all.len();
    let texts = real_files::sift(bench, &programs, all)?;
    let name = format!("trees-{}.txt", language.name());
    let (input, bytes) = real_files::write_input(bench, &name, &texts)?;

    let [ours, first, second] = programs.each_ref().map(Option::as_deref);
    let entrants = [(ours, "recovering"), (ours, "strict"), (first, ""), (second, "")];
    let times = race_in_modes(bench, entrants, &input)?;
    table::heading(
        &format!("Trees of {}", language.name()),
        &format!(
            "{} real texts, {:.1} MB: those of {count} that every parser accepts. Each tree is \
             built and freed. The heap is in bytes for a byte of source.",
            texts.len(),
            bytes as f64 / 1e6,
        ),
        &[
            "Parser",
            "MB a second",
            "lrgen's speed as a multiple",
            "Heap, kept",
            "Heap, at its peak",
        ],
    );
    let [first_peer, second_peer] = peers.map(|peer| peer.map(|peer| (peer.name, peer.goal)));
    let names = [Some(("lrgen", Goal::None)), first_peer, second_peer];
    for ((name, program), time) in
        names.into_iter().zip(&programs).zip([times[0], times[2], times[3]])
    {
        let (Some((name, goal)), Some(program)) = (name, program) else { continue };
        let [kept, peak] = heap(bench, program, &input)?;
        let has_goal = name == "lrgen" && language == Language::Python;
        table::row([
            name.into(),
            figure(time.map(|time| bytes as f64 * 1e3 / time)),
            ratio(time, times[0], goal),
            ratio(kept, bytes as f64, if has_goal { Goal::AtMost(8.0) } else { Goal::None }),
            figure(peak / bytes as f64),
        ]);
    }
    let cost = ratio(times[0], times[1], Goal::AtMost(1.05));
    println!("\nlrgen runs `parse_recovering`. Its time over that of `parse` is {cost}.");
    if language == Language::Python {
        typing(bench, [ours, second], &texts)?;
    }
    Ok(())
}

fn ours(bench: &Bench, language: Language) -> Result<Option<PathBuf>> {
    let Some(mut folder) = language.prepare(bench, "trees")? else { return Ok(None) };
    let main = match language {
        Language::Python => include_str!("../../programs/trees/lrgen_python.rs"),
        _ => include_str!("../../programs/trees/lrgen.rs"),
    };
    folder.write("main.rs", main)?;
    folder.write("frame.rs", FRAME)?;
    folder.build(&[lrgen::COMPILE], "main").map(Some)
}

fn peer(bench: &Bench, language: Language, peer: &Peer) -> Result<PathBuf> {
    let mut folder = bench.folder(&format!("trees-{}-{}", language.name(), peer.name))?;
    folder.write("main.rs", peer.main)?;
    folder.write("frame.rs", FRAME)?;
    folder.write("runner.rs", RUNNER_RS)?;
    cargo(&mut folder, &format!("[dependencies]\n{}", peer.crates))
}

/// The bytes that each text's tree holds, and the most that its parse took, summed over the texts.
fn heap(bench: &Bench, program: &Path, input: &Path) -> Result<[f64; 2]> {
    let mut folder = bench.folder("heap")?;
    folder.write("heap.c", include_str!("../../programs/trees/heap.c"))?;
    let counter = folder.build(&["gcc -O2 -shared -fPIC heap.c -o heap.so"], "heap.so")?;
    let mut command = Command::new(program);
    let printed = bench.run(command.arg(input).args(["1", "heap"]).env("LD_PRELOAD", counter))?;
    let counts: Vec<f64> =
        printed.split_whitespace().map(str::parse).collect::<std::result::Result<_, _>>()?;
    let mut sums = [0.0; 2];
    for counts in counts.chunks(6) {
        let &[before, _, built, peak, freed, _] = counts else {
            return Err(format!("{program:?} did not print three counts for each text").into());
        };
        sums = [sums[0] + built - freed, sums[1] + peak - before];
    }
    Ok(sums)
}

/// The programs are ours and tree-sitter's.
fn typing(bench: &Bench, programs: [Option<&Path>; 2], texts: &[String]) -> Result<()> {
    let text = texts.iter().min_by_key(|text| text.len().abs_diff(TYPED_FILE)).ok_or("no file")?;
    let (input, bytes) = real_files::write_input(bench, "typed.txt", std::slice::from_ref(text))?;
    table::heading(
        "Reparsing as one types",
        &format!(
            "Milliseconds for each key, at ten places of a Python file of {} kB. A name gets seven \
             more letters, and the file stays valid. While a statement is typed, it mostly is not.",
            bytes / 1000
        ),
        &["Typed", "lrgen", "tree-sitter", "lrgen's speed as a multiple"],
    );
    for (mode, goal) in [("name", Goal::AtLeast(2.0)), ("statement", Goal::None)] {
        let times = race_in_modes(bench, programs.map(|program| (program, mode)), &input)?;
        let [ours, theirs] = times.map(|time| Some(time? / 1e6));
        table::row([format!("A {mode}"), figure(ours), figure(theirs), ratio(theirs, ours, goal)]);
    }
    Ok(())
}
