//! The user's code shares a module with the generated code, and neither may disturb the other.

use crate::support::Scratch;
use std::collections::BTreeSet;

const LR: &[&str] = &["-Dlr.states=auto", "-Dlr.states=tables", "--algorithm=glr"];
const ALL: &[&str] = &[LR[0], LR[1], LR[2], "--algorithm=ll1"];
const ALL_AND_CODE: &[&str] = &[LR[0], LR[1], LR[2], "--algorithm=ll1", "-Dlr.states=code"];

/// Only a build without debug assertions compiles the states as code by default.
const PROFILES: [&str; 2] = ["-Cdebug-assertions=on", "-Cdebug-assertions=off"];

/// Whether `profile` has anything to show about `code` that the first profile has not.
fn is_needed(profile: &str, code: &str) -> bool {
    profile == PROFILES[0] || code.contains("debug_assertions)")
}

#[test]
fn globs_short_constants_and_macros_work_under_every_engine() {
    let grammar = r#"
        %{
        #[allow(dead_code)]
        mod hand { pub enum Token {} pub enum ParseErrorKind {} pub enum Sign {} }
        #[allow(unused_imports)]
        use hand::*;
        enum Sign { Minus = -1 }
        #[allow(non_upper_case_globals)]
        mod short { pub const m: i64 = 10; pub const value: i64 = 100; pub const v1: i64 = 1000; }
        use short::*;
        macro_rules! fail { ($e:expr) => { Err(Box::new($e)) } }
        macro_rules! ignore { ($e:expr) => { assert!($e > 0) } }
        %}
        %token <i64> N /[0-9]+/
        %skip / /
        %type <std::thread::Result<i64>> top
        %type <i64> e
        %%
        top: sum '!' { fail!("no") } | '=' sum { $2 };
        sum <std::thread::Result<i64>>: e+ { Ok($1.iter().sum()) };
        e: N { ignore!($1) } | '(' e ')' { $2 * m + value + v1 } | '-' e { use Sign::*; $2 * Minus as i64 };
        %%
        pub fn check() {
            use {ParseErrorKind::Syntax, Token::*, TokenKind::EndOfInput};
            assert_eq!(parse("= 1 -(2)").unwrap().unwrap(), -1119);
            assert!(parse_tokens([N(7), Bang]).unwrap().is_err());
            let error = parse("=").unwrap_err();
            assert!(error.kind() == Syntax && !error.expected().contains(&EndOfInput));
        }"#;
    let scratch = Scratch::new();
    scratch.write("g.y", grammar);
    for (index, flag) in ALL_AND_CODE.iter().enumerate() {
        scratch.lrgen(&["g.y", flag, "-Werror", "-o", &format!("p{index}.rs")]).ok();
    }
    for profile in PROFILES {
        let (mut modules, mut calls) = (String::new(), String::new());
        for index in 0..ALL_AND_CODE.len() {
            if is_needed(profile, &scratch.read(&format!("p{index}.rs"))) {
                modules += &format!("mod p{index};\n");
                calls += &format!("p{index}::check();\n");
            }
        }
        scratch.write("main.rs", format!("{modules}fn main() {{\n{calls}}}"));
        scratch.run("rustc", &["--edition=2024", "-Dwarnings", profile, "main.rs"], "").ok();
        scratch.run(scratch.path.join("main"), &[], "").ok();
    }
}

/// Between them these have every part of the backend. `@@` marks the place of the user's items.
const GRAMMARS: [(&[&str], &str); 10] = [
    (
        ALL_AND_CODE,
        r#"%{@@%} %token <u8> N /[0-9]/ %token <&'input str> W /[a-z]+/ %inline op
        %parse-param { uz: &mut u8 } %initial-action { *uz = 0; }
        %% s <u8>: N { *uz = $1; } op t* trailing_list(',', W) ';' r { yyreport("a"); @$ = @3; $7 };
        op: '+' { let _ = @1; } | '-';
        t <u8>: '(' s ')' { u8::try_from(1)? + $2 };
        r <u8>: N r { ::core::assert!($1 > $2) } | '.' { 0 };"#,
    ),
    (
        ALL,
        r#"%{@@%} %debug %token <u8> N /[0-9]/ %token W /[a-z]+/ %contextual "if"
        %% s <u8>: N u trailing_list(',', W) "if"? { $$ = $1; YYACCEPT; }; u: '.' { let _ = ($<u8>0, @0); };"#,
    ),
    (
        ALL,
        "%{@@%} %tree %skip C /#/ %token W /[a-z]+/ %% s: trailing_list(',', W) t %as A; t: ';';",
    ),
    (
        LR,
        "%{@@%} %define parse.recovery repair %token <u8> N /[0-9]/ %missing N { 0 }
        %% s <u8>: N | '(' s ')' { $2 } | error { 0 };",
    ),
    (
        ALL,
        "%{@@%} %error-type { ParseError } %token-type { u8 } %token <u8> A %is { $$ @ 1.. }
        %% s <u8>: A | A2 s { $2 }; %token A2 %is { 0 };",
    ),
    (&["-Wnone"], "%{@@%} %glr-parser %token <u8> N %% s <u8>: N | s s %merge <u8::max>;"),
    (ALL, r#"%{@@%} %option stream %token <f64> N /[0-9]/ %% s: N+ { yyreport("a"); };"#),
    (ALL_AND_CODE, "%{@@%} %lexer \"s.l\" %token <u8> N %% s: N | '(' s ')';"),
    (
        ALL,
        r#"%{@@%} %layout NL IN OUT %brackets '(' ')' %skip / / %skip %nested "/*" "*/"
        %% s: '(' ')' NL | ':' NL IN s OUT;"#,
    ),
    (&["-Wnone"], "%{@@%} %token <u8> N %% s <u8>: N ##;"),
];

const SCANNER: &str =
    "%x A\n%%\n[0-9] { yymore(); BEGIN(A); return N; }\n<A>a/b+ { yyless(0); REJECT; }
<A><<EOF>> { yyterminate(); }\n^[()] return yytext[0];\n";

const SCANNERS: [&str; 3] = [
    "%option main\n%{@@%}\n%%\na return A;\n. return yytext[0];\n",
    "%option main\n%{@@%}\n%token <&'input str> A\n%token <::core::num::NonZeroU8> B\n%%\na return A;\nb return B;\n",
    "%{@@%}\n%%\na { unput('b'); }\n",
];

/// A `static` cannot be shadowed, so rustc refuses any local, argument or pattern of its name.
#[test]
fn any_name_without_the_prefix_yy_is_free_for_the_user() {
    let scratch = Scratch::new();
    scratch.write("s.l", SCANNER);
    // So many rules get a table of actions in the place of a `match`.
    let many = String::from_iter((0..310).map(|n| format!("| \"k{n}\" N N s {{ $2 + $3 + $4 }}")));
    let grammars =
        GRAMMARS.iter().flat_map(|(flags, text)| flags.iter().map(move |it| ("y", *it, *text)));
    let mut files = Vec::new();
    for (kind, flag, text) in grammars.chain(SCANNERS.map(|it| ("l", "-Wnone", it))) {
        let (input, output) = (format!("g.{kind}"), format!("g{}.rs", files.len()));
        let generate = |items: &str| {
            scratch.write(&input, text.replace("##", &many).replace("@@", &format!("\n{items}\n")));
            scratch.lrgen(&[&input, flag, "-o", &output]).ok();
            scratch.read(&output)
        };
        // Different flags often give the very same file.
        let code = generate(&items_named_as_in(&generate("")));
        if !files.contains(&code) {
            files.push(code);
        }
    }
    for profile in PROFILES {
        let needed = files.iter().enumerate().filter(|(_, code)| is_needed(profile, code));
        let modules = String::from_iter(needed.map(|(index, _)| format!("mod g{index};\n")));
        let mut root = format!("#![allow(warnings)]\n{modules}");
        if profile == PROFILES[0] {
            // `%option main` makes a lexer read its input piece by piece, but takes nothing from it.
            let lexer = format!("g{}::Lexer", files.len() - SCANNERS.len());
            root += &format!("fn is_shared<T: Send + Sync>() {{ is_shared::<{lexer}>() }}");
        }
        scratch.write("all.rs", root);
        let flags = ["--edition=2024", "--crate-type=lib", "--emit=metadata", profile, "all.rs"];
        scratch.run("rustc", &flags, "").ok();
    }
}

/// A static and a macro for each word of `code` that gen does not claim, and the prelude's types.
fn items_named_as_in(code: &str) -> String {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    let is_free = |word: &&str| {
        word.starts_with(|c: char| c.is_ascii_lowercase())
            && !["yy", "parse"].iter().any(|prefix| word.starts_with(prefix))
            && !["uz", "main", "set_trace", "self", "super", "crate", "macro_rules"].contains(word)
    };
    let mut items = String::new();
    for word in BTreeSet::from_iter(words.filter(is_free)) {
        let raw =
            if syn::parse_str::<syn::Ident>(word).is_ok() && word != "gen" { "" } else { "r#" };
        items += &format!("static {raw}{word}: () = ();\n");
        items += &format!("macro_rules! {raw}{word} {{ (never) => {{}} }}\n");
    }
    let types = "Option Some None Result Ok Err Vec Box String Default Clone Copy Iterator IntoIterator \
                 From Into AsRef Send PartialEq";
    items += "mod core {} mod std {} mod alloc {}\n";
    items + &String::from_iter(types.split_whitespace().map(|name| format!("struct {name};\n")))
}
