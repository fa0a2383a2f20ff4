//! Odd grammars, read by `gen` and by Bison: both accept the same ones, with the same numbers.

use crate::support::Scratch;
use crate::support::random::Random;

const TOKENS: [&str; 10] =
    ["A", "B", "C", "t.x", "'a'", "'\\n'", "'\\x61'", "\"b\"", "\"c\"", "error"];
const NONTERMINALS: [&str; 4] = ["s", "t", "u-v", "w"];

fn declaration(random: &mut Random) -> String {
    let (token, other) = (random.pick(&TOKENS[..9]), random.pick(&TOKENS[..9]));
    let (name, nonterminal) = (random.pick(&TOKENS[..5]), random.pick(&NONTERMINALS));
    match random.below(12) {
        0 => format!("%token {name}"),
        1 | 2 => format!("%token {name} {}", random.pick(&["\"b\"", "\"c\"", "_(\"d\")"])),
        3 => format!("%term {name} {}", random.pick(&["256", "300", "0x102", "7"])),
        4 => format!("%{} {token}", random.pick(&["left", "right", "binary", "precedence"])),
        5 => format!("%left {token} {other}"),
        6 => format!("%nterm {nonterminal}"),
        7 => format!("%start {nonterminal}"),
        8 => format!("%printer {{ '}}' }} <*> {}", random.pick(&[token, nonterminal])),
        9 => format!("%type {token} {nonterminal}"),
        10 => "%no-default-prec".into(),
        _ => {
            random.pick(&["%token END 0 \"end\"", "%token END 0", "%code { /* /* */ }"]).to_string()
        }
    }
}

fn rule(random: &mut Random, lhs: &str) -> String {
    let mut text = format!("{lhs}{}:", random.pick(&["", "", "[top]"]));
    for _ in 0..random.below(5) {
        text += &match random.below(24) {
            0..9 => format!(" {}", random.pick(&TOKENS)),
            9..13 => format!(" {}", random.pick(&NONTERMINALS)),
            13..16 => " {}".into(),
            16 => " { $$; }[m]".into(),
            17 => format!(" 'a'[x] {{ {}; }}", random.pick(&["$1", "@2", "$x", "$m", "$-1", "$s"])),
            18 => format!(" %prec {}", random.pick(&TOKENS)),
            _ => " |".into(),
        };
    }
    text + *random.pick(&["\n", ";\n", "; | 'z' ;;\n"])
}

fn grammar(random: &mut Random) -> String {
    let mut text = String::new();
    for _ in 0..random.below(5) {
        text += &(declaration(random) + "\n");
    }
    text += "%%\n";
    let first = random.below(NONTERMINALS.len());
    for index in 0..NONTERMINALS.len() + 1 {
        text += &rule(random, NONTERMINALS[(first + index) % NONTERMINALS.len()]);
        if random.below(5) == 0 {
            text += &format!("{};\n", declaration(random));
        }
    }
    text + "%token A B C t.x;\n"
}

/// The lists of rules, tokens and nonterminals in a report.
fn lists(report: &str) -> &str {
    &report[report.find("Grammar\n").unwrap()..report.find("\nState 0\n").unwrap()]
}

#[test]
#[ignore = "needs bison"]
fn odd_grammars_are_read_as_bison_reads_them() {
    let (scratch, mut random) = (Scratch::new(), Random::new(1));
    let mut accepted = 0;
    for _ in 0..120 {
        let text = grammar(&mut random);
        scratch.write("g.y", &text);
        let theirs = scratch.run("bison", &["-v", "-o", "bison.c", "g.y"], "");
        let ours = scratch.lrgen(&["check", "g.y", "--report", "--report-file=-"]);
        if theirs.code == Some(0) {
            assert_eq!(ours.code, Some(0), "{text}{}", ours.stderr);
            // Bison has no name for the token that selects a start symbol with a dash.
            let report = scratch.read("bison.output").replace("(NULL)", "u-v");
            assert!(
                lists(&ours.stdout) == lists(&report),
                "{text}{}{}",
                lists(&ours.stdout),
                lists(&report)
            );
            accepted += 1;
        } else if theirs.code == Some(1) && !theirs.stderr.contains("redeclaration for") {
            assert_eq!(ours.code, Some(1), "{text}{}", theirs.stderr);
        }
    }
    assert!(accepted > 45, "{accepted}");
}
