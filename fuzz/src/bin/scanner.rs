//! The input is a `.l` file, alone or as the scanner of a grammar.
#![no_main]

use lrgen::Builder;
use lrgen_fuzz::{Choices, run, write};

const GRAMMAR: &str = "%token <i64> NUM\n%token ID IF \"if\"\n%%\ns: NUM '+' ID | IF s '\\n';\n";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut choices = Choices::new(input);
    let scanner = write("s.l", input);
    let builder = match choices.one_in(2) {
        true => Builder::new(scanner),
        false => Builder::new(write("g.y", GRAMMAR)).lexer(scanner),
    };
    run(builder, choices);
});
