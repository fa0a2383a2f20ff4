//! The input is a `.y` file, perhaps with its scanner and a file that it includes.
#![no_main]

use lrgen::Builder;
use lrgen_fuzz::{Choices, run, write_files};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some([grammar, ..]) = write_files(input) else { return };
    let mut choices = Choices::new(input);
    let mut builder = Builder::new(grammar);
    if let Some(algorithm) = choices.algorithm() {
        builder = builder.algorithm(algorithm);
    }
    run(builder, choices);
});
