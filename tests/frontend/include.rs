//! `%include`: a grammar in several files.

use crate::support::Scratch;

#[test]
fn parts_make_one_parser() {
    let scratch = Scratch::new();
    scratch
        .write("parts/tokens.y", "%lexer \"scan.l\"\n%token <i32> N\n%left '+'\n")
        .write("parts/scan.l", "%%\n[0-9]+ return N;\n\\+ return '+';\n\\* return '*';\n")
        .write(
            "parts/expr.y",
            "%include \"../parts/tokens.y\"\n%start e\n%left '*'\n%%\n\
             e <i32>: e '+' e { $1 + $3 } | e '*' e { times($1, $3) } | N;\n\
             %%\nfn times(a: i32, b: i32) -> i32 { a * b }\n",
        );
    let main = "%include \"parts/tokens.y\"\n%include \"parts/expr.y\"\n%%\n\
                top <String>: e { format!(\"={}\", $e) };";
    let body = r#"print!("{}", parse("2+3*4").unwrap());"#;
    assert_eq!(scratch.try_parser(main, &["-Werror,error=hints"], body).stdout, "=14");
    scratch.lrgen(&["check", "parts/expr.y", "-Werror,error=hints"]).ok();
}

#[test]
fn the_report_is_that_of_the_files_joined() {
    let scratch = Scratch::new();
    let (head, rules) = ("%token A B\n", "s: A t | B;\n");
    let (part_head, part_rules) = ("%token C D\n%left C\n", "t: t C t | D;\n");
    scratch
        .write("main.y", format!("{head}%%\n%include \"part.y\"\n{rules}"))
        .write("part.y", format!("{part_head}%%\n{part_rules}"))
        .write("whole.y", format!("{head}{part_head}%%\n{rules}{part_rules}"));
    let report = |file| scratch.lrgen(&["check", file, "-v", "--report-file=-"]).ok();
    assert_eq!(report("main.y").replace("main.y", "whole.y"), report("whole.y"));
}

#[test]
fn faults_have_their_own_places() {
    let scratch = Scratch::new();
    scratch
        .write("sub/a.y", "%include \"b.y\"\n")
        .write("sub/b.y", "\n%include \"a.y\"\n")
        .write("sub/broken.y", "%tokn T\n%%\nt: T | nope;\n")
        .write("s.l", "%%\n");
    let mut all = String::new();
    for name in ["sub/a.y", "g.y", "sub/none.y", "sub", "s.l", "-", "sub/broken.y"] {
        scratch.write("g.y", format!("%include \"{name}\"\n%%\ns: t T;\n"));
        all += &scratch.lrgen(&["check", "g.y"]).failed();
    }
    insta::assert_snapshot!(all);
}

#[test]
fn no_output_overwrites_a_part() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%include \"part.y\"\n").write("part.y", "%%\ns: 'a';\n");
    assert!(scratch.lrgen(&["g.y", "-o", "part.y"]).failed().contains("it is an input"));
    assert_eq!(scratch.read("part.y"), "%%\ns: 'a';\n");
}

#[test]
fn symbols_are_numbered_as_in_the_files_joined() {
    let scratch = Scratch::new();
    let [first, inner, last] =
        ["%token A \"a\"\n", "%token B\n%left '+'\n", "%token C\n%nterm v\n"];
    let [rules, part_rules] =
        ["s: \"in\" t '{' | A B C u;\nu: '!';\n", "t: '{' '}' '!' v;\nv: '+';\n"];
    scratch
        .write("main.y", format!("{first}%include \"part.y\"\n%token D\n%%\n{rules}"))
        .write("part.y", format!("%include \"inner.y\"\n{last}%%\n{part_rules}"))
        .write("inner.y", inner)
        .write("whole.y", format!("{first}{inner}{last}%token D\n%%\n{rules}{part_rules}"));
    let report = |file| scratch.lrgen(&["check", file, "-v", "--report-file=-"]).ok();
    assert_eq!(report("main.y").replace("main.y", "whole.y"), report("whole.y"));
}

#[test]
fn a_name_with_rules_in_two_files_draws_a_hint() {
    let scratch = Scratch::new();
    scratch.write("a.y", "%%\na: item;\nitem: 'a';").write("b.y", "%%\nb: '!' item;\nitem: 'b';");
    let main = "%include \"a.y\"\n%include \"b.y\"\n%%\ns: a b;";
    insta::assert_snapshot!(scratch.write("g.y", main).lrgen(&["check", "g.y", "-Werror"]).stderr);
    scratch.write("g.y", format!("%nterm item\n{main}"));
    scratch.lrgen(&["check", "g.y", "-Werror,error=hints"]).ok();
}

#[test]
fn each_part_may_have_the_imports_and_attributes_that_it_needs_alone() {
    let part = "%{\n//! A part.\n#![allow(dead_code)]
        use std::{fmt::{self, Write}, rc::Rc};
        pub use std::cell::Cell;
        use std::collections::BTreeSet as Set;
        #[cfg(not(debug_assertions))] use std::mem::swap;
        fn unused(_: &dyn fmt::Debug, _: &mut dyn Write, _: Set<u8>) { swap(&mut 1, &mut 2) }
        %}
        %token <u8> N /[0-9]/
        %%
        e <Rc<Cell<u8>>>: N { Rc::new(Cell::new($1)) };
        %%
        use std::sync::Arc;
        type Shared = Arc<u8>;";
    let main = "%{
        use std::{cell::Cell, fmt, rc::Rc};
        #[cfg(any())] use std::collections::BTreeSet as Set;
        #[cfg(debug_assertions)] use std::mem::swap;
        %}
        %include \"part.y\"
        %%
        top <Rc<Cell<u8>>>: e ';';
        %%
        use std::{fmt::Write, sync::Arc};
        fn also_unused(_: &dyn fmt::Debug, _: &mut dyn Write, _: Arc<u8>) {}";
    let body = r#"assert_eq!(*parse("7;").unwrap(), Cell::new(7));"#;
    Scratch::new().write("part.y", part).try_parser(main, &[], body);
}
