//! Renaming is right, as the compilers confirm, or refuses and says where.

use super::client::Client;
use super::{MAIN, PROJECT, SCANNER, TOKENS};
use crate::support::Scratch;
use serde_json::json;

#[test]
fn renaming_keeps_the_grammar_whole() {
    let mut client = Client::start(&PROJECT);
    let range = client.ask_at("prepareRename", "main.y", "-$N^UM");
    assert_eq!(client.shown("main.y", &range), "14:NUM");
    let mut renamed = |file, around, name| {
        let response = client.rename(file, around, name);
        assert!(response["error"].is_null(), "{response}");
        Vec::from_iter(client.changed(&response["result"]).into_values())
    };
    let scanner = SCANNER.replace("NUM", "INT").replace("/* INT */", "/* NUM */");
    let expected = [MAIN.replace("NUM", "INT"), TOKENS.replace("NUM", "INT"), scanner];
    assert_eq!(renamed("scan.l", "return ^NUM", "INT"), expected);
    let main = MAIN.replace("expr", "a.b").replace("$a.b */", "$expr */").replace("$a.b", "$[a.b]");
    assert_eq!(renamed("main.y", "^expr <", "a.b"), [main]);
    assert_eq!(renamed("main.y", "$^right", "r"), [MAIN.replace("right", "r")]);
    assert_eq!(renamed("main.y", "parens(^X)", "Y"), [MAIN.replace('X', "Y")]);
    assert_eq!(renamed("main.y", "| ^parens", "round"), [MAIN.replace("parens", "round")]);
    assert_eq!(renamed("scan.l", "^DIGIT ", "D"), [SCANNER.replace("DIGIT", "D")]);
    assert_eq!(renamed("scan.l", "<^NOTE>", "C"), [SCANNER.replace("NOTE", "C")]);

    for (around, name, why) in [
        ("^expr <", "opt", "in use already, at main.y:15"),
        ("^expr <", "LET", "in use already, at tokens.y:3"),
        ("\"let\" ^NAME", "all", "in use already, at main.y:7"),
        ("[^left]", "right", "in use already"),
        ("^expr <", "1st", "will not do"),
        ("} ^NUM", "A.B", "since code uses it"),
        ("^expr <", "error", "built in"),
        ("\"^let\"", "var", "literal"),
    ] {
        let error = client.rename("main.y", around, name)["error"].take();
        assert!(
            error["message"].as_str().is_some_and(|text| text.contains(why)),
            "{name}: {error}"
        );
    }
}

#[test]
fn a_token_of_a_shared_file_is_renamed_in_every_grammar() {
    let grammar = "%include \"tokens.y\"\n%%\ns: A;\n";
    let mut client =
        Client::start(&[("a.y", grammar), ("b.y", grammar), ("tokens.y", "%token A\n")]);
    for (around, expected) in [("s: ^A", &["a.y", "b.y", "tokens.y"][..]), ("^s:", &["a.y"])] {
        let response = client.rename("a.y", around, "x");
        assert_eq!(Vec::from_iter(client.changed(&response["result"]).into_keys()), expected);
    }
}

#[test]
fn a_variant_of_the_users_own_type_keeps_its_name() {
    let grammar = "%token-type { Token }\n%token A %is { Token::A }\n%%\n\
        s: A { f(TokenKind::A, MyTokenKind::A); };\n";
    let mut client = Client::start(&[("g.y", grammar)]);
    let response = client.rename("g.y", "s: ^A", "B");
    let expected = grammar.replace(" A ", " B ").replace("(TokenKind::A", "(TokenKind::B");
    assert_eq!(client.changed(&response["result"])["g.y"], expected);
}

#[test]
fn a_field_in_short_form_keeps_its_name() {
    let grammar = "%token <u8> N\n%%\ns <S>: N[a] N[b] { f($a); S { $a, $b } };\n";
    let mut client = Client::start(&[("g.y", grammar)]);
    let response = client.rename("g.y", "N[^a]", "x");
    let expected = "%token <u8> N\n%%\ns <S>: N[x] N[b] { f($x); S { a: $x, $b } };\n";
    assert_eq!(client.changed(&response["result"])["g.y"], expected);
}

/// Renames the name at the `^` of `around` in the first file, and saves the result.
#[track_caller]
fn apply(client: &mut Client, file: &str, around: &str, name: &str) {
    let response = client.rename(file, around, name);
    assert!(response["error"].is_null(), "{around} to {name}: {response}");
    for (file, text) in client.changed(&response["result"]) {
        client.scratch.write(&file, &text);
        client.close(&file);
        client.open(&file, &text);
    }
}

#[track_caller]
fn refusal(client: &mut Client, file: &str, around: &str, name: &str) -> String {
    let response = client.rename(file, around, name);
    let text = client.text(file);
    response["error"]["message"].as_str().unwrap_or_else(|| panic!("{text}\n{response}")).into()
}

/// Builds and runs the `check` of `g.y`.
#[track_caller]
fn run_check(scratch: &Scratch) -> String {
    scratch.lrgen(&["g.y"]).ok();
    scratch.compile_and_run("#![allow(dead_code)]\nmod g;\nfn main() { g::check() }")
}

const RUST_GRAMMAR: &str = r#"%lexer "s.l"
%token <usize> NUM
%token MAX
%start sum pair
%{
use self::Token as T;
type Sort = TokenKind;
type Kind = Sort;
enum Limit { MAX, NUM }
impl Limit { fn both() -> [Self; 2] { [Self::MAX, Self::NUM] } }
%}
%%
sum <usize>: NUM | MAX { usize::MAX } | sum '+' NUM { $1 + $NUM };
pair: NUM NUM;
%%
impl Token { fn is_top(&self) -> bool { matches!(self, Self::MAX) } }
fn listed() -> Token { use Token::{MAX, NUM}; if MAX.is_top() { NUM(1) } else { MAX } }
fn globbed(kind: Kind) -> u8 { use TokenKind::*; match kind { NUM => 1, MAX => 2, Plus => 3, _ => 0 } }
pub fn check() {
    let kinds = [Kind::NUM, T::MAX.kind(), Token::Plus.kind(), listed().kind()];
    println!("{:?} {:?} {:?}", kinds.map(globbed), parse_sum("1+#x#2").ok(), parse("max").ok());
    println!("{}", self::parse_pair_recovering("1").1.len());
}
"#;

const RUST_SCANNER: &str = r##"%x NOTE
%%
[0-9]+      return Token::NUM(yytext.parse::<usize>()?.min(usize::MAX));
max         MAX
top         { if yyleng < u8::MAX as usize && YY_START != StartCondition::NOTE { return MAX; } }
"+"         return '+';
"#"         { if yyleng == 1 { BEGIN(NOTE); } }
<NOTE>"#"   BEGIN(INITIAL);
<NOTE>.     ;
"##;

#[test]
fn rust_still_builds_and_does_the_same() {
    let mut client = Client::start(&[("g.y", RUST_GRAMMAR), ("s.l", RUST_SCANNER)]);
    let expected = format!("[1, 2, 3, 1] Some(3) Some({})\n1\n", usize::MAX);
    apply(&mut client, "g.y", "%token ^MAX", "type");
    apply(&mut client, "g.y", "> ^NUM", "INT");
    apply(&mut client, "g.y", "^pair:", "two.numbers");
    apply(&mut client, "s.l", "%x ^NOTE", "MAX");
    assert_eq!(run_check(&client.scratch), expected);
    assert!(client.text("g.y").contains("enum Limit { MAX, NUM }"));

    apply(&mut client, "g.y", "Token::{r#^type", "TOP");
    apply(&mut client, "g.y", "use Token::{TOP, ^INT}", "NUM");
    apply(&mut client, "g.y", "^two.numbers:", "pair");
    apply(&mut client, "s.l", "%x ^MAX", "NOTE");
    apply(&mut client, "g.y", "%token ^TOP", "MAX");
    assert_eq!([client.text("g.y"), client.text("s.l")], [RUST_GRAMMAR, RUST_SCANNER]);
    assert!(client.ask_at("prepareRename", "s.l", "u8::^MAX").is_null());
}

#[test]
fn a_scanner_in_rust_may_use_the_prefix_of_tokens() {
    let grammar = "%lexer \"s.l\"\n%define api.token.prefix {T_}\n%token A\n%%\ns: A A;\n%%\n\
        pub fn check() { println!(\"{}\", parse(\"ab\").is_ok()) }\n";
    let mut client =
        Client::start(&[("g.y", grammar), ("s.l", "%%\na return T_A;\nb return A;\n")]);
    apply(&mut client, "g.y", "%token ^A", "B");
    assert_eq!(run_check(&client.scratch), "true\n");
}

#[test]
fn a_literal_gives_way_to_a_token_of_its_name() {
    let grammar = "%token ADD /add/\n%%\ns: '+' ADD;\n%%\n\
        pub fn check() { println!(\"{}\", parse_tokens([Token::Plus, Token::ADD]).is_ok()) }\n";
    let mut client = Client::start(&[("g.y", grammar)]);
    apply(&mut client, "g.y", "%token ^ADD", "Plus");
    assert_eq!(run_check(&client.scratch), "true\n");
    apply(&mut client, "g.y", "%token ^Plus", "ADD");
    assert_eq!(client.text("g.y"), grammar);
}

#[test]
fn views_and_kinds_of_nodes_follow_their_rule() {
    let grammar = r#"%tree
%token W /[a-z]/
%%
list: item*[all];
item: W;
%%
use ast::{Item, List};
struct Words;
impl Iterator for Words { type Item = u8; fn next(&mut self) -> Option<Self::Item> { None } }
pub fn check() {
    let tree = parse("ab").unwrap();
    let item: ast::Item = List::cast(tree.root()).unwrap().all().next().unwrap();
    println!("{} {}", item.node().kind() == NodeKind::item, Item::cast(item.node()).is_some());
}
"#;
    let mut client = Client::start(&[("g.y", grammar)]);
    // `type Item` may be what a bare `Item` means.
    assert!(refusal(&mut client, "g.y", "^item:", "list_entry").contains("at g.y:9"));
    client.replace(
        "g.y",
        &grammar.replace("{Item, List}", "List").replace(" Item::", " ast::Item::"),
    );
    apply(&mut client, "g.y", "^item:", "list_entry");
    apply(&mut client, "g.y", "^list:", "match");
    assert!(
        client.text("g.y").contains("type Item = u8; fn next(&mut self) -> Option<Self::Item>")
    );
    assert_eq!(run_check(&client.scratch), "true true\n");
    assert!(refusal(&mut client, "g.y", "[^all]", "every").contains("`all` at g.y:12"));

    // Of two views with one name the later has an underscore, which goes when the other is renamed.
    let grammar = "%tree %skip / / %flatten one level\n%%\none: level; level: two;\ntwo: 'a';\n%%\n\
        fn f(_: ast::One, _: ast::Two) {}\n";
    client.replace("g.y", grammar);
    apply(&mut client, "g.y", "^two:", "One");
    assert!(client.text("g.y").contains("_: ast::One, _: ast::One_)"));
    apply(&mut client, "g.y", "^one:", "first");
    assert!(client.text("g.y").contains("_: ast::First, _: ast::One)"));
    apply(&mut client, "g.y", "^level:", "inner");
    assert!(client.text("g.y").contains("%flatten first inner\n"));
}

#[test]
fn what_cannot_be_known_is_refused_with_its_place() {
    let mut client = Client::start(&[("g.y", "")]);
    for (declarations, code, around, name) in [
        ("", "fn f() { crate::other::Token::NUM; }", "^NUM", "INT"),
        ("", "fn f() { <Token>::NUM; }", "^NUM", "INT"),
        ("", "use Token::*; const NUM: u8 = 1;", "^NUM", "INT"),
        ("", "use Token::*; fn f() { use Op::*; NUM; }", "^NUM", "INT"),
        ("", "use Token::*; fn f() { S { NUM: 1 }; }", "^NUM", "INT"),
        ("", "use Token::*; fn f() { println!(\"{NUM:?}\"); }", "^NUM", "INT"),
        ("", "use Token::*; fn f() { Some(1); }", "^NUM", "Some"),
        ("", "macro_rules! t { ($x:ident) => { Token::$x } } fn f() { t!(NUM); }", "^NUM", "INT"),
        ("%start s item", "fn parse_entry() {}", "^item:", "entry"),
        ("%tree", "fn f(s: ast::S) { s.item(); }", "^item:", "entry"),
        ("%tree", "fn f(s: ast::S) { s.all_item(); }", "^item:", "entry"),
        ("%tree", "fn f() { ast::Item::num; }", "^NUM", "INT"),
        ("%tree", "fn f(s: ast::S) { s.item(); }", "^NUM", "Item"),
        ("", "#define T(x) N##x\\\n", "^NUM", "int"),
        ("", "#undef NUM", "^NUM", "INT"),
        ("", "int f(void) { int INT; return NUM; }", "^NUM", "INT"),
        ("", "struct s { char *NUM; }; int f(void) { return 1; }", "^NUM", "INT"),
        ("", "int f(void) { return T(UM); }\n#define T(x) N##x", "^NUM", "INT"),
        ("%define api.value.type union", "int f(void) { return g()->NUM; }", "^NUM", "INT"),
        // Either language allows this.
        ("%initial-action { f(NUM); }", "", "^NUM", "INT"),
    ] {
        let text = format!("%token NUM\n{declarations}\n%%\ns: item; item: NUM;\n%%\n{code}\n");
        client.replace("g.y", &text);
        let why = refusal(&mut client, "g.y", around, name);
        let place = match (name, code) {
            ("int", _) => "in g.y",
            (_, "") => "at g.y:2",
            _ => "at g.y:6",
        };
        assert!(why.contains(place), "{code}: {why}");
    }
    client.replace("g.y", "%tree\n%%\ns: 'b' other %as IfStmt;\nother: 'a';\n");
    assert!(
        refusal(&mut client, "g.y", "^other:", "IfStmt").contains("g.y:3: two views are named")
    );

    client.open("s.l", "%x A\n%%\n<A>a { let limit = 1; f(limit); return NUM; }\n");
    for (around, name, why) in [
        ("%x ^A", "limit", "in use already, at s.l:3"),
        ("%x ^A", "type", "a meaning in Rust"),
        ("^NUM", "ECHO", "such a word"),
        ("^NUM", "Char", "the characters"),
        ("^NUM", "num", "capital letter"),
    ] {
        assert!(refusal(&mut client, "s.l", around, name).contains(why), "{name}");
    }
    client.replace("s.l", "%{\nuse crate::Token;\n%}\n%%\na return NUM;\n");
    assert!(refusal(&mut client, "s.l", "^NUM", "INT").contains("at s.l:5"));
}

#[test]
fn a_use_in_the_projects_other_files_must_be_changed_first() {
    let main = "mod g;\nconst NUM: u8 = 1;\nfn main() { g::Token::NUM; }\n";
    let mut client = Client::start(&[
        ("a/src/g.y", "%token NUM /1/\n%%\ns: NUM;\n"),
        ("a/src/main.rs", main),
        ("a/src/own.rs", "enum Token { NUM }\nconst A: Token = Token::NUM;\n"),
        ("a/Cargo.toml", ""),
        ("b/src/main.rs", main),
    ]);
    client.scratch.lrgen(&["a/src/g.y"]).ok();
    assert!(refusal(&mut client, "a/src/g.y", "^NUM", "INT").contains("`NUM` at main.rs:3"));
    client.scratch.write("a/src/main.rs", main.replace("::NUM", "::INT"));
    apply(&mut client, "a/src/g.y", "^NUM", "INT");
    let settings = json!({ "settings": { "lrgen": { "checkSourcesOnRename": false } } });
    client.tell("workspace/didChangeConfiguration", settings);
    apply(&mut client, "a/src/g.y", "^INT", "NUM");
}

#[test]
fn a_grammar_and_a_scanner_that_a_build_may_join_are_not_parted() {
    let mut client = Client::start(&[
        ("parser/g.y", "%token NUM\n%%\ns: NUM;\n"),
        ("lexer/s.l", "%%\n1 return NUM;\n"),
    ]);
    assert!(refusal(&mut client, "parser/g.y", "^NUM", "INT").contains("`NUM` at s.l:2"));
    assert!(refusal(&mut client, "lexer/s.l", "^NUM", "INT").contains("`NUM` at g.y:1"));
}

const C_GRAMMAR: &str = r#"%define api.value.type union
%define api.token.prefix {T_}
%define parse.error verbose
%code { int yylex(void); void yyerror(const char *why) {} struct own { int sum; }; }
%token <int> NUM
%nterm <int> sum
%%
sum: NUM { struct own o; o.sum = $NUM; $sum = o.sum; };
%%
static int get(YYSTYPE *value) { return value->T_NUM; }
int main(void) { return yyparse() + get(&yylval) + yylval.T_sum - 14 + (YYSYMBOL_NUM > YYSYMBOL_sum); }
"#;

const C_SCANNER: &str = "%option noyywrap\n%x NOTE\n%{\n#include \"g.tab.h\"\n%}\n%%\n\
    [0-9] { yylval.T_NUM = atoi(yytext); BEGIN NOTE; return T_NUM; }\n<NOTE>. ;\n";

const CPP_GRAMMAR: &str = r#"%language "c++"
%define api.value.type variant
%define api.token.constructor
%code { yy::parser::symbol_type yylex(); typedef yy::parser::token tk; namespace ops { enum class Op { ONE }; } }
%token <int> NUM
%%
sum: NUM;
%%
yy::parser::symbol_type yylex() { return yy::parser::make_NUM(1); }
void yy::parser::error(const std::string&) {}
int main() { return tk::NUM + yy::parser::token::NUM + yy::parser::symbol_kind::S_NUM + yy::parser::symbol_kind::S_sum; }
"#;

const CPP_SCANNER: &str = "%%\n[0-9] return yy::parser::make_NUM(1);\n";

/// Renames in a grammar with a scanner in C, and in one in C++.
fn renamed_in_c() -> Client {
    let mut client = Client::start(&[
        ("c/g.y", C_GRAMMAR),
        ("c/s.l", C_SCANNER),
        ("cpp/g.yy", CPP_GRAMMAR),
        ("cpp/s.ll", CPP_SCANNER),
    ]);
    for file in ["c/g.y", "cpp/g.yy"] {
        apply(&mut client, file, "> ^NUM", "INT");
        apply(&mut client, file, "\n^sum:", "total");
    }
    apply(&mut client, "c/s.l", "%x ^NOTE", "REST");
    client
}

#[test]
fn the_names_that_bison_derives_follow() {
    let mut client = renamed_in_c();
    let renamed = |text: &str| text.replace("NUM", "INT").replace("sum", "total");
    let grammar = renamed(C_GRAMMAR).replace("o.total", "o.sum").replace("int total", "int sum");
    assert_eq!(client.text("c/g.y"), grammar);
    assert_eq!(client.text("c/s.l"), renamed(C_SCANNER).replace("NOTE", "REST"));
    assert_eq!(client.text("cpp/g.yy"), renamed(CPP_GRAMMAR));
    assert_eq!(client.text("cpp/s.ll"), renamed(CPP_SCANNER));

    client.scratch.write("c/main.c", "#include \"g.tab.h\"\nint first = T_INT;\n");
    assert!(refusal(&mut client, "c/g.y", "> ^INT", "NUM").contains("`T_INT` at main.c:2"));

    let grammar =
        "%union { int NUM; }\n%token <NUM> NUM\n%%\ns: NUM { f(yylval.NUM, $<NUM>1, NUM); };\n";
    client.open("u/g.y", grammar);
    let response = client.rename("u/g.y", "> ^NUM", "INT");
    assert_eq!(
        client.changed(&response["result"])["u/g.y"],
        grammar.replace(" NUM", " INT").replace("int INT", "int NUM")
    );
}

#[test]
#[ignore = "needs bison, flex, gcc and g++"]
fn c_still_builds_and_does_the_same() {
    let client = renamed_in_c();
    let script = "cd c && bison -d g.y && flex s.l && gcc g.tab.c lex.yy.c && printf 7x | ./a.out \
        && cd ../cpp && bison g.yy && g++ -fsyntax-only g.tab.cc";
    client.scratch.run("sh", &["-c", script], "").ok();
}
