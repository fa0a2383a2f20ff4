//! `%layout` and `%brackets` where they meet parsers, trees, scanners and the commands.

use super::messages;
use crate::support::Scratch;
use crate::support::engines::{ALL, ALL_AND_CODE, LR, Program};

/// Gives the lines of a text as one, with braces for blocks.
const BLOCKS: &str = r#"
%layout NEWLINE INDENT DEDENT
%brackets '(' ')'
%token <String> NAME /[a-z]+/
%skip /[ \t]+/ /#.*/
%%
lines <String>: line+ { $1.join(" ") } ;
line <String>: item+ NEWLINE block { $1.join(" ") + &$3 } ;
block <String>: %empty { ";".into() } | INDENT lines DEDENT { format!(" {{{}}}", $2) } ;
item <String>: NAME | '(' item* ')' { format!("({})", $2.join(" ")) } ;
"#;

#[test]
fn every_engine_parses_blocks() {
    let body = r##"
let text = "a\n  b (c\nd)\n\n      # No.\n    e\n  f\ng\n\th";
assert_eq!(parse(text).unwrap(), "a {b (c d) {e;} f;} g {h;}");
let error = |text| parse(text).unwrap_err().to_string();
assert_eq!(error("a\n    b\n  c"), "3:3: no open block has this indentation");
assert_eq!(error("a\n\tb\n        c"), "3:9: this indentation mixes tabs and spaces ambiguously");
assert!(error(" a").starts_with("1:2: unexpected INDENT"));
assert!(error("a (\n").starts_with("2:1: unexpected end of input"));
fn is_send(_: impl Send) {}
is_send(Lexer::new(""));
"##;
    let stream = r#"
let text = format!("a\n  b\n{}c", "  # Further than a window reaches.\n".repeat(9000));
assert_eq!(parse_reader(text.as_bytes()).unwrap(), "a {b;} c;");
"#;
    Program::new("")
        .add(ALL_AND_CODE, BLOCKS, body)
        .add(&["lalr"], &format!("%option stream{BLOCKS}"), stream)
        .run();
}

#[test]
fn deep_blocks_need_no_deep_stack() {
    let body = r#"
let text = String::from_iter((0..4000).map(|depth| " ".repeat(depth) + "a\n"));
let count = move || Lexer::new(&text).take(3 * 4000 - 1).filter(|it| it.0 == Ok(Token::INDENT)).count();
let thread = std::thread::Builder::new().stack_size(64 << 10).spawn(count);
assert_eq!(thread.unwrap().join().unwrap(), 3999);
"#;
    Program::new("").add(&["lalr"], BLOCKS, body).run();
}

/// The keyword can come only after an `INDENT`, or only after a `DEDENT`.
const SOFT: &str = r#"
%layout NEWLINE INDENT DEDENT
%token NAME /[a-z]+/ CASE "case" END "end"
%contextual CASE END
%skip / +/
%%
all <String>: line* { $1.into_iter().collect() } ;
line <char>: NAME NEWLINE rest { $3 } ;
rest <char>: %empty { 'n' } | INDENT "case" NEWLINE DEDENT "end" NEWLINE { 'b' } ;
"#;

#[test]
fn a_contextual_token_is_asked_about_after_the_layouts_tokens() {
    let text = "case\nend\n  case\nend\nend";
    let mut program = Program::new("");
    program.add(ALL, SOFT, &format!("assert_eq!(parse({text:?}).unwrap(), \"nbn\");")).run();
    program.scratch.lrgen_with_input(&["parse", "g1.y"], text).ok();
}

#[test]
fn blocks_and_actions_run_once() {
    let patterns = r#"
%parse-param { runs: &mut u32 }
%layout NEWLINE INDENT DEDENT
%token <u32> A /a/ { *runs += 1; *runs }
%skip / +/
%%
all <Vec<u32>>: <u32>(A NEWLINE (INDENT | DEDENT)* { $1 })* ;
"#;
    let scanner = patterns.replace("/a/ { *runs += 1; *runs }\n%skip / +/", "\n%lexer \"s.l\"");
    let body = r#"assert_eq!(parse("a\n a\n  a\na", &mut 0).unwrap(), [1, 2, 3, 4]);"#;
    let mut program = Program::new("");
    program.scratch.write("s.l", "%%\na { *runs += 1; return Token::A(*runs); }\n\" \" ;");
    program.add(&["lalr"], patterns, body).add(&["lalr"], &scanner, body).run();
}

#[test]
fn tokens_may_be_generic_where_none_is_held() {
    let grammar = r#"
%generics { T: Default }
%lexer "s.l"
%layout NEWLINE INDENT DEDENT
%token <T> A
%%
all <T>: A NEWLINE INDENT A NEWLINE DEDENT { $4 } ;
"#;
    let mut program = Program::new("");
    program.scratch.write("s.l", "%%\na { return Token::A(T::default()); }\n\" \" ;");
    program.add(&["lalr"], grammar, r#"assert_eq!(parse::<u8>("a\n a").unwrap(), 0);"#).run();
}

#[test]
fn lines_alone_need_no_indentation() {
    // Where `$$` is used without any type, all symbols are `i32`.
    let grammar = r#"
%layout EOL
%brackets '[' ']'
%token NUM /[0-9]+/
%skip /[ \t]+/
%%
sum: %empty | sum item EOL { $$ = $1 * 10 + $2; } ;
item: NUM | '[' NUM NUM ']' { $$ = $2 + $3; } ;
"#;
    let body = r#"assert_eq!(parse("\n  1\r\n\n\t[1\n1]\r 3").unwrap(), 123);"#;
    Program::new("").add(&["lalr", "code"], grammar, body).run();
}

#[test]
fn a_tree_keeps_what_follows_a_block_out_of_it() {
    let grammar = r#"
%tree
%define parse.recovery repair
%layout NEWLINE INDENT DEDENT
%token NAME /[a-z]+/
%skip / +/ COMMENT /#.*/
%%
file: line* ;
line: NAME NEWLINE (INDENT line+ DEDENT)? ;
"#;
    let body = r##"
let text = "a\n  b # c\n\n# d\ne\n f";
let tree = parse(text).unwrap();
let leaves = Vec::from_iter(tree.leaves().map(|leaf| format!("{}={}", leaf.kind().name(), leaf.text(text))));
assert_eq!(
    leaves.join("|"),
    "NAME=a|NEWLINE=\n|skipped=  |INDENT=|NAME=b|skipped= |COMMENT=# c|NEWLINE=\n|DEDENT=|skipped=\n|\
     COMMENT=# d|skipped=\n|NAME=e|NEWLINE=\n|skipped= |INDENT=|NAME=f|NEWLINE=|DEDENT="
);
assert_eq!(tree.root().child(0).unwrap().text(text), "a\n  b # c\n");

// Lines with one mistake give one error.
for text in ["a\n    b\n  c\n  d\n    e\nf", "a\n    b\n c\n d\ne"] {
    let (tree, errors) = parse_recovering(text);
    assert_eq!(errors.len(), 1, "{errors:?}");
    assert_eq!(String::from_iter(tree.unwrap().leaves().map(|leaf| leaf.text(text))), text);
}
"##;
    Program::new("").add(LR, grammar, body).run();
}

#[test]
fn a_scanner_keeps_its_conditions_and_its_end_rules() {
    let scanner = r#"
%x TEXT
%%
[a-z]           return NAME;
\"              { yymore(); BEGIN(TEXT); }
<TEXT>[^"]      yymore();
<TEXT>\"        { BEGIN(INITIAL); return STRING; }
<TEXT><<EOF>>   return YYUNDEF;
<INITIAL><<EOF>> return LAST;
\n" "*"."       return '.';
[xy]z           REJECT;
" "             ;
"#;
    let grammar = r#"
%lexer "s.l"
%layout NEWLINE INDENT DEDENT
%token NAME STRING LAST
%%
all: (NAME | STRING | '.' | NEWLINE | INDENT | DEDENT)* LAST ;
"#;
    let cases = [
        (
            "a\n \"b\nc\"\n   .d",
            "NAME 0 NEWLINE 1 INDENT 3 STRING 3 '.' 8 NAME 13 NEWLINE 14 DEDENT 14 LAST 14",
        ),
        ("a\n xz\n", "NAME 0 NEWLINE 1 INDENT 3 NAME 3 NAME 4 NEWLINE 5 DEDENT 6 LAST 6"),
    ];
    let body = format!(
        r#"for (text, expected) in {cases:?} {{
            let tokens = Lexer::new(text).map(|(token, at)| format!("{{}} {{}}", token.unwrap().kind().name(), at.start));
            assert_eq!(Vec::from_iter(tokens).join(" "), expected);
        }}
        assert_eq!(parse("a \"b\n").unwrap_err().kind(), ParseErrorKind::Lexical);"#
    );
    let mut program = Program::new("");
    program.scratch.write("s.l", scanner);
    program.add(&["lalr"], grammar, &body).run();
    for (text, expected) in cases {
        let printed = program.scratch.lrgen_with_input(&["lex", "g1.y"], text).ok();
        let fields = printed.lines().flat_map(|line| line.split('\t').take(2));
        assert_eq!(Vec::from_iter(fields).join(" "), expected);
    }
}

#[test]
fn messages_know_the_brackets_and_the_layouts_tokens() {
    let grammar = r#"
%define parse.error explained
%layout NEWLINE INDENT DEDENT
%brackets "<|" "|>"
%token NAME "name" /[a-z]+/
%skip / +/
%%
file: NAME ':' NEWLINE INDENT value NEWLINE DEDENT ;
value: NAME | NAME "<|" NAME "|>" ;
"#;
    let body = r#"
let error = |text| parse(text).unwrap_err().to_string();
assert_eq!(error("a:\n b <| c\n d"), "3:2: expected \"|>\" to close the \"<|\" at 2:4, found name `d`");
assert_eq!(error("a:\nb"), "2:1: expected an indented block, found name `b`");
assert_eq!(error("a\n"), "1:2: expected ':', found end of line");
"#;
    Program::new("").add(&["lalr"], grammar, body).run();
}

#[test]
fn samples_are_indented_and_transforms_keep_the_layout() {
    let scratch = Scratch::new();
    let grammar = BLOCKS.replace("/#.*/", "/#.*/ %nested \"{\" \"}\"");
    scratch.write("g.y", grammar);
    let samples = scratch.lrgen(&["sample", "g.y", "-n", "20", "-z"]).ok();
    assert!(samples.contains("\n        "), "{samples}");
    scratch.write("t.y", scratch.lrgen(&["transform", "g.y", "--to", "left-factored"]).ok());
    for sample in samples.split_terminator('\0') {
        scratch.lrgen_with_input(&["parse", "g.y"], sample).ok();
        scratch.lrgen_with_input(&["parse", "t.y"], format!("{{{{}}}}\n{sample}")).ok();
    }
    let run = scratch
        .write("e.y", "%layout EOL\n%skip / /\n%%\ns: 'a' EOL EOL ;")
        .lrgen(&["sample", "e.y"]);
    assert!(run.failed().contains("no empty line"));
}

#[test]
fn faults_of_layout_are_explained() {
    let messages = messages(&[
        "%layout A B\n%layout\n%layout A B C D\n%brackets '('\n%%\ns: A ;",
        "%layout A A error\n%layout B\n%skip / /\n%%\ns: A ;",
        "%layout A B C\n%token A /a/\n%token <u8> B\n%contextual C\n%%\ns: A B C ;",
        "%layout A\n%brackets '|' '|' A s '(' ')'\n%skip / /\n%%\ns: A '|' ;",
        "%layout A\n%%\ns: A ;",
        "%layout A\n%skip /\\s+/ /#.*\\n/ /\\\\ *\\n/\n%%\ns: 'a' A ;",
        "%layout A\n%lexer \"s.l\"\n%%\ns: A ;--- s.l\n%%\n\\n return A;",
        "%generics { T: Default }\n%layout A B C\n%token <T> D\n%lexer \"s.l\"\n%%\ns: A B C D ;--- s.l\n\
         %%\nd { let value = T::default(); return Token::D(value); }",
    ]);
    insta::assert_snapshot!(messages);
}
