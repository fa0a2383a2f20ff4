//! What `gen` says about conflicts, and `%expect`.

use crate::support::{Run, Scratch};
use insta::assert_snapshot;
use serde_json::Value;

const OPERATORS: &str = "%token NUM
%%
expr: expr '+' expr
    | expr '*' expr
    | NUM
    ;
";

const DANGLING_ELSE: &str = r#"%token IF "if" ELSE "else" NAME
%%
stmt: "if" '(' cond ')' stmt
    | "if" '(' cond ')' stmt "else" stmt
    | NAME '(' ')' ';'
    | '(' stmt ')'
    ;
cond: NAME;
"#;

const OPTIONAL_ELSE: &str = r#"%token NAME
%%
stmt: "if" NAME "then" stmt ("else" stmt)?
    | NAME
    ;
"#;

const MERGED: &str = "%%
S: 'a' A 'c' | 'a' B 'd'
 | 'b' A 'd' | 'b' B 'c';
A: 'e';
B: 'e';
";

/// Four shift/reduce and three reduce/reduce conflicts.
const BOTH_KINDS: &str = "%%\ne: e '+' e | e '*' e | a | b;\na: 'x';\nb: 'x';\n";

fn check(grammar: &str, flags: &[&str]) -> Run {
    Scratch::new().write("g.y", grammar).lrgen(&[&["check", "g.y"], flags].concat())
}

/// The messages of a run that succeeds, without those on rules that are never reduced.
#[track_caller]
fn warnings(grammar: &str, flags: &[&str]) -> String {
    let run = check(grammar, &[&["-Wno-other"], flags].concat());
    assert_eq!(run.code, Some(0), "{}", run.stderr);
    run.stderr
}

#[test]
fn operators() {
    assert_snapshot!(warnings(OPERATORS, &[]));
}

#[test]
fn dangling_else() {
    assert_snapshot!(warnings(DANGLING_ELSE, &[]));
}

#[test]
fn dangling_else_as_an_option() {
    assert_snapshot!(warnings(OPTIONAL_ELSE, &[]));
}

#[test]
fn a_file_that_only_includes_another_is_offered_an_edit() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%include \"part.y\"\n").write("part.y", OPERATORS);
    let check = || scratch.lrgen(&["check", "g.y", "--message-format=json"]).stderr;
    let fix = &fixes(&check())[0];
    assert_eq!(fix["edits"][0]["file"], "part.y");
    scratch.write("part.y", apply(fix, OPERATORS.into(), &|text| text.into()));
    assert_eq!(check(), "");
}

#[test]
fn a_headline_claims_nothing_of_conflicts_that_were_not_searched() {
    // Two tokens tell what to do before each `K`, and no number of them before `(`.
    let count = 900;
    let keywords = Vec::from_iter((0..count).map(|n| format!("\"k{n}\""))).join(" | ");
    let grammar = format!(
        "%% s: a rest 'x' | b rest 'y'; a: 'e'; b: 'e'; key: {keywords}; rest: key | '(' rest ')';"
    );
    let few = warnings(&grammar, &[]);
    assert!(few.contains("of them, the parser needs 2 tokens of lookahead"), "{few}");
    let all = warnings(&grammar, &["-Wcounterexamples"]);
    assert!(all.contains("conflict on '(': no fixed lookahead is enough"), "{all}");
}

#[test]
fn the_offered_edit_settles_the_conflicts() {
    let sign = OPERATORS.replace("| NUM", "| expr '-' expr\n    | '-' expr\n    | NUM");
    for grammar in [OPERATORS, DANGLING_ELSE, OPTIONAL_ELSE, &sign] {
        let offered = fixes(&warnings(grammar, &["--message-format=json"]));
        assert!(!offered.is_empty(), "{grammar}");
        for fix in offered {
            let edited = String::from_utf8(apply(&fix, grammar.into(), &|text| text.into()));
            assert_eq!(warnings(&edited.unwrap(), &["-Wprecedence"]), "", "{fix}");
        }
    }
}

#[test]
fn an_edit_goes_to_the_file_that_holds_the_declarations() {
    let scratch = Scratch::new();
    let levels = "%left '<'\n%left '*'\n";
    scratch.write("g.y", "%include \"ops/levels.y\"\n%%\ne: e '<' e | e '*' e | e '+' e | 'n';\n");
    scratch.write("ops/levels.y", levels);
    let plain = scratch.lrgen(&["check", "g.y"]).stderr;
    assert!(plain.contains("in ops/levels.y:"), "{plain}");
    let fix = &fixes(&scratch.lrgen(&["check", "g.y", "--message-format=json"]).stderr)[0];
    assert_eq!(fix["edits"][0]["file"], "ops/levels.y");
    scratch.write("ops/levels.y", apply(fix, levels.into(), &|text| text.into()));
    let command = ["parse", "g.y", "--tokens", "--format=sexp"];
    let run = scratch.lrgen_with_input(&command, "n * n + n");
    assert_eq!(run.stderr, "");
    assert!(run.stdout.starts_with("(e (e (e "), "{}", run.stdout);
}

#[test]
fn harmful_precedence_is_named_and_not_offered() {
    let messages = warnings("%nonassoc '<'\n%%\ne: e '<' e | e '+' e | 'n';\n", &[]);
    let prose = Vec::from_iter(messages.split_whitespace()).join(" ");
    assert!(prose.contains("may make the parser reject some input with '<'"), "{messages}");
    assert!(!messages.contains("%left"), "{messages}");
}

#[test]
fn labels_point_at_the_use_of_a_shorthand_that_is_in_conflict() {
    for (harmless, guilty, marked) in [
        ("'m'? 'z'", "'m'? 'x' 'y' | 'x' 'z'", &["'m'?", "'x' 'z'"][..]),
        ("'m'* 'z'", "'q' 'm' * 'x' 'y' | 'q' 'x' 'z'", &["'m' *", "'q' 'x' 'z'"]),
        ("('k' 'm'?) 'z'", "('k' 'm'?) 'x' 'y' | 'k' 'x' 'z'", &["'m'?", "'k' 'x' 'z'"]),
        ("('m' 'n'?)+ 'z'", "('m'  'n'?)+ 'x' | 'm' 'x' 'z'", &["('m'  'n'?)+", "'m' 'x' 'z'"]),
    ] {
        // Only under GLR are optional parts never written out.
        let head = format!("%glr-parser\n%%\ns: 'a' a | 'b' b;\na: {harmless};\n");
        let grammar = format!("{head}b: {guilty};\n");
        let messages = warnings(&grammar, &["--message-format=json"]);
        let message: Value = serde_json::from_str(messages.lines().nth(1).unwrap()).unwrap();
        let labels = message["labels"].as_array().unwrap().iter().map(|label| {
            let [start, end] = ["start", "end"].map(|key| label[key].as_u64().unwrap() as usize);
            assert!(start >= head.len(), "{message}");
            &grammar[start..end]
        });
        assert_eq!(Vec::from_iter(labels), marked, "{grammar}");
    }
}

#[test]
fn wide_drawings_are_abridged_or_become_outlines() {
    let names = |stem: &str| Vec::from_iter((1..=8).map(|n| format!("{stem}_{n}"))).join(" ");
    let (head, long) = (names("KEYWORD"), "a_nonterminal_with_a_rather_long_name");
    let abridged = format!("%token {head}\n%%\ns: {head} s | {head} s 'e' s | 'x';\n");
    let outlined = format!("%%\n{long}: {long} 'o' {long} | 'x';\n");
    let messages = [abridged, outlined].map(|grammar| warnings(&grammar, &[])).concat();
    let mut notes =
        messages.lines().filter(|line| line.starts_with("  =") || line.starts_with("    "));
    assert!(notes.all(|line| line.chars().count() <= 100), "{messages}");
    assert_snapshot!(messages);
}

/// Earley's algorithm knows nothing of the automaton.
#[test]
fn the_printed_input_has_two_trees() {
    let optional = "%% s: item | s sep item; sep: %empty | ','; item: 'a' | 'a' block | block;
        block: '{' s '}';";
    for grammar in [OPERATORS, DANGLING_ELSE, BOTH_KINDS, optional] {
        let messages = warnings(grammar, &["-Wcounterexamples"]);
        let inputs = Vec::from_iter(messages.split("at the dot:\n").skip(1));
        assert!(!inputs.is_empty(), "{messages}");
        for input in inputs.iter().map(|text| text.lines().next().unwrap().replace('•', "")) {
            let command = ["parse", "g.y", "--algorithm=earley", "--tokens", "--count"];
            let count = Scratch::new().write("g.y", grammar).lrgen_with_input(&command, &input);
            assert!(count.ok().trim().parse::<usize>().unwrap() >= 2, "{input}");
        }
    }
}

#[test]
fn merged_states() {
    assert_snapshot!(warnings(MERGED, &[]));
    assert_eq!(warnings(MERGED, &["--algorithm", "ielr"]), "");
}

#[test]
fn weak_algorithms() {
    let grammar = "%%\nS: L '=' R | R;\nL: '*' R | 'i';\nR: L;\n";
    assert_snapshot!(warnings(grammar, &["--algorithm", "slr"]));
    let messages = warnings("%%\nS: 'a' | 'a' 'b';", &["--algorithm", "lr0"]);
    assert!(messages.contains("`--algorithm slr` removes this"), "{messages}");
}

#[test]
fn more_lookahead() {
    let grammar = "%token NAME
%%
rules: %empty | rules NAME ':' names;
names: %empty | names NAME;
";
    assert_snapshot!(warnings(grammar, &[]));
}

#[test]
fn no_lookahead_is_enough() {
    let grammar = "%token NAME
%%
stmt: head '(' names ')' '=' NAME | callee '(' names ')';
head: NAME;
callee: NAME;
names: NAME | names ',' NAME;
";
    assert_snapshot!(warnings(grammar, &[]));
}

/// Canonical LR(1) tells contexts apart in which IELR sees the same action, and so merges.
#[test]
fn a_conflict_that_only_canonical_lr1_removes() {
    let grammar = "%token UNLESS\n%left '~'\n%%\ne: e '~' e | e '~' e UNLESS e %prec '~' | 'n';\n";
    for algorithm in ["lalr", "ielr"] {
        let messages = warnings(grammar, &["--algorithm", algorithm]);
        assert!(messages.contains("on UNLESS, caused by merging states"), "{messages}");
        assert!(messages.contains("`--algorithm lr1`"), "{messages}");
    }
    assert_eq!(warnings(grammar, &["--algorithm", "lr1"]), "");
}

#[test]
fn mid_rule_action() {
    assert_snapshot!(warnings("%%\ns: { enter(); } 'a' 'b'\n | 'a' 'c';\n", &[]));
}

#[test]
fn glr_with_several_starts_and_a_long_chain() {
    let grammar = "%glr-parser
%start stmt decl
%token NAME
%%
stmt: decl ';' | expr ';';
decl: NAME '*' NAME;
expr: sum;
sum: product;
product: unary | product '*' unary;
unary: postfix;
postfix: primary;
primary: atom;
atom: NAME;
";
    assert_snapshot!(warnings(grammar, &[]));
}

#[test]
fn a_few_groups_are_explained_and_the_rest_counted() {
    let grammar = "%% e: e 'a' e | e 'b' e | e 'c' e | e 'd' e | e 'e' e | 'n';";
    let few = warnings(grammar, &[]);
    assert_eq!(few.matches("the grammar is ambiguous").count(), 3);
    assert!(few.contains("15 of 25 conflicts explained, 15 proved ambiguous"), "{few}");
    let all = warnings(grammar, &["-Wcounterexamples"]);
    assert_eq!(all.matches("the grammar is ambiguous").count(), 5);
    assert!(all.contains("25 of 25 conflicts explained, 25 proved ambiguous"), "{all}");
}

#[test]
fn nothing_is_searched_unless_it_is_shown() {
    let searches = |grammar: &str, flag| {
        warnings(grammar, &["--timings", flag]).lines().any(|line| line.starts_with("conflicts "))
    };
    let expected = format!("%expect 4\n{OPERATORS}");
    assert!(searches(OPERATORS, "-Wconflicts-sr"));
    assert!(!searches(OPERATORS, "-Wno-conflicts-sr"));
    assert!(!searches(&expected, "-Wconflicts-sr"));
    assert!(searches(&expected, "-Wcounterexamples"));
}

#[test]
fn the_report_holds_the_counterexamples() {
    let flags = ["--report=counterexamples", "--report-file=-"];
    let report = check(&format!("%expect 1\n{DANGLING_ELSE}"), &flags).ok();
    let state = report.split("\nState ").find(|state| state.contains("ambiguous")).unwrap();
    assert_snapshot!(state);
}

#[test]
fn a_wrong_count_is_an_error() {
    let messages = check(&format!("%expect 3\n{BOTH_KINDS}"), &["-Wnone"]).failed();
    assert_snapshot!(messages);
    assert!(check(OPERATORS, &["-Werror"]).failed().contains("4 shift/reduce conflicts"));
}

/// Grammars, and the lines of Bison's messages that count conflicts.
fn expectations() -> Vec<(String, Vec<&'static str>)> {
    let glr = |declarations| format!("%glr-parser {declarations} {BOTH_KINDS}");
    let rules = "%%\ne: e '+' e %expect 9 | e '*' e %expect 2 | a | b;\n";
    vec![
        (format!("%expect 4 {OPERATORS}"), vec![]),
        ("%expect 1 %% s: 'a';".into(), vec!["shift/reduce conflicts: 0 found, 1 expected"]),
        (BOTH_KINDS.into(), vec!["4 shift/reduce conflicts", "3 reduce/reduce conflicts"]),
        (
            format!("%expect 4 %expect-rr 3 {BOTH_KINDS}"),
            vec![
                "%expect-rr applies only to GLR parsers",
                "reduce/reduce conflicts: 3 found, 0 expected",
            ],
        ),
        (glr("%expect 4 %expect-rr 3"), vec![]),
        (glr("%expect-rr 3"), vec!["shift/reduce conflicts: 4 found, 0 expected"]),
        (glr("%expect 4"), vec!["reduce/reduce conflicts: 3 found, 0 expected"]),
        (
            format!("%glr-parser {rules} a: 'x' %expect-rr 9; b: 'x' %expect-rr 3;"),
            vec![
                "shift/reduce conflicts for rule 1: 2 found, 9 expected",
                "reduce/reduce conflicts for rule 5: 3 found, 9 expected",
                "4 shift/reduce conflicts",
                "3 reduce/reduce conflicts",
            ],
        ),
    ]
}

fn counts(messages: &str) -> Vec<&str> {
    let texts = messages.lines().filter_map(|line| {
        let text = line.split_once("warning: ").or(line.split_once("error: "))?.1;
        text.split(" [-W").next()
    });
    let is_count = |text: &&str| text.contains("/reduce") && !text.contains(" on ");
    texts.filter(|text| is_count(text) || text.starts_with("%expect")).collect()
}

#[test]
fn expectations_are_checked() {
    for (grammar, lines) in expectations() {
        let run = check(&grammar, &[]);
        assert_eq!(counts(&run.stderr), lines, "{grammar}");
        let is_wrong = lines.iter().any(|line| line.contains("expected"));
        assert_eq!(run.code, Some(is_wrong.into()), "{grammar}");
    }
}

#[test]
#[ignore = "needs bison"]
fn bison_checks_them_alike() {
    let scratch = Scratch::new();
    for (grammar, lines) in expectations() {
        let run = scratch.write("g.y", &grammar).run("bison", &["g.y"], "");
        assert_eq!(counts(&run.stderr), lines, "{grammar}");
    }
}

#[test]
fn a_rule_that_expects_its_conflicts_is_not_explained() {
    let messages = warnings(&OPERATORS.replace("'+' expr", "'+' expr %expect 2"), &[]);
    assert!(messages.contains("4 shift/reduce conflicts"), "{messages}");
    assert!(messages.contains("reduces by `expr: expr '*' expr`"), "{messages}");
    assert!(!messages.contains("reduces by `expr: expr '+' expr`"), "{messages}");
}

#[test]
#[ignore = "needs the corpus"]
fn all_of_awk_in_the_corpus_is_explained() {
    let corpus = crate::support::corpus::folder();
    let awk = std::fs::read_to_string(corpus.join("awk.y")).unwrap();
    let messages = warnings(&awk, &["-Wcounterexamples"]);
    assert_eq!(counts(&messages), ["44 shift/reduce conflicts", "85 reduce/reduce conflicts"]);
    assert!(messages.contains("129 of 129 conflicts explained, 127 proved ambiguous"));
    assert_eq!(messages, warnings(&awk, &["-Wcounterexamples"]));
}

/// Makes the edits of a JSON fix in the bytes of a file, as a tool would.
fn apply(fix: &Value, mut bytes: Vec<u8>, encode: &dyn Fn(&str) -> Vec<u8>) -> Vec<u8> {
    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let [start, end] = ["start", "end"].map(|key| edit[key].as_u64().unwrap() as usize);
        bytes.splice(start..end, encode(edit["text"].as_str().unwrap()));
    }
    bytes
}

fn fixes(messages: &str) -> Vec<Value> {
    let messages = messages.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    messages.flat_map(|message| message["fixes"].as_array().cloned().unwrap_or_default()).collect()
}

#[test]
fn the_offsets_of_a_fix_count_the_bytes_of_the_saved_file() {
    let cases = [
        ("// é\n%%\ns: /* é */ nme | name;\nname: ;", "// é\n%%\ns: /* é */ name | name;\nname: ;"),
        (
            "// é\n%%\ne: /* é */ '-' e\n | e '-' e | 'n';",
            "// é\n%left '-'\n%precedence UNARY\n%%\ne: /* é */ '-' e %prec UNARY\n | e '-' e | 'n';",
        ),
    ];
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(&str, Encode); 6] = [
        ("", |text| text.into()),
        ("\u{feff}// 🦀\n", |text| text.into()),
        ("", |text| text.chars().map(|c| c as u8).collect()),
        ("\u{feff}// 🦀\n", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("\u{feff}", |text| text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
    ];
    let scratch = Scratch::new();
    for (before, after) in cases {
        for (head, encode) in encodings {
            for line_end in ["\n", "\r\n", "\r"] {
                let saved = |text| encode(&format!("{head}{text}").replace('\n', line_end));
                scratch.write("g.y", saved(before));
                let run = scratch.lrgen(&["check", "g.y", "--message-format=json"]);
                let edited = apply(&fixes(&run.stderr)[0], saved(before), &encode);
                assert_eq!(edited, saved(after), "{head:?} {line_end:?} {}", run.stderr);
            }
        }
    }
}

#[test]
fn operators_in_a_group_are_sent_to_inline() {
    let said = warnings("%left '+'\n%left '*'\n%%\ne: e ('+' | '*') e | 'n';", &[]);
    assert!(said.contains("all of `('+' | '*')`; make it a nonterminal `op`"), "{said}");
}
