//! The input is what a client sends to `gen lsp`. A line that starts with `{` gets a true header.
#![no_main]

use lrgen_fuzz::FOLDER;

/// Whether the messages could name a file: by a URI, by a directive, or by edits that spell one.
fn may_name_a_file(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input).to_lowercase();
    let has = |word| text.contains(word);
    has("file:") || has("\\u00") || has("%") && (has("include") || has("lexer") || has("didchange"))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if may_name_a_file(input) {
        return;
    }
    let mut bytes = Vec::new();
    for line in input.split_inclusive(|&byte| byte == b'\n') {
        if line.starts_with(b"{") {
            bytes.extend(format!("Content-Length: {}\r\n\r\n", line.len()).bytes());
        }
        bytes.extend(line);
    }
    // A buffer that is no file counts as lying in the working folder.
    let outside = std::env::current_dir().unwrap();
    std::env::set_current_dir(&*FOLDER).unwrap();
    lrgen::fuzzing::replay(&bytes);
    std::env::set_current_dir(outside).unwrap();
});
