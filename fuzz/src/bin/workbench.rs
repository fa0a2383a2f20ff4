//! The input is a text, then a grammar's files. One command of the workbench runs on them.
#![no_main]

use lrgen_fuzz::{Choices, MAX_STATES, parts, write, write_files};

const METHODS: [&str; 11] =
    ["lalr", "lr0", "slr", "ielr", "lr1", "glr", "ll1", "ll", "earley", "cyk", "backtrack"];
const FORMATS: [&str; 6] = ["tree", "sexp", "json", "dot", "leftmost", "rightmost"];
#[rustfmt::skip]
const FORMS: [&str; 8] = [
    "reduced", "no-empty", "no-unit", "no-left-recursion", "left-factored", "chomsky", "greibach",
    "bnf",
];
const STEPS: &str = "--max-steps=100000";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [text, files] = parts(input);
    let Some([grammar, scanner, _]) = write_files(files) else { return };
    let (text, mut choices) = (write("input.txt", text), Choices::new(input));
    let is_scanner_alone = parts::<3>(files)[0].trim_ascii().is_empty();
    let mut words = match choices.below(16) {
        _ if is_scanner_alone => vec!["lex", &scanner, &text],
        0 | 1 => vec!["lex", &grammar, &text],
        2 => vec!["sample", &grammar, "--size=12", choices.pick(&["-n3", "--cover"])],
        3 => vec!["analyze", &grammar, STEPS, choices.pick(&["-k1", "-k2", "--table=lalr"])],
        4 => vec!["transform", &grammar, "--to", choices.pick(&FORMS)],
        5..10 => vec!["parse", &grammar, &text, STEPS, "--recover"],
        10 | 11 => vec!["parse", &grammar, &text, STEPS],
        _ => vec!["parse", &grammar, &text, STEPS, "--algorithm", choices.pick(&METHODS)],
    };
    if words[0] == "parse" {
        words.extend(["--format", choices.pick(&FORMATS)]);
        words.extend(["--tokens", "--trace", "-k2"].into_iter().filter(|_| choices.one_in(8)));
        words.extend(["--count", "--trees=3"].get(choices.below(8)));
    }
    let max_states = format!("--max-states={MAX_STATES}");
    words.extend([&*max_states, "--message-format", choices.pick(&["human", "human", "json"])]);
    eprintln!("gen {}", words.join(" "));
    lrgen::fuzzing::command(&words);
});
