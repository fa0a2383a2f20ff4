//! The input is the body of an action in C, then the scanner's macros and functions.
#![no_main]

use lrgen::Builder;
use lrgen_fuzz::{Choices, parts, run, write};

const TEXT: &str = "ab 12 (x) \"é\"\nif";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [action, prologue] = parts(input).map(String::from_utf8_lossy);
    let scanner = format!(
        "%{{\n#include <stdio.h>\n{prologue}\n%}}\n%option stack\n%s S\n%%\n\
         [a-z0-9]+ {{ {action}\n}}\n.|\\n return OTHER;\n"
    );
    let (scanner, mut choices) = (write("s.l", scanner), Choices::new(input));
    if choices.one_in(16) {
        run(Builder::new(scanner), choices);
    } else {
        lrgen::fuzzing::command(&["lex", &scanner, &write("input.txt", TEXT)]);
    }
});
