//! The manual's programs run as shown, and its links lead somewhere.

use crate::support::{Scratch, repo};

/// The library that this test was built with. Its folder may hold others, of other features or
/// compilers, and only Cargo knows which is which.
fn built_library() -> std::path::PathBuf {
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args(["test", "--no-run", "--offline", "--test=suite", "--message-format=json"]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release")).current_dir(repo(""));
    cargo
        .arg("--target-dir")
        .arg(std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap());
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let events = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let mut events = events.map(Result::<serde_json::Value, _>::unwrap);
    let is_library = |event: &serde_json::Value| {
        event["reason"] == "compiler-artifact" && event["target"]["name"] == "lrgen"
    };
    events.find(is_library).unwrap()["filenames"][0].as_str().unwrap().into()
}

/// Builds the files whose blocks start with their names, as Cargo would, and runs the program.
/// The block after a `gen import` shows what that writes.
fn runs_as_shown(page: &str) {
    let scratch = Scratch::new();
    let (mut shown, mut imported) = (None, None);
    for block in std::fs::read_to_string(repo(page)).unwrap().split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        if let Some(command) = text.strip_prefix("$ gen import ") {
            let args = Vec::from_iter(["import"].into_iter().chain(command.split_whitespace()));
            std::fs::create_dir_all(scratch.path.join("src")).unwrap();
            scratch.lrgen(&args).ok();
            imported = Some(scratch.read(args.last().unwrap()));
        } else if let Some(imported) = imported.take() {
            assert_eq!(imported, text);
        } else if let "yacc" | "lex" | "rust" | "antlr" = language
            && text.starts_with('/')
        {
            let name = text.split_whitespace().nth(1).unwrap();
            scratch.write(name, text);
            if language == "yacc" {
                scratch.lrgen(&["check", name]).ok();
            }
        }
        shown = shown.or(text.strip_prefix("$ cargo run\n").map(String::from));
    }

    let library = built_library();
    let deps = std::env::current_exe().unwrap().with_file_name("");
    let (library, deps) =
        (format!("lrgen={}", library.display()), format!("dependency={}", deps.display()));
    let run = |program: &str, args: &[&str]| {
        let mut command = std::process::Command::new(program);
        let output = command
            .args(args)
            .current_dir(&scratch.path)
            .env("OUT_DIR", &scratch.path)
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
    };
    run("rustc", &["--edition=2024", "build.rs", "--extern", &library, "-L", &deps]);
    run(scratch.path.join("build").to_str().unwrap(), &[]);
    run("rustc", &["--edition=2024", "src/main.rs"]);
    assert_eq!(Some(scratch.run(scratch.path.join("main"), &[], "").ok()), shown);
}

#[test]
fn the_readme_runs_as_shown() {
    runs_as_shown("README.md");
}

#[test]
fn the_tutorial_runs_as_shown() {
    runs_as_shown("docs/tutorial.md");
}

#[test]
fn the_page_on_compilers_runs_as_shown() {
    runs_as_shown("docs/compiler.md");
}

#[test]
fn the_page_on_porting_runs_as_shown() {
    runs_as_shown("docs/porting.md");
}

/// As GitHub makes it: in lower case, with hyphens for blanks, and without other punctuation.
fn anchor_of(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
}

#[test]
fn the_page_on_errors_runs_as_shown() {
    runs_as_shown("docs/errors.md");
}

#[test]
fn the_page_on_trees_runs_as_shown() {
    runs_as_shown("docs/trees.md");
}

#[test]
fn the_page_on_layout_runs_as_shown() {
    runs_as_shown("docs/layout.md");
}

#[test]
fn the_page_on_antlr_runs_as_shown() {
    runs_as_shown("docs/antlr.md");
}

#[test]
fn links_lead_to_files_and_headings() {
    let pages = repo("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|it| it == "md"));
    for page in pages.chain([repo("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || {
                let text = std::fs::read_to_string(&target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                headings.any(|heading| anchor_of(heading) == anchor)
            };
            let works =
                link.contains("://") || target.exists() && (anchor.is_empty() || has_anchor());
            assert!(works, "{}: {link}", page.display());
        }
    }
}
