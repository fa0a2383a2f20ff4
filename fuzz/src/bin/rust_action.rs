//! The input is Rust: the body of an action, and also a prologue.
#![no_main]

use lrgen::Builder;
use lrgen_fuzz::{Choices, run, stays_inside, write};

libfuzzer_sys::fuzz_target!(|code: &str| {
    lrgen::fuzzing::read_rust(code);
    // Generating is much slower than reading, so only some inputs get that far.
    let mut choices = Choices::new(code.as_bytes());
    let (name, text) = match choices.below(12) {
        0 => ("g.y", format!("%token <u8> A\n%type <u8> s\n%%\ns: A[a] A {{ {code} }} | A ;\n")),
        1 => ("g.y", format!("%{{\n{code}\n%}}\n%%\ns: 'a' {{ {code} }} 'b' ;\n")),
        2 => ("s.l", format!("%{{\nuse a::b;\n%}}\n%x S\n%%\na {{ {code} }}\n")),
        _ => return,
    };
    if stays_inside(text.as_bytes()) {
        run(Builder::new(write(name, text)), choices);
    }
});
