//! The input is a `.y` file.
#![no_main]

use lrgen::Builder;
use lrgen_fuzz::{Choices, run, write};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut choices = Choices::new(input);
    let mut builder = Builder::new(write("g.y", input));
    if let Some(algorithm) = choices.algorithm() {
        builder = builder.algorithm(algorithm);
    }
    // This overrides the directive, which could name any file.
    if input.windows(5).any(|word| word == b"lexer") {
        builder = builder.lexer(write("s.l", "%%\n. ;\n"));
    }
    run(builder, choices);
});
