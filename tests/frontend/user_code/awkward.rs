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
    check_everywhere("", grammar);
}

/// gen sees neither the macros nor the types, so it cannot know which macro has a value.
#[test]
fn the_value_of_an_outside_macro_is_coerced_to_an_outside_alias() {
    let root = r#"
        use std::{fmt::Debug, rc::Rc};
        macro_rules! same { ($value:expr) => { $value } }
        macro_rules! note { ($value:expr) => {{ let _ = &$value; }} }
        type Thrown = std::thread::Result<u8>;
        type Maybe = Option<Box<dyn Debug>>;
        type Nested = Result<Vec<(Rc<dyn Debug>, String)>, Box<dyn std::error::Error>>;
        type Mixed = (u8, &'static [u8], [fn(u8) -> u8; 1]);"#;
    let grammar = r#"
        %token <u8> N /[0-9]/
        %%
        top <String>
            : 'a' thrown { format!("{:?}", $2.map_err(|it| it.downcast::<u8>().unwrap())) }
            | '(' top ')' { $2 }
            | 'b' maybe { format!("{:?}", $2) }
            | 'c' nested { format!("{:?}", $2) }
            | 'd' mixed { format!("{:?}", ($2.0, $2.1, $2.2[0](1))) } ;
        thrown <crate::Thrown>: ok N { same!(Err(Box::new($2))) } | ok '.' { note!($1) } ;
        ok <crate::Thrown>: %empty { Ok(1) } ;
        maybe <crate::Maybe>: none N { same!(Some(Box::new($2))) } | none '.' { note!($1) } ;
        none <crate::Maybe>: %empty { None } ;
        nested <crate::Nested>
            : empty N { same!(Ok(vec![(std::rc::Rc::new($2), "x".into())])) }
            | empty '.' { same!(Err(Box::new(std::fmt::Error))) } ;
        empty <crate::Nested>: %empty { Ok(Vec::new()) } ;
        mixed <crate::Mixed>: zero N { same!(($2, b"a", [|n| n + 1])) } ;
        zero <crate::Mixed>: %empty { (0, b"", [|n| n]) } ;
        %%
        pub fn check() {
            for (text, value) in [
                ("a7", "Err(7)"), ("a.", "Ok(1)"), ("b7", "Some(7)"), ("b.", "None"),
                ("c7", "Ok([(7, \"x\")])"), ("c.", "Err(Error)"), ("d7", "(7, [97], 2)"),
            ] {
                assert_eq!(parse(text).unwrap(), value);
            }
        }"#;
    check_everywhere(root, grammar);
}

#[test]
fn an_imported_constant_may_have_the_name_of_an_argument() {
    const NAMES: [&str; 6] = ["input", "tokens", "token", "reader", "replaced", "inserted"];
    let constants = NAMES.map(|name| format!("pub const {name}: u8 = 1;")).concat();
    let (scratch, mut modules) = (Scratch::new(), String::new());
    scratch.write("constants.rs", &constants);
    let by_name = format!("use crate::constants::{{{}}};", NAMES.join(", "));
    let renamed =
        format!("use core::u8::{{{}}};", NAMES.map(|name| format!("MAX as {name}")).join(", "));
    let ways = [
        "use crate::constants::*;",
        &by_name,
        &renamed,
        "#[cfg(all())] ::core::include!(\"constants.rs\");",
    ];
    for (index, flag) in ALL_AND_CODE.iter().cycle().take(2 * ALL_AND_CODE.len()).enumerate() {
        // Streams have `reader`, and trees have `replaced` and `inserted`.
        let setting = if index < ALL_AND_CODE.len() { "%option stream" } else { "%tree" };
        let import = ways[index % ways.len()];
        let rules = "%token N /[0-9]/ %% s: N | '(' s ')' { let _: u8 = input + tokens; };";
        scratch.write("g.y", format!("%{{\n{import}\n%}}\n{setting} {rules}"));
        scratch.lrgen(&["g.y", flag, "-o", &format!("p{index}.rs")]).ok();
        modules += &format!("mod p{index};\n");
    }
    // The first value of a field can still use the lexer's input.
    let scanner = "%{\nuse std::fmt::*;\n%}\n%field { size: usize = input.len() }\n%%\na ;\n";
    scratch.write("s.l", scanner).lrgen(&["s.l"]).ok();
    scratch.write("all.rs", format!("#![allow(warnings)]\nmod constants;\nmod s;\n{modules}"));
    for profile in PROFILES {
        let flags = ["--edition=2024", "--crate-type=lib", "--emit=metadata", profile, "all.rs"];
        scratch.run("rustc", &flags, "").ok();
    }
}

/// Runs the grammar's own `check` under each engine and profile. `root` stands at the crate's root.
#[track_caller]
fn check_everywhere(root: &str, grammar: &str) {
    let scratch = Scratch::new();
    scratch.write("g.y", grammar);
    for (index, flag) in ALL_AND_CODE.iter().enumerate() {
        scratch.lrgen(&["g.y", flag, "-Werror", "-o", &format!("p{index}.rs")]).ok();
    }
    for profile in PROFILES {
        let (mut modules, mut calls) = (format!("{root}\n"), String::new());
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
    (
        ALL_AND_CODE,
        r#"%{@@%} %option stream %token <f64> N /[0-9]/ %% s: N+ ';' { yyreport("a"); };"#,
    ),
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
