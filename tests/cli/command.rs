//! The command's flags, files and exit status.

use crate::support::Scratch;
use std::process::{Command, Stdio};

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
        (&["g.y", "-o", "/dev/stdout", "-v"], "g.output g.y"),
        (&["--report", "all", "--color", "g.y", "-Hout.h"], "g.output g.rs g.y"),
        (&["g.y", "-vgout.gv"], "g.output g.rs g.y out.gv"),
        (&["g.y", "-gv", "-go", "p.rs"], "g.y p.gv p.output p.rs"),
        (&["g.y", "-v", "--report=none", "--report-file=r"], "g.rs g.y"),
        (&["g.y", "-r", "none", "--verb"], "g.output g.rs g.y"),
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
        &["g.y", "-o"],
        &["g.y", "--re"],
        &["g.y", "--verbose=1"],
        &["g.y", "--check", "-o", "-"],
    ] {
        assert_eq!(scratch.lrgen(flags).code, Some(2), "{flags:?}");
    }
    assert_eq!(files(&scratch), "g.y");
}

#[test]
fn a_second_file_name_is_called_one() {
    let run = Scratch::new().write("g.y", GOOD).lrgen(&["--graph", "g.gv", "g.y"]);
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
        &["g.y", "-o", "new/"],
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
    let grammar = crate::support::repo("grammars/json.y");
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
    for name in if cfg!(unix) { &["-", "/dev/stdout"][..] } else { &["-"] } {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_gen"));
        command.args(["g.y", "-o", name]).current_dir(&scratch.path);
        let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
#[cfg(unix)]
fn an_open_stream_is_written_and_not_replaced() {
    let scratch = Scratch::new();
    let code = scratch.write("g.y", GOOD).lrgen(&["g.y", "-o", "-"]).ok();
    std::os::unix::fs::symlink("/dev/stdout", scratch.path.join("link")).unwrap();
    for (path, redirection) in
        [("/dev/stdout", ">"), ("link", ">"), ("/dev/stderr", "2>"), ("/dev/fd/3", "3>>")]
    {
        let number = redirection.trim_end_matches('>').parse().unwrap_or(1);
        let script = format!(
            "rm -f all; {{ echo before >&{number}; \"$0\" g.y -o {path}; echo after >&{number}; }} {redirection} all"
        );
        scratch.run("sh", &["-c", &script, env!("CARGO_BIN_EXE_gen")], "").ok();
        assert!(scratch.read("all") == format!("before\n{code}after\n"), "{path}");
    }
}

#[test]
#[cfg(unix)]
fn links_stay_links_and_a_read_only_file_is_replaced() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::new();
    let path = |name| scratch.path.join(name);
    scratch.write("g.y", GOOD).write("sub/kept.rs", "kept");
    for (target, link) in [("sub/second", "first"), ("new.rs", "sub/second"), ("loop", "loop")] {
        symlink(target, path(link)).unwrap();
    }
    let twice = scratch.lrgen(&["g.y", "-o", "first", "--html=sub/new.rs"]).failed();
    assert!(twice.contains("two outputs have this name"), "{twice}");
    scratch.lrgen(&["g.y", "-o", "first"]).ok();
    assert!(path("first").is_symlink() && scratch.read("sub/new.rs").contains("parse_tokens"));
    assert!(scratch.lrgen(&["g.y", "-o", "loop"]).failed().contains("cannot write loop"));

    std::fs::set_permissions(path("sub/kept.rs"), PermissionsExt::from_mode(0o444)).unwrap();
    std::fs::hard_link(path("sub/kept.rs"), path("cached.rs")).unwrap();
    scratch.lrgen(&["g.y", "-o", "sub/kept.rs"]).ok();
    assert!(scratch.read("sub/kept.rs").contains("parse_tokens"));
    assert_eq!(path("sub/kept.rs").metadata().unwrap().permissions().mode() & 0o777, 0o444);
    assert_eq!(scratch.read("cached.rs"), "kept");
    scratch.lrgen(&["g.y", "-o", &"n".repeat(255)]).ok();
}

#[test]
fn check_writes_nothing_and_fails_on_a_stale_file() {
    let scratch = Scratch::new();
    let check = || scratch.lrgen(&["src/g.y", "-o", "src/parser.rs", "--check"]);
    scratch.write("src/g.y", format!("%verbose\n{GOOD}s: 'c' {{ f(); }};"));
    assert!(check().failed().contains("src/parser.rs does not exist"));
    assert_eq!(scratch.path.join("src").read_dir().unwrap().count(), 1);

    // The file is the same from whatever folder it is written.
    let mut command = Command::new(env!("CARGO_BIN_EXE_gen"));
    command.args(["g.y", "-o", "parser.rs"]).current_dir(scratch.path.join("src"));
    assert!(command.status().unwrap().success());
    std::fs::remove_file(scratch.path.join("src/parser.output")).unwrap();
    check().ok();
    let code = scratch.read("src/parser.rs");
    scratch.write("src/parser.rs", code.replace('\n', "\r\n"));
    check().ok();
    for stale in [format!("{code}\n"), code.replace("f()", "g()"), code[..100].into()] {
        scratch.write("src/parser.rs", &stale);
        assert!(check().failed().contains("src/parser.rs is out of date"));
        assert!(scratch.read("src/parser.rs") == stale);
    }
    scratch.write("src/parser.rs", &code);
    let with_report = scratch.lrgen(&["src/g.y", "-o", "src/parser.rs", "--check", "-v"]);
    assert!(with_report.failed().contains("parser.output does not exist"));
    scratch.write("src/g.y", GOOD);
    check().failed();
}

#[test]
fn no_output_passes_on_what_would_steer_a_terminal() {
    let scratch = Scratch::new();
    let odd = "b\u{202e}\u{1b}\u{200f}\u{9b}i";
    let (grammar, scanner) = (&format!("g{odd}.y"), &format!("g{odd}.l"));
    let (grammar, scanner) = if cfg!(unix) { (&**grammar, &**scanner) } else { ("g.y", "g.l") };
    scratch.write(grammar, format!("%token T \"{odd}\"\n%%\ns: T | s s | t T; t: T?;"));
    scratch.write(scanner, format!("%%\n\"{odd}\" return T;\n"));
    scratch.write("input", odd);
    let mut commands = vec![
        "check G --report=all --report-file=- -Wcex".to_owned(),
        "check G --algorithm=ll1 --report-file=-".into(),
        "check G --graph=- --message-format=json".into(),
        "check G --html=-".into(),
        "G -o -".into(),
        "analyze G --table=lalr".into(),
        "analyze G -k2 --format=json".into(),
        "check L --report-file=-".into(),
        "check L --graph=-".into(),
    ];
    let formats = ["tree", "sexp", "json", "dot", "leftmost"];
    commands.extend(formats.map(|format| format!("parse G input --trace --format={format}")));
    for command in commands {
        let name = |word| match word {
            "G" => grammar,
            "L" => scanner,
            word => word,
        };
        let run = scratch.lrgen(&Vec::from_iter(command.split(' ').map(name)));
        assert!(run.stdout.contains("202e"), "{command}: {run:?}");
        let all = run.stdout + &run.stderr;
        assert!(!all.contains(['\u{202e}', '\u{1b}', '\u{200f}', '\u{9b}']), "{command}: {all:?}");
    }
}

#[test]
fn help_completions_and_the_manual_know_the_flags() {
    let scratch = Scratch::new();
    assert!(scratch.lrgen(&["--help"]).ok().contains("gen calc.y -o parser.rs"));
    assert!(scratch.lrgen(&["completions", "bash"]).ok().contains("--report-file"));
    assert!(scratch.lrgen(&["man"]).ok().contains(r"\-\-max\-states"));
    assert!(scratch.write("g.y", GOOD).lrgen(&["g.y", "--timings"]).stderr.contains("emit"));
}
