//! `%pattern`, `(?=…)`, `%nested`, and skipped text that a scanner names.

use super::messages;
use crate::support::Scratch;
use crate::support::engines::Program;

const GRAMMAR: &str = r#"
%pattern DIGIT /[0-9]/
%pattern SIGN /\+|-/ WHOLE /{SIGN}?{DIGIT}+/
%pattern L /l/
%token <String> RANGE /{WHOLE}(?=\.\.)/ FLOAT /{WHOLE}(\.{DIGIT}{0,2})?/
%token <String> OTHER /\.\./ /[{L}]\p{L}\x{21}\{L\}{L}/
%token <String> QUOTE %nested "«" "»" { yytext.replace('«', "<") } %nested "q[" "]"
%skip / / COMMENT %nested "(*" "*)"
%%
all <Vec<String>>: one* ;
one <String>: RANGE { $1 + "r" } | FLOAT | OTHER | QUOTE ;
"#;

#[test]
fn patterns_use_names_look_ahead_and_nest() {
    let text = "-1..2. +3.45 (* (*) *)*) {é!{L}l «a«»b» q[q[][]";
    let expected = ["-1r", "..", "2.", "+3.45", "{é!{L}l", "<a<»b»", "q[q[][]"];
    let body = |call: &str| {
        format!(
            r#"let parse = |text: &str| {call};
            assert_eq!(parse({text:?}).unwrap(), {expected:?});
            assert_eq!(parse("1 (* (* *)").unwrap_err().to_string(), "1:3: this \"(*\" is not closed by \"*)\"");
            assert_eq!(parse(&("(*".repeat(100_000) + &"*)".repeat(100_000) + "1")).unwrap(), ["1"]);"#
        )
    };
    let reader = "parse_reader(std::io::BufReader::with_capacity(1, text.as_bytes()))";
    let mut program = Program::new("");
    program.add(&["lalr", "code", "ll1"], GRAMMAR, &body("parse(text)"));
    program.add(&["lalr"], &format!("%option stream{GRAMMAR}"), &body(reader)).run();

    let scratch = &program.scratch;
    let printed = scratch.lrgen_with_input(&["lex", "g1.y"], text).ok();
    let texts = Vec::from_iter(printed.lines().map(|line| line.rsplit('\t').next().unwrap()));
    assert_eq!(texts, ["-1", "..", "2.", "+3.45", "{é!{L}l", "«a«»b»", "q[q[][]"]);
    assert!(scratch.lrgen_with_input(&["lex", "g1.y"], "1 «").failed().contains("is not closed"));
    let samples = scratch.lrgen(&["sample", "g1.y", "--size", "2", "-n", "40"]).ok();
    assert!(samples.contains("«»") || samples.contains("q[]"), "{samples}");
}

#[test]
fn a_scanner_names_skipped_text() {
    let scanner = r##"
%x BLOCK
%%
[a-z]+          return NAME;
" "+            return BLANK;
"#".*           { if yytext.starts_with("#!") { return DOC; } else { return COMMENT; } }
"{"             { yymore(); BEGIN(BLOCK); }
<BLOCK>[^}]     yymore();
<BLOCK>"}"      { BEGIN(INITIAL); return COMMENT; }
\n              ;
"##;
    let grammar = "%lexer \"s.l\"\n%token NAME\n%skip COMMENT DOC\n%skip BLANK\n%%\nall: NAME* ;";
    let text = "a {b c}#d\n#!e\nf";
    let tree = format!(
        r#"let tree = parse({text:?}).unwrap();
        let kinds = Vec::from_iter(tree.leaves().map(|leaf| (leaf.kind().name(), leaf.span().start)));
        assert_eq!(kinds, [("NAME", 0), ("BLANK", 1), ("COMMENT", 2), ("COMMENT", 7), ("skipped", 9), ("DOC", 10), ("skipped", 13), ("NAME", 14)]);
        assert_eq!(tree.leaf_at(3).unwrap().kind(), LeafKind::COMMENT);"#
    );
    let plain = format!("assert_eq!(Lexer::new({text:?}).count(), 2);");
    let mut program = Program::new("");
    program.scratch.write("s.l", scanner);
    program
        .add(&["lalr"], &format!("%tree\n{grammar}"), &tree)
        .add(&["lalr"], grammar, &plain)
        .run();
    let run = program.scratch.lrgen_with_input(&["lex", "g1.y"], text);
    assert_eq!(run.ok(), "NAME\t0\t1\ta\nNAME\t14\t15\tf\n");
}

#[test]
fn included_files_share_their_patterns_and_their_layout() {
    let scratch = Scratch::new();
    let head = "%layout EOL\n%brackets '(' ')'\n%pattern D /[0-9]/\n";
    scratch.write("part.y", format!("{head}%pattern N /{{D}}+/\n%%\ngroup: '(' N ')' ;"));
    scratch
        .write("g.y", format!("{head}%include \"part.y\"\n%token N /{{N}}/\n%%\ns: group EOL ;"));
    let run = scratch.lrgen_with_input(&["parse", "g.y"], "(\n12\n)");
    assert_eq!((run.code, &*run.stderr), (Some(0), ""));
}

#[test]
fn the_formatter_keeps_the_declarations() {
    let written = "%layout   A B\n  C\n%brackets '('   ')'\n%pattern   D/d/\n\
                   %token E   %nested\"<\"   \">\"{ 1 }\n%skip  F   %nested \"/*\"\"*/\"   G\n%%\ns: A;";
    let expected = "%layout A B\n    C\n%brackets '(' ')'\n%pattern D /d/\n\
                    %token E %nested \"<\" \">\" { 1 }\n%skip F %nested \"/*\" \"*/\" G\n\n%%\n\ns\n    : A\n    ;\n";
    let scratch = Scratch::new();
    scratch.write("g.y", written).lrgen(&["fmt", "g.y"]).ok();
    assert_eq!(scratch.read("g.y"), expected);
}

#[test]
fn faults_of_names_lookahead_and_nesting_are_explained() {
    let doubling = (1..40).map(|n| format!("%pattern P{n} /{{P{0}}}{{P{0}}}/\n", n - 1));
    let doubling =
        format!("%pattern P0 /a/\n{}%skip /{{P39}}/\n%%\ns: ;", String::from_iter(doubling));
    let messages = messages(&[
        "%pattern /a/\n%pattern A\n%nested \"a\" \"b\"\n%skip %nested '(' ')'\n%skip \" \"\n%%\ns: ;",
        "%pattern A /a/ A /b/\n%skip %nested \"|\" \"|\"\n%%\ns: ;",
        "%pattern A /a{A}?/\n%skip /{A}/\n%%\ns: ;",
        "%pattern DIGIT /[0-9]/\n%skip /{DIGT}+/ /a{B}/ /{DIGIT}{DIGIT}[z-a]/\n%%\ns: ;",
        "%skip /a(?=b)c/ /a|b(?=c)/ /a(?!b)/ /(?=a)/\n%%\ns: ;",
        "%pattern A /a/\n%skip /b/\n%%\ns: ;",
        &doubling,
        "%skip COMMENT\n%%\ns: ;",
        "%token A\n%skip A\n%lexer \"s.l\"\n%%\ns: A ;--- s.l\n%%\na return A;",
        "%pattern A /a/\n%skip COMMENT\n%lexer \"s.l\"\n%%\ns: ;--- s.l\n%%\na return COMENT;",
    ]);
    insta::assert_snapshot!(messages);
}
