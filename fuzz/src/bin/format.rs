//! The input is any text. Both trees must hold all of it, and formatting must lose nothing.
#![no_main]

use lrgen::fuzzing::{decoded, formatted, grammar_leaves, scanner_leaves};

/// All but what the formatter may add or drop.
fn kept(text: &str) -> Vec<(String, &str)> {
    let mut leaves = grammar_leaves(text, false);
    leaves.retain(|(kind, text)| !matches!(&**kind, "Space" | "StrayComma") && *text != ";");
    leaves
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(text) = decoded(input) else { return };
    let for_rust = input.len().is_multiple_of(2);
    assert_eq!(String::from_iter(grammar_leaves(&text, for_rust).iter().map(|leaf| leaf.1)), text);
    assert_eq!(scanner_leaves(&text, for_rust).concat(), text);
    let Some(once) = formatted(&text) else { return };
    assert_eq!(kept(&once), kept(&text));
    assert_eq!(formatted(&once).as_ref(), Some(&once), "a second run differs");
});
