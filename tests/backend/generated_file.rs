//! The generated file as a piece of Rust: where it compiles, and what it calls things.

use crate::support::{Scratch, repo};

const NO_STD: &str = r#"
%token <u32> N /[0-9]+/
%token <String> W /[a-z]+/
%skip / +/
%type <Vec<u32>> list
%%
list: N* W? { let _ = @2; $1 } | error { YYABORT; };
"#;

/// These two are `no_std` too.
const OWN_TYPES: &str = r"
%generics { 'a, N: From<u8> + 'a }
%error-type { ParseError }
%token-type { Option<u8> }
%parse-param { owned: String }
%token <N> A %is { Some(byte) => byte.into() }
%%
s <N>: A { if owned.is_empty() { parse_tokens::<u8>([None], 'a'.into())?; } $1 };
";
const CONTEXTUAL: &str = r#"%token W /[a-z]+/ %contextual "if" %% s: "if" W { yyreport("no") };"#;

/// The file as a module, under `include!` and as a crate root, with nothing of it used.
fn compile_everywhere(compiler: &str) {
    let scratch = Scratch::new();
    scratch.write("no_std.y", NO_STD).lrgen(&["no_std.y"]).ok();
    scratch.lrgen(&["no_std.y", "--tree", "-o", "tree.rs"]).ok();
    scratch.write("empty.y", "%% s: ;").lrgen(&["empty.y", "-t"]).ok();
    scratch.write("own.y", OWN_TYPES).lrgen(&["own.y"]).ok();
    scratch.write("soft.y", CONTEXTUAL).lrgen(&["soft.y"]).ok();
    for name in ["calc", "json"] {
        scratch
            .lrgen(&[
                repo(&format!("grammars/{name}.y")).to_str().unwrap(),
                "-o",
                &format!("{name}.rs"),
            ])
            .ok();
    }
    scratch.write(
        "bare.rs",
        "#![no_std]\n#![forbid(unsafe_code)]\nmod no_std;\npub mod tree;\npub mod own;\nmod soft;",
    );
    scratch.write("modules.rs", "mod calc;\npub mod json;\nmod empty;");
    scratch.write(
        "included.rs",
        "include!(\"calc.rs\");\npub mod inner {\n    include!(\"json.rs\");\n}",
    );
    for edition in ["--edition=2021", "--edition=2024"] {
        for root in ["bare.rs", "modules.rs", "included.rs", "json.rs"] {
            scratch
                .run(
                    compiler,
                    &[edition, "-Dwarnings", "--crate-type=lib", "--emit=metadata", root],
                    "",
                )
                .ok();
        }
    }
}

#[test]
fn compiles_without_a_warning_in_every_setting() {
    compile_everywhere("rustc");
}

#[test]
#[ignore = "needs clippy"]
fn draws_no_warning_from_clippy() {
    compile_everywhere("clippy-driver");
}

#[test]
fn the_projects_grammars_work() {
    let scratch = Scratch::new();
    let grammar = |name: &str| std::fs::read_to_string(repo(name)).unwrap();
    let body = r#"
        let vars = &mut Default::default();
        assert_eq!(parse("let r = 2 ^ 3 ^ 2 - -1", vars).unwrap(), 513.0);
        assert_eq!(parse("(r - 13) / 10 * 2", vars).unwrap(), 100.0);
        assert_eq!(parse("1 + q", vars).unwrap_err().to_string(), "1:5: unknown name `q`");
        assert_eq!(parse_tokens([Token::NUM(1.0), Token::Minus, Token::NAME("r")], vars).unwrap(), -512.0);"#;
    scratch.try_parser(&grammar("grammars/calc.y"), &[], body);
    let body = r#"
        let items = vec![Json::Bool(true), Json::Array(vec![]), Json::String("\"/é".into())];
        assert_eq!(parse(r"[true, [], 0]".replace('0', "\"\\\"\\/\\u00e9\"").as_str()).unwrap(), Json::Array(items));
        for bad in ["", "[1,]", "01", "{1: 2}", "\"\\ud800\"", "\"\n\""] {
            assert!(parse(bad).is_err(), "{bad}");
        }
        assert_eq!(parse(&"[".repeat(1_000_000)).unwrap_err().kind(), ParseErrorKind::TooDeep);"#;
    scratch.try_parser(&grammar("grammars/json.y"), &[], body);
}

#[test]
fn any_name_compiles_and_stays_distinct() {
    let grammar = r#"
        %{
        #[derive(Debug, PartialEq)] pub struct Result(pub u8);
        pub struct State; pub struct Option; pub struct Ok; pub struct Some; pub struct Error; pub struct I;
        %}
        %token type self Self gen Option a-b a.b a_b EndOfInput Plus
        %token <State> kind
        %token ODD "*/ \" \\ <b> \n `«x»"
        %parse-param { input: u8 } { tokens: &mut Option } { token: (Ok, Some, Error, I) }
        %type <Result> Token list
        %%
        Token: type self Self gen Option a-b a.b a_b EndOfInput Plus '+' "list" ODD kind list { $list };
        list: %empty { let _ = (&tokens, &token.0); Result(input) };"#;
    let body = r#"
        let tokens = {
            use Token::*;
            [r#type, self_, Self_, r#gen, Option, a_b_, a_b__, a_b, EndOfInput_, Plus, Plus_, List, ODD, kind(State)]
        };
        let names: Vec<_> = tokens.iter().map(|token| token.kind().name()).collect();
        assert_eq!(names[..12].join(" "), "type self Self gen Option a-b a.b a_b EndOfInput Plus '+' \"list\"");
        assert!(names[12].contains("*/ \\\" \\\\ <b> \\n `«x»"), "{}", names[12]);
        assert_eq!(parse_tokens(tokens, 7, &mut parser::Option, (Ok, Some, Error, I)).unwrap(), Result(7));"#;
    for algorithm in ["lalr", "ll1"] {
        Scratch::new().try_parser(grammar, &["--algorithm", algorithm], body);
    }
}

#[test]
fn what_cannot_compile_is_refused_at_its_place() {
    let scratch = Scratch::new();
    for (declarations, action, message) in [
        ("%{ use crate::ast::{Expr, Span}; %}", "", "its own `Span`\n  ┌─ g.y:1:27"),
        ("%code { pub struct Lexer; }", "", "its own `Lexer`"),
        ("%{ fn parse() {} %}", "", "its own `parse`"),
        ("", "yyerror(\"no\");", "no `yyerror`"),
        ("%parse-param { f: &mut impl FnMut() }", "", "`impl Trait`"),
        ("%type <node *> s", "$$ = 0;", "--tree"),
        ("%define api.value.type {long int}", "$$ = 1;", "--tree"),
    ] {
        scratch.write("g.y", format!("{declarations}\n%skip / /\n%%\ns: 'a' {{ {action} }};"));
        let error = scratch.lrgen(&["g.y"]).failed();
        assert!(error.contains(message), "{error}");
        scratch.lrgen(&["g.y", "--tree"]).ok();
    }
    let grammar = r#"
        %{ #[allow(non_camel_case_types)] type double = f64; use std::ops::Range as Place; %}
        %type <double> s
        %skip / /
        %%
        s: 'a' { yyerror("yychar", 0..1) };
        %%
        fn yyerror(_: &str, _: Place<u8>) -> double { struct Span(f64); Span(1.0).0 }"#;
    scratch.try_parser(grammar, &[], r#"assert_eq!(parse("a").unwrap(), 1.0);"#);
}

#[test]
fn a_grammar_and_its_scanner_may_import_the_same_names() {
    let scanner = "%{
use std::{collections::{BTreeSet, HashMap as Map}, rc::Rc};
use std::cmp::*;
%}
%%
[a-z] { seen.insert(max(yyleng, *Rc::new(Map::<u8, u8>::new().len()))); return W; }
";
    let grammar = r#"
        %{ use std::collections::{BTreeSet, HashMap as Map}; use std::cmp::*; %}
        %lexer "s.l"
        %parse-param { seen: &mut BTreeSet<usize> }
        %token W
        %type <Map<u8, Ordering>> s
        %%
        s: W { Map::new() };"#;
    let body = r#"assert!(parse("a", &mut Default::default()).unwrap().is_empty());"#;
    Scratch::new().write("s.l", scanner).try_parser(grammar, &[], body);
}

#[test]
fn tokens_have_the_traits_that_their_values_have() {
    let grammar =
        "%token <String> S %token <&'input str> R %token <fn(&str) -> u8> F %% s: S R F 'x';";
    let body = r#"
        let token = Token::S("a".into());
        assert!(token.clone() == token && token != Token::S("b".into()) && token != Token::X);
        assert_eq!(format!("{:?}", [token, Token::X]), "[S(\"a\"), X]");"#;
    Scratch::new().try_parser(grammar, &[], body);
}

#[test]
#[ignore = "needs the corpus"]
fn the_corpus_compiles() {
    let corpus = crate::support::corpus::folder();
    let scratch = Scratch::new();
    let mut root = String::new();
    for name in ["awk", "jq", "nix", "p4", "postgres", "swig", "thrift", "yara"] {
        let grammar = corpus.join(format!("{name}.y"));
        scratch.lrgen(&[grammar.to_str().unwrap(), "-o", &format!("{name}.rs")]).ok();
        root += &format!("mod {name};\n");
    }
    scratch.lrgen(&[corpus.join("postgres.y").to_str().unwrap(), "--tree", "-o", "tree.rs"]).ok();
    root += r#"mod tree;
        fn main() {
            use postgres::Token::*;
            assert!(postgres::parse_tokens([SELECT, Star, FROM, IDENT, WHERE, ABORT_P, Less, ICONST]).is_ok());
            assert_eq!(postgres::parse_tokens([SELECT, ICONST, Less, ICONST, Less]).unwrap_err().span().start, 4);
            println!("{}", tree::parse_tokens([tree::Token::COMMIT]).unwrap());
        }"#;
    assert!(scratch.compile_and_run(&root).contains("(TransactionStmt COMMIT (opt_transaction)"));
}

/// Large grammars have overlapping rows and a table of actions, where small ones have a `match`.
#[test]
fn a_large_grammar_runs_the_same_actions() {
    let keywords: String = (0..320)
        .map(|n| format!("| K{n} W W list {{ $4.push(&$2[..1]); *sum += {n}; $4 }}\n"))
        .collect();
    let tokens: String = (0..320).map(|n| format!(" K{n} \"{n}\"")).collect();
    let grammar = format!(
        r#"%parse-param {{ sum: &mut u32 }}
        %initial-action {{ *sum = 1; }}
        %token {tokens}
        %token <&'input str> W /[a-z]+/
        %skip / /
        %type <Vec<&'input str>> list
        %%
        list: %empty {{ Vec::new() }} | error '.' {{ vec!["error"] }} | '?' {{ Err(format!("at {{}}", @1.start))? }} {keywords};"#
    );
    let body = r#"
        let mut sum = 0;
        assert_eq!((parse("319 ab c 7 de f", &mut sum).unwrap(), sum), (vec!["d", "a"], 327));
        let (value, errors) = parse_recovering("5 a b 6 c 7 .", &mut sum);
        assert_eq!((value.unwrap(), errors[0].expected()), (vec!["error", "a"], &[TokenKind::W][..]));
        assert_eq!(parse("0 a b ?", &mut sum).unwrap_err().to_string(), "1:7: at 6");"#;
    let scratch = Scratch::new();
    scratch.try_parser(&grammar, &[], body);
    assert!(
        scratch.read("parser.rs").contains("YyEffects")
            && !scratch.read("parser.rs").contains("YY_TEMPLATES: [u16; 0]")
    );
}

#[test]
fn a_chain_of_rules_longer_than_the_tables_skip_passes_its_value_on() {
    let names: String = (0..=100).map(|n| format!(" a{n}")).collect();
    let rule = |n: u32| {
        format!(
            "a{n}: a{}{};\n",
            n + 1,
            if n < 45 { format!(" | a{n} \"{n}\" {{ $1 + {n} }}") } else { String::new() }
        )
    };
    let rules: String = (0..100).map(rule).collect();
    let grammar =
        format!("%token <u32> N /n/ {{ 7 }}\n%skip / /\n%type <u32>{names}\n%%\n{rules}a100: N;");
    Scratch::new().try_parser(
        &grammar,
        &[],
        r#"assert_eq!(["n", "n 44 3"].map(|text| parse(text).unwrap()), [7, 54]);"#,
    );
}
