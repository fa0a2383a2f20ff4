//! The input is a grammar's files. An editor opens them, asks about any place, and types.
#![no_main]

use lrgen::fuzzing::Session;
use lrgen_fuzz::{Choices, FILES, FOLDER, parts, stays_inside};
use serde_json::{Value, json};

const AT_A_PLACE: [&str; 7] = [
    "completion",
    "definition",
    "documentHighlight",
    "hover",
    "prepareRename",
    "references",
    "rename",
];
const OF_A_FILE: [&str; 5] =
    ["codeAction", "documentSymbol", "foldingRange", "formatting", "semanticTokens/full"];
/// None is a part of a directive's name, so typing one cannot make a `%include`.
const TYPED: [&str; 12] = [" ", "\n", "\r", "é", "😀", "{", "}", "'", "\"", "/*", "$", "<"];
const INVALID_PARAMS: i32 = -32602;

/// Mostly in the text, but also past a line's end or inside a character.
fn position(text: &str, choices: &mut Choices) -> Value {
    let before = &text.as_bytes()[..choices.below(text.len() + 1)];
    let line = before.iter().filter(|&&byte| byte == b'\n').count();
    let character = before.iter().rev().take_while(|&&byte| byte != b'\n').count();
    match choices.below(32) {
        0 => json!({ "line": line, "character": u32::MAX }),
        1 => json!({ "line": u32::MAX, "character": character }),
        _ => json!({ "line": line, "character": character }),
    }
}

fn ask(session: &mut Session, uri: &str, text: &str, choices: &mut Choices) {
    let at_places = Vec::from_iter((0..12).map(|_| choices.pick(&AT_A_PLACE)));
    for method in at_places.into_iter().chain([choices.pick(&OF_A_FILE), choices.pick(&OF_A_FILE)])
    {
        // A request passes over the fields of the others.
        let params = json!({
            "textDocument": { "uri": uri },
            "position": position(text, choices),
            "range": { "start": position(text, choices), "end": position(text, choices) },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": choices.pick(&["x", "X", "a.b", "", "é", "'c'"]),
        });
        let answer = session.request(&format!("textDocument/{method}"), params);
        assert_ne!(answer, Err(INVALID_PARAMS), "{method}");
    }
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let texts = parts::<3>(input.as_bytes()).map(|part| str::from_utf8(part).unwrap());
    // The server takes a text as it is, even one that would be decoded as UTF-16.
    if input.contains('\0') && input.contains('%') || !stays_inside(input.as_bytes()) {
        return;
    }
    let mut choices = Choices::new(input.as_bytes());
    let mut session = Session::new(json!({ "capabilities": {
        "general": { "positionEncodings": [choices.pick(&["utf-8", "utf-16"])] },
        "textDocument": {
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": choices.one_in(2) },
        },
    }}));
    let uris = FILES.map(|name| format!("file://{}", FOLDER.join(name).display()));
    let files = Vec::from_iter(uris.iter().zip(texts).filter(|file| !file.1.trim().is_empty()));
    for (uri, text) in &files {
        let document = json!({ "uri": uri, "languageId": "", "version": 1, "text": text });
        session.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }
    if choices.one_in(4) {
        session.check();
    }
    for (uri, text) in files {
        ask(&mut session, uri, text, &mut choices);
        // An edit could turn the name after a directive into any path.
        if !text.contains("%include") && !text.contains("%lexer") {
            let start = position(text, &mut choices);
            let end = if choices.one_in(2) { start.clone() } else { position(text, &mut choices) };
            let change =
                json!({ "range": { "start": start, "end": end }, "text": choices.pick(&TYPED) });
            let document = json!({ "uri": uri, "version": 2 });
            let params = json!({ "textDocument": document, "contentChanges": [change] });
            session.notify("textDocument/didChange", params);
            ask(&mut session, uri, text, &mut choices);
        }
    }
});
