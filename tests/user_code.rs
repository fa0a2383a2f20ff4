//! What gen makes of the code in a grammar: its language, and whether an action has a value.
#![cfg(feature = "cli")]

mod support;

use support::Scratch;

const ENGINES: [&str; 3] = ["lalr", "glr", "ll1"];

#[test]
fn no_name_decides_whether_an_action_has_a_value() {
    let grammar = r#"
        %token <i64> N /[0-9]+/
        %type <i64> e kept
        %%
        e: 'a' N { let print = $2 + 1; print }
         | 'b' N { let (exit, println) = ($2, 2); exit + println }
         | 'c' N { sizeof($2) }
         | 'd' kept { $2 } ;
        kept: N { if $1 > 5 { exit(); } else { $1 += 100; } } ;
        %%
        fn sizeof(n: i64) -> i64 { n * 8 }
        fn exit() {}"#;
    let body = r#"
        let values = ["a1", "b1", "c1", "d1", "d7"].map(|text| parse(text).unwrap());
        assert_eq!(values, [2, 3, 8, 101, 7]);"#;
    Scratch::new().try_parser(grammar, &["-Werror"], body);
}

#[test]
fn no_name_decides_the_language() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%token <u8> N\n%type <u8> e\n%%\ne: N { sizeof(printf($1)) };");
    scratch.lrgen(&["g.y", "-Werror"]).ok();
    let leftovers = "%language \"c\" %lex-param {void *p} %destructor { free($$->p); } <f64>";
    scratch.write("g.y", format!("{leftovers}\n%token <f64> N\n%%\ne: N {{ f($1); }};"));
    scratch.lrgen(&["g.y", "-Werror"]).ok();
    let rules = "%%\ne: N { /* see src/*.c */ } | N N { use(2 */* twice */ 3); };";
    for declarations in [
        "%union { int i32; }\n%token <i32> N",
        "%{\n#include <stdio.h>\ntypedef int fn; fn f64;\n%}\n%token <f64> N",
        "%language \"c\"\n%token <usize> N",
    ] {
        scratch.write("g.y", format!("{declarations}\n{rules}"));
        let report = scratch.lrgen(&["check", "g.y", "-Werror", "-v", "--report-file=-"]).ok();
        assert!(report.contains("2  | N N"), "{report}");
    }
}

#[test]
fn yyabort_in_the_initial_action_fails_the_parse() {
    let grammar = "%parse-param { ready: bool }\n%initial-action { if !ready { YYABORT; } }
        %skip / /\n%%\ns: 'a';";
    let body = r#"
        assert!(parse("a", true).is_ok());
        assert!(matches!(parse("a", false).unwrap_err().kind(), ParseErrorKind::Aborted));"#;
    for algorithm in ENGINES {
        Scratch::new().try_parser(grammar, &["--algorithm", algorithm], body);
    }
}

#[test]
fn only_a_used_or_declared_literal_is_a_keyword() {
    let scratch = Scratch::new();
    let grammar = "%token NAME /[a-z]+/ \n%token GOTO \"goto\"\n%%\none: NAME;\ntwo: \"text\";";
    scratch.write("g.y", grammar);
    scratch.lrgen_with_input(&["parse", "g.y"], "text").ok();
    scratch.lrgen_with_input(&["parse", "g.y"], "goto").failed();
}
