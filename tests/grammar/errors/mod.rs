//! What `gen` says about faulty grammars.

use crate::support::{Scratch, repo};

/// Each `tests/grammar/errors/cases/NAME.y` names its command on its first line, and has a snapshot.
#[test]
fn diagnostics() {
    let scratch = Scratch::new();
    for entry in repo("tests/grammar/errors/cases").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let command = text.lines().next().unwrap().strip_prefix("// gen ").unwrap();
        let run = scratch.write("g.y", &text).lrgen(&Vec::from_iter(command.split(' ')));
        let name = path.file_stem().unwrap().to_str().unwrap();
        insta::assert_snapshot!(name, format!("{}status {}", run.stderr, run.code.unwrap()));
    }
}

#[test]
fn json_has_one_object_a_line() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%%\ns: 'é' nme | name;\nname: ;");
    let messages = scratch.lrgen(&["check", "g.y", "-Wall", "--message-format=json"]).failed();
    let objects: Vec<serde_json::Value> =
        messages.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let expected = serde_json::json!({
        "severity": "error", "category": null, "message": "undefined symbol `nme`",
        "labels": [{
            "file": "g.y", "line": 2, "column": 8, "end_line": 2, "end_column": 11, "start": 11,
            "end": 14, "primary": true, "message": "it is no token and has no rules",
        }],
        "notes": ["help: did you mean `name`?"],
        "fixes": [{
            "title": "write `name`",
            "edits": [{"file": "g.y", "start": 11, "end": 14, "text": "name"}],
        }],
    });
    assert_eq!(objects[0], expected);
    assert_eq!(objects[1]["category"], "empty-rule");
}

#[test]
fn a_huge_line_is_cut_and_control_characters_are_harmless() {
    let scratch = Scratch::new();
    let padding = "'é' ".repeat(20_000);
    scratch.write("g.y", format!("%%\ns: {padding}/* \x1b[2J\u{202e} */ missing {padding};"));
    let messages = scratch.lrgen(&["check", "g.y"]).failed();
    assert!(messages.len() < 600 && !messages.contains(['\x1b', '\u{202e}']), "{messages}");
    assert!(messages.contains("g.y:2:80016") && messages.contains("*/ missing 'é'"), "{messages}");
    let coloured = scratch.lrgen(&["check", "g.y", "--color=always"]).failed();
    assert!(coloured.contains("\x1b[0m") && !coloured.contains("\x1b[2J"));
}

#[test]
fn limits_end_in_a_short_message() {
    let scratch = Scratch::new();
    let undefined: String = (0..5000).map(|n| format!(" x{n}")).collect();
    let doubling = (0..30).map(|n| format!("%rule r{n}(X): r{}(pair(X, X));", n + 1));
    let doubling = doubling.collect::<String>() + "%rule r30(X): X; %token <u8> N";
    for (text, expected) in [
        (format!("%%\ns: {}", "(".repeat(100_000)), "nests more than 64 deep"),
        (format!("%%\ns: 'a'{}", "*".repeat(100_000)), "nests more than 64 deep"),
        (format!("%%\ns: {}", "{".repeat(100_000)), "unclosed block"),
        (format!("%%\ns: {}", "{} ".repeat(3000)), "expand to more than"),
        (format!("%%\ns: {}", "|".repeat(1_000_001)), "more than 1000000 words"),
        (format!("%%\ns:{undefined};"), "at most 100 errors"),
        (format!("{doubling}\n%%\ns: r0(N);"), "a type grows too long"),
        (format!("%%\ns: {}", "x".repeat(1001)), "more than 1000 bytes"),
        (format!("%%\ns: {{{}}}", "@$".repeat(100_001)), "more than 100000 references"),
        (" ".repeat(17 << 20), "limit of 16 MiB"),
    ] {
        let messages = scratch.write("g.y", text).lrgen(&["check", "g.y"]).failed();
        assert!(messages.contains(expected) && messages.len() < 50_000, "{messages}");
    }
}
