//! Bad `.g4` files, files as people save them, and outputs that exist already.

use crate::support::random::Random;
use crate::support::{Scratch, repo};

#[test]
fn a_bad_file_gets_an_error_and_leaves_the_output_alone() {
    let scratch = Scratch::new();
    scratch.write("out.y", "mine");
    let doubling = String::from_iter((0..20).map(|n| format!("F{n}: F{0} F{0};\n", n + 1)));
    let mut shown = String::new();
    for text in [
        "",
        "%token A\n%%\ns: A;",
        "grammar G;\ns : 'a'\nt : 'b' ;",
        "grammar G; s : 'a ;",
        "grammar G; s : \"a\" ;",
        "grammar G; s : 'a' { if (x) { ;",
        "grammar G; s : 'a' ; /* the end",
        "grammar G; s : A ; A : [z-a] '\\q' '' 'ab'..'c' ;",
        "grammar G; s : itme 'a'..'z' ~item ; item : A -> skip ; A : B ;",
        "grammar G; s : A ; s : A A ; A : 'a' ;",
        "grammar G; s : A # One | A A ; A : 'a' ;",
        "grammar G; s : A ; A : ~'ab' -> hide, type(B), pushMode(M) ;",
        "grammar G; import Absent; s : 'a' ;",
        "lexer grammar G; A : 'a' ;",
        "parser grammar G; s : A ;",
        &format!("grammar G; s : F0 ;\n{doubling}F20: 'a';"),
        &format!("grammar G; s : {}'a' ;", "(\n".repeat(10_000)),
    ] {
        shown += &scratch.write("G.g4", text).lrgen(&["import", "G.g4", "-o", "out.y"]).failed();
    }
    scratch.write("G.g4", "grammar G; start : 'a' ;");
    shown += &scratch.lrgen(&["import", "G.g4", "-o", "out.y", "--start", "strat"]).failed();
    shown += &scratch.lrgen(&["import", "G.g4", "-o", "G.g4"]).failed();
    assert_eq!(scratch.read("out.y"), "mine");
    assert_eq!(scratch.path.read_dir().unwrap().count(), 2);
    insta::assert_snapshot!("faults", shown);
}

#[test]
fn a_second_import_keeps_what_was_edited() {
    let scratch = Scratch::new();
    scratch.write("G.g4", "grammar G; s : 'a' ;");
    for edited in ["first", "second"] {
        scratch.write("G.y", edited).lrgen(&["import", "G.g4"]).ok();
    }
    scratch.lrgen(&["import", "G.g4"]).ok();
    assert_eq!([scratch.read("G.y.old"), scratch.read("G.y.old2")], ["first", "second"]);
    assert!(!scratch.path.join("G.y.old3").exists());
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = "// Größen\ngrammar G;\ns : 'ä' // one\n  | 'b' ;\n";
    let scratch = Scratch::new();
    let import =
        |bytes: &[u8]| scratch.write("G.g4", bytes).lrgen(&["import", "G.g4", "-o", "-"]).ok();
    let expected = import(text.as_bytes());
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(marked.encode_utf16().flat_map(u16::to_le_bytes));
    let latin = Vec::from_iter(text.chars().map(|c| c as u8));
    for bytes in [marked.as_bytes(), &utf16, &latin, text.replace('\n', "\r").as_bytes()] {
        assert_eq!(import(bytes), expected);
    }
}

#[test]
fn a_damaged_file_never_causes_a_panic() {
    let (scratch, mut random) = (Scratch::new(), Random::new(1));
    for case in ["calc/Calc.g4", "tokens/Tokens.g4", "code/Code.g4"] {
        let text = std::fs::read_to_string(repo("tests/import/cases").join(case)).unwrap();
        for _ in 0..40 {
            let mut words = Vec::from_iter(text.split_inclusive(' ').filter(|word| *word != " "));
            let (from, to) = (random.below(words.len()), random.below(words.len()));
            words[to] = words[from];
            let run = scratch.write("G.g4", words.concat()).lrgen(&["import", "G.g4", "-o", "-"]);
            assert!(matches!(run.code, Some(0 | 1)), "{}", run.stderr);
            assert!(!run.stderr.contains("<imported>"), "{}", run.stderr);
        }
    }
}
