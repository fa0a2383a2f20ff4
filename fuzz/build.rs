//! Writes the parsers that the target `reparse` runs.

fn main() {
    #[cfg(feature = "parsers")]
    for grammar in ["grammars/blocks.y", "grammars/casts.y"] {
        lrgen::Builder::new(grammar).build().unwrap_or_else(|error| panic!("{error}"));
    }
}
