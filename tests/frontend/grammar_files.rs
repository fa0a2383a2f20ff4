//! Grammar files as people save them.

use crate::support::Scratch;

const GRAMMAR: &str = "/* café */\n%token <u8> NUM\n%type <u8> sum\n%%\n\
    sum: NUM\n | sum '+' NUM {\n let _ = \"a\nb\"; // é\n $1 + $3\n }\n ;\n%%\n// end\n";

fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}").replace('\n', "\r\n");
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
        text.replace('\n', "\r").into(),
        text.replace("\n%%\nsum: ", "\n\x0c%%\nsum:\t").into(),
        text.trim_end().into(),
        marked.into(),
    ]
}

#[test]
fn every_form_gives_the_same_parser() {
    let (scratch, name) = (Scratch::new(), "mes règles/g.y");
    let expected = scratch.write(name, GRAMMAR).lrgen(&[name, "-o", "-"]).ok();
    assert!(expected.contains("\"a\nb\"; // é"), "{expected}");
    for bytes in saved_forms(GRAMMAR) {
        let run = scratch.write(name, &bytes).lrgen(&[name, "-o", "-"]);
        assert_eq!(run.stderr, "");
        assert!(run.ok() == expected, "{bytes:x?}");
    }
}

#[test]
fn every_form_gives_the_same_positions() {
    let scratch = Scratch::new();
    for bytes in saved_forms(&GRAMMAR.replace("$1 + $3", "/* é */ $4")) {
        let messages = scratch.write("g.y", bytes).lrgen(&["check", "g.y"]).failed();
        assert!(messages.contains("g.y:9:10\n"), "{messages}");
    }
}

#[test]
fn a_guess_that_matters_is_told() {
    let scratch = Scratch::new();
    let run = scratch.write("g.y", b"%%\ns: \"caf\xe9\";").lrgen(&[
        "check",
        "g.y",
        "--report",
        "--report-file=-",
    ]);
    assert!(run.stderr.contains("not UTF-8") && run.stderr.contains("g.y:2:8"), "{}", run.stderr);
    assert!(run.ok().contains("s: \"café\""));
}

#[test]
fn what_is_no_grammar_is_named() {
    let scratch = Scratch::new();
    let cases: [(&[u8], &str); 8] = [
        (b"", "it is empty"),
        (b"\xef\xbb\xbf \r\n", "it is empty"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0", "a binary file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a binary file"),
        (b"use std::str;\ngrammar;\npub T: i32 = { <n:N> => n };", "a LALRPOP grammar"),
        (b"grammar Expr;\nprog: expr EOF ;", "an ANTLR grammar"),
        (b"field = @{ ASCII_DIGIT+ }", "a pest grammar"),
        (b"expr ::= expr PLUS term.", "Lemon"),
    ];
    for (bytes, cause) in cases {
        let messages = scratch.write("g.y", bytes).lrgen(&["g.y"]).failed();
        assert!(messages.contains(cause), "{messages}");
    }
    assert!(
        scratch.write("folder/g.y", "").lrgen(&["check", "folder"]).failed().contains("a folder")
    );
    assert!(scratch.lrgen(&["check", "absent.y"]).failed().contains("no such file"));
}
