//! `gen test`, and its `.tree` files.

use crate::support::{Scratch, repo};

const SETTINGS: &str = r#"%token NAME "name" /[a-z]+/
%token TEXT "text" /<[^>]*>/
%token SET "set"
%skip /\s+/
%inline sign
%%
file: entry*;
entry: "set" NAME '=' value ';' | "reset" (NAME | '*')? ';' | error ';';
value: NAME | TEXT | sign value | '[' separated_list(',', value) ']' | nothing;
sign: '+' | '-';
nothing: %empty;
"#;

fn with_inputs(grammar: &str, inputs: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("g.y", grammar);
    inputs.iter().for_each(|(name, text)| _ = scratch.write(name, text));
    scratch
}

/// The standard output of `gen test g.y FLAGS`, which must end with this status.
#[track_caller]
fn test(scratch: &Scratch, flags: &str, status: i32) -> String {
    let run = scratch.lrgen(&Vec::from_iter(["test", "g.y"].into_iter().chain(flags.split(' '))));
    assert_eq!(run.code, Some(status), "\n{}\n{}", run.stdout, run.stderr);
    run.stdout
}

#[track_caller]
fn record(grammar: &str, input: &str) -> String {
    let scratch = with_inputs(grammar, &[("in", input)]);
    test(&scratch, "in --update", 0);
    test(&scratch, "in", 0);
    scratch.read("in.tree")
}

/// `INSTA_UPDATE=always` writes these files anew, as it does the other snapshots.
#[test]
fn the_shipped_grammars_pass_their_tests() {
    let updates = std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always");
    let scratch = Scratch::new();
    for path in repo("grammars").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "y") {
            let inputs = repo("grammars/tests").join(path.file_stem().unwrap());
            let mut args = vec!["test", path.to_str().unwrap(), inputs.to_str().unwrap()];
            args.extend(updates.then_some("--update"));
            scratch.lrgen(&args).ok();
        }
    }
}

/// Users keep these files. A change that breaks this test breaks theirs.
#[test]
fn the_format_stays_as_it_was_released() {
    let input = "set a = [-b, <\"\\\t\n\u{1b}\u{202e}\u{feff}é>, ]; reset *; reset;";
    let expected = r#"file
  entry
    SET "set"
    NAME "a"
    "="
    value
      "["
      value
        "-"
        value > NAME "b"
      ","
      value > TEXT "<\"\\\t\n\u{1b}\u{202e}\u{feff}é>"
      ","
      value > nothing
      "]"
    ";"
  entry
    "reset"
    "*"
    ";"
  entry
    "reset"
    ";"
"#;
    assert_eq!(record(SETTINGS, input), expected);
}

#[test]
fn a_record_depends_neither_on_the_algorithm_nor_on_the_order_of_rules() {
    let rules = ["list: '(' item* ')';", "item: 'a' 'b'? | list;"];
    let input = "(a (a b) ())";
    let first = record(&format!("%start list\n%%\n{}", rules.join("\n")), input);
    for setting in ["%glr-parser", "%define lr.type canonical-lr"] {
        let grammar = format!("{setting}\n%start list\n%%\n{}\n{}", rules[1], rules[0]);
        assert_eq!(record(&grammar, input), first);
    }
}

#[test]
fn errors_repairs_and_ambiguity_are_recorded() {
    let repaired = record("%%\ns: 'a' 'b' 'c' 'd';", "a\nb d");
    let (error, tree) = repaired.split_once("\n\n").unwrap();
    assert!(error.starts_with("error 2:3: ") && !error.contains('\n'), "{error}");
    assert_eq!(tree, "s\n  \"a\"\n  \"b\"\n  (missing) \"c\"\n  \"d\"\n");
    let ambiguous = record("%glr-parser\n%expect 1\n%%\ne: e '+' e | 'n';", "n+n+n+n");
    assert!(ambiguous.starts_with("ambiguous: the first of 5 trees\n\ne\n"), "{ambiguous}");
}

#[test]
fn a_deep_tree_has_a_record_of_linear_size() {
    let text = record("%%\ns: s 'a' | 'a';", &"a".repeat(5000));
    assert!(text.contains("[4999] s > \"a\"\n") && text.len() < 5000 * 250);
}

#[test]
fn a_missing_or_different_record_fails_until_it_is_updated() {
    let scratch = with_inputs(SETTINGS, &[("t/a.cfg", "set a = b;"), ("t/sub/a.cfg", "reset;")]);
    assert!(test(&scratch, "t", 1).contains("there is no t/a.cfg.tree"));
    assert!(!scratch.path.join("t/a.cfg.tree").exists());
    assert!(test(&scratch, "t --update", 0).contains("0 passed, 0 failed, 2 written"));
    assert!(test(&scratch, "t", 0).starts_with("2 passed, 0 failed\n"));

    let old = scratch.write("t/a.cfg", "set a = c;").read("t/a.cfg.tree");
    let shown = test(&scratch, "t", 1);
    assert!(shown.contains("  -   value > NAME \"b\"\n  +   value > NAME \"c\"\n"), "{shown}");
    assert!(shown.contains("1 passed, 1 failed") && scratch.read("t/a.cfg.tree") == old);
    assert!(test(&scratch, "t --update", 0).contains("1 passed, 0 failed, 1 written"));
}

#[test]
fn line_ends_make_no_difference() {
    let grammar = "%token LINE /[^\\n]+/\n%token END /\\r?\\n/\n%%\ns: (LINE END)*;";
    let scratch = with_inputs(grammar, &[("in", "a\nb\n")]);
    test(&scratch, "in --update", 0);
    let converted = format!("\u{feff}{}\r\n", scratch.read("in.tree").replace('\n', "\r\n"));
    scratch.write("in.tree", &converted).write("in", "a\r\nb\r\n");
    test(&scratch, "in", 0);
    test(&scratch, "in --update", 0);
    assert_eq!(scratch.read("in.tree"), converted);
    test(scratch.write("in", "c\r\n"), "in --update", 0);
    assert_eq!(scratch.read("in.tree"), "s\r\n  LINE \"c\"\r\n  END \"\\n\"\r\n");
}

#[test]
fn a_loose_test_holds_an_error_only_to_its_line() {
    let scratch = with_inputs(SETTINGS, &[("in", "reset;\nset = b;")]);
    scratch.write("in.tree", "error 2:1: in other words\n\nfile\n");
    test(&scratch, "in", 1);
    test(&scratch, "in --loose", 0);
    test(scratch.write("in", "set = b;"), "in --loose", 1);
    test(scratch.write("in", "reset;\nset a = b;"), "in --loose", 1);
}

#[test]
fn the_unused_rules_are_those_that_the_user_wrote() {
    let scratch = with_inputs(SETTINGS, &[("t/1", "set a = -b;"), ("t/2", "reset a; set a =;")]);
    let shown = test(&scratch, "t --update", 0);
    let expected = "No input uses these 4 rules:
  g.y:8: ('*')
  g.y:9: value: TEXT
  g.y:9: value: '[' separated_list(',', value) ']'
  g.y:10: sign: '+'
";
    assert!(shown.ends_with(expected), "{shown}");
    let shown = test(scratch.write("t/3", "reset *; set a = [+<>];"), "t --update", 0);
    assert!(shown.ends_with("The inputs use every rule.\n"), "{shown}");
}

#[test]
fn a_folder_stands_for_its_inputs_alone_and_a_large_one_shows_progress() {
    let scratch = with_inputs(SETTINGS, &[(".hidden", "?"), ("gone.tree", "file\n")]);
    (0..205).for_each(|number| _ = scratch.write(&format!("{number}.cfg"), "reset;"));
    let run = scratch.lrgen(&["test", "g.y", ".", "7.cfg", "--update"]);
    assert!(run.stderr.contains("gone.tree is the record of no input"), "{}", run.stderr);
    let shown = run.ok();
    assert!(shown.contains("\n200 of 205 inputs\n") && shown.contains(", 205 written\n"));
}

#[test]
fn what_cannot_be_tested_is_an_error() {
    let scratch = with_inputs(SETTINGS, &[("t/good", "reset;"), ("empty/.keep", "")]);
    let errors = |path| scratch.lrgen(&["test", "g.y", path, "--update"]).failed();
    assert!(errors("nowhere").contains("there is no such file"));
    assert!(errors("empty").contains("there is no input to test"));
    scratch.write("t/binary", b"\xff\x00\x00\x01\x02\x00\xfe\x00\x03");
    assert!(errors("t").contains("cannot read t/binary"));
    assert!(
        scratch.path.join("t/good.tree").exists() && !scratch.path.join("t/binary.tree").exists()
    );
}

#[test]
fn a_grammar_without_a_scanner_is_tested_on_token_names() {
    let scratch =
        with_inputs("%token ID\n%start s t\n%%\ns: ID; t: ID '+' ID;", &[("in", "ID + ID")]);
    test(&scratch, "in --update", 1);
    test(&scratch, "in --update --tokens --start t", 0);
    assert_eq!(scratch.read("in.tree"), "t\n  ID\n  \"+\"\n  ID\n");
}
