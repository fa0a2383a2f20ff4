//! The input is the page's requests, a text, and a grammar's files. A request is one line, with the
//! name of its question, a blank and its JSON. No socket is opened.
#![no_main]

use lrgen_fuzz::{MAX_STATES, parts, stays_inside, write, write_files};
use serde_json::Value;

/// Whether no text in a request names a file but those of the input.
fn is_confined(value: &Value) -> bool {
    match value {
        Value::String(text) => stays_inside(text.as_bytes()),
        Value::Array(items) => items.iter().all(is_confined),
        Value::Object(fields) => fields.values().all(is_confined),
        _ => true,
    }
}

fn request(line: &str) -> Option<(&str, Value)> {
    let (question, json) = line.split_once(' ')?;
    Some((question, serde_json::from_str(json).ok().filter(is_confined)?))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [requests, text, files] = parts(input);
    let Some([grammar, ..]) = write_files(files) else { return };
    let requests = String::from_utf8_lossy(requests);
    let requests = requests.lines().filter_map(request).take(8).collect();
    let text = write("input.txt", text);
    lrgen::fuzzing::play_back([grammar.as_ref(), text.as_ref()], MAX_STATES, requests);
});
