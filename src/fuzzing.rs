//! Ways in for the targets in `fuzz/`. They exist only under `--cfg fuzzing`.

use crate::backend::source_map::SourceMap;
use crate::diagnostics::{Diagnostics, FileId};
use crate::frontend::{code, decode, flex, yacc};
use crate::options::Purpose;
use crate::pipeline::Job;
use crate::rustc::{Look, Rewriter};
use std::path::Path;
use std::process::ExitCode;

pub use crate::cli::play_back;
pub use crate::lsp::fuzzing::{Session, replay};

/// Runs `gen` in this process.
pub fn command(words: &[&str]) -> ExitCode {
    crate::cli::main(["gen"].iter().chain(words).map(Into::into).collect())
}

/// The text of a `.y` or `.l` file, as its reader gets it.
pub fn decoded(bytes: &[u8]) -> Option<String> {
    Some(decode::decode(bytes.into()).ok()?.into_source().text)
}

/// The leaves of a grammar's tree, each with the name of its kind.
pub fn grammar_leaves(text: &str, for_rust: bool) -> Vec<(String, &str)> {
    fn walk<'a>(node: yacc::Node, text: &'a str, leaves: &mut Vec<(String, &'a str)>) {
        for element in node.elements() {
            match element {
                yacc::Element::Node(child) => walk(child, text, leaves),
                yacc::Element::Token(token) => {
                    leaves.push((format!("{:?}", token.kind), &text[token.range()]))
                }
            }
        }
    }
    let tree = yacc::read(text, FileId(0), purpose(for_rust), &mut Diagnostics::default());
    let mut leaves = Vec::new();
    walk(tree.root(), text, &mut leaves);
    leaves
}

/// The leaves of a scanner's tree.
pub fn scanner_leaves(text: &str, for_rust: bool) -> Vec<&str> {
    let tree = flex::parse(text, FileId(0), purpose(for_rust));
    tree.root().leaves().map(|leaf| &text[leaf.range()]).collect()
}

fn purpose(for_rust: bool) -> Purpose {
    if for_rust { Purpose::Rust } else { Purpose::Inspect }
}

/// Runs each reader of Rust code. The ranges that they find must be parts of the text.
pub fn read_rust(text: &str) {
    code::ending(text);
    let names = code::items(text).into_iter().map(|item| item.name);
    for range in names.chain(code::macro_bodies(text)) {
        assert!(text.get(range).is_some());
    }
}

/// A grammar's text, formatted.
pub fn formatted(text: &str) -> Option<String> {
    let mut job = Job::default();
    let file = job.sources.add("g.y".into(), text.into());
    let fix = crate::format::format(text, file, &mut job.diagnostics).ok()?;
    Some(fix.apply(file, &job.sources))
}

/// Whether a generated file ends in a map that can be read.
pub fn has_map(generated: &str) -> bool {
    SourceMap::read(generated).is_some()
}

/// Reads the map of a generated file and looks up each byte, but opens no file that it names.
pub fn read_map(generated: &str) {
    let Some(map) = SourceMap::read(generated) else { return };
    map.pieces().for_each(drop);
    for start in 0..generated.len() {
        [0, 1, 20].into_iter().for_each(|length| _ = map.locate(start..start + length));
    }
}

/// Rewrites one of rustc's messages about the package in `folder`.
pub fn rewrite(message: &mut serde_json::Value, folder: &Path, short: bool, colored: bool) {
    Rewriter::new(folder.into()).rewrite(message, folder, Look { short, colored });
}
