//! Huge and explosive files end in a result or a short refusal.

use crate::support::Scratch;

fn repeat(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

#[test]
fn what_would_multiply_is_refused() {
    let scratch = Scratch::new();
    let names = |count| repeat(count, |n| format!(" a{n}"));
    let rules = repeat(1001, |n| format!("a{n}: 'x';"));
    let params = repeat(101, |n| format!("{{p{n}: u8}}"));
    for (text, expected) in [
        (format!("%token{}\n%%\ns: a0 | a0;", names(32_000)), "too many symbols"),
        (format!("%start{}\n%%\n{rules}", names(1001)), "more than 1000 start symbols"),
        (format!("%parse-param {params}\n%%\ns: ;"), "more than 100 parameters"),
        (format!("%parse-param {{p: ({})}}\n%%\ns: ;", "u8,".repeat(4000)), "10000 bytes of them"),
    ] {
        let messages = scratch.write("g.y", text).lrgen(&["g.y"]).failed();
        assert!(messages.contains(expected) && messages.len() < 1000, "{messages}");
    }
}

#[test]
fn a_long_type_is_spelled_once() {
    let (long_type, values) = ("u8,".repeat(330), repeat(2000, |n| format!("${}; ", n + 1)));
    let text = format!("%token <({long_type})> A\n%%\ns: {} {{ {values} }};", "A ".repeat(2000));
    let code = Scratch::new().write("g.y", text).lrgen(&["g.y", "-o", "-"]).ok();
    assert_eq!(code.replace(' ', "").matches(&long_type).count(), 1);
}

#[test]
fn long_aliases_and_huge_tables_are_refused_or_cut() {
    let scratch = Scratch::new();
    let alias = "x".repeat(990);
    let long_rule = format!("%token A \"{alias}\"\n%%\ns: s {}| A;", "A ".repeat(210_000));
    scratch.write("g.y", long_rule);
    assert!(scratch.lrgen(&["transform", "g.y", "--to=bnf"]).failed().contains("200 MB"));
    let tokens = repeat(30_000, |n| format!(" T{n}"));
    scratch.write("g.y", format!("%token{tokens}\n%%\ns: T1 {};", "|".repeat(140_000)));
    assert!(scratch.lrgen(&["analyze", "g.y"]).failed().contains("rules times tokens"));
    scratch.write(
        "g.y",
        format!("%token {alias}\n%%\ns: a a a; a: b b b; b: {};", "c ".repeat(100))
            + &format!(" c: {};", format!("{alias} ").repeat(200)),
    );
    assert!(scratch.lrgen(&["sample", "g.y"]).failed().contains("longer than 128 MiB"));
}

/// The sets of n optional tokens hold n² in all. They are printed as they are spelt out.
#[test]
#[cfg(target_os = "linux")]
fn an_analysis_is_never_held_as_text() {
    let scratch = Scratch::new();
    let (tokens, uses) = (repeat(1000, |n| format!(" T{n}")), repeat(1000, |n| format!(" T{n}?")));
    scratch.write("g.y", format!("%token{tokens}\n%%\ns:{uses};"));
    for format in ["text", "json"] {
        let script = format!("ulimit -v 60000; \"$0\" analyze g.y --format {format} | tail -c 300");
        let run = scratch.run("sh", &["-c", &script, env!("CARGO_BIN_EXE_gen")], "");
        assert!(
            run.stderr.is_empty() && run.stdout.contains("lr0") != run.stdout.contains("LR(1)"),
            "{run:?}"
        );
    }
}

#[test]
fn recursive_descent_refuses_huge_sets() {
    let scratch = Scratch::new();
    let chain = repeat(1500, |n| format!("a{n}: a{};", n + 1));
    let words = repeat(1500, |n| format!("| \"w{n}\""));
    scratch.write("g.y", format!("%%\n{chain} a1500: 'x' {words};"));
    let messages = scratch.lrgen(&["g.y", "--algorithm=ll1"]).failed();
    assert!(messages.contains("the FIRST sets hold more than"), "{messages}");
}

/// `a0` is empty, by 2^60 reductions.
#[test]
fn loops_are_sought_without_making_every_reduction() {
    let scratch = Scratch::new();
    let empty = repeat(60, |n| format!("a{n}: a{0} a{0};", n + 1)) + "a60: ;";
    scratch.write("g.y", format!("%%\ns: a0 s 'y' | 'x'; {empty}")).lrgen(&["g.y"]).ok();
    let looping = format!("%left 'x' %left P\n%%\ns: a0 s 'y' | 'x'; {empty}");
    let looping = looping.replace("a60: ;", "a60: %prec P;");
    let messages = scratch.write("g.y", looping).lrgen(&["g.y"]).failed();
    assert!(messages.contains("for ever"), "{messages}");
}
