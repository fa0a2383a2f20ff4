//! The generated file as a person and the tools meet it: its size, its order and its labels.

use crate::support::{Scratch, repo};

#[test]
fn the_file_is_the_same_wherever_the_project_lies() {
    let scratch = Scratch::new();
    let grammar = "%{\nuse std::fmt;\n%}\n%%\ns: 'a'\n  { let odd = \"}\";\n    work(odd) };\n%%\nfn work(_: &str) {}";
    let mut files = Vec::new();
    for project in ["a b", "c/d"] {
        scratch.write(&format!("{project}/é.y"), grammar).write(&format!("{project}/src/p.rs"), "");
        let absolute = scratch.path.join(project).join("é.y");
        scratch.lrgen(&[absolute.to_str().unwrap(), "-o", &format!("{project}/src/p.rs")]).ok();
        files.push(scratch.read(&format!("{project}/src/p.rs")));
    }
    assert_eq!(files[0], files[1]);
    for line in [
        "use std::fmt; // é.y:2\n",
        "{ let odd = \"}\"; // é.y:6\n",
        "work(odd) }; // é.y:7\n",
        "fn work(_: &str) {} // é.y:9\n",
        "// file \"../é.y\"\n",
    ] {
        assert!(files[0].contains(line), "{line}");
    }
    assert!(!files[0].contains("unsafe"));
}

#[test]
fn a_small_grammar_gives_a_small_file_with_the_machinery_last() {
    let scratch = Scratch::new();
    scratch.write("s.y", "%token A B\n%%\ns: A B { work() };\n%%\nfn work() {}");
    let code = scratch.lrgen(&["s.y", "-o", "-"]).ok();
    assert!(code.len() <= 60_000, "{}", code.len());
    let landmarks = [
        "pub fn parse_tokens",
        "pub struct Parser",
        "{ work() }",
        "fn work",
        "fn yy_reduce",
        "mod yy_runtime {",
    ];
    let places = landmarks.map(|text| code.find(text).unwrap());
    assert!(places.is_sorted(), "{places:?}");
    assert!(code[places[4]..].contains("// s: A B\n"));
    assert!(!code[places[4]..].contains("#[allow"));
}

/// Each grammar needs another part of the runtime, and must compile without the rest.
#[test]
#[ignore = "slow"]
fn every_choice_of_the_runtime_compiles() {
    let scratch = Scratch::new();
    let chain: String = (0..310).map(|n| format!("| K{n} s {{ f({n}) }}")).collect();
    let keywords: String = (0..310).map(|n| format!(" K{n}")).collect();
    let mut root = String::from("fn f(_: u32) {}\n");
    let cases = [
        ("", "s: 'a';"),
        ("%initial-action { Err(\"no\")?; }", "s: 'a' { Err(\"no\")? };"),
        ("", "s: 'a'+ { let _ = @1; };"),
        ("", "s: 'a' { YYACCEPT; };"),
        ("", "s: 'a' | error;"),
        ("%expect 1", "s: 'a' | s s;"),
        (&format!("%{{ use super::f; %}} %token {keywords}"), &format!("s: 'a' {chain};")),
    ];
    let flags: [&[&str]; 4] = [&[], &["-t"], &["--tree"], &["--algorithm=ll1"]];
    for (case, (declarations, rules)) in cases.iter().enumerate() {
        let glr = if *declarations == "%expect 1" { "%glr-parser" } else { "" };
        scratch.write("g.y", format!("{declarations} {glr}\n%%\n{rules}"));
        let count = [4, 4, 4, 4, 3, 3, 1][case];
        for (variant, flags) in flags[..count].iter().enumerate() {
            let module = format!("g{case}_{variant}");
            scratch.lrgen(&[&["g.y", "-o", &format!("{module}.rs")], *flags].concat()).ok();
            root += &format!("pub mod {module};\n");
        }
    }
    let flags = ["--edition=2024", "-Dwarnings", "--crate-type=lib", "--emit=metadata", "all.rs"];
    scratch.write("all.rs", root).run("rustc", &flags, "").ok();
}

#[test]
fn what_must_stand_at_the_top_of_a_file_still_can() {
    let grammar = r#"%{
        //! The parser.
        #![allow(unused_imports)]
        use std::fmt;
        mod other { pub struct TokenKind; pub struct LexError; pub mod yy {} }
        use other::*;
        %}
        %token <u8> N /[0-9]/
        %type <u8> s
        %%
        s: N { crate::twice!($1) };
        %%
        #[macro_export]
        macro_rules! twice { ($n:expr) => { 2 * $n } }"#;
    Scratch::new().try_parser(grammar, &[], r#"assert_eq!(parse("4").unwrap(), 8);"#);
}

#[test]
fn one_byte_order_mark_is_skipped_unless_a_pattern_takes_it() {
    let body = r#"
        assert_eq!(parse("\u{feff}abc").unwrap(), Span { start: 3, end: 6 });
        let error = parse("\u{feff}\u{feff}abc").unwrap_err();
        assert_eq!((error.span().start, error.column()), (3, Some(1)));
        assert_eq!(parse("abc\u{feff}").unwrap_err().span().start, 3);
        assert_eq!(parse("\u{feff}!").unwrap(), Span { start: 0, end: 4 });"#;
    let grammar = r"%token W /[a-z]+|\u{feff}!/ %type <Span> s %% s: W { @1 };";
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
#[ignore = "needs rustfmt and rustdoc"]
fn rustfmt_leaves_the_file_alone_and_rustdoc_shows_the_users_types() {
    let scratch = Scratch::new();
    for (name, algorithm) in
        [("calc", "lalr"), ("json", "ll1"), ("lua", "lalr"), ("c-ambiguity", "glr")]
    {
        let grammar = repo(&format!("grammars/{name}.y"));
        let file = format!("{name}.rs");
        scratch.lrgen(&[grammar.to_str().unwrap(), "--algorithm", algorithm, "-o", &file]).ok();
        scratch.run("rustfmt", &["--edition=2024", "--check", &file], "").ok();
    }
    let untidy = "%{ use  std::rc::Rc;use std::fmt;   // why\n\n\n\n   /* b */ #[macro_export]\nmacro_rules! m{()=>{}}  %}
        %% s: 'a' { f( ) }; %%\n  const  A:u8=if true{1}else{2};fn f( ){ }\n\n\n    // the end  ";
    scratch.write("untidy.y", untidy).lrgen(&["untidy.y"]).ok();
    scratch.run("rustfmt", &["--edition=2024", "--check", "untidy.rs"], "").ok();
    scratch.run("rustdoc", &["--edition=2024", "-Dwarnings", "json.rs"], "").ok();
    for (function, result) in [
        ("parse", "Result&lt;Json&lt;'input&gt;, ParseError&gt;"),
        ("parse_recovering", "(Option&lt;Json&lt;'input&gt;&gt;, Vec&lt;ParseError&gt;)"),
    ] {
        let page = scratch.read(&format!("doc/json/fn.{function}.html"));
        let text: String =
            page.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
        assert!(text.contains(result), "{text}");
    }
}
