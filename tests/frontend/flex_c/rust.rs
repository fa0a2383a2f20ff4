//! Actions in Rust, which gen must evaluate as rustc does, or say that it cannot.

use super::lex;
use crate::support::{Scratch, random::Random};

/// An action for `[a-z]+`, and what it returns for `ab`. rustc agrees, and gen does not warn.
const KNOWN: &[(&str, &str)] = &[
    ("let n: usize = yyleng; if n & 1 == 0 { return A; }", "A"),
    ("if yyleng | 1 == 3 { return A; }", "A"),
    ("if yyleng * 5 == 010 { return A; }", "A"),
    ("if (yyleng * 128) as u8 == 0 { return A; }", "A"),
    ("if (yyleng * 100) as i8 == -56 { return A; }", "A"),
    ("if !yyleng > 2 { return A; }", "A"),
    ("if yyleng.wrapping_sub(3) / 2 == usize::MAX >> 1 { return A; }", "A"),
    ("if 0o10 + 1_0u8 + b'a' == 115 { return A; }", "A"),
    ("let mut n = 0; if !n == 255 { return A; } n += 1u8;", "A"),
    ("let n = 1; { let n = 2; } let (n, _) = (n, 0); let n = yyleng; if n == 2 { return A; }", "A"),
    ("let mut n = 1; if n + { n = 5; 1 } == 2 { return A; }", "A"),
    ("return if yyleng > 2 { Token::B } else { Token::A };", "A"),
    ("match yytext { \"a\" => return C, \"x\" | \"ab\" => return A, _ => {} }", "A"),
    ("match yyleng { 0 | 1 => return C, n @ 2..5 if n != 3 => return A, _ => {} }", "A"),
    ("if matches!(YY_START, INITIAL) && yytext != \"abc\" { return A; }", "A"),
    (
        "let n = 'a: loop { for i in 0..yyleng { if i == 1 { break 'a i; } } }; if n == 1 { return A; }",
        "A",
    ),
    ("let 2 = yytext.len() else { return C; }; #[allow(unused)] return A;", "A"),
    ("let mut n = 1; let _ = format!(\"{n}\", n = 2); if n == 1 { return A; }", "A"),
    ("if yyleng > 0 { Token::A; }", "B"),
    ("fn error(_: &str) {} error(\"no error\");", "B"),
    ("if yyleng > 1 { yyless(1); unput('é'); return A; }", "A C B"),
];

/// In each of these the token hangs on something that gen does not follow.
const UNKNOWN: &[&str] = &[
    "if yytext.contains('b') { return A; }",
    "let mut n = 0; let mut add = || n += 1; add(); if n == 1 { return A; }",
    "let mut n = 0; let r = &mut n; *r = 1; if n == 1 { return A; }",
    "let (mut m, mut n) = (0, 1); (m, n) = (n, m); if m == 1 { return A; }",
    "let mut n = 0; let ref mut r = n; *r = 1; if n == 1 { return A; }",
    "let mut n = 0; bump!(n); if n == 1 { return A; }",
    "let n = 1; let Some(n) = yytext.find('b') else { return A; }; if n == 1 { return A; }",
    "if yyleng as f64 / 4.0 > 0.0 { return A; }",
    "let n: u128 = 1; if n << 64 != 1 { return A; }",
    "let n = 1; f(n); if !n == 254 { return A; }",
    "self.n = 1; self.reset(); if self.n == 1 { return A; }",
    "self.n = 1; reset(self); if self.n == 1 { return A; }",
    "yyleng = 7; if yyleng == 7 { return A; }",
    "let t = Token::N(1); if t == Token::N(2) { return A; }",
    "#[cfg(test)] return A;",
    "if (yyleng > 1) return A;",
];

/// Compiles the scanners `s0.l` and so on, and gives for each the names of the tokens in `input`.
fn compiled(scratch: &Scratch, count: usize, input: &str) -> Vec<String> {
    let (mut modules, mut calls) = (String::new(), String::new());
    for index in 0..count {
        scratch.lrgen(&[&format!("s{index}.l")]).ok();
        modules += &format!("mod s{index};\n");
        calls += &format!(
            "for (token, _) in s{index}::Lexer::new({input:?}) {{ print!(\"{{:?}} \", token.unwrap()); }} println!();\n"
        );
    }
    scratch.write("main.rs", format!("{modules}fn main() {{\n{calls}}}"));
    let flags = ["--edition=2024", "--cap-lints=allow", "-Coverflow-checks=off", "main.rs"];
    scratch.run("rustc", &flags, "").ok();
    let printed = scratch.run(scratch.path.join("main"), &[], "").ok();
    printed.lines().map(|line| line.trim_end().into()).collect()
}

fn names(scratch: &Scratch, index: usize, input: &str) -> String {
    let tokens = lex(scratch, &[&format!("s{index}.l")], input);
    Vec::from_iter(tokens.iter().map(|fields| &*fields[0])).join(" ")
}

#[test]
fn actions_mean_what_they_mean_to_rustc() {
    let scratch = Scratch::new();
    for (index, (action, expected)) in KNOWN.iter().enumerate() {
        let scanner = format!("%%\n[a-z]+ {{ {action} return B; }}\né return C;\n");
        scratch.write(&format!("s{index}.l"), scanner);
        assert_eq!(names(&scratch, index, "ab"), *expected, "{action}");
    }
    let expected = Vec::from_iter(KNOWN.iter().map(|case| case.1));
    assert_eq!(compiled(&scratch, KNOWN.len(), "ab"), expected);
}

#[test]
fn what_gen_cannot_know_it_says() {
    let scratch = Scratch::new();
    for action in UNKNOWN {
        scratch.write("s.l", format!("%field {{ n: u8 }}\n%%\n[a-z]+ {{ {action} return B; }}\n"));
        let warnings = scratch.lrgen_with_input(&["lex", "s.l"], "ab").stderr;
        assert!(warnings.contains("gen cannot"), "{action}\n{warnings}");
    }
    // These are both C and Rust, and nothing else in the file tells which.
    for condition in ["yyleng & 1 == 0", "yyleng == 010"] {
        scratch.write("s.l", format!("%%\n[a-z]+ {{ if ({condition}) {{ return A; }} }}\n"));
        let warnings = scratch.lrgen_with_input(&["lex", "s.l"], "ab").stderr;
        assert!(warnings.contains("one thing in C and another in Rust"), "{warnings}");
    }
    scratch.write("s.l", "%%\n[a-z]+ { if ((yyleng & 1) == 0 && yyleng < 07) { return A; } }\n");
    assert_eq!(lex(&scratch, &["s.l"], "ab")[0][0], "A");
}

const TYPES: [&str; 6] = ["u8", "i8", "u16", "i32", "usize", "i64"];

/// An expression of the type `ty`, with no more parentheses than Rust needs. The second result is
/// how tightly its outermost operator binds.
fn integer(random: &mut Random, ty: &str, depth: usize) -> (String, u8) {
    let part = |random: &mut Random, ty: &str, level: u8| match integer(random, ty, depth - 1) {
        (text, own) if own < level => format!("({text})"),
        (text, _) => text,
    };
    let other = *random.pick(&TYPES);
    let constant = *random.pick(&["1", "3", "010", "0x7f", "0o17", "0b101", "1_00"]);
    match random.below(if depth == 0 { 4 } else { 16 }) {
        0 => (format!("{constant}{ty}"), 20),
        1 => (format!("self.{ty}"), 20),
        2 => (format!("(yyleng as {ty})"), 20),
        3 => (format!("{ty}::{}", random.pick(&["MIN", "MAX"])), 20),
        4 => (format!("!{}", part(random, ty, 15)), 15),
        5 => (format!("({} as {ty})", part(random, other, 15)), 20),
        6 => (format!("{} {} 7", part(random, ty, 11), random.pick(&["/", "%"])), 11),
        7 => {
            let (value, count) = (part(random, ty, 9), part(random, other, 10));
            (format!("{value} {} {count}", random.pick(&["<<", ">>"])), 9)
        }
        8 => {
            let method = random.pick(&["min", "max", "wrapping_add", "wrapping_mul"]);
            (format!("{}.{method}({})", part(random, ty, 20), part(random, ty, 0)), 20)
        }
        9 => {
            let (test, a, b) =
                (boolean(random, depth - 1), part(random, ty, 0), part(random, ty, 0));
            (format!("(if {test} {{ {a} }} else {{ {b} }})"), 20)
        }
        _ => {
            let (mark, level) =
                *random.pick(&[("|", 6), ("^", 7), ("&", 8), ("+", 10), ("-", 10), ("*", 11)]);
            let right = match random.below(4) {
                0 => format!("{}{constant}", random.pick(&["", "!"])),
                _ => part(random, ty, level + 1),
            };
            (format!("{} {mark} {right}", part(random, ty, level)), level)
        }
    }
}

fn boolean(random: &mut Random, depth: usize) -> String {
    let ty = *random.pick(&TYPES);
    let (a, b) = (integer(random, ty, depth).0, integer(random, ty, depth).0);
    match random.below(if depth == 0 { 1 } else { 6 }) {
        1 => format!("!({})", boolean(random, depth - 1)),
        2 => format!("{a} > {b} {} {}", random.pick(&["&&", "||"]), boolean(random, depth - 1)),
        3 => format!("matches!({a}, 0 | 3..=9 | 100..)"),
        _ => format!("{a} {} {b}", random.pick(&["==", "!=", "<", "<=", ">", ">="])),
    }
}

fn statement(random: &mut Random, depth: usize) -> String {
    let (ty, token) = (*random.pick(&TYPES), *random.pick(&["A", "B", "C"]));
    let (value, test) = (integer(random, ty, 3).0, boolean(random, 2));
    let inner = |random: &mut Random| statement(random, depth - 1) + &statement(random, depth - 1);
    match random.below(if depth == 0 { 4 } else { 8 }) {
        0 | 1 => format!("self.{ty} {}= {value}; ", random.pick(&["", "+", "-", "*", "^", "|"])),
        2 => format!("if {test} {{ return {token}; }} "),
        3 => format!("let x = {value}; if x & 4 == 0 {{ return {token}; }} "),
        4 => format!("if {test} {{ {}}} else {{ {}}} ", inner(random), inner(random)),
        5 => format!(
            "for i in 0..yyleng {{ if i == 1 && ({test}) {{ continue; }} {}}} ",
            inner(random)
        ),
        _ => format!(
            "match {value} {{ 0 | 1 => {{ {}}} x if x % 3 == 0 => return {token}, _ => {{ {}}} }} ",
            inner(random),
            inner(random),
        ),
    }
}

fn compare_random_actions(seed: u64, count: usize) {
    let (scratch, mut random) = (Scratch::new(), Random::new(seed));
    let fields = TYPES.map(|ty| format!("%field {{ {ty}: {ty} = !1 >> 2 }}\n")).concat();
    for index in 0..count {
        let rules = ["a+", "b+", "c+", "d+"].map(|pattern| {
            let statements = String::from_iter((0..4).map(|_| statement(&mut random, 1)));
            format!("{pattern} {{ {statements}return D; }}\n")
        });
        scratch.write(&format!("s{index}.l"), format!("{fields}%%\n{}", rules.concat()));
    }
    let input = String::from_iter((0..200).map(|_| *random.pick(&['a', 'b', 'c', 'd'])));
    for (index, expected) in compiled(&scratch, count, &input).iter().enumerate() {
        assert_eq!(names(&scratch, index, &input), *expected, "s{index}.l");
    }
    // A tree's lexer is compiled from what gen has worked out.
    scratch.write("g.y", "%token A B C D\n%%\ns: %empty | s A | s B | s C | s D;\n");
    super::run_both_ways(&scratch, &vec![vec![input]; 2]);
}

#[test]
fn random_actions_do_what_they_do_under_rustc() {
    compare_random_actions(1, 8);
}

#[test]
#[ignore = "needs more time"]
fn many_more_random_actions_do_what_they_do_under_rustc() {
    compare_random_actions(2, 120);
}
