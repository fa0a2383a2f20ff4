//! What the targets share: a scratch folder, the guard that keeps inputs in it, and the choices.

use lrgen::{Algorithm, Builder, fuzzing};
use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

pub const MAX_STATES: usize = 300;
const MAX_MESSAGE_BYTES: usize = 1 << 20;

/// Stands between the files of one input.
const SEPARATOR: &[u8] = b"\n=====\n";

/// The files of an input, in order. Only these may follow `%include` and `%lexer`.
pub const FILES: [&str; 3] = ["g.y", "s.l", "p.y"];

/// The language server looks one folder up, so that is ours as well.
pub static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("lrgen-fuzz-{}/files", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    folder.canonicalize().unwrap()
});

/// Returns the file's path.
pub fn write(name: &str, contents: impl AsRef<[u8]>) -> String {
    let path = FOLDER.join(name);
    fs::write(&path, contents).unwrap();
    path.to_str().unwrap().into()
}

/// The first `N` files of an input. The last takes what is left, and missing ones are empty.
pub fn parts<const N: usize>(mut input: &[u8]) -> [&[u8]; N] {
    std::array::from_fn(|index| {
        let found = input.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        let (part, rest) = match found.filter(|_| index + 1 < N) {
            Some(at) => (&input[..=at], &input[at + SEPARATOR.len()..]),
            None => (input, &[][..]),
        };
        input = rest;
        part
    })
}

/// Whether a grammar names no file but [`FILES`]. It is decoded first, since it may be UTF-16.
pub fn stays_inside(grammar: &[u8]) -> bool {
    let text = fuzzing::decoded(grammar).unwrap_or_default();
    let is_ours = |rest: &str| FILES.iter().any(|name| rest.starts_with(&format!(" \"{name}\"")));
    ["%include", "%lexer"].iter().all(|directive| text.split(directive).skip(1).all(is_ours))
}

/// Writes an input as [`FILES`], and returns their paths. `None` if it could name another file.
pub fn write_files(input: &[u8]) -> Option<[String; 3]> {
    let parts = parts::<3>(input);
    let is_safe = parts.iter().all(|part| stays_inside(part));
    is_safe.then(|| std::array::from_fn(|index| write(FILES[index], parts[index])))
}

/// Options drawn from an input's length, so that an input holds nothing but files that `gen` reads.
pub struct Choices(u64);

impl Choices {
    pub fn new(input: &[u8]) -> Self {
        Self(input.len() as u64)
    }

    /// By SplitMix64.
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % count as u64) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// An algorithm, or `None` to leave it to the grammar.
    pub fn algorithm(&mut self) -> Option<Algorithm> {
        use Algorithm::*;
        [Lr0, Slr, Ielr, Lr1, Glr, Ll1].get(self.below(10)).copied()
    }
}

/// Generates code and reports. A refusal is as good as a result, if it has a message of sane size.
pub fn run(builder: Builder, mut choices: Choices) {
    let mut builder = builder
        .output(FOLDER.join("out.rs"))
        .max_states(MAX_STATES)
        .tree(choices.one_in(2))
        .trace(choices.one_in(8))
        .case_insensitive(choices.one_in(8))
        .nodefault(choices.one_in(8));
    for (name, value) in
        [("parse.error", "explained"), ("parse.recovery", "repair"), ("lr.states", "code")]
    {
        if choices.one_in(8) {
            builder = builder.define(name, value);
        }
    }
    if choices.one_in(4) {
        builder = builder.warnings("all");
    }
    if choices.one_in(4) {
        builder = builder.report("itemsets,lookaheads,solved").graph(FOLDER.join("out.gv"));
    }
    if choices.one_in(32) {
        builder = builder.report("all").html(FOLDER.join("out.html"));
    }
    if let Err(error) = builder.build() {
        let size = error.to_string().len();
        assert!((1..MAX_MESSAGE_BYTES).contains(&size), "a message of {size} bytes");
    } else {
        let code = fs::read_to_string(FOLDER.join("out.rs")).unwrap();
        assert_eq!(fuzzing::has_map(&code), code.contains("\n// Places, for `gen cargo`:\n"));
    }
}
