//! Lexers generated from `.l` files, compiled and run.

use crate::support::{Scratch, random::Random};

/// Uses every macro, and names that a generated file must leave to the user.
const ACTIONS: &str = r##"
%{
pub struct Result;
pub struct Option;
pub struct Some;
pub struct Box;
%}
%option nodefault
%token <f64> NUM
%token <&'input str> NAME type
%token <usize> LINE
%field { indents: alloc::vec::Vec<usize> }
%field { saved: StartCondition = INITIAL }
%field { calls: usize = 0 }
%x TAG
%%
    self.calls += 1;
[0-9]+/\.\. Token::NUM(yytext.parse()?)
[0-9.]+     return Token::NUM(yytext.parse()?);
type        return type;
[a-z]+      {
                let is_long = |text: &str| { if text.len() > 3 { return true; } false };
                fn limit() -> usize { return 3; }
                if is_long(yytext) {
                    yyless(limit());
                    assert_eq!((yytext.len(), yyleng, yyspan.len()), (3, 3, 3));
                }
                return NAME;
            }
"@"         return Token::LINE(yylineno);
"<"         { self.saved = YY_START; yy_push_state(TAG); assert_eq!(yy_top_state(), INITIAL); }
<TAG>[^>]   { yymore(); let _ = "} return BEGIN"; }
<TAG>">"    { BEGIN(self.saved); write!(yyout, "[{yytext}]")?; ECHO; }
^" "+       { self.indents.push(yyleng); return '{'; }
"!"         return Err("no shouting");
")"         { yy_pop_state(); yy_pop_state(); }
[-+→]       { if !YY_AT_BOL() { return yytext[0]; } }
[ \n]       ;
<<EOF>>     { if self.indents.pop().is_none() { yyterminate(); } return DEDENT; }
%%
extern crate alloc;
"##;

const BYTES: &str = r#"
%top{
/// A token.
#[derive(Debug)]
pub enum Token<'a> {
    /// Any text.
    RAW(&'a [u8]),
    /// A number.
    NUM(u8),
}
}
%option bytes debug
%token <u8> NUM
%%
[\x80-\xff]+  return Token::RAW(yytext);
[0-9]+        return NUM;
"#;

#[test]
fn actions_are_rust() {
    let main = r#"
mod actions;
mod bytes;

fn main() {
    let mut lexer = actions::Lexer::new("12..\n type abcde\n  @ <é>→ ! ) ?");
    for (token, span) in &mut lexer {
        println!("{span:?} {:?}", token.map_err(|error| error.to_string()));
    }
    assert!(lexer.next().is_none());
    println!("{} {}", lexer.take_output(), lexer.calls);

    let mut lexer = bytes::Lexer::new(b"a\xff\xfe12\0");
    for (token, _) in &mut lexer {
        match token.unwrap() {
            bytes::Token::RAW(text) => println!("{text:?}"),
            bytes::Token::NUM(number) => println!("{number}"),
        }
    }
    assert_eq!(lexer.take_output(), b"a\0");
    assert!(bytes::Lexer::new(b"256").rewrite().is_err());
    let _ = (actions::Result, actions::Option, actions::Some, actions::Box);
}
"#;
    let scratch = Scratch::new();
    for (name, text) in [("actions.l", ACTIONS), ("bytes.l", BYTES)] {
        assert_eq!(scratch.write(name, text).lrgen(&[name]).stderr, "");
    }
    assert!(scratch.read("actions.rs").contains("// actions.l:18\n"));
    let run = scratch.run(scratch.compile(main), &[], "");
    assert!(
        run.stderr.starts_with("--accepting default rule (\"a\")\n--accepting rule at line 15 (")
    );
    insta::assert_snapshot!(run.ok());
}

/// Checks lexers of each shape as modules of a `no_std` crate, under `include!` and as a crate.
fn check_warnings(compiler: &str) {
    let scratch = Scratch::new();
    let large = "%%\n\\p{L}{700}/a*b+ return A;\n";
    let opaque = "%{\n/// No `Debug`.\npub struct V;\n%}\n%token <V> A\n%%\na+/b+ return Token::A(V);\n\\p{L}+ B\n";
    let stream = format!(
        "%option stream stdout\n{}",
        ACTIONS.replace("&'input str", "alloc::string::String")
    )
    .replace(
        "\n[ \\n] ",
        "\n[#] { if input() == ::core::option::Option::None { unput('x'); REJECT; } }\n[ \\n] ",
    );
    let hooked = "%{\nint n;\n#define YY_USER_ACTION while (n++ < atoi(yytext)) BEGIN(input() % 2);\n%}\n%x S\n%%\n[0-9] A\n";
    let grammar = "%option stream\n%lexer \"words.l\"\n%token A\n%%\ns: A | error;\n";
    scratch.write("words.l", "%%\na A\nb return YYerror;\n");
    for (name, text) in [
        ("actions.l", ACTIONS),
        ("hooked.l", hooked),
        ("reader.y", grammar),
        ("stream.l", &stream),
        ("large.l", large),
        ("opaque.l", opaque),
        ("empty.l", "%%\n"),
    ] {
        scratch.write(name, text).lrgen(&[name]).ok();
    }
    let library = "#![no_std]\n#![forbid(unsafe_code)]\npub mod actions;\npub mod stream;\npub mod hooked;\npub mod reader;\nmod large;\nmod empty;\npub mod inner { include!(\"opaque.rs\"); }";
    scratch.write("lib.rs", library);
    for (root, edition) in [("lib.rs", "2021"), ("lib.rs", "2024"), ("large.rs", "2024")] {
        let flags =
            ["--crate-type=lib", "--emit=metadata", "-Dwarnings", "--edition", edition, root];
        scratch.run(compiler, &flags, "").ok();
    }
}

#[test]
fn lexers_need_no_std_and_draw_no_warning() {
    check_warnings("rustc");
}

#[test]
#[ignore = "needs clippy"]
fn lexers_draw_no_warning_from_clippy() {
    check_warnings("clippy-driver");
}

#[test]
fn option_main_makes_a_filter() {
    let scratch = Scratch::new();
    let scanner =
        "%option main\n%%\ncolour print!(\"color\");\n[0-9]+ { ECHO; write!(yyout, \"#\")?; }\n";
    scratch.write("s.l", scanner).lrgen(&["s.l"]).ok();
    let program = scratch.compile(&scratch.read("s.rs"));
    assert_eq!(scratch.run(program, &[], "é colour 12.\n").ok(), "é color 12#.\n");
}

#[test]
fn the_parser_steers_the_lexer() {
    let grammar = r#"
%lexer "c.l"
%parse-param { types: &mut Vec<String> } { log: &mut Vec<String> }
%token TYPEDEF
%token <&'input str> NAME TYPE
%%
unit: %empty | unit item ';';
item: TYPEDEF NAME   { types.push($2.into()); }
    | TYPE '*' NAME  { log.push(format!("declare {}", $3)); }
    | NAME '*' NAME  { log.push(format!("multiply {}", $3)); };
"#;
    let scanner = r#"%%
typedef  return TYPEDEF;
[a-z]+   if types.iter().any(|name| name == yytext) { return TYPE; } else { return NAME; }
" "
[*;+]    return yytext[0];
"#;
    let main = r#"
mod c;
fn main() {
    for text in ["a * b; typedef a; a * c;", "a + b", "a ? b"] {
        let mut log = Vec::new();
        let outcome = c::parse(text, &mut Vec::new(), &mut log);
        println!("{log:?} {:?}", outcome.map_err(|error| error.to_string()));
    }
}
"#;
    let scratch = Scratch::new();
    assert_eq!(
        scratch
            .write("in/c.y", grammar)
            .write("in/c.l", scanner)
            .lrgen(&["in/c.y", "-o", "c.rs"])
            .stderr,
        ""
    );
    insta::assert_snapshot!(scratch.compile_and_run(main));
}

#[test]
fn a_scanner_in_c_works_as_it_stands() {
    let grammar =
        "%token NUM PRINT\n%%\nline: PRINT '=' | sum;\nsum: NUM | sum '+' NUM { $$ = $1 + $3; };\n";
    let plain = "%{\n#include \"y.tab.h\"\n%}\n%%\n[0-9]+ return NUM;\nprint return PRINT;\n[ \\t] ;\n\\n return 0;\n\
                 . return yytext[0];\n%%\nint yywrap(void) { return 1; }\n";
    let guessed = plain.replace("return NUM;", "{ yylval = atoi(yytext); return NUM; }");
    let scratch = Scratch::new();
    scratch.write("g.y", grammar).write("plain.l", plain).write("guessed.l", guessed);
    scratch.lrgen(&["g.y", "--lexer", "plain.l", "-o", "values.rs"]).ok();
    scratch.lrgen(&["g.y", "--lexer", "guessed.l", "--tree", "-o", "tree.rs"]).ok();
    let main = r#"mod tree; mod values; fn main() {
        assert_eq!(values::parse("1 + 20\nrest").unwrap(), 21);
        assert_eq!(values::parse("print =").unwrap(), 0);
        assert!(tree::parse("1 + 20").is_ok() && tree::parse("1 - 20").is_err());
    }"#;
    scratch.compile_and_run(main);
    let run = scratch
        .lrgen_with_input(&["parse", "g.y", "--lexer", "guessed.l", "--format", "sexp"], "1+2");
    assert_eq!(run.stderr, "");
    assert_eq!(run.ok(), "(line (sum (sum NUM) '+' NUM))\n");
}

/// `gen lex` has none of the fast paths, so it is the measure of them.
#[test]
fn fast_paths_change_no_token() {
    let scanners = [
        ("[ \\n]+ ;", true),
        ("[ \\n] ;\n\"\\n1\" C", true),
        ("[ \\n\\u{a0}]+ ;", true),
        ("[ \\n]+ ;\n\" 1\" C", false),
        ("\" \"[ 1]* ;", false),
        ("\" \"/1 ;\n\\\"[^\"\\0-\\37]*\\\" C", false),
    ];
    let mut random = Random::new(1);
    let pieces =
        [" ", "  ", "\n", "\u{a0}", "1", "09090909090", "/", ":", "\"", "é", "az_", "\x1f", "\x7f"];
    let input = String::from_iter((0..2000).map(|_| *random.pick(&pieces)));
    let scratch = Scratch::new();
    let (mut modules, mut calls, mut expected) = (String::new(), String::new(), String::new());
    for (index, (rules, skips)) in scanners.into_iter().enumerate() {
        let name = format!("s{index}.l");
        scratch.write(&name, format!("%%\n{rules}\n[0-9]+ A\n[a-z_]+ B\n")).lrgen(&[&name]).ok();
        assert_eq!(scratch.read(&format!("s{index}.rs")).contains("skip_blanks"), skips, "{rules}");
        for line in scratch.lrgen_with_input(&["lex", &name], &input).ok().lines() {
            expected += &(Vec::from_iter(line.split('\t').take(3)).join(" ") + "\n");
        }
        modules += &format!("mod s{index};");
        calls += &format!(
            "s{index}::Lexer::new(input).for_each(|(token, span)| show(&token.unwrap(), span));"
        );
    }
    let show = r#"fn show(token: &dyn std::fmt::Debug, span: std::ops::Range<usize>) {
        println!("{token:?} {} {}", span.start, span.end);
    }"#;
    let main = format!("{modules} {show} fn main() {{ let input = {input:?}; {calls} }}");
    assert!(scratch.compile_and_run(&main) == expected);
}
