//! `gen analyze`, `parse`, `transform`, `sample`, `test` and `play`, as a user runs them.

use crate::support::{Run, Scratch, repo};
use serde_json::{Value, json};
use std::collections::BTreeSet;

const GENERAL: [&str; 4] = ["glr", "earley", "cyk", "backtrack"];
const FORMS: [&str; 8] = [
    "reduced",
    "no-empty",
    "no-unit",
    "no-left-recursion",
    "left-factored",
    "chomsky",
    "greibach",
    "bnf",
];

const LISTS: &str = r#"
%token NUM "number" /[0-9]+/
%token LET "let"
%token NAME /[a-z]+/
%skip /\s+/
%%
program: stmt*;
stmt: "let" NAME '=' value ';' { println!("}") };
value: "number" | NAME | '[' separated_list(',', value) ']';
"#;

fn textbook(name: &str) -> String {
    std::fs::read_to_string(repo("tests/textbook").join(name)).unwrap()
}

/// Runs `gen COMMAND g.y FLAGS`, where `line` is the command and its flags.
fn run(grammar: &str, line: &str, input: &str) -> Run {
    let mut args: Vec<&str> = line.split(' ').collect();
    args.insert(1, "g.y");
    Scratch::new().write("g.y", grammar).lrgen_with_input(&args, input)
}

fn analysis(grammar: &str, flags: &str) -> Value {
    serde_json::from_str(&run(grammar, &format!("analyze --format json {flags}"), "").ok()).unwrap()
}

#[test]
fn textbook_grammars_have_their_sets_and_classes() {
    let expected: Value = serde_json::from_str(&textbook("expected.json")).unwrap();
    let set =
        |list: &Value| BTreeSet::from_iter(list.as_array().unwrap().iter().map(Value::to_string));
    let sets = |map: &Value| {
        Vec::from_iter(
            map.as_object().unwrap().iter().map(|(name, list)| (name.clone(), set(list))),
        )
    };
    for (name, cases) in expected.as_object().unwrap() {
        let grammar = textbook(name);
        for case in cases.as_array().unwrap() {
            let k = &case["k"];
            let found = analysis(&grammar, &format!("-k {k}"));
            assert_eq!((&found["k"], &found["classes"]), (k, &case["classes"]), "{name}");
            assert_eq!(set(&found["nullable"]), set(&case["nullable"]), "{name}");
            for key in ["first", "follow"] {
                assert_eq!(sets(&found[key]), sets(&case[key]), "{key} of {name}, k = {k}");
            }
            for (algorithm, key) in [("lr0", "lr0"), ("lr1", "lr")] {
                let text = run(&grammar, &format!("analyze -k {k} --table {algorithm}"), "").ok();
                let table = text.split("GOTO\n\n").nth(1).unwrap().split("\n\n").next().unwrap();
                assert_eq!(
                    table.lines().count() - 2,
                    case["states"][key],
                    "{key} of {name}, k = {k}"
                );
            }
        }
    }
}

#[test]
fn useless_and_left_recursive_symbols_are_named() {
    let found = analysis(&textbook("useless.y"), "-k 1");
    assert_eq!(
        (&found["unproductive"], &found["unreachable"]),
        (&json!(["A"]), &json!(["B", "C"]))
    );
    let found = analysis("%%\nS: A; A: N B 'a' | 'a'; B: A 'b'; N: %empty;", "-k 1");
    assert_eq!(found["left_recursive"], json!(["A", "B"]));
    assert_eq!(
        found["reasons"]["ll"],
        "A is left-recursive by rule 2 (A: N B 'a'), then rule 4 (B: A 'b')"
    );
}

#[test]
fn what_the_limit_cuts_short_is_null() {
    let found = analysis(&textbook("ambiguous.y"), "-k 12 --max-steps 500");
    assert_eq!(found["first"], Value::Null);
    let classes = json!({"strong_ll": false, "ll": false, "lr0": false, "slr": null, "lalr": null, "lr": null});
    assert_eq!(found["classes"], classes);
    assert_eq!(analysis(&textbook("lr2.y"), "-k 1000000")["classes"]["lr"], true);
}

#[test]
fn analyses_read_like_a_textbook() {
    let cases = [
        (textbook("ambiguous.y"), "analyze --table lalr"),
        (textbook("weak-ll2.y"), "analyze -k 2 --table slr"),
        (LISTS.into(), "analyze -k 1"),
    ];
    insta::assert_snapshot!(
        cases
            .map(|(grammar, line)| format!("$ {line}\n{}", run(&grammar, line, "").ok()))
            .join("\n")
    );
}

#[test]
fn trees_and_traces_have_their_formats() {
    let mut shown = String::new();
    let formats = ["tree", "sexp", "json", "dot", "leftmost", "rightmost"];
    for line in formats.map(|format| format!("parse --format {format}")) {
        shown += &format!("$ {line}\n{}\n", run(LISTS, &line, "let x = [];").ok());
    }
    for algorithm in ["lalr", "earley", "cyk", "backtrack", "backtrack --search breadth"] {
        let line = format!("parse --trace --format sexp --algorithm {algorithm}");
        shown += &format!("$ {line}\n{}\n", run(&textbook("slr.y"), &line, "n - n").ok());
    }
    shown += &run(LISTS, "parse --trace --count --algorithm ll1", "let x = [1, 2];").ok();
    insta::assert_snapshot!(shown);
}

#[test]
#[ignore = "needs dot"]
fn graphviz_reads_a_tree_with_a_long_token() {
    let text = "a&\\\"é".repeat(5000);
    let graph = run("%token ALL /.+/\n%%\ns: ALL;", "parse --format dot", &text).ok();
    let read = Scratch::new().run("gvpr", &["N[$.shape == \"box\"] { print($.label) }"], graph);
    assert_eq!(read.ok().matches("a&amp;").count(), 5000);
}

#[test]
fn every_algorithm_gives_the_same_tree_and_the_same_error() {
    let deterministic =
        ["lalr", "slr", "ielr", "lr1", "ll1", "ll -k 3", "slr -k 2", "lalr -k 2", "lr1 -k 3"];
    let trees = deterministic.iter().chain(&GENERAL).map(|algorithm| {
        let line = format!("parse --format json --algorithm {algorithm}");
        let error = run(LISTS, &line, "let x = [1,\n 2;").failed();
        assert!(
            error.contains("expected ']' to close the '[' at 1:9, found ';'")
                && error.contains("<stdin>:2:3"),
            "{algorithm}: {error}"
        );
        assert!(error.contains("expected one of: ',' ']'"), "{algorithm}: {error}");
        run(LISTS, &line, "let x = [1, [], y]; let z = 2;").ok()
    });
    let trees = BTreeSet::from_iter(trees);
    assert_eq!(trees.len(), 1);
    let tree: Value = serde_json::from_str(trees.first().unwrap()).unwrap();
    assert_eq!((&tree["symbol"], &tree["end"]), (&json!("program"), &json!(30)));
}

#[test]
fn more_lookahead_parses_more_grammars() {
    let (lr2, ll2) = (textbook("lr2.y"), textbook("weak-ll2.y"));
    assert!(run(&lr2, "parse", "e x b").failed().contains("has conflicts"));
    assert_eq!(run(&lr2, "parse -k 2 --format sexp", "e x b").ok(), "(S (B 'e') 'x' 'b')\n");
    assert!(run(&ll2, "parse --algorithm ll1", "b b a").failed().contains("not LL(1)"));
    assert_eq!(
        run(&ll2, "parse --algorithm ll -k 2 --format sexp", "b b a").ok(),
        "(S 'b' (A) 'b' 'a')\n"
    );
    assert_eq!(run(&lr2, "parse -k 0", "").code, Some(2));
}

#[test]
fn trees_are_counted_without_being_listed() {
    let ambiguous = textbook("ambiguous.y");
    let count = |grammar: &str, algorithm, input: &str| {
        run(grammar, &format!("parse --tokens --count --algorithm {algorithm}"), input)
    };
    let sum = |operators| format!("n{}", " + n".repeat(operators));
    for algorithm in ["earley", "cyk"] {
        assert_eq!(count(&ambiguous, algorithm, &sum(30)).ok(), "3814986502092304\n");
    }
    assert_eq!(
        count(&ambiguous, "earley", &sum(70)).ok(),
        "1321422108420282270489942177190229544600\n"
    );
    for algorithm in GENERAL {
        assert_eq!(count(&ambiguous, algorithm, &sum(4)).ok(), "14\n");
        assert_eq!(count("%%\nS: S | 'a';", algorithm, "a").ok(), "infinite\n");
        assert_eq!(count(&textbook("empty-operator.y"), algorithm, "a a / a").ok(), "1\n");
        assert_eq!(count(&textbook("slashes.y"), algorithm, "/ a a / b / b b /").ok(), "1\n");
        let none = count(&ambiguous, algorithm, "n +");
        assert_eq!((none.code, none.stdout.as_str()), (Some(1), "0\n"));
    }
    assert!(
        count(&ambiguous, "backtrack --max-steps 1000", &sum(30)).failed().contains("--max-steps")
    );
}

#[test]
fn a_very_deep_tree_is_printed() {
    let input = "a ".repeat(100_000);
    for flags in [
        "--algorithm lalr --format tree",
        "--algorithm ll1 --format json",
        "--algorithm earley --format sexp",
    ] {
        let printed =
            run("%%\nS: 'a' S | %empty;", &format!("parse --tokens {flags}"), &input).ok();
        assert_eq!(printed.matches("'a'").count(), 100_000);
        assert!(printed.len() < 300 * 100_000);
    }
}

#[test]
fn counting_follows_conflicts_unless_an_algorithm_is_named() {
    let grammar = "%%\nE: E '+' E | 'n';";
    let count = |flags: &str, input| run(grammar, &format!("parse --tokens --count{flags}"), input);
    assert_eq!(count("", "n + n + n + n").ok(), "5\n");
    assert_eq!(count(" --algorithm lalr", "n + n + n + n").ok(), "1\n");
    let none = count("", "n ? n");
    assert_eq!((none.code, none.stdout.as_str()), (Some(1), "0\n"));
}

#[test]
fn crlf_is_a_line_end_where_the_scanner_refuses_a_return() {
    let grammar = "%token W /[a-z]+/\n%%\nS: W '\\n' W '\\n';";
    let parsed = run(grammar, "parse --format sexp", "a\r\nb\r\n");
    assert!(parsed.stderr.contains("a generated lexer stops here"), "{parsed:?}");
    assert_eq!(parsed.ok(), "(S W '\\n' W '\\n')\n");
    assert_eq!(run(grammar, "lex", "a\r\n").ok(), "W\t0\t1\ta\n'\\n'\t2\t3\t\\n\n");
    assert!(run(grammar, "parse", "a\r\nb\r").failed().contains(":2:2"));
}

#[test]
fn token_names_have_several_spellings() {
    let grammar =
        "%token NUM \"number\" OR \"or else\" a\n%%\nS: NUM NUM NUM OR 'a' a '+' ' ' '\\n';";
    let input = "NUM \"number\" number \"or else\" 'a' a + ' ' '\\n'";
    assert_eq!(run(grammar, "parse --tokens --count", input).ok(), "1\n");
    assert_eq!(run(grammar, "sample -n 1", "").ok(), "NUM NUM NUM OR 'a' a + ' ' '\\n'\n");
    let error = run(grammar, "parse --tokens", "NUM\n NUMM").failed();
    assert!(error.contains("<stdin>:2:2") && error.contains("did you mean `NUM`"), "{error}");
    assert!(run(grammar, "parse", "1").failed().contains("pass `--tokens`"));
}

#[test]
fn precedence_is_the_default_parsers() {
    let grammar = "%nonassoc '<'\n%left '+'\n%%\nE: E '<' E | E '+' E | 'n';";
    for line in ["parse", "parse -k 2"] {
        let error = run(grammar, line, "n<n<n").failed();
        assert!(
            error.contains("expected one of: '+' end of input") && error.contains(":1:4"),
            "{error}"
        );
    }
    let most =
        |line| run(grammar, line, "").ok().lines().map(|line| line.matches('<').count()).max();
    assert_eq!(most("sample -n 50"), Some(1));
    assert!(most("sample -n 50 --ignore-precedence") > Some(1));
}

#[test]
fn ll1_takes_an_expected_dangling_token_as_generated_code_does() {
    let rules = "%%\nS: 'i' S E | 'x'; E: %empty | 'e' S;";
    let (grammar, line) = (format!("%expect 1\n{rules}"), "parse --algorithm ll1 --format sexp");
    assert_eq!(run(&grammar, line, "iixex").ok(), "(S 'i' (S 'i' (S 'x') (E 'e' (S 'x'))) (E))\n");
    assert!(run(&grammar, line, "ixx").failed().contains("expected one of: 'e' end of input"));
    assert!(run(rules, line, "x").failed().contains("not LL(1)"));
}

#[test]
fn a_parser_that_would_spin_names_the_cycle() {
    for (grammar, input) in [
        ("%start S\n%%\nB: A | 'a'; A: B; S: A;", "a"),
        ("%%\nS: N S 'a' | M; N: %empty; M: %empty;", "a"),
    ] {
        let error = run(grammar, "parse", input).failed();
        assert!(
            error.contains("would reduce for ever") && error.contains("the cycle has"),
            "{error}"
        );
    }
}

#[test]
fn each_start_symbol_can_be_chosen() {
    let grammar = "%start S T\n%%\nS: 'a' T; T: 'b' | %empty;";
    for algorithm in ["lalr", "lr1 -k 2", "ll1", "ll -k 2"].iter().chain(&GENERAL) {
        let line = format!("parse --start T --trace --format sexp --algorithm {algorithm}");
        let (good, bad) = (run(grammar, &line, "b").ok(), run(grammar, &line, "a").failed());
        assert!(good.ends_with("\n(T 'b')\n") && !good.contains("YY_"), "{good}");
        assert!(bad.contains("expected 'b' or end of input"), "{bad}");
    }
    assert!(!run(grammar, "analyze --table lalr", "").ok().contains("YY_"));
    assert_eq!(
        run(grammar, "sample --start T --cover", "").ok().lines().collect::<BTreeSet<_>>(),
        ["", "b"].into()
    );
    assert_eq!(run(grammar, "parse --start U", "").code, Some(2));
}

#[test]
fn rules_may_name_the_end_of_the_input() {
    let grammar = "%token END 0\n%%\nS: 'a' E; E: ';' | END;";
    for algorithm in ["lalr", "lalr -k 2", "ll1", "ll -k 2"].iter().chain(&GENERAL) {
        let line = format!("parse --format sexp --algorithm {algorithm}");
        assert_eq!(run(grammar, &line, "a").ok(), "(S 'a' (E END))\n");
        run("%token END 0\n%%\nS: END S | 'a';", &line, "").failed();
    }
}

#[test]
fn a_flex_scanner_reads_the_text() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%token WORD\n%%\nS: WORD ',' WORD;");
    scratch.write("g.l", "%%\n[a-z]+ return WORD;\n, return ',';\n[ \\n] ;\n");
    let parse = |input: &str| scratch.lrgen_with_input(&["parse", "g.y", "--lexer", "g.l"], input);
    assert_eq!(parse("ab, c\n").ok(), "S\n  WORD \"ab\"\n  ','\n  WORD \"c\"\n");
    parse(&scratch.lrgen(&["sample", "g.y", "--lexer", "g.l", "-n1"]).ok()).ok();
}

#[test]
fn transformed_grammars_parse_the_text_of_samples() {
    let samples = run(LISTS, "sample --cover", "").ok() + &run(LISTS, "sample --seed 3", "").ok();
    for form in FORMS {
        let result = run(LISTS, &format!("transform --to {form}"), "");
        assert!(result.stderr.contains("actions, types and other code are dropped"));
        let grammar = result.ok();
        run(&grammar, "parse --algorithm earley", &samples).ok();
        run(&grammar, "parse --algorithm earley", "let x = [1,];").failed();
    }
}

#[test]
fn a_transformed_grammar_still_ignores_case() {
    let grammar = "%option case-insensitive\n%token N /[a-f]/\n%%\ns: \"go\" N+;";
    run(&run(grammar, "transform --to chomsky", "").ok(), "parse", "GoAb").ok();
}

#[test]
fn a_transformed_grammar_finds_the_scanner_of_an_included_file() {
    let scratch = Scratch::new();
    scratch.write("src/g.y", "%include \"words/w.y\"\n%%\ns: A+;");
    scratch.write("src/words/w.y", "%token A\n%lexer \"w.l\"");
    scratch.write("src/words/w.l", "%%\na return A;\n");
    scratch.lrgen(&["transform", "src/g.y", "--to", "bnf", "-o", "src/new.y"]).ok();
    scratch.lrgen_with_input(&["parse", "src/new.y"], "aa").ok();
}

#[test]
fn inlined_operators_keep_their_precedence_in_plain_rules() {
    let grammar = "%left '+'\n%left '*'\n%inline op\n%%\nE: E op E | 'n'; op: '+' | '*';";
    let plain = run(grammar, "transform --to bnf", "").ok();
    let parsed = run(&plain, "parse --format sexp -Werror", "n*n+n").ok();
    assert_eq!(parsed, "(E (E (E 'n') '*' (E 'n')) '+' (E 'n'))\n");
}

#[test]
fn precedence_is_kept_or_said_to_be_dropped() {
    let grammar = "%left '-'\n%precedence NEG\n%%\nE: E '-' E | '-' E %prec NEG | 'n'; U: 'u';";
    let reduced = run(grammar, "transform --to reduced", "").ok();
    let parsed = run(&reduced, "parse --format sexp -Werror", "-n-n-n").ok();
    assert_eq!(parsed, "(E (E (E '-' (E 'n')) '-' (E 'n')) '-' (E 'n'))\n");
    assert!(run(grammar, "transform --to chomsky", "").stderr.contains("precedence is dropped"));
    assert!(run(grammar, "transform --to bnf -o g.y", "").failed().contains("it is an input"));
}

#[test]
fn a_seed_fixes_the_samples() {
    let sample = |flags: &str| run(&textbook("expr.y"), &format!("sample {flags}"), "");
    assert_eq!(sample("--seed 1").ok(), sample("--seed 1").ok());
    assert_ne!(sample("--seed 1").ok(), sample("--seed 2").ok());
    let sizes =
        sample("-n 100 --size 7").ok().lines().map(|line| line.split(' ').count()).collect();
    assert_eq!(BTreeSet::from([1, 3, 5, 7]), sizes);
    assert!(sample("--size 0").failed().contains("needs `--size 1`"));
}

/// Each `yacc` block of the page is a file, and each `console` block a transcript.
#[test]
fn the_walk_in_the_docs_runs_as_shown() {
    let scratch = Scratch::new();
    let page = std::fs::read_to_string(repo("docs/workbench.md")).unwrap();
    let mut commands = 0;
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(grammar) = block.strip_prefix("yacc\n") {
            scratch.write(grammar.split(' ').nth(1).unwrap(), grammar);
        }
        for step in block.strip_prefix("console").unwrap_or("").split("\n$ ").skip(1) {
            let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
            let (input, line) = line.split_once("gen ").unwrap();
            let (line, tail) = line.split_once(" | tail -n ").unwrap_or((line, "1000"));
            let input = format!("{}\n", input.split('\'').nth(1).unwrap_or(""));
            let run = scratch.lrgen_with_input(&Vec::from_iter(line.split(' ')), input);
            let printed = run.stdout + &run.stderr;
            let lines = Vec::from_iter(printed.trim_end().lines());
            let shown = &lines[lines.len().saturating_sub(tail.parse().unwrap())..];
            assert_eq!(shown.join("\n"), expected.trim_end(), "gen {line}");
            commands += 1;
        }
    }
    assert!(commands > 5);
}

fn states_by_bison(grammar: &str) -> usize {
    let scratch = Scratch::new();
    scratch.write("t.y", grammar).run("bison", &["-Wnone", "-v", "t.y"], "").ok();
    scratch.read("t.output").lines().filter(|line| line.starts_with("State ")).count()
}

fn bison_reads_each_form_of(grammar: &str) {
    for form in FORMS {
        assert!(states_by_bison(&run(grammar, &format!("transform --to {form}"), "").ok()) > 3);
    }
}

#[test]
#[ignore = "needs bison"]
fn bison_reads_what_transform_writes() {
    let odd = "%token END 0 \"end\" A 300 \"a\\\"\" B\n%left '\\\\' B\n%no-default-prec\n%nterm U\n%%\n\
               S: A { } S '\\\\' %prec B | a.b END | \"bare\" error | U | %empty; a.b: S '\\n' | B;";
    for grammar in [odd.into(), textbook("useless.y"), textbook("slashes.y")] {
        bison_reads_each_form_of(&grammar);
    }
}

#[test]
#[ignore = "needs bison and the corpus"]
fn bison_reads_what_transform_makes_of_the_corpus() {
    let read = |name| std::fs::read_to_string(crate::support::corpus::folder().join(name)).unwrap();
    bison_reads_each_form_of(&read("thrift.y"));
    let jq = read("jq.y");
    assert_eq!(states_by_bison(&run(&jq, "transform --to bnf", "").ok()), states_by_bison(&jq));
}
