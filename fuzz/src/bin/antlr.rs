//! The input is one or two `.g4` files. What `gen import` makes of them must be a formatted grammar.
#![no_main]

use lrgen::fuzzing::{command, decoded, formatted};
use lrgen_fuzz::{FOLDER, MAX_STATES, parts, write};
use std::fs;
use std::process::ExitCode;

/// Whether `tokenVocab` could name a file in another folder. Only a name in quotes can.
fn may_leave_the_folder(file: &[u8]) -> bool {
    let text = decoded(file).unwrap_or_default();
    let is_plain = |rest: &str| {
        let value = rest.trim_start().strip_prefix('=').unwrap_or_default();
        value.trim_start().starts_with(|c: char| c.is_ascii_alphabetic())
    };
    !text.split("tokenVocab").skip(1).all(is_plain)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [first, second] = parts(input);
    if may_leave_the_folder(first) || may_leave_the_folder(second) {
        return;
    }
    // gen would keep a copy of each earlier output.
    for name in ["out.y", "out.l"] {
        let _ = fs::remove_file(FOLDER.join(name));
    }
    let (files, output) = ([write("A.g4", first), write("B.g4", second)], FOLDER.join("out.y"));
    let max_states = format!("--max-states={MAX_STATES}");
    let mut words = vec!["import", &max_states, "-o", output.to_str().unwrap(), &files[0]];
    words.extend((!second.is_empty()).then_some(&*files[1]));
    if command(&words) == ExitCode::SUCCESS {
        let grammar = fs::read_to_string(output).unwrap();
        assert_eq!(formatted(&grammar), Some(grammar));
    }
});
