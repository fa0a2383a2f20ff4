//! `gen fmt` on files.

use crate::support::{Scratch, corpus};
use std::path::{Path, PathBuf};

const BEFORE: &str = "/* é */\n%token  A,B // names\n%left '+'\t// ranks\n\n\n%%\n\
    // Sums.\ne: e '+' e {f(\"é\")} | /* nothing */ {\n\tg()\n\t} | A B {1}\nt:A;%%\nfn  f() {}\n";
const AFTER: &str = "/* é */\n%token A B  // names\n%left '+'   // ranks\n\n%%\n\n\
    // Sums.\ne\n    : e '+' e   {f(\"é\")}\n    | /* nothing */\n\t{\n\tg()\n\t}\n    | A B       {1}\n    ;\n\n\
    t\n    : A\n    ;\n\n%%\nfn  f() {}\n";

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let scratch = Scratch::new();
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| format!("\u{feff}{text}").chars().flat_map(|c| (c as u32).to_be_bytes()).collect(),
    ];
    for encode in encodings {
        for end in ["\n", "\r\n", "\r"] {
            scratch.write("g.y", encode(&BEFORE.replace('\n', end)));
            scratch.lrgen(&["fmt", "g.y"]).ok();
            let bytes = std::fs::read(scratch.path.join("g.y")).unwrap();
            let shown = String::from_utf8_lossy(&bytes);
            assert!(bytes == encode(&AFTER.replace('\n', end)), "{shown}");
            scratch.lrgen(&["fmt", "--check", "g.y"]).ok();
        }
    }
}

#[test]
fn check_only_tells_and_a_dash_is_a_filter() {
    let scratch = Scratch::new();
    scratch.write("bad.y", BEFORE).write("good.y", AFTER);
    let told = scratch.lrgen(&["fmt", "--check", "good.y", "bad.y"]).failed();
    assert!(told.contains("bad.y:2:7") && !told.contains("good.y"), "{told}");
    assert_eq!(scratch.read("bad.y"), BEFORE);
    assert_eq!(scratch.lrgen_with_input(&["fmt", "-"], BEFORE).ok(), AFTER);
    assert_eq!(
        scratch.lrgen_with_input(&["fmt", "-"], "%%\r\na:b").ok(),
        "%%\r\n\r\na\r\n    : b\r\n    ;\r\n"
    );
}

#[test]
fn what_cannot_be_formatted_is_left_and_the_rest_is_done() {
    let scratch = Scratch::new();
    let (broken, scanner) = ("%%\ns:  'a' ) ;\n", "%%\na  return 1;\n");
    scratch.write("broken.y", broken).write("s.l", scanner);
    scratch.write("locked.y", BEFORE).write("g.y", BEFORE);
    let locked = scratch.path.join("locked.y");
    let mut permissions = locked.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(locked, permissions).unwrap();
    let told = scratch.lrgen(&["fmt", "broken.y", "s.l", "none.y", "locked.y", "g.y"]).failed();
    for message in ["found `)`", "is a scanner", "no such file", "read-only"] {
        assert!(told.contains(message), "{told}");
    }
    let texts = ["broken.y", "s.l", "locked.y", "g.y"].map(|name| scratch.read(name));
    assert_eq!(texts, [broken, scanner, BEFORE, AFTER]);
    assert_eq!(scratch.path.read_dir().unwrap().count(), 4);
    let filtered = scratch.lrgen_with_input(&["fmt", "-"], broken);
    assert_eq!((filtered.code, filtered.stdout.as_str()), (Some(1), ""));
}

#[test]
#[cfg(unix)]
fn a_file_keeps_its_hard_links() {
    let scratch = Scratch::new();
    scratch.write("g.y", BEFORE).write("g.rs", "old");
    for (name, other) in [("g.y", "other.y"), ("g.rs", "other.rs")] {
        std::fs::hard_link(scratch.path.join(name), scratch.path.join(other)).unwrap();
    }
    scratch.lrgen(&["fmt", "g.y"]).ok();
    assert_eq!([scratch.read("g.y"), scratch.read("other.y")], [AFTER, AFTER]);
    scratch.lrgen(&["g.y", "--tree"]).ok();
    assert!(scratch.read("other.rs").contains("parse_tokens"));
    assert_eq!(scratch.path.read_dir().unwrap().count(), 4);
}

#[test]
#[cfg(unix)]
#[ignore = "needs root"]
fn a_file_keeps_its_owner_as_root() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let scratch = Scratch::new();
    scratch.write("g.y", BEFORE).write("g.rs", "old");
    let paths = ["g.y", "g.rs"].map(|name| scratch.path.join(name));
    for path in &paths {
        chown(path, Some(1234), Some(5678)).unwrap();
        std::fs::set_permissions(path, PermissionsExt::from_mode(0o640)).unwrap();
    }
    scratch.lrgen(&["fmt", "g.y"]).ok();
    scratch.lrgen(&["g.y", "--tree"]).ok();
    assert!(scratch.read("g.y") == AFTER && scratch.read("g.rs").contains("parse_tokens"));
    for found in paths.map(|path| path.metadata().unwrap()) {
        assert_eq!((found.uid(), found.gid(), found.mode() & 0o777), (1234, 5678, 0o640));
    }
}

fn grammars_under(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            grammars_under(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "y" || extension == "yy") {
            found.push(path);
        }
    }
}

#[test]
#[ignore = "needs Debian's bison package"]
fn bisons_examples_keep_their_reports_and_comments() {
    let mut paths = Vec::new();
    grammars_under(Path::new("/usr/share/doc/bison/examples"), &mut paths);
    assert!(paths.len() > 10);
    check_reports_and_comments(&paths, true);
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_keeps_its_reports_and_comments() {
    check_reports_and_comments(&corpus::grammars(), false);
}

fn check_reports_and_comments(paths: &[PathBuf], asks_bison_too: bool) {
    let scratch = Scratch::new();
    for path in paths {
        let before = std::fs::read_to_string(path).unwrap();
        let reports = || {
            let own = scratch.lrgen(&["check", "g.y", "-Wnone", "-v", "--report-file=-"]).ok();
            if !asks_bison_too {
                return own;
            }
            let header = if before.contains("api.header.include") { "-d" } else { "-v" };
            scratch
                .run("bison", &["-Wnone", "--report-file=g.output", "-v", header, "g.y"], "")
                .ok();
            own + &scratch.read("g.output")
        };
        scratch.write("g.y", &before);
        let old = reports();
        scratch.lrgen(&["fmt", "g.y"]).ok();
        scratch.lrgen(&["fmt", "--check", "g.y"]).ok();
        assert!(reports() == old, "{}", path.display());
        // Apart from white space and semicolons, which takes in every comment, it is the same text.
        let rest = |text: &str| text.replace(|c: char| c.is_whitespace() || c == ';', "");
        assert!(rest(&scratch.read("g.y")) == rest(&before), "{}", path.display());
    }
}
