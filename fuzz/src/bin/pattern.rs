//! Each line of the input is a pattern, tried as a grammar's `/regex/` and as a rule of a scanner.
#![no_main]

use lrgen::Builder;
use lrgen_fuzz::{Choices, run, stays_inside, write};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (mut tokens, mut uses, mut rules) = (String::new(), String::new(), String::new());
    for (number, pattern) in input.lines().enumerate() {
        tokens += &format!("%token T{number} /{pattern}/\n");
        uses += &format!(" T{number}");
        rules += &format!("{pattern} ;\n");
    }
    let grammar = format!("{tokens}%%\ns: \"if\" '+'{uses};\n");
    if !stays_inside(grammar.as_bytes()) {
        return;
    }
    let grammar = write("g.y", grammar);
    let scanner = write("s.l", format!("D [0-9]\n%x S\n%%\n{rules}"));
    for file in [grammar, scanner] {
        run(Builder::new(file), Choices::new(input.as_bytes()));
    }
});
