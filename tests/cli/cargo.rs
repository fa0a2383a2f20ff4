//! `gen cargo`: Cargo as it is, but for the places in rustc's messages.

use crate::support::{Run, Scratch};
use serde_json::Value;

const PACKAGE: &str = "[package]\nname = 'user'\nedition = '2024'\n";

/// A crate with a checked-in parser.
fn project(grammar: impl AsRef<[u8]>, main: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("Cargo.toml", format!("{PACKAGE}[workspace]"));
    scratch.write("src/main.rs", format!("pub mod g;\n{main}"));
    scratch.write("src/g.y", grammar).lrgen(&["src/g.y"]).ok();
    scratch
}

fn cargo(scratch: &Scratch, line: &str) -> Run {
    cargo_with_input(scratch, line, "")
}

/// Whatever the user's settings, it builds in the scratch folder and has no colours by default.
fn cargo_with_input(scratch: &Scratch, line: &str, input: &str) -> Run {
    let mut words = Vec::from_iter(["cargo"].into_iter().chain(line.split(' ')));
    words.insert(2, "--target-dir=target");
    if !line.contains("--color") {
        words.insert(2, "--color=never");
    }
    scratch.lrgen_with_input(&words, input)
}

fn messages(json: &str) -> Vec<Value> {
    assert!(json.lines().all(|line| line.starts_with(r#"{"reason":""#)), "{json}");
    let events = json.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    events.map(|event| event["message"].clone()).filter(|it| it["spans"][0].is_object()).collect()
}

const MISTAKES: &str = "%token <String> W /[a-z]+/
%type <usize> s
%%
s: W { take($1) + take($1) }
 | W W[last] { /* é */ look($last) }
 | '!' { HashSet::<u8>::new().len() }
 | '?' { println!(\"{}\", @$.range()); 0 } ;
%%
fn take(text: String) -> usize { text.len() }
fn look(text: &String) -> usize { text.len() }
";

#[test]
fn messages_are_shown_in_the_grammar_with_its_own_names() {
    let scratch = project(MISTAKES, "fn main() {}");
    let run = cargo(&scratch, "check --all-targets");
    assert_eq!((run.code, &*run.stdout), (Some(101), ""));
    for part in [
        "error[E0382]: use of moved value: `$1`\n --> src/g.y:4:24\n",
        "= note: move occurs because `$1` has type",
        "4 | s: W { take($1.clone()) + take($1) }\n",
        "5 |  | W W[last] { /* é */ look(&$last) }\n",
        "--> src/g.y:10:4\n",
        "use std::collections::HashSet;",
        "--> src/g.y:7:25\n",
    ] {
        assert_eq!(run.stderr.matches(part).count(), 1, "{part}\n{}", run.stderr);
    }
    assert!(!run.stderr.contains("g.rs") && !run.stderr.contains("yy"), "{}", run.stderr);
    assert!(run.stderr.trim_end().lines().last().unwrap().contains("could not compile"));

    let short = cargo(&scratch, "check --message-format short").stderr;
    assert!(short.contains("\nsrc/g.y:5:29: error[E0308]: mismatched types"), "{short}");
    let colored = cargo(&scratch, "check --color always").stderr;
    assert!(colored.contains("\u{1b}[0msrc/g.y:5:29\n"), "{colored:?}");
}

#[test]
fn a_suggestion_in_json_mends_the_file_as_it_is_saved() {
    let one_mistake =
        MISTAKES.replace(" + take($1)", "").replace("HashSet", "Vec").replace("{}", "{:?}");
    let saved = format!("\u{feff}{}", one_mistake.replace('\n', "\r\n"));
    let scratch = project(&saved, "fn main() {}");
    let run = cargo(&scratch, "check --message-format=json-diagnostic-rendered-ansi");
    let [message] = &messages(&run.stdout)[..] else { panic!("{run:?}") };
    assert!(message["rendered"].as_str().unwrap().contains("\u{1b}[0msrc/g.y:5:29\n"));
    assert!(run.stdout.ends_with("{\"reason\":\"build-finished\",\"success\":false}\n"));

    let edit = &message["children"].as_array().unwrap().last().unwrap()["spans"][0];
    assert_eq!(edit["file_name"], "src/g.y");
    let [start, end] = ["byte_start", "byte_end"].map(|key| edit[key].as_u64().unwrap() as usize);
    let mended = [&saved[..start], edit["suggested_replacement"].as_str().unwrap(), &saved[end..]];
    assert_eq!(mended.concat(), saved.replace("look($", "look(&$"));

    let run = cargo(&scratch, "check --message-format=json-render-diagnostics");
    assert!(messages(&run.stdout).is_empty() && run.stderr.contains("--> src/g.y:5:29"), "{run:?}");

    // Until the parser is written again, its map is of no use.
    scratch.write("src/g.y", format!("// A new line.\n{one_mistake}"));
    let stale = cargo(&scratch, "check").stderr;
    assert!(stale.contains("--> src/g.rs:") && !stale.contains("--> src/g.y"), "{stale}");
    assert!(stale.contains("src/g.rs does not agree with src/g.y"), "{stale}");
}

const WARNING: &str = "%{\nuse std::fmt;\n%}\n%skip / /\n%%\ns: 'a';\n";

const PROGRAM: &str = r#"
fn main() {
    use std::io::IsTerminal;
    let input = std::io::read_to_string(std::io::stdin()).unwrap();
    println!("{{\"reason\":\"compiler-message\"}}");
    print!("{:?} {:?}", g::parse(&input).is_ok(), Vec::from_iter(std::env::args().skip(1)));
    eprintln!("terminal: {}", std::io::stdout().is_terminal());
    std::process::exit(7);
}
#[test] fn passes() { println!("from the test"); }
#[test] fn fails() { g::parse("b").unwrap(); }"#;

#[test]
fn programs_keep_their_input_output_and_status() {
    let scratch = project(WARNING, PROGRAM);
    let run = cargo_with_input(&scratch, "run -q -- --message-format x --", "a");
    let printed = "{\"reason\":\"compiler-message\"}\ntrue [\"--message-format\", \"x\", \"--\"]";
    assert_eq!((run.code, &*run.stdout), (Some(7), printed), "{}", run.stderr);
    assert!(run.stderr.contains("--> src/g.y:2:5") && run.stderr.contains("terminal: false"));

    let passed = cargo(&scratch, "test passes -- --nocapture").ok();
    assert!(passed.contains("from the test") && !passed.contains("reason"), "{passed}");
    let failed = cargo(&scratch, "test");
    assert!(failed.code == Some(101) && failed.stdout.contains("1 passed; 1 failed"), "{failed:?}");

    // A warning that plain Cargo has cached is moved too.
    scratch.run("cargo", &["check", "--target-dir=target"], "").ok();
    assert!(cargo(&scratch, "check").stderr.contains("--> src/g.y:2:5"));
    for line in ["check --no-such-flag", "check --message-format=x", "no-such-command"] {
        let plain = scratch.run("cargo", &Vec::from_iter(line.split(' ')), "");
        assert_eq!(cargo(&scratch, line).code, plain.code, "{line}");
    }
}

#[test]
#[ignore = "needs the script of util-linux"]
fn programs_keep_their_terminal() {
    let scratch = project(WARNING, PROGRAM);
    let line = format!(
        "env -u NO_COLOR -u CARGO_TERM_COLOR TERM=xterm '{}' cargo run --target-dir=target </dev/null",
        env!("CARGO_BIN_EXE_gen")
    );
    let run = scratch.run("script", &["-qec", &line, "typescript"], "");
    assert_eq!(run.code, Some(7), "{run:?}");
    let places =
        ["Compiling\u{1b}[0m", "\u{1b}[0msrc/g.y:2:5\r\n", "Finished", "terminal: true\r\n"];
    let places = places.map(|part| run.stdout.find(part).expect(&run.stdout));
    assert!(places.is_sorted() && !run.stdout.contains("compiler-artifact"), "{run:?}");
}

#[test]
fn a_parser_in_out_dir_is_found_from_any_folder_of_a_workspace() {
    let scratch = Scratch::new();
    let script = format!(
        r#"fn main() {{
            let code = std::env::var("OUT_DIR").unwrap() + "/g.rs";
            let mut command = std::process::Command::new({:?});
            assert!(command.args(["../grammars/g.y", "-o", &code]).status().unwrap().success());
        }}"#,
        env!("CARGO_BIN_EXE_gen")
    );
    let main = r#"include!(concat!(env!("OUT_DIR"), "/g.rs")); fn main() { twice("1"); }"#;
    scratch
        .write("all/Cargo.toml", "[workspace]\nmembers = ['user']\nresolver = '3'")
        .write("all/grammars/g.y", "%%\ns: 'a' { thrice(); };\n%%\nfn twice(_: u8) {}")
        .write("all/user/Cargo.toml", PACKAGE)
        .write("all/user/build.rs", script)
        .write("all/user/src/main.rs", main);
    let from_outside = cargo(&scratch, "build --manifest-path all/user/Cargo.toml").stderr;
    let member = Scratch { path: scratch.path.join("all/user/src") };
    let from_inside =
        member.lrgen(&["cargo", "build", "--color=never", "--target-dir=../../../target"]).stderr;
    for messages in [from_outside, from_inside] {
        for place in ["grammars/g.y:2:10\n", "user/src/main.rs:1:64\n", "grammars/g.y:4:4\n"] {
            assert!(messages.contains(&format!("--> {place}")), "{place}\n{messages}");
        }
    }
}

#[test]
#[ignore = "needs clippy"]
fn clippys_messages_are_moved_too() {
    let scratch =
        project("%%\ns: 'a';\n%%\npub fn one() -> u8 {\n    return 1;\n}", "fn main() {}");
    let run = cargo(&scratch, "clippy -- -D warnings");
    assert_eq!(run.code, Some(101));
    assert!(
        run.stderr.contains("--> src/g.y:5:5") && run.stderr.contains("5 +     1\n"),
        "{run:?}"
    );
}

const SLIPS: &str = r#"%lexer "g.l"
%token <u8> N
%type <bool> s
%%
s: N { $1 == $1 }
 | N N { let idle = 1; println!("{}", $1); $2 > 0 } ;
"#;

const SLIPS_IN_SCANNER: &str =
    "%%\n[0-9] { if yytext.len() == 0 { return Err(\"none\"); } return N; }\n";

/// It denies warnings, and builds.
fn project_with_slips() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("Cargo.toml", format!("{PACKAGE}[workspace]"));
    scratch.write("src/lib.rs", "#![deny(warnings)]\npub mod g;\npub mod plain;\n");
    scratch.write("src/g.y", SLIPS).write("src/g.l", SLIPS_IN_SCANNER).lrgen(&["src/g.y"]).ok();
    scratch.write("src/plain.y", "%token A /a/\n%%\ns: A;").lrgen(&["src/plain.y"]).ok();
    scratch
}

#[test]
#[ignore = "needs clippy"]
fn lints_reach_the_actions_only_under_gen_cargo_clippy() {
    let scratch = project_with_slips();
    let plain = scratch.run("cargo", &["clippy", "-q", "--target-dir=target"], "");
    assert_eq!((plain.code, &*plain.stderr), (Some(0), ""));
    let found = |line: &str| {
        let run = cargo(&scratch, &format!("clippy --message-format short{line}"));
        let places = run.stderr.lines().filter(|line| line.starts_with("src/"));
        let mut places = Vec::from_iter(
            places.map(|it| it.splitn(5, ':').take(4).collect::<Vec<_>>().join(":")),
        );
        places.sort();
        (run.code, places)
    };
    let (code, places) = found("");
    assert_eq!(code, Some(101));
    assert_eq!(places, ["src/g.l:2:12: warning", "src/g.y:5:8: error", "src/g.y:6:14: warning"]);
    // The user's own levels hold, and nothing that gen wrote draws a lint.
    let (code, places) =
        found(" -- -Dclippy::all -Dclippy::pedantic -Aclippy::eq_op -Aclippy::len_zero");
    assert_eq!((code, places), (Some(0), vec!["src/g.y:6:14: warning".into()]));
}

#[test]
#[ignore = "needs clippy"]
fn clippy_fixes_the_grammar_and_leaves_the_parser() {
    let scratch = project_with_slips();
    let grammar = SLIPS.replace("$1 == $1", "$1.clone() == 1");
    scratch.write("src/g.y", &grammar).lrgen(&["src/g.y"]).ok();
    let run = cargo(&scratch, "clippy --fix --allow-no-vcs --allow-dirty -- -W clippy::pedantic");
    assert!(run.stderr.contains("Fixed src/g.l (1 fix)"), "{run:?}");
    assert_eq!(scratch.read("src/g.y"), grammar.replace(".clone()", "").replace("idle", "_idle"));
    assert_eq!(scratch.read("src/g.l"), SLIPS_IN_SCANNER.replace("len() == 0", "is_empty()"));
}

#[test]
fn cargo_fix_edits_the_grammar_as_it_is_saved() {
    let grammar = "\u{feff}%{\r\nuse std::{cmp, fmt};\r\nuse std::io;\r\n%}\r\n%%\r\ns: 'é' { cmp::max(1, 2); };\r\n";
    let scratch = project(grammar, "use std::io;\nfn main() {}");
    let parser = scratch.read("src/g.rs");
    let run = cargo(&scratch, "fix --allow-no-vcs --allow-dirty");
    assert_eq!(run.code, Some(0), "{run:?}");
    for part in ["Fixed src/main.rs (1 fix)", "Fixed src/g.y (2 fixes)", "src/g.rs is out of date"]
    {
        assert!(run.stderr.contains(part), "{part}\n{}", run.stderr);
    }
    assert!(!run.stderr.contains("Fixed src/g.rs") && scratch.read("src/g.rs") == parser);
    assert_eq!(
        scratch.read("src/g.y"),
        grammar.replace("{cmp, fmt}", "cmp").replace("use std::io;", "")
    );

    // What Cargo refuses to do is not done to the grammar either.
    scratch.write("src/g.y", grammar);
    assert_eq!(cargo(&scratch, "fix --allow-no-vcs --allow-dirty --no-such-flag").code, Some(1));
    assert_eq!(scratch.read("src/g.y"), grammar);
}

#[test]
fn json_keeps_a_place_in_a_file_that_rust_analyzer_has_loaded() {
    let scratch = project("%%\ns <u8>: 'a' { \"one\" };\n", "fn main() {}");
    let [message] = &messages(&cargo(&scratch, "check --message-format=json").stdout)[..] else {
        panic!()
    };
    let spans = message["spans"].as_array().unwrap().iter();
    let primary = Vec::from_iter(spans.filter(|span| span["is_primary"] == true));
    assert_eq!(
        Vec::from_iter(primary.iter().map(|span| &span["file_name"])),
        ["src/g.y", "src/g.rs"]
    );
    let [start, end] =
        ["byte_start", "byte_end"].map(|key| primary[1][key].as_u64().unwrap() as usize);
    assert_eq!(&scratch.read("src/g.rs")[start..end], "\"one\"");
    assert!(!message["rendered"].as_str().unwrap().contains("g.rs"));
}

#[test]
fn cargos_own_lines_and_colours_are_as_without_gen() {
    let scratch = project(WARNING, "fn main() {}");
    scratch.write("tests/t.rs", "fn idle() {}").write("benches/b.rs", "");
    let run = |program: &str, line: &str| {
        let line = format!("-u CARGO_TERM_COLOR {program} {line} --target-dir=target -j1");
        scratch.run("env", &Vec::from_iter(line.split(' ')), "").stderr
    };
    let gen_cargo = concat!(env!("CARGO_BIN_EXE_gen"), " cargo");
    let own_lines = |text: String| {
        let lines = text
            .lines()
            .filter(|line| line.contains(") generated ") || line.contains("Executable"));
        Vec::from_iter(lines.map(|line| line.replace("`gen cargo", "`cargo")))
    };
    for (line, count) in [
        ("test --no-run --test t --bench b", 4),
        ("test --no-run --bin user", 2),
        ("check", 1),
        ("check -q", 0),
    ] {
        let (mut plain, mut moved) =
            (own_lines(run("cargo", line)), own_lines(run(gen_cargo, line)));
        for lines in [&mut plain, &mut moved] {
            lines.sort_by_key(|line| line.starts_with("warning").then(|| line.clone()));
        }
        assert_eq!((moved.len(), &moved), (count, &plain), "{line}");
    }
    assert!(run(gen_cargo, "check --all-targets").contains("generated 1 warning (1 duplicate)"));
    let is_colored = |line| run(gen_cargo, line).contains("\u{1b}[0msrc/g.y:2:5");
    assert!(!is_colored("check") && is_colored("check --config term.color='always'"));
    scratch.write(".cargo/config.toml", "term.color = 'always'");
    assert!(is_colored("check") && !is_colored("check --color never"));

    scratch.write("src/main.rs", "pub mod g;\nfn main() { none }");
    let failed = run(gen_cargo, "check --color never");
    assert!(failed.contains(" to apply 1 suggestion)\nerror: could not compile"), "{failed}");
}

#[test]
#[cfg(unix)]
fn a_program_gets_its_arguments_its_order_and_its_signals() {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};
    let main = r#"fn main() {
        println!("{:?}", Vec::from_iter(std::env::args().skip(1)));
        (0..200).for_each(|n| if n % 2 == 0 { println!("{n}") } else { eprintln!("{n}") });
        eprintln!("{}", std::process::id());
        std::thread::sleep(std::time::Duration::from_secs(120));
    }"#;
    let scratch = project("%%\ns: 'a';", main);
    let signals: &[i32] = if cfg!(target_os = "linux") { &[15, 9] } else { &[15] };
    for &signal in signals {
        let (reader, writer) = std::io::pipe().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_gen"));
        command.args("cargo run -q --target-dir target x --message-format short -h".split(' '));
        command.current_dir(&scratch.path).stdin(Stdio::piped());
        let mut child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        drop(command);
        let mut output = BufReader::new(reader);
        let lines = Vec::from_iter(output.by_ref().lines().take(202).map(Result::unwrap));
        assert_eq!(lines[0], r#"["x", "--message-format", "short", "-h"]"#);
        assert_eq!(lines[1..201], Vec::from_iter((0..200).map(|n| n.to_string())));

        // The program shares this input, so writing to it fails once that has ended.
        let mut input = child.stdin.take().unwrap();
        scratch.run("sh", &["-c", &format!("kill -{signal} {}", child.id())], "").ok();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        let has_ended = (0..3000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            input.write_all(b".").is_err()
        });
        assert!(has_ended, "process {} outlived signal {signal}", lines[201]);
    }
}
