//! The `.output` report, and the warnings and limits that come with the automaton.

use crate::support::random::Random;
use crate::support::{Run, Scratch};
use std::path::{Path, PathBuf};

const EVERY_SECTION: &str = r#"%token <int> NUM "number" UNUSED
%type <int> e
%left '+'
%nonassoc '<'
%right '^'
%%
s: e {} | s ';' {} e | a 'x' | b 'x' | error | dead;
a: %empty;
b: %empty;
e: e '+' e | e '<' e | e '^' e | e '?' | NUM;
dead: dead 'd';
"#;

/// After 'b', LALR reduces on the 'a' that only the other context lets follow.
const MERGED_CONTEXTS: &str = "%left 'a'
%%
s: 'a' item 'a' | 'b' item 'b';
item: 'a' | 'a' 'a';
";

fn check(grammar: &str, flags: &[&str]) -> Run {
    Scratch::new().write("g.y", grammar).lrgen(&[&["check", "g.y"], flags].concat())
}

fn report(grammar: &str, flags: &[&str]) -> String {
    check(grammar, &[flags, &["--report-file=-"]].concat()).ok()
}

#[test]
fn plain_report() {
    insta::assert_snapshot!(report(EVERY_SECTION, &[]));
}

#[test]
fn report_with_itemsets_lookaheads_and_solved() {
    let grammar = "%left '+' %nonassoc '<' %right '^' %% e: e '+' e | e '<' e | e '^' e | %empty;";
    insta::assert_snapshot!(report(grammar, &["--report=itemsets,lookaheads,solved"]));
}

#[test]
fn lr0_has_the_conflicts_that_lookahead_settles() {
    let grammar = "%% s: 'a' | 'a' 'b';";
    let lr0 = report(grammar, &["--algorithm=lr0"]);
    assert!(lr0.starts_with("State 1 conflicts: 1 shift/reduce\n"), "{lr0}");
    assert!(lr0.contains("    'b'       [reduce using rule 1 (s)]\n"), "{lr0}");
    assert!(report(grammar, &["--algorithm=slr"]).starts_with("Grammar\n"));
}

#[test]
fn the_flag_overrides_the_directive() {
    let grammar = format!("%define lr.type ielr\n{MERGED_CONTEXTS}");
    let states = |flags| report(&grammar, flags).matches("\nState ").count();
    assert_eq!((states(&[]), states(&["--algorithm=lalr"])), (12, 10));
}

#[test]
fn the_longest_name_is_padded() {
    let name = "n".repeat(1000);
    let text = report(&format!("%% {name}: 'a' | 'b';"), &[]);
    assert!(text.contains(&format!("    2 {}| 'b'\n", " ".repeat(name.len()))));
}

#[test]
fn a_rule_that_always_loses() {
    let grammar = "%left 'a'\n%%\ns: item 'a';\nitem: 'a' | 'a' 'a';\n";
    insta::assert_snapshot!(check(grammar, &[]).stderr);
}

#[test]
fn glr_reduces_the_losers_too() {
    let warns = |flag| {
        let run = check("%% s: a | b; a: 'x'; b: 'x';", &[flag]);
        run.stderr.contains("useless in parser")
    };
    assert_eq!((warns("--algorithm=lalr"), warns("--algorithm=glr")), (true, false));
}

#[test]
fn precedence_that_settles_nothing() {
    let grammar = "%left '+'\n%right '!'\n%left '('\n%precedence 'n'\n%%\ne: e '+' e | '!' e | '(' e ')' | 'n';\n";
    assert_eq!(check(grammar, &[]).stderr, "");
    insta::assert_snapshot!(check(grammar, &["-Wprecedence"]).stderr);
}

#[test]
fn lalr_that_acts_unlike_lr1() {
    assert_eq!(check(MERGED_CONTEXTS, &["-Wlr1-difference", "--algorithm=ielr"]).stderr, "");
    insta::assert_snapshot!(check(MERGED_CONTEXTS, &["-Wno-other", "-Wlr1-difference"]).stderr);
}

#[test]
fn canonical_stops_at_the_limit_and_points_to_ielr() {
    let grammar = "%% s: 'a' t 'a' | 'b' t 'b'; t: 'c' 'c' 'c';";
    check(grammar, &["--algorithm=ielr", "--max-states=12"]).ok();
    insta::assert_snapshot!(check(grammar, &["--algorithm=lr1", "--max-states=12"]).failed());
}

#[test]
fn an_exponential_lr0_automaton_is_refused() {
    // The states must remember which of the tokens have not been seen.
    let mut grammar = String::from("%%\n");
    for lhs in 'a'..='z' {
        grammar += &format!("start: {lhs}; {lhs}: '.'");
        grammar.extend(
            ('a'..='z').filter(|&other| other != lhs).map(|other| format!(" | '{other}' {lhs}")),
        );
        grammar += ";\n";
    }
    let error = check(&grammar, &["--max-states=5000"]).failed();
    assert!(error.contains("the LALR(1) automaton outgrows the limit of 5000 states"), "{error}");
}

/// Returns `false` if Bison refuses the grammar, and so there is nothing to compare.
#[track_caller]
fn compare_with_bison(scratch: &Scratch, path: &Path, flags: &[&str]) -> bool {
    let file = path.to_str().unwrap();
    let command =
        ["LC_ALL=C.UTF-8", "bison", "-Wprecedence", "--report-file=bison.output", "-obison.c"];
    // Java has no header, and some C examples need one.
    let header = if file.contains("/c/") { &["-d"][..] } else { &[] };
    let bison = scratch.run("env", &[&command, header, flags, &[file]].concat(), "");
    if bison.code != Some(0) {
        return false;
    }
    let ours =
        scratch.lrgen(&[&["check", file, "-Wprecedence", "--report-file=-"], flags].concat());
    let context = || format!("{file} {flags:?}\n{:.600}", std::fs::read_to_string(path).unwrap());
    let expected = scratch.read("bison.output");
    let difference =
        ours.stdout.lines().zip(expected.lines()).find(|(ours, theirs)| ours != theirs);
    assert!(ours.stdout == expected, "{difference:?} in {}\n{}", context(), ours.stderr);
    let counts = |stderr: &str| {
        [
            "rule useless in parser",
            "useless precedence for",
            "useless precedence and",
            "useless associativity",
        ]
        .map(|phrase| stderr.matches(phrase).count())
    };
    // Bison also counts what precedence settles in the states that it then removes.
    let compared = if flags.contains(&KEEP_STATES) { 4 } else { 1 };
    assert_eq!(
        counts(&ours.stderr)[..compared],
        counts(&bison.stderr)[..compared],
        "{}",
        context()
    );
    true
}

const DETAILS: &str = "--report=itemsets,lookaheads,solved";
const KEEP_STATES: &str = "-Flr.keep-unreachable-state=true";

fn grammars_under(folder: PathBuf) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![folder]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "y" || extension == "yy") {
            found.push(path);
        }
    }
    found
}

#[test]
#[ignore = "needs bison and the corpus"]
fn the_corpus_has_bisons_reports() {
    let scratch = Scratch::new();
    for path in crate::support::corpus::grammars() {
        assert!(compare_with_bison(&scratch, &path, &[DETAILS]), "{path:?}");
    }
}

#[test]
#[ignore = "needs bison and its examples"]
fn bisons_examples_have_its_reports() {
    let (scratch, grammars) =
        (Scratch::new(), grammars_under("/usr/share/doc/bison/examples".into()));
    let compared = grammars.iter().filter(|path| compare_with_bison(&scratch, path, &[DETAILS]));
    assert!(compared.count() >= 10);
}

#[test]
#[ignore = "needs bison"]
fn random_grammars_have_bisons_reports() {
    let (scratch, mut random, mut compared) = (Scratch::new(), Random::new(1), 0);
    for _ in 0..200 {
        scratch.write("g.y", random_grammar(&mut random));
        let defaults = random.pick(&["most", "most", "consistent", "accepting"]);
        let flags = [
            *random.pick(&["-v", "--report=lookaheads", DETAILS]),
            *random.pick(&["-v", KEEP_STATES]),
            &format!("-Flr.default-reduction={defaults}"),
        ];
        compared += usize::from(compare_with_bison(&scratch, &scratch.path.join("g.y"), &flags));
    }
    assert!(compared > 150, "Bison accepted only {compared}");
}

#[test]
#[ignore = "needs bison"]
fn ielr_has_no_more_states_than_bisons() {
    let (scratch, mut random, mut split) = (Scratch::new(), Random::new(2), 0);
    let states = |report: &str| {
        report.lines().filter(|line| line.starts_with("State ") && !line.contains(':')).count()
    };
    for _ in 0..300 {
        let grammar = random_grammar(&mut random);
        scratch.write("g.y", &grammar);
        let ours =
            |flag| scratch.lrgen(&["check", "g.y", "-Wnone", "--report-file=-", flag]).stdout;
        let ielr = ours("--algorithm=ielr");
        // Bison's IELR goes wrong on some grammars with useless rules.
        if ielr.contains("useless in grammar") || ielr == ours("--algorithm=lalr") {
            continue;
        }
        scratch
            .run("env", &["LC_ALL=C", "bison", "-Wnone", "-v", "-Flr.type=ielr", "g.y"], "")
            .ok();
        assert!(states(&ielr) <= states(&scratch.read("g.output")), "{grammar}");
        split += 1;
    }
    assert!(split > 15, "only {split} grammars needed a split");
}

fn random_grammar(random: &mut Random) -> String {
    const TOKENS: [&str; 5] = ["'a'", "'b'", "NAME", "\"a long alias\"", "error"];
    let nonterminals = &["s", "term", "u", "v"][..1 + random.below(4)];
    let mut text = String::from("%token NAME ALIASED \"a long alias\"\n");
    for token in &TOKENS[..4] {
        if let Some(kind) = ["left", "right", "nonassoc", "precedence"].get(random.below(6)) {
            text += &format!("%{kind} {token}\n");
        }
    }
    text += "%%\n";
    for lhs in nonterminals {
        for _ in 0..2 + random.below(3) {
            text += &format!("{lhs}:");
            for _ in 0..*random.pick(&[0, 1, 1, 2, 2, 3, 3]) {
                let symbols = if random.below(5) < 3 { &TOKENS } else { nonterminals };
                text += &format!(" {}", random.pick(symbols));
            }
            if random.below(6) == 0 {
                text += &format!(" %prec {}", random.pick(&TOKENS[..4]));
            }
            text += ";\n";
        }
    }
    text
}
