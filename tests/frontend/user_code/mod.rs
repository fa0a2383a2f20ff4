//! What gen makes of the code in a grammar: its language, and whether an action has a value.

mod awkward;

use crate::support::Scratch;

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
    Scratch::new().try_parser(grammar, &["-Werror,error=hints"], body);
}

#[test]
fn rustc_decides_whether_a_macro_call_has_a_value() {
    let grammar = r#"
        %{
        use std::fmt::Debug;
        macro_rules! print { ($text:expr) => { $text + "!" } }
        macro_rules! note { ($($any:tt)*) => { drop(String::new()) } }
        macro_rules! same { ($value:expr) => { $value } }
        %}
        %token <String> W /[a-z]+/
        %%
        top <String>: '1' a { $2 } | '2' b { $2 } | '3' c { $2 } | '4' d { $2 } | '5' e { $2 }
            | '6' f { format!("{:?}", $2) } | '7' g { $2 } ;
        a <String>: W { println!("{}", $1) } ;
        b <String>: W { print!($1) } ;
        c <String>: W { $1.push('c'); note!() } ;
        d <String>: W { same!($1.chars().rev().collect()) } ;
        e <String>: W { assert!($1.parse::<u8>().is_err()) } | W W { todo!() } ;
        f <Option<Box<dyn Debug>>>: none W { same!(Some(Box::new($2))) } ;
        none <Option<Box<dyn Debug>>>: %empty { None } ;
        g <String>: W { same!($1.parse::<u8>()?.to_string()) } ;"#;
    let body = r#"
        let values = ["1ab", "2ab", "3ab", "4ab", "5ab", "6ab"].map(|text| parse(text).unwrap());
        assert_eq!(values, ["ab", "ab!", "abc", "ba", "ab", "Some(\"ab\")"]);
        assert!(parse("7ab").is_err());"#;
    assert_eq!(Scratch::new().try_parser(grammar, &["-Werror,error=hints"], body).stdout, "ab\n");
}

#[test]
fn no_name_decides_the_language() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%token <u8> N\n%type <u8> e\n%%\ne: N { sizeof(printf($1)) };");
    scratch.lrgen(&["g.y", "-Werror,error=hints"]).ok();
    let leftovers = "%language \"c\" %lex-param {void *p} %destructor { free($$->p); } <f64>";
    scratch.write("g.y", format!("{leftovers}\n%token <f64> N\n%%\ne: N {{ f($1); }};"));
    scratch.lrgen(&["g.y", "-Werror,error=hints"]).ok();
    let rules = "%%\ne: N { /* see src/*.c */ } | N N { use(2 */* twice */ 3); };";
    for declarations in [
        "%union { int i32; }\n%token <i32> N",
        "%{\n#include <stdio.h>\ntypedef int fn; fn f64;\n%}\n%token <f64> N",
        "%language \"c\"\n%token <usize> N",
    ] {
        scratch.write("g.y", format!("{declarations}\n{rules}"));
        let report =
            scratch.lrgen(&["check", "g.y", "-Werror,error=hints", "-v", "--report-file=-"]).ok();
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

#[test]
fn a_grammar_may_ignore_case() {
    let scratch = Scratch::new();
    let grammar = r#"
        %option case-insensitive
        %token <&str> NAME /[a-z]+/ HEX /(?-i)0x[0-9a-f]/
        %skip / +/
        %%
        s <&str>: "select" NAME 'é' { $2 } | HEX;"#;
    let body = r#"
        assert_eq!(parse("SeLeCt Name É").unwrap(), "Name");
        assert!(parse("0xa").is_ok() && parse("0XA").is_err() && parse("ſelect a é").is_err());"#;
    scratch.try_parser(grammar, &["-Werror,error=hints"], body);
    scratch
        .lrgen_with_input(&["parse", "parser.y", "-i", "-Werror,error=hints"], "SELECT A é")
        .ok();

    scratch.write("s.l", "%%\nif return IF;\n");
    scratch.write("g.y", "%option case-insensitive\n%lexer \"s.l\"\n%token IF\n%%\ns: IF;");
    scratch.lrgen_with_input(&["parse", "g.y", "-Werror,error=hints"], "If").ok();
    for (text, flag, message) in [
        ("%skip / /\n%%\ns: 'a';", "-i", "`-i` has no effect"),
        ("%option case-insensitive\n%%\ns: 'a';", "-Wall", "the grammar has no lexer"),
    ] {
        let warning = scratch
            .write("g.y", text)
            .lrgen(&["check", "g.y", flag, "-Werror,error=hints"])
            .failed();
        assert!(warning.contains(message), "{warning}");
    }
}

#[test]
fn a_label_can_be_a_field_in_the_short_form() {
    let grammar = r#"
        %token <u8> N /[0-9]/
        %%
        s <Vec<Item>>: N[a] N[b] {
            let one = if $a == ZERO { $b } else { (|| -> Byte { $a })() };
            let two = match $a { n if n > ZERO => Item::One { $a }, _ => Item::One { a: $b } };
            let three = if let Item::One { a: ZERO } = ONE { $b } else { one };
            vec![Item::Two { $b, /* and */ $a, }, Item::Two { a: one, $b }, two, Item::One { a: three }]
        } ;
        %%
        #[derive(Debug, PartialEq)]
        pub enum Item { One { a: u8 }, Two { a: u8, b: u8 } }
        type Byte = u8;
        const ZERO: u8 = 0;
        const ONE: Item = Item::One { a: 1 };"#;
    let body = "use Item::*;
        assert_eq!(parse(\"12\").unwrap(), [Two { a: 1, b: 2 }, Two { a: 1, b: 2 }, One { a: 1 }, One { a: 1 }]);
        assert_eq!(parse(\"02\").unwrap(), [Two { a: 0, b: 2 }, Two { a: 2, b: 2 }, One { a: 2 }, One { a: 2 }]);";
    Scratch::new().try_parser(grammar, &["-Werror,error=hints"], body);
}
