//! The library's interface, called directly and from a build script.

use crate::support::{Scratch, repo};
use lrgen::{Algorithm, Builder};

#[test]
fn the_builder_writes_what_the_command_writes() {
    let scratch = Scratch::new();
    let path = |name: &str| scratch.path.join(name);
    scratch
        .write("g.y", "%%\ns: 'a' s | 'b';\n")
        .write("g.l", "%%\na return 'a';\nb return 'b';\n");
    let builder = Builder::new(path("g.y"))
        .output(path("a.rs"))
        .lexer(path("g.l"))
        .algorithm(Algorithm::Lr1)
        .tree(true);
    let builder = builder
        .trace(true)
        .case_insensitive(true)
        .define("parse.max-depth", "9")
        .report("itemsets");
    assert_eq!(builder.graph(path("a.gv")).html(path("a.html")).build().unwrap(), path("a.rs"));
    let flags = "g.y --lexer g.l --algorithm lr1 --tree -t -i -D parse.max-depth=9 --report=itemsets --graph --html";
    scratch.lrgen(&Vec::from_iter(flags.split(' '))).ok();
    for extension in ["rs", "output", "gv", "html"] {
        assert!(
            scratch.read(&format!("a.{extension}")) == scratch.read(&format!("g.{extension}")),
            "{extension}"
        );
    }
}

#[test]
fn unchanged_code_is_untouched_and_errors_print_in_full() {
    let scratch = Scratch::new();
    let builder = Builder::new(scratch.path.join("g.y")).output(scratch.path.join("g.rs"));
    scratch.write("g.y", "%%\ns: 'a';\n");
    let code = builder.build().unwrap();
    std::fs::File::options()
        .write(true)
        .open(&code)
        .unwrap()
        .set_modified(std::time::UNIX_EPOCH)
        .unwrap();
    let is_untouched = || code.metadata().unwrap().modified().unwrap() == std::time::UNIX_EPOCH;
    builder.build().unwrap();
    assert!(is_untouched());

    scratch.write("g.y", "%%\ns: 'a' missing;\n");
    let error = builder.build().unwrap_err();
    assert!(
        format!("{error:?}").contains("s: 'a' missing;\n") && error.to_string().contains("g.y:2:8"),
        "{error}"
    );
    assert!(
        builder.clone().warnings("nonsense").build().unwrap_err().to_string().contains("nonsense")
    );
    assert!(is_untouched());
}

#[test]
fn a_check_writes_nothing_and_fails_unless_the_files_are_up_to_date() {
    let scratch = Scratch::new();
    let path = |name: &str| scratch.path.join(name);
    let builder = Builder::new(path("g.y")).output(path("parser.rs"));
    let fault = |builder: &Builder| format!("{:?}", builder.check().unwrap_err());
    scratch.write("g.y", "%verbose\n%%\ns: 'a';\n");
    assert!(fault(&builder).contains("parser.rs does not exist"));
    assert!(!path("parser.rs").exists() && !path("parser.output").exists());

    // The command and the builder accept each other's file, and Git may change its line ends.
    scratch.lrgen(&["g.y", "-o", "parser.rs"]).ok();
    builder.check().unwrap();
    let old = scratch.read("parser.rs").replace('\n', "\r\n");
    scratch.write("parser.rs", &old);
    builder.check().unwrap();
    assert!(fault(&builder.clone().trace(true)).contains("parser.rs is out of date"));
    assert!(fault(&builder.clone().graph(path("g.gv"))).contains("g.gv does not exist"));
    assert!(fault(&builder.clone().output("-")).contains("- is not a file to check"));

    scratch.write("g.y", "%%\ns: 'b';\n");
    let stale = fault(&builder);
    assert!(stale.contains("out of date") && stale.contains("`Builder::build`"), "{stale}");
    assert!(scratch.read("parser.rs") == old);
    builder.build().unwrap();
    builder.check().unwrap();
    scratch.lrgen(&["g.y", "-o", "parser.rs", "--check"]).ok();

    scratch.write("g.y", "%%\ns: missing;\n");
    assert!(fault(&builder).contains("undefined symbol `missing`"));
}

/// Runs the current test again, as Cargo runs a build script. `None` inside that run.
fn as_build_script(files: &[(&str, &str)]) -> Option<(Scratch, String)> {
    if std::env::var_os("PLAYS_BUILD_SCRIPT").is_some() {
        return None;
    }
    let scratch = Scratch::new();
    for (name, text) in files.iter().chain(&[("out/empty", "")]) {
        scratch.write(name, text);
    }
    let test = std::thread::current().name().unwrap().to_owned();
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    command.args([&test, "--exact", "--nocapture", "--quiet"]).current_dir(&scratch.path);
    command.envs([("PLAYS_BUILD_SCRIPT", "1"), ("OUT_DIR", "out"), ("TARGET", "any")]);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    Some((scratch, String::from_utf8(output.stdout).unwrap()))
}

#[test]
#[cfg(unix)]
fn no_name_or_text_of_a_grammar_instructs_cargo() {
    let (name, text) =
        ("src/n\ncargo:rustc-cfg=name.y", "%%\ns: s s | 'a';\n%%\n/*\ncargo:rustc-cfg=text\n*/");
    match as_build_script(&[(name, text)]) {
        None => _ = Builder::new(name).output("-").report_file("-").build().unwrap(),
        Some((_, printed)) => {
            let orders = printed.lines().map(str::trim).filter(|line| line.starts_with("cargo:"));
            let orders = Vec::from_iter(orders.filter(|line| !line.starts_with("cargo:warning=")));
            assert_eq!(orders, ["cargo:rerun-if-changed=src"]);
        }
    }
}

#[test]
fn two_grammars_with_one_stem_do_not_overwrite_each_other() {
    let files =
        [("a/g.y", "%token FIRST\n%%\ns: FIRST;"), ("b/g.y", "%token OTHER\n%%\ns: OTHER;")];
    match as_build_script(&files) {
        None => {
            Builder::new("a/g.y").build().unwrap();
            Builder::new("./a/g.y").report("none").build().unwrap();
            let error = Builder::new("b/g.y").build().unwrap_err().to_string();
            assert!(error.contains("a/g.y and b/g.y would both be written to"), "{error}");
            Builder::new("b/g.y").output("out/other.rs").build().unwrap();
        }
        Some((scratch, _)) => {
            assert!(scratch.read("out/g.rs").contains("FIRST"));
            assert!(scratch.read("out/other.rs").contains("OTHER"));
            assert!(!scratch.path.join("out/g.output").exists());
        }
    }
}

/// From the committed tree, by URL, as a user gets it.
#[test]
#[ignore = "needs git and the crates registry"]
fn a_build_script_never_keeps_a_stale_parser() {
    let scratch = Scratch::new();
    let manifest = format!(
        "[package]\nname = 'user'\nedition = '2021'\n[workspace]\n[build-dependencies]\nlrgen = {{ git = 'file://{}', default-features = false }}",
        repo("").display()
    );
    let script = |options: &str| {
        format!(
            "fn main() -> Result<(), lrgen::Error> {{ lrgen::Builder::new(\"src/g.y\"){options}.build()?; Ok(()) }}"
        )
    };
    let grammar =
        |rules: &str| format!("%lexer \"g.l\"\n%token <u32> N\n%type <u32> s\n%%\n{rules}");
    scratch
        .write("Cargo.toml", manifest)
        .write("build.rs", script(""))
        .write("src/g.y", grammar("s: N;"));
    scratch.write("src/g.l", "%%\n[0-9] return N;\n");
    scratch.write("src/main.rs", r#"include!(concat!(env!("OUT_DIR"), "/g.rs")); fn main() { print!("{:?}", parse("12").ok()); }"#);
    let run = || scratch.run("cargo", &["run", "--target-dir", "target"], "");
    assert_eq!(run().ok(), "None");
    assert!(!scratch.read("Cargo.lock").contains("clap"));
    assert!(!run().stderr.contains("Compiling"));

    scratch.write("src/g.l", "%%\n[0-9]+ return N;\n");
    assert_eq!(run().ok(), "Some(12)");
    scratch.write("src/g.y", grammar("s: N { $1 + 1 } | s s;"));
    let warned = run();
    assert!(
        warned.stderr.contains("warning: user") && warned.stderr.contains("shift/reduce"),
        "{}",
        warned.stderr
    );
    assert_eq!(warned.ok(), "Some(13)");
    scratch.write("src/g.y", grammar("%include \"part.y\""));
    for factor in [2, 3] {
        scratch.write("src/part.y", format!("%%\ns: N {{ $1 * {factor} }};"));
        assert_eq!(run().ok(), format!("Some({})", 12 * factor));
    }
    scratch.write("build.rs", script(".tree(true)"));
    assert_eq!(run().ok(), "Some((s N))");
    scratch.write("src/g.y", grammar("s: M;"));
    for _ in 0..2 {
        let failed = run();
        assert!(failed.code != Some(0) && failed.stderr.contains("s: M;"), "{failed:?}");
    }
}
