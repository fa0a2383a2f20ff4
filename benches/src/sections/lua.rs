//! Real Lua files from text to a tree.

use crate::bench::{Bench, Folder};
use crate::contestants::{RUNNER_RS, cargo, lrgen};
use crate::measure::race;
use crate::table::{self, Goal, figure, ratio};
use crate::{Result, real_files};
use std::path::PathBuf;

pub const OURS: &str = include_str!("../../programs/lua/lrgen.rs");
const DESCENT: &str = include_str!("../../programs/lua/descent.rs");
const FULL_MOON: &str = include_str!("../../programs/lua/full_moon.rs");
const TREE_SITTER: &str = include_str!("../../programs/lua/tree_sitter.rs");

const FULL_MOON_CRATES: &str = r#"[dependencies]
full_moon = { version = "=3.0.0", default-features = false, features = ["lua54"] }"#;

const TREE_SITTER_CRATES: &str = r#"[dependencies]
tree-sitter = "=0.27.3"
tree-sitter-lua = "=0.5.0""#;

pub fn run(bench: &Bench) -> Result<()> {
    let ours =
        |name, flags, main| prepare(bench, name, flags, main)?.build(&[lrgen::COMPILE], "main");
    let peer = |name, main, crates| {
        bench.options.peers.has(name).then(|| peer(bench, name, main, crates)).transpose()
    };
    let names =
        ["lrgen", "lrgen, with tables alone", "Recursive descent", "full_moon", "tree-sitter"];
    let programs = [
        Some(ours("lrgen", "", OURS)?),
        Some(ours("tables", "-D lr.states=tables", OURS)?),
        Some(ours("descent", "", DESCENT)?),
        peer("full_moon", FULL_MOON, FULL_MOON_CRATES)?,
        peer("tree-sitter", TREE_SITTER, TREE_SITTER_CRATES)?,
    ];
    let files = real_files::given_or_packaged(bench, "lua", real_files::LUA_PACKAGES)?;
    let texts = real_files::sift(bench, &programs, real_files::read(&files))?;
    let (input, bytes) = real_files::write_input(bench, "lua.txt", &texts)?;
    table::heading(
        "Lua from text to a tree",
        &format!(
            "{} real files, {:.1} MB: those of {} that every parser accepts. Each tree is built and \
             freed. The recursive descent is written by hand, with the lexer and the tree of \
             lua.y. full_moon and tree-sitter do more, as their trees keep every byte.",
            texts.len(),
            bytes as f64 / 1e6,
            files.len()
        ),
        &["Parser", "MB a second", "lrgen's speed as a multiple"],
    );
    let speeds = race(bench, &programs, &input)?.map(|time| Some(bytes as f64 * 1e3 / time?));
    for (name, speed) in names.into_iter().zip(speeds) {
        let goal = if name == "Recursive descent" { Goal::AtLeast(1.1) } else { Goal::None };
        table::row([name.into(), figure(speed), ratio(speeds[0], speed, goal)]);
    }
    Ok(())
}

/// Writes the parser of grammars/lua.y, and a program around it.
pub fn prepare<'a>(bench: &'a Bench, name: &str, flags: &str, main: &str) -> Result<Folder<'a>> {
    let mut folder = bench.folder(&format!("lua-{name}"))?;
    for file in ["lua.y", "lua.l"] {
        folder.copy(file, &bench.root.join("grammars").join(file))?;
    }
    let parser = folder.run(&format!("gen lua.y {flags} -o -"))?;
    folder.write("parser.rs", parser)?;
    folder.write("main.rs", main)?;
    folder.write("runner.rs", RUNNER_RS)?;
    Ok(folder)
}

fn peer(bench: &Bench, name: &str, main: &str, crates: &str) -> Result<PathBuf> {
    let mut folder = bench.folder(&format!("lua-{name}"))?;
    folder.write("main.rs", main)?;
    folder.write("runner.rs", RUNNER_RS)?;
    cargo(&mut folder, crates)
}
