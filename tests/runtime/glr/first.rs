//! `%define glr.ambiguity first`, where it meets the other features.

use crate::support::Scratch;

const FIRST: &str = "%glr-parser\n%define glr.ambiguity first\n";

const STATEMENTS: &str = r#"
    %token NAME /[a-z]+/
    %skip /\s+/
    %%
    file: stmt*;
    stmt: "if" NAME stmt ("else" stmt)? | decl | e ';' | "say" words+ ';';
    decl: NAME '*' NAME ';';
    words: NAME+;
    e: e '+' e | e '*' e | NAME;"#;

/// Inputs for [`STATEMENTS`], with the trees of their statements.
const TREES: [(&str, &str); 5] = [
    ("a * b;", "(stmt (decl NAME '*' NAME ';'))"),
    ("a * b + c;", "(stmt (e (e (e NAME) '*' (e NAME)) '+' (e NAME)) ';')"),
    ("a + b + c;", "(stmt (e (e (e NAME) '+' (e NAME)) '+' (e NAME)) ';')"),
    ("say a b c;", "(stmt \"say\" (words NAME NAME NAME) ';')"),
    (
        "if a if b c; else d;",
        "(stmt \"if\" NAME (stmt \"if\" NAME (stmt (e NAME) ';') \"else\" (stmt (e NAME) ';')))",
    ),
];

#[test]
fn a_tree_has_the_first_reading_and_so_has_a_repaired_one() {
    let body = format!(
        r#"
        for (text, tree) in {TREES:?} {{
            assert_eq!(parse(text).unwrap().to_string(), format!("(file {{tree}})"));
            let broken = text.replacen(' ', " ) ", 1);
            let (repaired, errors) = parse_recovering(&broken);
            assert_eq!(errors.len(), 1, "{{broken}}");
            let shape = repaired.unwrap().to_string();
            assert_eq!(shape.matches('(').count(), tree.matches('(').count() + 1, "{{shape}}");
        }}"#
    );
    let flags = ["--tree", "-Dparse.recovery=repair", "-Werror,error=hints"];
    Scratch::new().try_parser(&format!("{FIRST}{STATEMENTS}"), &flags, &body);
}

#[test]
fn gen_parse_has_one_tree_and_the_report_counts_the_conflicts() {
    let scratch = Scratch::new();
    scratch.write("g.y", format!("{FIRST}{STATEMENTS}"));
    let parse = |flags: &[&str], input: &str| {
        scratch.lrgen_with_input(&[&["parse", "g.y"], flags].concat(), input)
    };
    let sum = parse(&["--format=sexp"], "a + b * c + d;");
    assert_eq!(sum.stderr, "");
    assert_eq!(sum.ok(), parse(&["--format=sexp", "--recover"], "a + b * c + d;").ok(),);
    assert_eq!(parse(&["--count"], "a + b * c + d;").ok(), "1\n");
    assert_eq!(parse(&["--count", "--algorithm=earley"], "a + b * c + d;").ok(), "5\n");

    assert_eq!(scratch.lrgen(&["g.y", "-v"]).stderr, "");
    assert!(scratch.read("g.output").contains("shift/reduce"));
    scratch.write("counted.y", format!("%expect 1\n{FIRST}{STATEMENTS}"));
    assert!(scratch.lrgen(&["check", "counted.y"]).failed().contains("found, 1 expected"));
}

#[test]
fn without_glr_the_setting_draws_a_hint() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%define glr.ambiguity first\n%%\ns: 'a';");
    let hint = scratch.lrgen(&["check", "g.y"]).stderr;
    assert!(
        hint.contains("`glr.ambiguity` has no effect") && hint.contains("%glr-parser"),
        "{hint}"
    );
    assert_eq!(scratch.lrgen(&["check", "g.y", "--algorithm=glr", "-Werror=hints"]).code, Some(0));
}

#[test]
fn only_the_winners_actions_run_after_dprec_and_merge() {
    let grammar = r#"
        %{ fn both(a: String, b: String) -> String { format!("{a}&{b}") } %}
        %parse-param { log: &mut String }
        %token <&'input str> N /[0-9]/
        %type <String> s e op ranked merged
        %inline op
        %%
        s: e | 'r' ranked { $2 } | 'm' merged { $2 };
        e: e op e { *log += &$2; format!("({}{}{})", $1, $2, $3) } | N { $1.into() };
        op: '*' { "*".into() } | '+' { "+".into() };
        ranked: N %dprec 1 { "low".into() } | N %dprec 2 { "high".into() } | N %dprec 2 { "late".into() };
        merged: N %merge <both> { "a".into() } | N { "alone".into() } | N %merge <both> { "b".into() }
              | N N { "first".into() } | N N %merge <both> { "c".into() };"#;
    let body = r#"
        let run = |text: &str| {
            let mut log = String::new();
            format!("{} {log}", parse(text, &mut log).unwrap())
        };
        assert_eq!(run("1+2*3+4"), "(((1+2)*3)+4) +*+");
        assert_eq!([run("r1"), run("m1"), run("m12")], ["high ", "b&a ", "first "]);"#;
    Scratch::new().try_parser(&format!("{FIRST}{grammar}"), &["-Werror"], body);
}

#[test]
fn contextual_tokens_layout_and_streams_see_the_same_reading() {
    let grammar = r#"
        %option stream
        %token <String> NAME /[a-z]+/ { yytext.into() }
        %skip / +/
        %layout NEWLINE INDENT DEDENT
        %contextual "show"
        %type <String> file stmt phrase
        %%
        file: stmt* { $1.join(" ") };
        stmt: '!' "show" phrase+ NEWLINE { format!("show({})", $3.join("|")) }
            | phrase+ NEWLINE { $1.join("|") }
            | phrase phrase* ':' NEWLINE INDENT file DEDENT { format!("{}/{}[{}]", $1, $2.len(), $6) };
        phrase: NAME NAME { format!("{}-{}", $1, $2) } | NAME;"#;
    let body = r#"
        let text = "a b c\n! show show b c\na show c d:\n  e f\n  g\n";
        let expected = "a-b|c show(show-b|c) a-show/1[e-f g]";
        assert_eq!(parse(text).unwrap(), expected);
        assert_eq!(parse_reader(text.as_bytes()).unwrap(), expected);
        let long = "a b ".repeat(20_000) + "c\n";
        assert_eq!(parse_reader(long.as_bytes()).unwrap(), "a-b|".repeat(20_000) + "c");"#;
    Scratch::new().try_parser(&format!("{FIRST}{grammar}"), &["-Werror"], body);
}

#[test]
fn the_alternatives_of_an_included_file_come_after_those_of_the_including_file() {
    let scratch = Scratch::new();
    let included = "%%\ns: later | last;\nlater: 'a'+ 'b'?;\nlast: 'a'* 'b';";
    scratch.write("more.y", format!("{FIRST}{included}"));
    let grammar = "%include \"more.y\"\n%skip / /\n%nterm s\n%%\ns: own;\nown: 'a';";
    let body = r#"for text in ["a", "ab", "b"] { println!("{}", parse(text).unwrap()); }"#;
    let trees = "(s (own 'a'))\n(s (later 'a' 'b'))\n(s (last 'b'))\n";
    assert_eq!(scratch.try_parser(grammar, &["--tree", "-Werror"], body).stdout, trees);
    let parse = |text| scratch.lrgen_with_input(&["parse", "parser.y", "--format=sexp"], text).ok();
    assert_eq!(parse("a"), "(s (own 'a'))\n");
    assert!(parse("ab").starts_with("(s (later "));
}

#[test]
fn operators_bind_in_their_order_in_every_form_of_the_parser() {
    let grammar = r#"
        %define glr.left-recursion operators
        %define lr.write-out true
        %token <&'input str> N /[0-9]/
        %type <String> s e
        %right POWER
        %%
        s: e | e '+' '!' { $1 + "!" };
        e: e '^' e %prec POWER { format!("({}^{})", $1, $3) }
         | e '*' e { format!("({}*{})", $1, $3) }
         | e '?'? '+' e { format!("({}+{})", $1, $4) }
         | '~' e { format!("(~{})", $2) }
         | N { $1.into() };"#;
    let body = r#"
        assert_eq!(parse("1+2*3?+4^5^6+!").unwrap(), "((1+(2*3))+(4^(5^6)))!");
        assert_eq!(parse("1*~2+3").unwrap(), "(1*(~(2+3)))");
        // This would pass the limit on the forest if every way to group it were tried.
        assert!(parse(&("1*2+".repeat(5000) + "!")).is_ok());"#;
    Scratch::new().try_parser(&format!("{FIRST}{grammar}"), &["-Werror"], body);
}
