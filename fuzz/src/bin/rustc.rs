//! The input is one of rustc's messages, the generated file that it is about, and the grammar.
#![no_main]

use lrgen::fuzzing::{read_map, rewrite};
use lrgen_fuzz::{Choices, FOLDER, parts, write};
use serde_json::Value;

/// Lets each span name one of our files, or one that is not there.
fn confine(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(confine),
        Value::Object(fields) => {
            if let Some(name) = fields.get_mut("file_name")
                && !matches!(name.as_str(), None | Some("g.rs" | "g.y"))
            {
                *name = "<none>".into();
            }
            fields.values_mut().for_each(confine);
        }
        _ => {}
    }
}

/// Whether a map in this text could name any file but the grammar.
fn names_another(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    text.split("// file ").skip(1).any(|rest| !rest.starts_with("\"g.y\"\n"))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [message, generated, grammar] = parts(input);
    read_map(&String::from_utf8_lossy(generated));
    let Ok(mut message) = serde_json::from_slice(message) else { return };
    if names_another(generated) || names_another(grammar) {
        return;
    }
    confine(&mut message);
    write("g.rs", generated);
    write("g.y", grammar);
    let mut choices = Choices::new(input);
    rewrite(&mut message, &FOLDER, choices.one_in(4), choices.one_in(4));
});
