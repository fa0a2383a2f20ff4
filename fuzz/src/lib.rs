//! What the targets share: a scratch folder, and a run of the whole pipeline in it.

use lrgen::{Algorithm, Builder};
use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

const MAX_STATES: usize = 300;
const MAX_MESSAGE_BYTES: usize = 1 << 20;

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("lrgen-fuzz-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    folder
});

pub fn write(name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
    let path = FOLDER.join(name);
    fs::write(&path, contents).unwrap();
    path
}

/// Options drawn from an input's length, so that every input is a plain file that `gen` reads.
pub struct Choices(u64);

impl Choices {
    pub fn new(input: &[u8]) -> Self {
        Self((input.len() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 16)
    }

    pub fn below(&mut self, count: usize) -> usize {
        let choice = self.0 % count as u64;
        self.0 /= count as u64;
        choice as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// An algorithm, or `None` to leave it to the grammar.
    pub fn algorithm(&mut self) -> Option<Algorithm> {
        use Algorithm::*;
        [Lr0, Slr, Ielr, Lr1, Glr, Ll1].get(self.below(8)).copied()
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
    }
}
