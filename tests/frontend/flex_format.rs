//! The `.l` format, through `gen lex`, `gen check` and the reports.

use crate::support::Scratch;

/// Each token as `NAME:text`.
#[track_caller]
fn lex(scratch: &Scratch, scanner: &str, input: impl AsRef<[u8]>) -> String {
    let printed = scratch.write("s.l", scanner).lrgen_with_input(&["lex", "s.l"], input).ok();
    let fields = printed.lines().map(|line| Vec::from_iter(line.split('\t')));
    Vec::from_iter(fields.map(|fields| format!("{}:{}", fields[0], fields[3]))).join(" ")
}

#[test]
fn patterns_mean_what_they_do_in_flex() {
    let scratch = Scratch::new();
    for (definitions, pattern, input, matches) in [
        ("D [0-9]\nN {D}+|x", "{N}y", "12y xy 1", "12y xy"),
        ("W ab", "(?i:{W})c", "ABc ABC", "ABc"),
        ("L ^a\nE b$", "{L}{E}", "ab\nab ab\n", "ab"),
        ("", r#""a+\""+"#, r#"a+"a+" aa"#, r#"a+"a+""#),
        ("", "[[:alpha:]]{-}[aeiou]{+}[0]+", "street0", "str t0"),
        ("", "[[:^alnum:]]", "a-1", "-"),
        ("", "[]a-]+", "x]a-b", "]a-"),
        ("", r"[^\0-\140]\x41\101", "aAA AAA", "aAA"),
        ("", "ab{2,3}", "ab abbbb", "abbb"),
        ("%option posix-compat", "ab{2}", "abb abab", "abab"),
        ("", "a^b$c", "a^b$c", "a^b$c"),
        ("", "(?s:a.)(?# any )(?x: b /* or */ |\n c )", "a\nc", r"a\nc"),
        ("%option case-insensitive", "k(?-i:b)[^c]é", "KbdÉ KBdé kbCé \u{212a}bdé", "KbdÉ"),
        ("", r"\p{Greek}+[\P{L}]\u{e9}", "aβγ→é", "βγ→é"),
        ("", r"[a-z\200-\377]+", "a語b c", "a語b c"),
        ("", "a+/a*b", "aaab", "aaa"),
        ("", "zx*/xy*", "zxxxy", "zxx"),
        ("", "é+/→{2}", "éé→→é→", "éé"),
        ("N ^a|b", "{N}c", "a\nbc bc", "a bc"),
        ("N ab$", "{N}c", "ab\nab$c", "ab$c"),
        ("%option lex-compat\nN ab", "{N}+", "abbabab", "abb ab ab"),
        ("%option lex-compat\nN a|b", "x{N}y", "xay by", "xa by"),
        ("%option posix-compat\nN a|b", "x{N}y", "xay by", "xay"),
        ("%option caseless", "[_-{]|[X-Z]", "aAy", "a y"),
        ("", r#""\xE2\x89\xA4"|\303\251"#, "≤ é", "≤ é"),
    ] {
        let tokens = lex(&scratch, &format!("{definitions}\n%%\n{pattern} return T;\n"), input);
        assert_eq!(tokens.replace("T:", ""), matches, "{pattern}");
    }
    let bytes = "%option bytes\n%%\n\\xff.  return A;\né  return B;\n";
    assert_eq!(lex(&scratch, bytes, b"\xff\xfe\xc3\xa9"), r"A:\xff\xfe B:é");
}

#[test]
fn what_flex_accepts_is_read_as_flex_reads_it() {
    let scratch = Scratch::new();
    for (rules, tokens) in [
        ("a return A;\n%{\n#define Q 1\n%}\nb return B;", "A:a B:b"),
        ("a return A;\n b return B;", "A:a B:b"),
        ("a BEGIN(S);\n<S><<EOF>> return B;\n<*><<EOF>> yyterminate();", "B:"),
    ] {
        assert_eq!(lex(&scratch, &format!("%x S\n%%\n{rules}\n"), "ab"), tokens);
    }
}

#[test]
fn plain_actions_run_without_compiling() {
    let scanner = r#"
%{
#include "y.tab.h" /* it's C */
%}
%option noyywrap nounput 8bit outfile="lex.yy.c" yylineno stack
%x STR
%s LOUD
%%
a         A
b         return B;
c         { return(C); }
d         |
e         return 'x';
[-+]      return yytext[0];
\t        return *yytext;
" "
!         BEGIN LOUD; ECHO;
\"        { yy_push_state(STR); /* } */ }
<LOUD>l   { BEGIN(0); return L; }
<STR>{
  [^"]    yymore();
  \"      { yy_pop_state(); return S; }
  <<EOF>> return OPEN;
}
xy        yyless(1); return X;
q         yyterminate();
%%
int main(void) { return yylex(); }
"#;
    let scratch = Scratch::new();
    let tokens = lex(&scratch, scanner, "abcde -l!\"a\\\n\"llxy\"");
    assert_eq!(tokens, r#"A:a B:b C:c 'x':d 'x':e '-':- S:a\\\n" L:l X:x OPEN:"#);
    let run = scratch.lrgen_with_input(&["lex", "s.l"], "é!\tqa");
    assert_eq!((&*run.stdout, &*run.stderr), ("'\\t'\t3\t4\t\\t\n", "é!\n"));
    assert_eq!(scratch.lrgen_with_input(&["lex", "-i", "s.l"], "B").ok(), "B\t0\t1\tB\n");
    assert!(scratch.lrgen_with_input(&["lex", "-s", "s.l"], "B").failed().contains("'B'"));
}

#[test]
fn reject_unput_and_input_are_plain_actions() {
    let scratch = Scratch::new();
    for (rules, input, tokens) in [
        ("ab REJECT;\na/b return A;\nb return B;", "ab", "A:a B:b"),
        ("x unput('b'); unput('a');\nab return AB;\nc return C;", "xc", "AB:ab C:c"),
        ("\\\\ input();\n. return C;", "a\\éb\\", "C:a C:b"),
        ("' input(); input(); return CHAR;", "'é'", "CHAR:'é'"),
        ("^a return FIRST;\na return A;", "\u{feff}aa", "FIRST:a A:a"),
    ] {
        assert_eq!(lex(&scratch, &format!("%%\n{rules}\n"), input), tokens);
    }
}

#[test]
fn offsets_are_those_of_the_input_in_any_encoding() {
    let scratch = Scratch::new();
    scratch.write("s.l", "%%\n[a-z]+ return A;\n.|\\n ;\n");
    let wide = Vec::from_iter("\u{feff}cat 😀 cat".encode_utf16().flat_map(u16::to_le_bytes));
    for (input, printed) in [
        (&b"cat \xff cat"[..], "A\t0\t3\tcat\nA\t6\t9\tcat\n"),
        (&wide, "A\t2\t8\tcat\nA\t16\t22\tcat\n"),
    ] {
        assert_eq!(scratch.lrgen_with_input(&["lex", "s.l"], input).ok(), printed);
    }
}

#[test]
fn a_scanner_that_stands_still_is_stopped() {
    let scratch = Scratch::new();
    for rules in [
        "a yyless(0);",
        "a unput('a');",
        "a { for (;;) input(); }",
        "b*/a BEGIN(INITIAL);",
        "<INITIAL><<EOF>> BEGIN(A);\n<A><<EOF>> BEGIN(0);",
    ] {
        scratch.write("s.l", format!("%x A\n%%\n{rules}\n"));
        assert!(
            scratch.lrgen_with_input(&["lex", "s.l"], "a").failed().contains("circles"),
            "{rules}"
        );
    }
}

#[test]
fn faults_are_explained() {
    let scratch = Scratch::new();
    let files = [
        "%option case-insensitiv\n%frob\nD [0-9]\nD x\nR a{R}\n%field { x }\n%x STRING\n%%\n{DD} ;\n{R} ;\n\
         <STRNG>a ;\n[z-a] ;\n(a b) ;\n\"a ;\na/b/c ;\n*a ;\na{3,2} ;\n[[:word:]] ;\nb BEGIN(OTHER);\nc { f(yyin); }\n\
         d { let f = || REJECT; }\n<<EOF>> ;\n<<EOF>> ;\n  stray(1);\n%{ f(); %}\ne {\n",
        "%%\n[a-z]+ return NAME;\nif return IF;\n\"\" ;\n[a]{-}[a] ;\n\\d+ ;\n\\xe9 ;\n0*/1 ;\n",
        "%token <Vec<u8>> B\n%%\na return Token::A(1);\nb return B;\n",
        "%x A\n%%\n<A>{\na |\n",
        "a return A;\n",
        "%option stream\n%token <&'input str> A\n%%\na return A;\n",
        "%field { last: &'input str }\n%%\na { self.last = yytext; unput('b'); }\n",
        "%x A\n%%\n[ ]* BEGIN(A);\n",
        "%%\n<<EOF>> REJECT;\n",
    ];
    let messages = files.map(|text| scratch.write("s.l", text).lrgen(&["s.l"]).stderr);
    insta::assert_snapshot!(messages.join("----\n"));
}

#[test]
fn token_names_are_checked_both_ways() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%lexer \"s.l\"\n%define api.token.prefix {TOK_}\n%token NUMBER NAME\n%%\ns: NUMBER '+' NAME;\n");
    let unknown =
        scratch.write("s.l", "%%\n[0-9]+ return NUMBR;\n").lrgen(&["check", "g.y"]).failed();
    let missing = scratch
        .write("s.l", "%%\n[0-9]+ return TOK_NUMBER;\n. return *yytext;\n")
        .lrgen(&["check", "g.y"]);
    insta::assert_snapshot!(unknown + &missing.stderr);
    let run = scratch.lrgen_with_input(&["lex", "g.y"], "1+-\n");
    assert_eq!(run.stdout, "TOK_NUMBER\t0\t1\t1\n'+'\t1\t2\t+\n");
    assert_eq!(run.failed().matches("unexpected character").count(), 2);
}

#[test]
fn reports_show_the_dfa() {
    let scratch = Scratch::new();
    scratch.write("s.l", "%x STR\n%%\n^(ab|cb) ;\n\\\" BEGIN(STR);\n<STR>[^\"\\\\]+ ;\n");
    scratch.lrgen(&["check", "s.l", "--report", "--graph"]).ok();
    insta::assert_snapshot!(scratch.read("s.output") + "\n" + &scratch.read("s.gv"));
}

#[test]
fn samples_are_spelled_across_start_conditions() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%lexer \"s.l\"\n%token NAME TEXT\n%%\ns: NAME NAME '\"' TEXT '\"';\n");
    let rules = "[a-z]+ NAME\n\" \" ;\n\\\" BEGIN(S); return '\"';\n<S>[^\"\\n]+ TEXT\n\
                 <S>\\\" BEGIN(0); return '\"';\n<S><<EOF>> return Err(\"open\");\n";
    let samples = scratch
        .write("s.l", format!("%x S\n%%\n{rules}"))
        .lrgen(&["sample", "g.y", "-n", "5"])
        .ok();
    assert_eq!(samples.lines().count(), 5);
    for sample in samples.lines() {
        scratch.lrgen_with_input(&["parse", "g.y"], sample).ok();
    }
}

/// Scanners with a comment, and whether flex refuses it.
const COMMENTS: [(&str, bool); 18] = [
    ("%%\n// \"a\" return A;\nb ;\n", true),
    ("%%\n  // x y\nb ;\n", false),
    ("%%\nb ;\n  // x y\nc ;\n", true),
    ("%%\n/* x y */\nb ;\n", true),
    ("%%\nb ;\n/* x y */\nc ;\n", true),
    ("%%\nb ;\n  /* x y */\nc ; // x\n", false),
    ("%%\na | // x\nb {\n// x\n}\n%%\n// x\n", false),
    ("// x y\n%%\nb ;\n", true),
    ("  // x y\n/* x y */\n%{\n// x\n%}\n%%\nb ;\n", false),
    ("%x A\n%%\n<A>{\n  // x y\n b ;\n}\n", true),
    ("%x A\n%%\n<A>{\n/* x y */\n b ;\n}\n", true),
    ("%x A\n%%\n<A>{\n  /* x y */\n b ;\n}\n", false),
    ("%x A\n%%\n<A>{ // x\n b ;\n} // y\n", false),
    ("%x A // x\n%%\nb ;\n", true),
    ("%s A /* x */\n%%\nb ;\n", true),
    ("%option noyywrap // x\n%%\nb ;\n", true),
    ("%option noyywrap /* x */\n%%\nb ;\n", true),
    ("%%\n(?x: a /* x */\n/* y */ b) ;\n", false),
];

#[test]
fn a_comment_that_flex_refuses_draws_a_hint() {
    let scratch = Scratch::new();
    let has_hint = |scanner: &str| {
        let run = scratch.write("s.l", scanner).lrgen(&["check", "s.l", "-Werror"]);
        assert_eq!(run.code, Some(0), "{scanner}{}", run.stderr);
        run.stderr.contains("flex refuses a comment here")
    };
    for (scanner, is_refused) in COMMENTS {
        assert_eq!(has_hint(scanner), is_refused, "{scanner}");
    }
    assert!(!has_hint("%token <u8> B\n%%\n// Only gen can compile this.\nb return Token::B(1);\n"));
}

#[test]
#[ignore = "needs flex"]
fn flex_refuses_just_those_comments() {
    let scratch = Scratch::new();
    for (scanner, is_refused) in COMMENTS {
        let run = scratch.write("s.l", scanner).run("flex", &["-o", "s.c", "s.l"], "");
        assert_eq!(run.code != Some(0), is_refused, "{scanner}{}", run.stderr);
    }
}
