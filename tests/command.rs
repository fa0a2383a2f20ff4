//! The command's flags, files and exit status.

mod support;
use std::process::{Command, Stdio};
use support::Scratch;

const GOOD: &str = "%%\ns: 'a' s | 'b';\n";
const CONFLICT: &str = "%%\ns: s s | 'b';\n";

fn files(scratch: &Scratch) -> String {
    let mut names: Vec<String> = scratch
        .path
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names.join(" ")
}

#[test]
fn outputs_are_named_after_the_input_or_the_code() {
    for (flags, written) in [
        (&["g.y"][..], "g.rs g.y"),
        (&["-v", "g.y", "-d"], "g.output g.rs g.y"),
        (
            &["g.y", "-o", "parser.rs", "--report", "--graph", "--html"],
            "g.y parser.gv parser.html parser.output parser.rs",
        ),
        (
            &["--report=solved", "--report-file=r.txt", "--graph=a.dot", "g.y"],
            "a.dot g.rs g.y r.txt",
        ),
        (&["g.y", "-b", "p.v1", "-v"], "g.y p.v1.output p.v1.rs"),
        (&["g.y", "-yv"], "g.y y.output y.rs"),
        (&["g.y", "-o", "-"], "g.y"),
        (&["check", "g.y"], "g.y"),
        (&["check", "g.y", "-v"], "g.output g.y"),
        (&["check", "g.y", "-dtv", "--tree", "-o", "p.rs"], "g.y p.output"),
        (&["--color", "never", "-v", "check", "g.y"], "g.output g.y"),
        (&["-r", "all", "-W", "g.y", "--output-file=p.rs"], "g.y p.output p.rs"),
        (&["-lkH", "-p", "calc", "--locations", "-W", "error", "g.y"], "g.rs g.y"),
    ] {
        let scratch = Scratch::new();
        scratch.write("g.y", GOOD).lrgen(flags).ok();
        assert_eq!(files(&scratch), written, "{flags:?}");
    }
}

#[test]
fn wrong_usage_has_status_2() {
    let scratch = Scratch::new();
    scratch.write("g.y", GOOD);
    for flags in [
        &[][..],
        &["--no-such-flag"],
        &["g.y", "--algorithm", "earley"],
        &["g.y", "--report=x"],
        &["g.y", "-Wx"],
        &["check"],
    ] {
        assert_eq!(scratch.lrgen(flags).code, Some(2), "{flags:?}");
    }
    assert_eq!(files(&scratch), "g.y");
}

#[test]
fn a_second_file_name_is_called_one() {
    let run = Scratch::new().write("g.y", GOOD).lrgen(&["--report", "all", "g.y"]);
    assert!(run.code == Some(2) && run.stderr.contains("'g.y': gen takes one file"), "{run:?}");
}

#[test]
fn a_grammar_from_standard_input_goes_to_standard_output() {
    let scratch = Scratch::new();
    assert!(scratch.lrgen_with_input(&["-", "-v"], GOOD).ok().contains("pub fn parse_tokens"));
    assert_eq!(files(&scratch), "y.output");
}

#[test]
fn every_line_of_json_messages_is_json() {
    let scratch = Scratch::new();
    scratch.write("g.y", CONFLICT);
    for flag in ["--timings", "--report=x"] {
        let messages = scratch.lrgen(&["g.y", "--message-format", "json", flag]).stderr;
        let is_json = |line| serde_json::from_str::<serde_json::Value>(line).is_ok();
        assert!(!messages.is_empty() && messages.lines().all(is_json), "{messages}");
    }
}

#[test]
fn a_failed_run_writes_its_report_and_keeps_the_earlier_code() {
    let scratch = Scratch::new();
    assert!(scratch.write("g.y", CONFLICT).lrgen(&["g.y"]).stderr.contains("shift/reduce"));
    let earlier = scratch.read("g.rs");
    scratch.write("g.y", format!("%expect 0\n{CONFLICT}s: 'c';")).lrgen(&["g.y", "-v"]).failed();
    assert!(scratch.read("g.output").contains("conflicts: "));
    scratch.write("g.y", format!("{CONFLICT}s: 'c';")).lrgen(&["g.y", "-Werror"]).failed();
    scratch.write("g.y", GOOD).lrgen(&["g.y", "--html=no/such/folder"]).failed();
    assert_eq!(scratch.read("g.rs"), earlier);
    assert_eq!(files(&scratch), "g.output g.rs g.y");
}

#[test]
fn no_output_overwrites_an_input_or_another_output() {
    let scratch = Scratch::new();
    let scanner = "%%\na return 'a';\nb return 'b';\n";
    scratch.write("g.y", GOOD).write("g.l", scanner).write("grammar.rs", GOOD).write("sub/x", "");
    for flags in [
        &["grammar.rs"][..],
        &["g.y", "-o", "g.y"],
        &["g.y", "--report-file=sub/../g.y"],
        &["g.y", "--lexer", "g.l", "--graph=./g.l"],
        &["g.y", "-o", "same", "--html=same"],
        &["g.y", "-o", "sub"],
    ] {
        assert!(scratch.lrgen(flags).failed().contains("cannot write"), "{flags:?}");
    }
    assert_eq!(
        [scratch.read("g.y"), scratch.read("grammar.rs"), scratch.read("g.l")],
        [GOOD, GOOD, scanner]
    );
    assert_eq!(files(&scratch), "g.l g.y grammar.rs sub");
}

#[test]
fn output_is_the_same_every_time() {
    let scratch = Scratch::new();
    let grammar = support::repo("grammars/json.y");
    let run = || {
        scratch
            .lrgen(&[
                grammar.to_str().unwrap(),
                "-o",
                "-",
                "--report=all",
                "--report-file=-",
                "--html=-",
            ])
            .ok()
    };
    assert!(run() == run());
}

#[test]
fn a_closed_pipe_is_no_error() {
    let scratch = Scratch::new();
    scratch.write("g.y", GOOD);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_gen"));
    let output = command
        .args(["g.y", "-o", "-"])
        .current_dir(&scratch.path)
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn help_completions_and_the_manual_know_the_flags() {
    let scratch = Scratch::new();
    assert!(scratch.lrgen(&["--help"]).ok().contains("gen calc.y -o parser.rs"));
    assert!(scratch.lrgen(&["completions", "bash"]).ok().contains("--report-file"));
    assert!(scratch.lrgen(&["man"]).ok().contains(r"\-\-max\-states"));
    assert!(scratch.write("g.y", GOOD).lrgen(&["g.y", "--timings"]).stderr.contains("emit"));
}
